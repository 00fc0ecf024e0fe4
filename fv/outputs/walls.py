"""Finds a wall's temperature between and beyond the centres of its cells, and its extremes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from fv.core.arrays import Array, interpolate, midpoints
from fv.transport.energy import EnergyEquation
from fv.transport.network import StepState
from fv.transport.surfaces import OUTER

_RESOLUTION = 1e-9  # K. A smaller rise between cells is rounding error.


@dataclass(frozen=True, eq=False)
class Stretch:
    """The cells of a length of wall along which no boundary condition changes.

    Their values are joined by cubics, which may pass the cells only where the slopes point to it.
    """

    faces: Array
    values: Array

    @cached_property
    def centres(self) -> Array:
        """The positions of the values."""
        return midpoints(self.faces)

    @cached_property
    def mirrored(self) -> "Stretch":
        """The stretch with the sign of its values changed, whose ceilings are this one's floors."""
        return replace(self, values=-self.values)

    @cached_property
    def ceilings(self) -> Array:
        """The upper bounds before the first centre, between each two, and after the last."""
        values, widths = self.values, self.centres[1:] - self.centres[:-1]
        padded = np.zeros(values.size + 1)
        slopes = padded[1:-1] = (values[1:] - values[:-1]) / widths
        before, after = padded[:-2], padded[2:]
        # A peak needs a rise towards it from both sides, which a step to a plateau lacks.
        peaks = np.maximum(np.minimum(before, -after), 0.0) * widths
        first = values[0] + _trend(-slopes[:2]) * (self.faces[1] - self.faces[0])
        last = values[-1] + _trend(slopes[::-1][:2]) * (self.faces[-1] - self.faces[-2])
        return np.concatenate([[first], np.maximum(values[:-1], values[1:]) + peaks, [last]])

    def cubic(self, position: float) -> float:
        """Return the value of the cubic through the four nearest cells."""
        return interpolate(position, self.centres, self.values)

    def at(self, position: float) -> float:
        """Return the cubic's value, kept within its bounds."""
        interval, value = np.searchsorted(self.centres, position), self.cubic(position)
        beside = self.values[max(interval - 1, 0) : interval + 1]
        if beside.min() <= value <= beside.max():
            return value
        return float(min(max(value, -self.mirrored.ceilings[interval]), self.ceilings[interval]))

    def highest(self, known: float = -math.inf) -> float:
        """Return the highest value, or `known` if that is higher.

        It lies at a centre, an end or a cubic's turning point.
        """
        top = max(float(self.values.max()), known)
        bounds = [float(self.faces[0]), *self.centres.tolist(), float(self.faces[-1])]
        for interval in np.flatnonzero(self.ceilings > top + _RESOLUTION).tolist():
            low, high = bounds[interval : interval + 2]
            first = max(min(interval - 2, self.values.size - 4), 0)
            peak = _peak(self.centres[first : first + 4], self.values[first : first + 4])
            places = [low, high, peak] if low < peak < high else [low, high]
            top = max(top, min(max(map(self.cubic, places)), float(self.ceilings[interval])))
        return top


def _peak(x: Array, y: Array) -> float:
    """Return the position of the local maximum of a cubic or a parabola through points, or NaN."""
    width = float(x[-1] - x[0])
    powers = np.vander((x - x[0]) / width, increasing=True)
    b, c, d = np.append(np.linalg.solve(powers, y - y[0]), 0.0)[1:4].tolist()
    if (discriminant := c * c - 3 * b * d) <= 0 or (divisor := math.sqrt(discriminant) - c) == 0:
        return math.nan
    return float(x[0]) + width * b / divisor


def _trend(slopes: Array) -> float:
    """Return the slope beyond an end, from the nearest two. It is zero unless both rise to it.

    A rise that is dying away goes on dying, so a wall does not pass the temperature that it nears.
    """
    if slopes.size < 2 or slopes.min() <= 0:
        return 0.0
    return float(slopes[0] * min(slopes[0] / slopes[1], 1.0))


class WallProfile:
    """A temperature or a flux along some `rows` of a wall. It has one of the `values` for each.

    Nothing is interpolated across the edge of a zone or a region, where the values may jump. The
    temperatures of the wall's `steps` count towards its extremes. In a transient, a temperature
    is kept within the range that the sources allow, because a cubic rings at a sharp front.
    """

    def __init__(
        self,
        energy: EnergyEquation,
        values: Array,
        rows: slice = slice(None),
        steps: Sequence[StepState] = (),
    ) -> None:
        grid = energy.grid
        start, stop, _ = rows.indices(grid.shape[0])
        lines = [surface.cells[0] for surface in energy.surfaces if surface.side == OUTER]
        spans = [own for own in lines if isinstance(own, slice)]
        spans += [own.rows for own in grid.regions] + [own.rows for own in energy.heaters]
        planes = [
            *(edge for span in spans for edge in (span.start, span.stop)),
            *grid.corner_planes,
        ]
        self.edges = sorted({min(max(plane, start), stop) for plane in planes})
        """The axial faces at which the stretches start and end."""
        self._low, self._high = energy.limits
        self._on_steps = [value for step in steps for value in step.temperature.tolist()]
        self._stretches = [
            Stretch(grid.z[first : last + 1], values[first - start : last - start])
            for first, last in pairwise(self.edges)
        ]

    def stretch_at(self, position: float) -> Stretch:
        """Return the stretch that holds a position. An edge belongs to the one that ends there."""
        reaching = (s for s in self._stretches if position <= s.faces[-1] * (1 + 1e-9))
        return next(reaching, self._stretches[-1])

    def at(self, position: float) -> float:
        """Return the temperature at a position."""
        return min(max(self.stretch_at(position).at(position), self._low), self._high)

    def highest(self, known: float = -math.inf) -> float:
        """Return the highest temperature at any position. No peak below `known` is searched for."""
        top = max([known, *self._on_steps])
        for stretch in self._stretches:
            top = stretch.highest(top)
        return min(top, self._high)

    def lowest(self) -> float:
        """Return the lowest temperature at any position."""
        lows = [*self._on_steps, *(-own.mirrored.highest() for own in self._stretches)]
        return max(min(lows), self._low)
