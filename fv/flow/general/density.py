"""Finds the derivatives of the density that the turbulence feels, on the faces of a mesh."""

import numpy as np

from fv.core.arrays import Array
from fv.flow.general.cells import ALONG, CellMesh


def _on_lines(mesh: CellMesh, values: Array) -> tuple[Array, Array]:
    """Return the nodes' derivatives on the line that crosses each face, and on the other line."""
    faces = mesh.faces
    through = (values[faces.upper] - values[faces.lower]) * faces.inverse_spacing
    in_cells = through[mesh.cells.faces].mean(axis=2).T
    along, across = (mesh.on_faces(mesh.on_nodes(own)) for own in in_cells)
    return through, np.where(faces.direction == ALONG, across, along)


def face_gradients(mesh: CellMesh, values: Array) -> Array:
    """Return the derivatives of the nodes' values with respect to z and to r, as two rows."""
    through, beside = _on_lines(mesh, values)
    along, across = np.where(mesh.faces.direction == ALONG, [through, beside], [beside, through])
    return np.array([along - mesh.faces.slope * across, across])


def density_contrast(mesh: CellMesh, density: Array) -> Array:
    """Return the columns of `Given.contrast`, from the density on the nodes."""
    ratio = density[mesh.faces.upper] / density[mesh.faces.lower]
    return np.column_stack([ratio**0.25, _on_lines(mesh, np.log(density))[1]])
