"""Carries values between a stream's lists of cells and faces, and blocks of rows and columns."""

import numpy as np

from fv.core.arrays import Array
from fv.flow.general.cells import ACROSS, ALONG, CellMesh
from fv.mesh.bore import BoreLines


class Blocks:
    """The places of a mesh's cells and faces in the block that holds its widest row."""

    def __init__(self, lines: BoreLines, mesh: CellMesh) -> None:
        self.fluid, ends = lines.fluid, np.cumsum(lines.columns)
        (rows, columns), (row, column) = self.fluid.shape, mesh.cells.lines.T
        self.at_walls = np.column_stack([ends - lines.columns, ends - 1])
        """The first and the last cell of each row."""
        self._cells = np.minimum(self.at_walls[:, :1] + np.arange(columns), self.at_walls[:, 1:])
        self._faces = np.full((rows + 1, columns), -1), np.full((rows, columns + 1), -1)
        for side in range(2):
            self._faces[ALONG][row + side, column] = mesh.cells.faces[:, ALONG, side]
            self._faces[ACROSS][row, column + side] = mesh.cells.faces[:, ACROSS, side]
        self._face_count = mesh.faces.lower.size

    def of_cells(self, values: Array) -> Array:
        """Return the block of the cells' values. Beyond a wall it repeats the value at the wall."""
        return values[self._cells]

    def of_faces(self, values: Array) -> tuple[Array, Array]:
        """Return the blocks of the axial and of the radial faces, with zeros beyond the fluid."""
        padded = np.append(values, 0.0)
        return padded[self._faces[ALONG]], padded[self._faces[ACROSS]]

    def face_list(self, axial: Array, radial: Array) -> Array:
        """Return the list of faces' values that are given as blocks."""
        padded = np.empty(self._face_count + 1)
        padded[self._faces[ALONG]], padded[self._faces[ACROSS]] = axial, radial
        return padded[:-1]
