"""Finds the outside of a wall or a layer that has one thickness, normal to the surface below it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.mesh.contour import Contour
from fv.mesh.polyline import with_snapped_steps

_LONGEST_MITRE = 2.0  # A sharper corner is cut off, this many thicknesses along its two sides.
_SLIVER = 1e-3  # A step this near to a corner below it, in thicknesses, is moved onto the corner.


class _Segments(NamedTuple):
    """Straight lines, each from its `start` to its `end`, with the radius `r` at its start."""

    start: Array
    end: Array
    r: Array
    slope: Array


def _offset_segments(contour: Contour, thickness: float) -> _Segments:
    """Return the segments moved outward, and lengthened until they meet at convex corners."""
    angle = np.arctan2(np.diff(contour.r), np.diff(contour.z))
    turn = -np.diff(angle)
    mitre = np.tan(turn.clip(0.0) / 2).clip(max=_LONGEST_MITRE)
    # Points are complex numbers z + i r. The first and last segments run on past the tube's ends.
    points, along = contour.z + 1j * contour.r, thickness * np.exp(1j * angle)
    overrun = 1 + np.abs(np.tan(angle[[0, -1]]))
    starts = points[:-1] + along * (1j - np.append(overrun[0], mitre))
    ends = points[1:] + along * (1j + np.append(mitre, overrun[1]))
    cut = mitre == _LONGEST_MITRE
    starts[1:] = np.where((turn > -1e-9) & ~cut, ends[:-1], starts[1:])
    kept = np.append(np.diff(contour.z) > 0, cut)
    starts, ends = np.append(starts, ends[:-1])[kept], np.append(ends, starts[1:])[kept]
    slope = np.tan(np.append(angle, angle[1:] + turn / 2)[kept])
    return _Segments(starts.real, ends.real, starts.imag, slope)


def _upper_envelope(lines: _Segments, length: float) -> tuple[Array, Array]:
    """Return the points of the highest segment, at both ends of each interval where it is one."""
    start, end = lines.start.clip(0.0, length), lines.end.clip(0.0, length)
    z = np.union1d(start, end)
    while True:
        first = np.searchsorted(z, start)
        counts = (np.searchsorted(z, end) - first).clip(0)
        line = np.repeat(np.arange(counts.size), counts)
        interval = np.arange(line.size) - (np.cumsum(counts) - counts - first)[line]
        ends = np.array([z[interval], z[interval + 1]])
        radii = lines.r[line] + lines.slope[line] * (ends - lines.start[line])
        last_of_each = np.cumsum(np.bincount(interval)) - 1
        left, right = (np.lexsort((radius, interval))[last_of_each] for radius in radii)
        # Where one segment is highest at the left and another at the right, the two cross.
        lead, lag = radii[0, left] - radii[0, right], radii[1, right] - radii[1, left]
        cross = np.minimum(lead, lag) > 1e-12 * radii[0, left]
        at = z[:-1][cross] + np.diff(z)[cross] * lead[cross] / (lead + lag)[cross]
        finer = np.union1d(z, at)
        if finer.size == z.size:
            return np.repeat(z, 2)[1:-1], np.column_stack([radii[0, left], radii[1, right]]).ravel()
        z = finer


def offset(below: Sequence[Contour], thickness: float) -> Contour:
    """Return the surface at a distance from the last of the surfaces `below`, with mitred corners.

    A groove that is narrower than twice the thickness fills in. The solid ends flat at the tube's
    ends. A step that all but meets a corner of any surface below is moved onto that corner.
    """
    z, r = _upper_envelope(_offset_segments(below[-1], thickness), float(below[-1].z[-1]))
    slack = min(max(below[0].resolution, _SLIVER * thickness), 10 * _SLIVER * thickness)
    return with_snapped_steps(z, r, np.concatenate([each.z for each in below]), slack)
