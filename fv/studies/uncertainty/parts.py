"""What one cause does to every figure, and how causes add up to an interval."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array

COVERAGE = 1.959964
"""The standard deviations that hold 95 % of a normal distribution."""


@dataclass(frozen=True)
class Influence:
    """A cause's variance in each figure, and the least and the greatest value that it gives."""

    variance: Array
    low: Array
    high: Array

    @classmethod
    def between(cls, nominal: Array, first: Array, second: Array) -> "Influence":
        """From the figures at the cause's two 95 % ends. The variance is exact for a parabola.

        What one end does not give mirrors the other. What neither gives is not known.
        """
        first, second = (
            np.where(np.isnan(own), extended(nominal, other, -1.0), own)
            for own, other in ((first, second), (second, first))
        )
        slope = (second - first) / (2 * COVERAGE)
        bend = (first + second - 2 * nominal) / (2 * COVERAGE**2)
        values = np.array([first, nominal, second])
        return cls(slope**2 + 2 * bend**2, values.min(axis=0), values.max(axis=0))


def extended(nominal: Array, moved: Array, times: float) -> Array:
    """The figures after so many times the same move: by factors, where it keeps their sign."""
    with np.errstate(all="ignore"):
        ratio = moved / nominal
        linear = nominal + times * (moved - nominal)
        as_factor = (ratio > 0) & (np.abs(linear) < np.abs(nominal))
        return np.where(as_factor, nominal * ratio**times, linear)


def interval(nominal: Array, causes: Sequence[Influence]) -> tuple[Array, Array]:
    """The root of the sum of squares on each side: of factors, where no cause changes the sign."""
    sign = np.where(nominal < 0, -1.0, 1.0)
    ends = np.array([[nominal, nominal], *([cause.low, cause.high] for cause in causes)]) * sign
    value, low, high = nominal * sign, ends.min(axis=1), ends.max(axis=1)
    with np.errstate(all="ignore"):
        fall, rise = (np.linalg.norm(np.log(side / value), axis=0) for side in (low, high))
        down, up = (np.linalg.norm(side - value, axis=0) for side in (low, high))
        is_factor, crosses = (low > 0).all(axis=0), (low < 0).any(axis=0)
        least = np.where(is_factor, value * np.exp(-fall), value - down)
        least = np.where(crosses, least, np.maximum(least, 0.0))
        # Great factors on a small value are sums in truth, which no more than add.
        added = value + (high - value).sum(axis=0)
        most = np.where(is_factor, np.minimum(value * np.exp(rise), added), value + up)
    return np.where(sign > 0, least, -most), np.where(sign > 0, most, -least)


def shares(variances: dict[str, float]) -> dict[str, float]:
    """Each cause's part of the sum; all zero if that is."""
    total = sum(variances.values())
    return {name: variance / total if total else 0.0 for name, variance in variances.items()}
