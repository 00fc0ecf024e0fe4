"""Rids a line of points of what a mesh should not follow: excess points, round-off and slivers."""

from collections.abc import Iterable
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, Values, midpoints
from fv.core.errors import InputError
from fv.mesh.contour import Contour

ROUND_OFF = 1e-9
"""Lengths that differ by less than this share are equal."""
THINNING = 1e-4
"""A curve is followed to within this share of its radius."""
STEEPEST = 20.0
"""A taper whose slope dr/dz is more than this is a step."""
MAX_POINTS = 10_000
_LONGEST_RUN = 4096  # The time of the method grows as the square of this, at worst.


def douglas_peucker(
    x: Array, y: Array, allowed: Values, kept: Iterable[int] = (), most: float = np.inf
) -> NDArray[np.intp]:
    """Return the indices of the points that straight lines need, after Douglas and Peucker (1973).

    The lines miss no `y` by more than is `allowed`. The ends and the points in `kept` stay. The
    search stops early if it has found more than `most` points.
    """
    found, allowed = {0, x.size - 1, *kept}, np.broadcast_to(allowed, x.shape)
    waiting = list(pairwise(sorted(found)))
    while waiting and len(found) <= most:
        first, last = ends = waiting.pop()
        if last - first < 2:
            continue
        misses = np.abs(y[first:last] - np.interp(x[first:last], x[[*ends]], y[[*ends]]))
        excess = misses - allowed[first:last]
        if excess.max() > 0:
            found.add(worst := first + int(excess.argmax()))
            waiting += [(first, worst), (worst, last)]
    return np.array(sorted(found))


def thinned(z: Array, r: Array, tolerance: float = THINNING) -> NDArray[np.intp]:
    """Return the indices of the points that follow a line to within a share of its radius.

    The steps stay, and so do the ends of each cylinder that is longer than its radius.
    """
    steps = np.flatnonzero(np.diff(z) <= 0)
    level = np.diff(np.diff(r) == 0, prepend=False, append=False)
    cylinders = np.flatnonzero(level).reshape(-1, 2)
    cylinders = cylinders[np.diff(z[cylinders])[:, 0] > r[cylinders[:, 0]]]
    kept = np.concatenate([steps, steps + 1, cylinders.ravel(), np.arange(0, z.size, _LONGEST_RUN)])
    found = douglas_peucker(z, r, tolerance * r, kept.tolist(), MAX_POINTS)
    if found.size > MAX_POINTS:
        raise InputError(
            f"the curve bends at more than {MAX_POINTS} points. Smooth its noise, or write its "
            "diameters with more digits."
        )
    return found


def without_round_off(values: Array, slack: Values) -> Array:
    """Return the values, with each that is within `slack` of the one before made equal to it."""
    differs = np.abs(np.diff(values, prepend=np.inf)) > slack
    return values[np.maximum.accumulate(np.where(differs, np.arange(values.size), 0))]


def steep(z: Array, r: Array) -> Array:
    """Return 1 for each segment that rises as a step does, −1 if it falls so, and otherwise 0."""
    return np.sign(np.diff(r)) * (np.abs(np.diff(r)) > STEEPEST * np.diff(z))


def with_steps(z: Array, r: Array) -> tuple[Array, Array]:
    """Return the points with each run of steep segments made one step, at its mean position."""
    points, first = [(z[0], r[0])], 0
    for sign, run in groupby(steep(z, r)):
        last = first + len(list(run))
        own = slice(first, last + 1)
        if sign:
            at = z[first] + np.average(midpoints(z[own] - z[first]), weights=np.diff(r[own]))
            points += [(at, r[first]), (at, r[last])]
        else:  # A step beside this run takes the place of the run's end.
            points += zip(z[own][1:-1], r[own][1:-1], strict=True)
        first = last
    positions, radii = np.transpose([*points, (z[-1], r[-1])])
    return positions, radii


def tidied(z: Array, r: Array, tolerance: float) -> Contour:
    """Return the contour of these points, without those that change it by less than a share.

    Of the points at one position the first and the last stay, and at an end only the inner one.
    """
    r, moves = without_round_off(r, ROUND_OFF * r), np.diff(z) > 0
    kept = np.append(False, moves) | np.append(moves, False)
    z, r = z[kept], r[kept]
    kept = np.append(True, (np.diff(z) > 0) | (np.abs(np.diff(r)) > tolerance * r[1:]))
    z, r = z[kept], r[kept]
    kept_points = thinned(z, r, tolerance)
    return Contour(z[kept_points], r[kept_points])


def snapped(position: float, anchors: Array, slack: float) -> float:
    """Return the anchor nearest to a position, or the position if none is within `slack`."""
    nearest = float(anchors[np.abs(anchors - position).argmin()])
    return nearest if abs(nearest - position) <= slack else position


def with_snapped_steps(z: Array, r: Array, anchors: Array, slack: float) -> Contour:
    """Return the contour with each step moved to any anchor, end or other step within `slack`."""
    z, anchors = z.copy(), np.append(anchors, z[[0, -1]])
    for step in z[1:][(np.diff(z) == 0) & (np.abs(np.diff(r)) > ROUND_OFF * r[1:])]:
        target = snapped(step, anchors, slack)
        low, high = sorted([step, target])
        near = (low - ROUND_OFF * z[-1] <= z) & (z <= high + ROUND_OFF * z[-1])
        z[near], anchors = target, np.append(anchors, target)
    return tidied(z, r, ROUND_OFF)
