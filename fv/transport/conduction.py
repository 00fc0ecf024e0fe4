"""Conduction in a solid shell, assembled by FiPy on the shell's own cylindrical grid.

The entries of FiPy's matrix are the conductances of the energy equation, up to the surfaces.
"""

import functools
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array, midpoints


@contextmanager
def _without(module: str) -> Iterator[None]:
    """Make a module that is not yet loaded seem absent."""
    absent = sys.modules.setdefault(module, None) is None  # type: ignore[arg-type]
    try:
        yield
    finally:
        if absent:
            del sys.modules[module]


os.environ.setdefault("FIPY_SOLVERS", "scipy")  # Spares FiPy its search for parallel solvers.
with warnings.catch_warnings(action="ignore"), _without("matplotlib"):  # It only logs its version.
    import fipy
    from fipy.solvers.scipy import LinearLUSolver

_SKIN = 0.01  # of the width of the cell beside it, or of the radius if that is less


class Conduction(NamedTuple):
    """In W/K: between successive rows, and through each radial face, both surfaces included."""

    axial: Array
    radial: Array


def conduction(z: Array, r: Array, conductivity: float) -> Conduction:
    """Of a shell with these faces. It is assembled once for each grid and material."""
    return assembled(z.tobytes(), r.tobytes(), conductivity)


@functools.lru_cache(maxsize=8)
def assembled(z_bytes: bytes, r_bytes: bytes, conductivity: float) -> Conduction:
    """As `conduction`, from the bytes of the faces, by which the latest shells are kept."""
    z, r = np.frombuffer(z_bytes), np.frombuffer(r_bytes)
    # A skin of cells on each side stands for the surface, so that its link is in the matrix too.
    skins = _SKIN * min(r[1] - r[0], r[0]), _SKIN * (r[-1] - r[-2])
    faces = np.concatenate([[r[0] - skins[0]], r, [r[-1] + skins[1]]])
    rows, columns = z.size - 1, faces.size - 1
    mesh = fipy.CylindricalGrid2D(dr=np.diff(faces), dz=np.diff(z), origin=((faces[0],), (0.0,)))
    # Across a shell the temperature is linear in ln r. This mean of k makes the flux exact for it.
    nodes = np.concatenate([r[:1], midpoints(r), r[-1:]])
    shape = np.diff(midpoints(faces)) / (r * np.log(nodes[1:] / nodes[:-1]))
    factors = np.append(np.ones((rows + 1) * columns), np.tile(np.pad(shape, 1), rows))
    term = fipy.DiffusionTerm(coeff=fipy.FaceVariable(mesh, value=conductivity * factors))
    term.cacheMatrix()
    zeros = fipy.CellVariable(mesh)
    with suppress(AttributeError):  # FiPy would take as long again to find that nothing is held.
        term.constraintL[zeros] = term.constraintB[zeros] = fipy.CellVariable(mesh)
    with np.errstate(all="ignore"):
        term.justResidualVector(zeros, solver=LinearLUSolver())
    matrix = 2 * np.pi * term.matrix.matrix  # FiPy's areas are per radian.
    links = Conduction(
        matrix.diagonal(columns).reshape(rows - 1, columns)[:, 1:-1],
        np.append(matrix.diagonal(1), 0.0).reshape(rows, columns)[:, :-1],
    )
    for shared in links:
        shared.flags.writeable = False
    return links
