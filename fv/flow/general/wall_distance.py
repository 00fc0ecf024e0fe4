"""Finds the true distance from points in a stream to its nearest wall."""

from math import sqrt

import numpy as np

from fv.core.arrays import Array
from fv.mesh.bore import BoreLines
from fv.numerics.compiled import kernel


def _outline(lines: BoreLines) -> tuple[Array, Array]:
    """Return the positions and the radii of the wall's corners, with its straight runs joined."""
    planes = np.arange(lines.z.size).repeat(2)[1:-1]
    z, r = lines.z[planes], lines.r[planes, lines.columns.repeat(2)]
    distinct = np.append(True, (np.diff(z) != 0) | (np.diff(r) != 0))
    z, r = z[distinct], r[distinct]
    bends = np.abs(np.diff(np.arctan2(np.diff(r), np.diff(z)))) > 1e-11
    kept = np.concatenate([[True], bends, [True]])
    return z[kept], r[kept]


@kernel
def _approach(z: Array, r: Array, points: Array, distance: Array) -> None:
    """Lower each `distance` to that from its point to the outline, whose positions do not fall."""
    beside = 0
    for point in range(distance.size):
        along, across, least = points[point, 0], points[point, 1], distance[point] ** 2
        while beside > 0 and z[beside] > along:
            beside -= 1
        while beside < z.size - 2 and z[beside + 1] < along:
            beside += 1
        for side in range(2):  # Look upstream and downstream, while a segment could be nearer.
            i = beside + side
            while 0 <= i < z.size - 1 and max(z[i] - along, along - z[i + 1], 0.0) ** 2 < least:
                run, rise, dz, dr = z[i + 1] - z[i], r[i + 1] - r[i], along - z[i], across - r[i]
                share = min(max((dz * run + dr * rise) / (run * run + rise * rise), 0.0), 1.0)
                least = min(least, (dz - share * run) ** 2 + (dr - share * rise) ** 2)
                i += 2 * side - 1
        distance[point] = sqrt(least)


def wall_distance(lines: BoreLines, points: Array) -> Array:
    """Return the distance to the nearest wall, of points that are rows of z and r."""
    inner = float(lines.r[0, 0])
    distance = points[:, 1] - inner if inner else np.full(len(points), np.inf)
    _approach(*_outline(lines), points, distance)
    return distance
