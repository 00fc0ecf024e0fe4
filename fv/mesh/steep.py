"""Lets the grid take a steep taper as it takes a step.

Lines that all followed such a wall would cut the main flow at a sharp angle, and lose much
accuracy. So the taper is given a step at its narrow end, too low to matter. The ring of cells on
that step then fills the taper, while the lines in the core stay level.
"""

from itertools import groupby

import numpy as np

from fv.mesh.contour import Contour

STEEP = 0.9
"""A taper whose slope dr/dz passes this is steep, for as long as that is above a third of it."""
_LEAST_HEIGHT = 0.02  # A lower taper, divided by its radius, is left as it is.
_LIP_HEIGHT = 1e-3  # The step is no higher than this share of its taper.
_INSET = 0.03  # Where another step is in its place, it lies this share of a segment further on.


def _runs(piece: Contour, scale: float) -> list[tuple[int, int]]:
    """Return the points at the narrow and at the wide end of each steep taper."""
    slopes, runs, first = np.diff(piece.r) / np.diff(piece.z), [], 0
    for sign, group in groupby(np.sign(slopes) * (np.abs(slopes) > STEEP / 3)):
        last = first + len(list(group))
        radii = piece.r[[first, last]]
        is_high = np.ptp(radii) > _LEAST_HEIGHT * min(radii.min(), scale)
        if is_high and np.abs(slopes[first:last]).max() > STEEP:
            runs.append((first, last) if sign > 0 else (last, first))
        first = last
    return runs


def with_lips(
    bore: Contour, wall_cell: float, scale: float = np.inf
) -> tuple[Contour, dict[float, float]]:
    """Return the bore with those steps, and the wide end of the steep taper behind any step.

    No such step is higher than `wall_cell`. The second result is by the position of the step.
    A taper's height is judged against its radius, or against `scale` if that is less.
    """
    points: list[tuple[float, float]] = []
    reaches: dict[float, float] = {}
    for number, piece in enumerate(bore.pieces):
        runs = _runs(piece, scale)
        own = [[(z, r)] for z, r in zip(piece.z.tolist(), piece.r.tolist(), strict=True)]
        for narrow, wide in runs:
            way, (z, r) = 1 if wide > narrow else -1, (piece.z[narrow], piece.r[narrow])
            at_end = narrow in (0, piece.z.size - 1)
            other = bore.pieces[number - way] if 0 <= number - way < len(bore.pieces) else piece
            if at_end and other is not piece and other.r[-1 if way > 0 else 0] < r:
                reaches[float(z)] = float(piece.z[wide])  # The taper goes on from a step.
                continue
            height = min(wall_cell, _LIP_HEIGHT * (piece.r[wide] - r))
            if at_end or (way < 0 and any(start == narrow < end for start, end in runs)):
                z += _INSET * (piece.z[narrow + way] - z)
                r += _INSET * (piece.r[narrow + way] - r)
                added = [(float(z), float(r))]
            else:
                added = []
            added.append((float(z), float(r + height)))
            own[narrow] = own[narrow] + added if way > 0 else added[::-1] + own[narrow]
            reaches[float(z)] = float(piece.z[wide])
        points += [point for group in own for point in group]
    return Contour(*np.array(points).T.copy()), reaches
