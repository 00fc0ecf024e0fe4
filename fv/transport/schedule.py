"""Values that vary in time.

A schedule is rows of time and value. It is linear between the rows, and constant beyond both ends.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np

from fv.core.arrays import Array, midpoints

Schedule = Sequence[Sequence[float]]
SAME_TIME = 1e-12
"""Two times count as equal if they differ by less than this fraction of either."""


def value_at(rows: Schedule, time: float) -> float:
    """Return a schedule's value. At a jump it is the value before the jump, except at time zero."""
    time *= 1 - SAME_TIME / 10
    index = (bisect_left if time else bisect_right)(rows, time, key=itemgetter(0))
    if index in (0, len(rows)):
        return rows[-1 if index else 0][1]
    (start, first), (end, last) = rows[index - 1 : index + 1]
    return first + (last - first) * (time - start) / (end - start)


def evaluate(value: float | Schedule, time: float) -> float:
    """Return the value of a constant or of a schedule at this time."""
    return value_at(value, time) if isinstance(value, Sequence) else value


def breakpoints(rows: Schedule) -> Array:
    """Return the times at which a schedule jumps or changes its slope."""
    times, values = np.transpose(rows)
    spans, rises = np.diff(times), np.diff(values)
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = np.pad(rises / spans, 1)
    return times[~np.isclose(slopes[1:], slopes[:-1], rtol=1e-10, atol=0.0) | np.isinf(slopes[1:])]


def integral(rows: Schedule, end: float) -> float:
    """Return the integral of a schedule from time zero to `end`."""
    times, values = np.transpose(rows)
    inside = (times >= 0) & (times < end)
    values = np.r_[value_at(rows, 0.0), values[inside], value_at(rows, end)]
    return float(midpoints(values) @ np.diff(np.r_[0.0, times[inside], end]))


@dataclass
class Clock:
    """The time that the boundary conditions see, and their schedules. A steady solve has t = ∞."""

    time: float = math.inf
    schedules: list[Schedule] = field(default_factory=list)
    heat_lag: float = 0.0
    """A schedule of heat is read this much earlier, so that a step releases its exact integral."""

    def follow(self, value: float | Schedule, *, is_heat: bool = False) -> Callable[[], float]:
        """Return a function that reads a constant or a schedule at the clock's time."""
        if not isinstance(value, Sequence):
            return lambda: value
        self.schedules.append(value)
        return lambda: value_at(value, self.time - self.heat_lag * is_heat)

    def stops(self, wanted: Sequence[float]) -> list[float]:
        """Return the wanted times, and every breakpoint of a schedule before the last of them."""
        stops = np.unique(np.concatenate([wanted, *map(breakpoints, self.schedules)]))
        stops = stops[(stops > 0) & (stops <= wanted[-1])]
        # Of two equal times the earlier is kept, because it lies before any jump there.
        stops = stops[np.append(True, np.diff(stops) > SAME_TIME * stops[1:])]
        return stops.tolist()
