"""Spaces the cells along a bore that has steps, tapers or curves.

Each feature asks for a size of cell, which grows with the distance from it. Behind a widening it
grows slowly, because the flow may separate there and reattach at any distance.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.mesh.contour import Contour
from fv.mesh.spacing import FEWEST_CELLS, Spacing

_CORNER_GROWTH, _GROWTH, _BUBBLE_GROWTH = 0.28, 0.16, 0.04
_SHARP = 0.1  # A bend of more than this, in radians, gets a face of its own.
_FEW_POINTS = 12  # A contour with no more points than this gets a face on each.
_SEPARATING_SLOPE = 0.03
_DIVISIONS = 50  # No cell is longer than the tube divided by this.


class _Demand(NamedTuple):
    """Sizes of cells at rising positions, and their growth upstream and downstream of each."""

    z: Array
    size: Array
    upstream: float
    downstream: float

    @classmethod
    def of(cls, parts: Iterable[tuple[Array, Array]], upstream: float, down: float) -> "_Demand":
        z, size = np.hstack([np.broadcast_arrays(*part) for part in parts])
        order = np.argsort(z)
        return cls(z[order], size[order], upstream, down)

    def at(self, z: Array) -> Array:
        """Return the least size that any position asks for."""
        behind = np.minimum.accumulate(np.append(np.inf, self.size - self.downstream * self.z))
        ahead = np.minimum.accumulate(np.append(self.size + self.upstream * self.z, np.inf)[::-1])
        index = np.searchsorted(self.z, z)
        return np.minimum(
            behind[index] + self.downstream * z, ahead[::-1][index] - self.upstream * z
        )


def _slopes(piece: Contour) -> Array:
    return np.diff(piece.r) / np.diff(piece.z)


def _bends(piece: Contour) -> Array:
    return np.abs(np.diff(np.arctan(_slopes(piece))))


def corners(contour: Contour) -> list[float]:
    """Return the positions that need a face for the grid to follow a contour."""
    least = 1e-9 if contour.z.size <= _FEW_POINTS else _SHARP
    bends = [piece.z[1:-1][_bends(piece) > least] for piece in contour.pieces]
    return [float(z) for z in np.concatenate([contour.steps, *bends])]


def _at_bends(piece: Contour, inner: float, first_cell: float, most: float) -> tuple[Array, Array]:
    """Return the sizes at a piece's bends, which near a right angle are those of a step."""
    gap, bends = piece.r[1:-1] - inner, _bends(piece) + 1e-12
    span, scale = midpoints(np.diff(piece.z)), np.minimum(gap, most)
    on_curve = np.maximum(span * np.maximum(0.05 / bends, 1.0), 0.01 * scale)
    blunt = 0.012 * np.cos(np.minimum(bends, np.pi / 2)) ** 2 / bends
    at_corner = 2 * first_cell * gap + blunt * scale
    return piece.z[1:-1], np.minimum(on_curve, at_corner)


def _on_slopes(piece: Contour, inner: float, most: float) -> tuple[Array, Array, Array]:
    """Return points that lie close together on each taper, with their scale and their slope."""
    widening = np.abs([np.diff(np.log(piece.r - inner)), np.diff(piece.r) / most]).max(axis=0)
    counts = np.ceil(widening / 0.02).astype(int)
    segment = np.repeat(np.arange(counts.size), counts)
    number = np.arange(segment.size) - (np.cumsum(counts) - counts)[segment]
    share = (number + 0.5) / counts[segment]
    z = piece.z[segment] + share * np.diff(piece.z)[segment]
    return z, np.minimum(piece.at(z) - inner, most), _slopes(piece)[segment]


def _demands(
    bore: Contour, inner: float, first_cell: float, edges: Array, most: float
) -> list[_Demand]:
    length, steps = float(bore.z[-1]), bore.steps
    before, after = bore.at(steps, after=False) - inner, bore.at(steps) - inner
    narrow, rise = np.minimum(before, after), after - before
    # The face of a widening lies in slow flow, so it needs less than the face of a narrowing.
    at_wall = first_cell * narrow
    lips = np.clip(0.1 * np.abs(rise), 0.2 * at_wall, np.where(rise > 0, 3.0, 0.9) * at_wall)
    z, gap, slope = np.hstack([_on_slopes(piece, inner, most) for piece in bore.pieces])
    widens = slope > _SEPARATING_SLOPE
    ends = np.append(0.0, edges)
    scale = np.minimum(2 * (bore.at(ends) - inner), length / 10)
    at_bends = [_at_bends(piece, inner, first_cell, most) for piece in bore.pieces]
    smooth = [(ends, np.where(ends > 0, 0.08, 0.02) * scale), (z, 0.035 * gap / np.abs(slope))]
    # The flow separates behind a narrowing too, in a bubble that is a fraction of the new bore.
    bubble = np.where(rise > 0, np.minimum(rise, 2 * narrow), np.minimum(-rise, narrow))
    bubble = np.maximum(bubble, 0.05 * np.minimum(narrow, most))
    bubbles = [(steps, 0.1 * bubble), (z[widens], 0.06 * gap[widens])]
    return [
        _Demand.of([(steps, lips), *at_bends], _CORNER_GROWTH, _CORNER_GROWTH),
        _Demand.of(smooth, _GROWTH, _GROWTH),
        _Demand.of(bubbles, _GROWTH, _BUBBLE_GROWTH),
    ]


def _spacing(faces: Array, demands: list[_Demand]) -> Spacing:
    """Return the spacing that has these faces, and meets all the demands."""

    def density(z: Array) -> Array:
        squares = sum(demand.at(z) ** -2 for demand in demands)
        return np.sqrt(squares + (_DIVISIONS / faces[-1]) ** 2)

    z = np.union1d(faces, np.concatenate([demand.z for demand in demands]))
    while True:  # Halve the table's intervals, until each holds a small part of a cell.
        cells = midpoints(density(z)) * np.diff(z)
        finer = np.union1d(z, midpoints(z)[cells > 0.1])
        if finer.size == z.size:
            break
        z = finer
    index = np.append(0.0, np.cumsum(cells))
    return Spacing(
        tuple(
            (z[start : end + 1], index[start : end + 1] - index[start])
            for start, end in pairwise(np.searchsorted(z, faces))
        )
    )


def along_bore(
    bore: Contour,
    inner: float,
    first_cell: float,
    edges: Iterable[float],
    lips: Iterable[float],
    most: float = np.inf,
) -> Spacing:
    """Return the axial spacing, which has a face on each corner of the bore and on each edge.

    `inner` is the radius of a rod on the axis, or zero. `first_cell` is the height of the cell at a
    wall, divided by the gap from the axis or the rod to the wall. `lips` need a face too. The
    cells at bends and tapers are in proportion to that gap, or to `most` if that is less.
    """
    length = float(bore.z[-1])
    faces = np.unique([0.0, length, *corners(bore), *lips])
    others: list[float] = []
    for edge in sorted(edges):
        if np.abs(np.append(faces, others[-1:]) - edge).min() > 1e-9 * length:
            others.append(edge)
    faces = np.union1d(faces, others)
    demands = _demands(bore, inner, first_cell, np.array(others), most)
    spacing = _spacing(faces, demands)
    # Every segment gets several cells, so those beside a very short one must grow from their size.
    short = spacing.shares < FEWEST_CELLS - 1
    if not short.any():
        return spacing
    sizes = midpoints(faces)[short], np.diff(faces)[short] / FEWEST_CELLS
    return _spacing(faces, [*demands, _Demand.of([sizes], _CORNER_GROWTH, _CORNER_GROWTH)])
