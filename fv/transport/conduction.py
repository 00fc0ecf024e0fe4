"""Finds the thermal conductances of a solid, which FiPy assembles.

The off-diagonal entries of FiPy's diffusion matrix are the conductances between neighbouring cells.
This is the only module that imports FiPy.
"""

import functools
import logging
import os
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fv.core.arrays import Array, midpoints
from fv.mesh.grid import Grid

_SETTINGS_LOCK = threading.Lock()


@contextmanager
def _fipy_environment(**variables: str) -> Iterator[None]:
    """Replace all FIPY_* environment variables by the given ones, inside a `with` block.

    The host program's values could stop a solve. FIPY_SOLVERS may name a library that is not
    installed, and FIPY_DISPLAY_MATRIX makes FiPy wait for a key.
    """
    with _SETTINGS_LOCK:
        hidden = {name: os.environ.pop(name) for name in list(os.environ) if name[:5] == "FIPY_"}
        os.environ.update(variables)
        try:
            yield
        finally:
            for name in variables:
                del os.environ[name]
            os.environ.update(hidden)


@contextmanager
def _empty_command_line() -> Iterator[None]:
    """Hide `sys.argv`, in which FiPy would take flags such as --petsc and --inline as its own."""
    with ExitStack() as restore:
        if hasattr(sys, "argv"):
            restore.callback(setattr, sys, "argv", sys.argv)
        else:
            restore.callback(delattr, sys, "argv")
        sys.argv = [""]
        yield


@contextmanager
def _only_errors_from(logger: logging.Logger) -> Iterator[None]:
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


# FiPy chooses its solvers once, when it is first imported. A host program that wants other solvers
# for its own equations imports FiPy before its first solve.
with (
    _fipy_environment(FIPY_SOLVERS="scipy"),
    _empty_command_line(),
    # With a debug log, FiPy would run pip and conda, and would log the whole environment.
    _only_errors_from(logging.getLogger("fipy")),
    # FiPy imports Matplotlib to read its version, and that complains of a read-only home folder.
    _only_errors_from(logging.getLogger("matplotlib")),
    warnings.catch_warnings(action="ignore"),
):
    import fipy
    from fipy.meshes.mesh2D import Mesh2D
    from fipy.solvers.scipy import LinearLUSolver

_GHOST_WIDTH = 0.01
"""A ghost cell has this fraction of its neighbour's width, or of the radius if that is less."""


class Conductances(NamedTuple):
    """The conductances of a shell, in W/K."""

    axial: Array
    """Links each row of cells to the next."""
    radial: Array
    """Has a value for each radial face. At the two surfaces it links a cell to its surface."""


def shell_conductances(z: Array, r: Array, conductivity: float) -> Conductances:
    """Return the conductances of a shell whose cell faces lie at `z` and `r`.

    They are those of rows 1 m long, scaled by the rows' true distances and lengths.
    """
    unit = assembled(tuple(r), conductivity)
    return Conductances(
        unit.axial / np.diff(midpoints(z))[:, None], unit.radial * np.diff(z)[:, None]
    )


def _diffusion_matrix(mesh: Any, coefficient: Any) -> Any:
    """Return the two-point conductances between the cells of a mesh whose areas are per radian."""
    term = fipy.DiffusionTermNoCorrection(coeff=coefficient)
    term.cacheMatrix()
    term.justResidualVector(fipy.CellVariable(mesh), solver=LinearLUSolver())
    row_starts, column_indices, entries = term.matrix.CSR
    return sparse.csr_array((2 * np.pi * entries, column_indices, row_starts))


@functools.lru_cache(maxsize=8)
def assembled(radii: tuple[float, ...], conductivity: float) -> Conductances:
    """Return the conductances of a row of cells that is 1 m long, and 1 m from the next row."""
    r = np.array(radii)
    # A thin ghost cell on each side stands for the surface, so that the matrix holds its link too.
    ghosts = _GHOST_WIDTH * min(r[1] - r[0], r[0]), _GHOST_WIDTH * (r[-1] - r[-2])
    faces = np.concatenate([[r[0] - ghosts[0]], r, [r[-1] + ghosts[1]]])
    columns = faces.size - 1

    with _fipy_environment(), np.errstate(all="ignore"):
        origin = (faces[0],), (0.0,)
        mesh = fipy.CylindricalGrid2D(dr=np.diff(faces), dz=np.ones(2), origin=origin)
        matrix = _diffusion_matrix(mesh, conductivity)

    # Across a shell the temperature is linear in ln r. This factor makes that flux exact.
    nodes = np.concatenate([r[:1], midpoints(r), r[-1:]])
    log_factor = np.diff(midpoints(faces)) / (r * np.log(nodes[1:] / nodes[:-1]))
    return Conductances(
        matrix.diagonal(columns)[1:-1], matrix.diagonal(1)[: columns - 1] * log_factor
    )


def plane_mesh(grid: Grid, cells: NDArray[np.bool_]) -> tuple[Any, NDArray[np.intp]]:
    """Return FiPy's mesh of some cells, with r as its first axis, and each cell's four faces.

    The faces are the inner, the outer, and those at the lower and at the higher z.
    """
    (row, column), width = np.nonzero(cells), grid.shape[1] + 1
    ends, sides = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])[:, :, None]
    used, first, corners = np.unique(
        (row + ends) * width + column + sides, return_index=True, return_inverse=True
    )
    radii = grid.end_radii[ends, row, column + sides].ravel()[first]
    corners = corners.reshape(4, -1)
    edges, faces = np.unique(
        corners[[0, 1, 0, 2]] * used.size + corners[[2, 3, 1, 3]], return_inverse=True
    )
    faces = faces.reshape(4, -1)
    vertices = np.array([radii, grid.z[used // width]])
    return Mesh2D(vertices, np.array(np.divmod(edges, used.size)), faces[[0, 2, 1, 3]]), faces


def shaped_resistances(grid: Grid, cells: NDArray[np.bool_], conductivity: float) -> Array:
    """Return the resistances in K/W from some cells' centres to their faces, as in `plane_mesh`.

    They are those along each face's normal. Two cells of the solid share the resistance between
    them equally. Across the tube, the temperature is taken to be linear in ln r.
    """
    row, column = np.nonzero(cells)
    inner, outer, length = grid.r[row, column], grid.r[row, column + 1], grid.lengths[row]
    centre, secants = (inner + outer) / 2, 1 + grid.slope[row, np.array([column, column + 1])] ** 2
    across = np.log([centre / inner, outer / centre]) / (2 * np.pi * length * secants)
    resistances = np.vstack([across, length / (2 * grid.end_area[:, row, column])]) / conductivity
    with _fipy_environment(), np.errstate(all="ignore"):
        mesh, faces = plane_mesh(grid, cells)
        inside = np.asarray(mesh.interiorFaces)
        near, far = np.asarray(mesh.faceCellIDs)[:, inside]
        centres, radius = np.asarray(mesh.cellCenters), np.asarray(mesh.faceCenters)[0, inside]
        step = centres[:, far] - centres[:, near]
        # FiPy divides by the distance between two centres, in place of its part along the normal.
        normal = np.abs((step * np.asarray(mesh.faceNormals)[:, inside]).sum(axis=0))
        radial = row[near] == row[far]
        radius[radial] = step[0, radial] / np.log(centres[0, far] / centres[0, near])[radial]
        coefficient = np.zeros(inside.size)
        coefficient[inside] = conductivity * radius * np.hypot(*step) / normal
        matrix = _diffusion_matrix(mesh, fipy.FaceVariable(mesh, value=coefficient))
    halves = np.zeros(inside.size)
    halves[inside] = 0.5 / matrix[near, far]
    return np.where(inside[faces], halves[faces], resistances)
