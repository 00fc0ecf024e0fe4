"""Takes derivatives and sums over the faces of a general stream's mesh, as sparse matrices."""

import numpy as np
from scipy import sparse

from fv.core.arrays import Array
from fv.flow.general.cells import ACROSS, ALONG, CellMesh


class FaceOperators:
    """The operators of a scalar that crosses no wall, and so is known in the cells alone.

    The gradient times a face's area is `through` times the difference between the face's two
    cells, plus the product with `beside`, which is zero where the lines cross at right angles.
    """

    def __init__(self, mesh: CellMesh) -> None:
        faces, size = mesh.faces, mesh.size
        cell_of = mesh.on_nodes(np.arange(size, dtype=float)).astype(np.int64)
        self.lower, self.upper = cell_of[faces.lower], cell_of[faces.upper]
        """These are the cells on each face's two sides. A boundary face has its cell on both."""
        self.interior = self.lower != self.upper
        self.area = 2 * np.pi * np.array([faces.area_z, faces.area_r])
        """The axial and the radial component of each face's area."""
        nodes = sparse.eye_array(len(mesh.position), size, format="csr")
        lower, upper = nodes[faces.lower], nodes[faces.upper]
        self.net_inflow = (upper - lower).T.tocsr()
        """This sums the flows through the faces into what each cell gains."""
        axial, (area_z, area_r) = faces.direction == ALONG, self.area * self.interior
        across = area_r - faces.slope * area_z
        self.through = np.where(axial, area_z, across) * faces.inverse_spacing
        interpolated = sparse.diags_array(1 - faces.weight) @ lower
        interpolated += sparse.diags_array(faces.weight) @ upper
        self.beside = sparse.csr_array((faces.lower.size, size))
        for direction, factor in ((ALONG, area_z * ~axial), (ACROSS, across * axial)):
            slopes = self._slopes(mesh, direction)
            self.beside += sparse.diags_array(factor) @ interpolated @ slopes

    def _slopes(self, mesh: CellMesh, direction: int) -> sparse.csr_array:
        """Return each cell's derivative along a line. It is one-sided at a boundary."""
        low, high = mesh.cells.faces[:, direction].T
        before, after, place = self.lower[low], self.upper[high], mesh.position[:, direction]
        inverse = 1 / np.where(after == before, np.inf, place[after] - place[before])
        cells = sparse.eye_array(mesh.size, format="csr")
        return sparse.diags_array(inverse) @ (cells[after] - cells[before])

    def gradient(self, values: Array) -> Array:
        """Return the gradient of the cells' values, times the area of each interior face."""
        return self.through * (values[self.upper] - values[self.lower]) + self.beside @ values
