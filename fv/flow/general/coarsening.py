"""Makes a coarser mesh of every second line, and carries values between the two meshes."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from fv.core.arrays import Array, Indices, midpoints
from fv.flow.general.cells import CellMesh
from fv.mesh.bore import BoreLines
from fv.mesh.grid import SHARP_BEND


def _every_second(kept: Indices) -> Indices:
    """Return these rising lines, and every second one between them."""
    between = (np.linspace(a, b, (b - a + 1) // 2 + 1)[1:] for a, b in pairwise(kept.tolist()))
    return np.rint(np.concatenate([[0], *between])).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Coarsening:
    """The coarse `lines`, and the coarse cell that is the `parent` of each fine one."""

    lines: BoreLines
    parent: Indices
    offset: Array
    """The position of each fine cell in its parent, from −1 to 1 in each direction."""

    @classmethod
    def of(cls, fine: BoreLines) -> Self:
        """Return the coarsening of a mesh. It keeps the lines of every step and sharp bend."""
        rows = np.arange(fine.columns.size)
        rise = fine.r[rows + 1, fine.columns] - fine.r[rows, fine.columns]
        corners = (np.abs(np.diff(np.arctan2(rise, np.diff(fine.z)))) > SHARP_BEND) | (
            np.diff(fine.columns) != 0
        )
        planes = _every_second(np.flatnonzero(np.concatenate([[True], corners, [True]])))
        across = _every_second(np.union1d(0, fine.columns))
        columns = np.searchsorted(across, fine.columns[planes[:-1]])
        lines = BoreLines(fine.z[planes], fine.r[np.ix_(planes, across)], columns)
        row, column = np.nonzero(fine.fluid)
        i = np.searchsorted(planes, row, "right") - 1
        j = np.searchsorted(across, column, "right") - 1
        z, r = fine.z, midpoints(fine.r)
        ends = (z[planes[i]], z[planes[i + 1]]), (r[row, across[j]], r[row, across[j + 1]])
        sums = z[row] + z[row + 1], r[row, column] + r[row, column + 1]
        offset = [
            (own - low - high) / (high - low) for own, (low, high) in zip(sums, ends, strict=True)
        ]
        return cls(lines, (np.cumsum(columns) - columns)[i] + j, np.column_stack(offset))

    def mean(self, fine: CellMesh, values: Array) -> Array:
        """Return each coarse cell's mean of values that are given for the fine cells."""
        volume = fine.cells.volume
        return np.bincount(self.parent, values * volume) / np.bincount(self.parent, volume)

    def interpolated(self, values: Array, half_changes: Array) -> Array:
        """Return the fine cells' values, from their parents' and half of the changes over those."""
        changes = half_changes[self.parent] * self.offset[:, :, None]
        return values[self.parent] + changes[:, 0] + changes[:, 1]
