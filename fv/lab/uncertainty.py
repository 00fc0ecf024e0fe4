"""Propagation of uncertainty: to first order, and by Monte Carlo as a check on that.

A model computes its figures from inputs such as `reading + uncertainty * error("channel 101")`.
It asks for each error by name, so an error that enters twice, as a sensor's offset does in a run
and in its calibration, is the same error both times.
"""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fv.core import notes
from fv.core.arrays import Array, Values

COVERAGE = 2.0
"""Uncertainties, given and found, are this many standard deviations: an interval of 95 %."""

Errors = Callable[[str], Array]
"""Samples of a named error, as multiples of its uncertainty."""
Key = TypeVar("Key", bound=Hashable)

_STEP = 0.01
_DRAWS = 10000
_SHARE_INSIDE = math.erf(COVERAGE / math.sqrt(2))


@dataclass(frozen=True)
class Figure:
    """A value, its uncertainty by each method, and the error that adds the most to it."""

    value: float
    uncertainty: float
    monte_carlo: float
    largest_error: str | None


def no_errors(name: str) -> Array:
    """The errors of the nominal state."""
    return np.zeros(1)


def nominal(value: Values) -> float:
    """The number that a model gives with `no_errors`."""
    return float(np.ravel(value)[0])


def propagate(model: Callable[[Errors], Mapping[Key, Values]]) -> dict[Key, Figure]:
    """Each figure of a model, whose errors are independent and normal."""
    names: dict[str, int] = {}

    def listing(name: str) -> Array:
        names.setdefault(name, len(names))
        return no_errors(name)

    with np.errstate(all="ignore"):
        values = model(listing)
        steps = _STEP * np.hstack([np.eye(len(names)), -np.eye(len(names))])
        draws = np.random.default_rng(0).standard_normal((len(names), _DRAWS)) / COVERAGE
        with notes.collecting(muted=True):
            stepped = model(lambda name: steps[names[name]])
            drawn = model(lambda name: draws[names[name]])
        figures = {}
        for key, value in values.items():
            up, down = np.broadcast_to(stepped[key], 2 * len(names)).reshape(2, -1)
            parts = np.abs(up - down) / (2 * _STEP)
            low, high = np.quantile(drawn[key], [0.5 - _SHARE_INSIDE / 2, 0.5 + _SHARE_INSIDE / 2])
            largest = list(names)[int(parts.argmax())] if parts.any() else None
            figures[key] = Figure(nominal(value), math.hypot(*parts), (high - low) / 2, largest)
    return figures
