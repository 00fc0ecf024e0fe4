"""A slow drift that a channel's resolution or its noise hides within one window."""

from typing import Any

import numpy as np

from fv.core.arrays import Array
from fv.lab.screening import Channel, noise

_COARSEST_K, _COARSEST_SHARE = 1.01, 0.1
_BLOCKS = 4


def resolution(channel: Channel) -> tuple[float, bool]:
    """The step between its counts, or zero; and whether it flickers between neighbouring ones."""
    good = channel.good
    steps = np.diff(good)
    if not (steps := steps[steps != 0]).size:
        return 0.0, False
    count = float(np.abs(steps).min())
    kelvin = channel.kelvin
    # A larger step is a change of state, in a signal that has no noise.
    if count > (_COARSEST_K / kelvin if kelvin else _COARSEST_SHARE * float(np.abs(good).max())):
        return 0.0, False
    turns = np.abs(steps[1:] + steps[:-1]) < count / 2
    return count, int((turns & (np.abs(steps[1:]) < 1.5 * count)).sum()) >= 2


def _scatter(values: Array, count: float) -> float:
    """The noise, less what rounding to counts adds to it."""
    if (found := noise(values)) > 1.3 * count or values.size < 3:
        return found
    bends = np.diff(values, 2)
    bends = bends[np.abs(bends) < 4.5 * count]
    return float(np.sqrt(max(float(bends @ bends) / max(bends.size, 1) / 6 - count**2 / 12, 0.0)))


def drifting(values: Array, count: float, width: int, rate: float) -> Any:
    """Which scans lie on a ramp of over `rate` a scan, in a channel with steps of `count`.

    A ramp moves the means of four blocks in a row by like amounts, and a step moves only two. The
    blocks grow from `width` until a ramp of that rate would stand out from counts and noise. Large
    changes are left to shorter blocks, so that a row of steady states is no ramp.
    """
    scatter, sums = _scatter(values, count), np.append(0.0, np.cumsum(values - values[0]))
    edges, longest = np.zeros(values.size + 1, np.int32), values.size // _BLOCKS
    sizes = (round(width * 1.6**n) for n in range(60))
    for size in dict.fromkeys(min(size, longest) for size in sizes if longest):
        chance = 2.5 * scatter * (2 / size) ** 0.5
        largest = max(2.5 * count, 5 * chance)
        if rate * size > largest:
            break
        means = (sums[size:] - sums[:-size]) / size
        changes = means[size:] - means[:-size]
        three = np.array([changes[n * size : changes.size - (2 - n) * size] for n in range(3)])
        three *= np.sign(three[1])
        least, most = three.min(axis=0), three.max(axis=0)
        ramp = (least > max(chance, count / 4)) & (most < np.minimum(3 * least, largest))
        starts = np.flatnonzero(ramp & (three.mean(axis=0) > rate * size))
        edges[starts] += 1
        edges[starts + _BLOCKS * size] -= 1
    return np.cumsum(edges[:-1]) > 0
