"""Lays the grid lines through the wall and the layers of a shaped tube.

Each part of a surface between two steps is one grid line, so a solid has more columns where it
backs a step. The lines on the planes of the steps are placed first, so that they run as level as
they can. Distances across a solid are in ln r, which gives each cell the same resistance.
"""

from itertools import pairwise

import numpy as np

from fv.core.arrays import Array, Indices
from fv.mesh.bore import BoreLines
from fv.mesh.contour import Contour

_REACH = 4.0  # Lines may slant to a step that is farther away than this many times their rise.
_THINNEST = 0.3  # A new column is at least this share of the mean of those around it.


def _sides(columns: Indices) -> tuple[Indices, Indices]:
    """Return the lesser and the greater number of columns of the two rows beside each plane."""
    before, after = np.append(columns[0], columns), np.append(columns, columns[-1])
    return np.minimum(before, after), np.maximum(before, after)


def _level_lines(inside: BoreLines, outer: Contour, plane: int, count: int) -> list[int]:
    """Return the lines that run level from a step of the inside to both ends of an outer step.

    There are none if no step of the inside is near.
    """
    z, r, (low, high) = inside.z, inside.r, _sides(inside.columns)
    foot, top = sorted(outer.at(z[[plane]], after=after)[0] for after in (False, True))
    rings = np.flatnonzero((low < high) & (high >= high[plane]))
    distance = np.abs(z[rings] - z[plane])
    lips, rims = r[rings, low[rings]], r[rings, high[rings]]
    near = (distance < _REACH * (top - r[plane, low[plane]])) & (lips < foot)
    if not near.any():
        return []
    # The nearest step that spans the radius is best, and else the one that comes closest to it.
    ring = rings[near][np.lexsort((distance[near], (foot - rims[near]).clip(0.0)))[0]]
    radii = np.append(r[ring, : high[ring] + 1], max(top, r[ring, high[ring]]))
    lines = np.append(np.arange(high[ring] + 1), high[ring] + count)
    return [round(line) for line in np.interp([foot, top], radii, lines)]


def _outer_columns(inside: BoreLines, outer: Contour, count: int) -> Indices:
    """Return the number of columns up to the outer surface in each row."""
    pieces, high = outer.pieces, _sides(inside.columns)[1]
    planes = np.searchsorted(inside.z, [0.0, *outer.steps, outer.z[-1]])
    columns = [int(high[first : last + 1].max()) + count for first, last in pairwise(planes)]
    rings = []
    for step, plane in enumerate(planes[1:-1]):
        radii = {step: pieces[step].r[-1], step + 1: pieces[step + 1].r[0]}
        narrow, wide = sorted(radii, key=radii.__getitem__)
        if level := _level_lines(inside, outer, plane, count):
            columns[narrow], ring = max(columns[narrow], level[0]), min(level[1] - level[0], count)
        else:
            under, over = np.diff(np.log([inside.r[plane, high[plane]], *sorted(radii.values())]))
            ring = round(count * min(over / under, 2.0))
        rings.append((narrow, wide, max(ring, 1)))
    for narrow, wide, ring in rings + rings[::-1]:  # Rises add up forward, and falls backward.
        columns[wide] = max(columns[wide], columns[narrow] + ring)
    return np.repeat(columns, np.diff(planes))


def _heights_at(position: float, z: Array, known: Array) -> Array:
    """Interpolate each column's height between the nearest planes that have one, or give NaN."""
    has, columns = ~np.isnan(known), np.arange(known.shape[1])
    total, weights = np.zeros((2, columns.size))
    for side in (z < position, z > position):
        distances = np.where(has & side[:, None], np.abs(z - position)[:, None], np.inf)
        nearest = distances.argmin(axis=0)
        weight = 1 / distances[nearest, columns]
        total, weights = total + weight * np.nan_to_num(known[nearest, columns]), weights + weight
    return np.divide(total, weights, out=np.full(columns.size, np.nan), where=weights > 0)


def _fitted(heights: Array, span: float) -> Array:
    """Scale heights to fill a span. Those that are NaN share what the others leave."""
    if (new := np.isnan(heights)).any():
        rest = (span - heights[~new].sum()) / new.sum()
        heights = np.where(new, max(rest, _THINNEST * span / heights.size), heights)
    return heights * (span / heights.sum())


def _fill_planes(z: Array, r: Array, low: Indices, high: Indices) -> None:
    """Fill in the lines on the planes of the steps, between those that lie on a surface.

    `low` and `high` are the first and the last line of the inner surface on each plane.
    """
    known = np.full((z.size, r.shape[1] - 1), np.nan)
    for plane in np.argsort(-high, kind="stable"):
        guess, radii = _heights_at(z[plane], z, known), r[plane]
        fixed = np.flatnonzero(~np.isnan(radii))
        for first, last in pairwise(fixed[fixed >= high[plane]]):
            heights = _fitted(guess[first:last], np.log(radii[last] / radii[first]))
            radii[first + 1 : last] = radii[first] * np.exp(np.cumsum(heights[:-1]))
        known[plane, low[plane] :] = np.diff(np.log(radii[low[plane] :]))


def with_shell(inside: BoreLines, outer: Contour, count: int) -> BoreLines:
    """Return the lines with a solid added up to the surface `outer`, at least `count` cells thick.

    Each step of that surface must lie on a plane of the grid.
    """
    z, columns, rows = inside.z, _outer_columns(inside, outer, count), np.arange(inside.z.size - 1)
    r = np.full((z.size, columns.max() + 1), np.nan)
    r[:, : inside.r.shape[1]] = inside.r
    r[rows, columns], r[rows + 1, columns] = outer.at(z[:-1]), outer.at(z[1:], after=False)
    low, high = _sides(inside.columns)
    steps = np.flatnonzero((low < high) | np.less(*_sides(columns)))
    on_steps = r[steps]
    _fill_planes(z[steps], on_steps, low[steps], high[steps])
    r[steps] = on_steps
    for first, last in pairwise([0, *steps, z.size - 1]):
        block = r[first : last + 1, inside.columns[first] : columns[first] + 1]
        logs = np.log(block / block[:, :1])
        ends = [
            shares for shares in logs[[0, -1]] / logs[[0, -1], -1:] if np.isfinite(shares[1:]).all()
        ]
        ends = ends or [np.linspace(0.0, 1.0, block.shape[1])]
        along = (z[first : last + 1, None] - z[first]) / (z[last] - z[first])
        shares = ends[0] + along * (ends[-1] - ends[0])
        np.copyto(block, block[:, :1] * np.exp(shares * logs[:, -1:]), where=np.isnan(block))
    return BoreLines(z, r, columns)
