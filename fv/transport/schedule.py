"""Values that vary in time: rows of time and value, joined by lines and held beyond both ends."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np

from fv.core.arrays import Array, midpoints

Schedule = Sequence[Sequence[float]]
SAME_TIME = 1e-12
"""Two times are one if they differ by less than this share of either."""


def value_at(rows: Schedule, time: float) -> float:
    """At a jump, the value before it; but a jump at time zero has been made."""
    time *= 1 - SAME_TIME / 10
    index = (bisect_left if time else bisect_right)(rows, time, key=itemgetter(0))
    if index in (0, len(rows)):
        return rows[-1 if index else 0][1]
    (start, first), (end, last) = rows[index - 1 : index + 1]
    return first + (last - first) * (time - start) / (end - start)


def now(value: float | Schedule, time: float) -> float:
    """A constant, or a schedule at this time."""
    return value_at(value, time) if isinstance(value, Sequence) else value


def corners(rows: Schedule) -> Array:
    """The times at which a schedule jumps or bends."""
    times, values = np.transpose(rows)
    spans, rises = np.diff(times), np.diff(values)
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = np.pad(rises / spans, 1)
    return times[~np.isclose(slopes[1:], slopes[:-1], rtol=1e-10, atol=0.0) | np.isinf(slopes[1:])]


def integral(rows: Schedule, end: float) -> float:
    """From time zero."""
    times, values = np.transpose(rows)
    inside = (times >= 0) & (times < end)
    values = np.r_[value_at(rows, 0.0), values[inside], value_at(rows, end)]
    return float(midpoints(values) @ np.diff(np.r_[0.0, times[inside], end]))


@dataclass
class Clock:
    """The time that the laws see, and the schedules that they follow. Steady is infinity."""

    time: float = math.inf
    schedules: list[Schedule] = field(default_factory=list)

    def follow(self, value: float | Schedule) -> Callable[[], float]:
        """What reads a constant or a schedule at the clock's time."""
        if not isinstance(value, Sequence):
            return lambda: value
        self.schedules.append(value)
        return lambda: value_at(value, self.time)

    def stops(self, wanted: Sequence[float]) -> list[float]:
        """The wanted times, and every corner of a schedule before the last of them."""
        stops = np.unique(np.concatenate([wanted, *map(corners, self.schedules)]))
        stops = stops[(stops > 0) & (stops <= wanted[-1])]
        # Of two times that are one, the earlier lies before any jump there.
        stops = stops[np.append(True, np.diff(stops) > SAME_TIME * stops[1:])]
        return stops.tolist()
