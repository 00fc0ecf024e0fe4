"""Converts the mesh and the fields of a result to FiPy's, for an equation of the user's own."""

from typing import Any, NamedTuple

import numpy as np

from fv.core.arrays import Array, to_faces
from fv.core.errors import InputError, choose
from fv.mesh.grid import Grid
from fv.results.fields import Fields
from fv.transport.conduction import fipy  # type: ignore[attr-defined]


class FipyFields(NamedTuple):
    """A cylindrical mesh, with r as its first axis and z as its second, and variables by name."""

    mesh: Any
    fields: dict[str, Any]


def _rectangle(grid: Grid, region: str | None) -> tuple[slice, slice]:
    """Return the cells of a region, or else of all the regions that run the tube's whole length."""
    named = {each.name: each for each in grid.regions}
    if region is not None:
        return named[choose(region, named, "region")].cells
    whole = [each for each in grid.regions if each.rows == slice(0, grid.shape[0])]
    if not whole:
        raise InputError(f"FiPy's mesh is one rectangle. Name a region: {', '.join(named)}.")
    return whole[0].rows, slice(0, whole[-1].columns.stop)


def _check_rectangles(grid: Grid, cells: tuple[slice, slice]) -> None:
    """Refuse a block of a shaped tube, unless it is made of whole regions of rectangles."""

    def is_plain(block: tuple[slice, slice]) -> bool:
        rows, columns = block
        radii = grid.end_radii[:, rows, columns.start : columns.stop + 1]
        index = grid.region_index[block]
        return bool(
            np.allclose(radii, radii[0, 0], rtol=1e-9, atol=0) and (index == index[0]).all()
        )

    if grid.shaping and not is_plain(cells):
        plain = ", ".join(each.name for each in grid.regions if is_plain(each.cells))
        raise InputError(
            "to_fipy: FiPy's cylindrical mesh has only rectangles, and these cells follow a shaped "
            "tube. Use `to_pyvista` or `fields`, which hold the true cells"
            + (f", or name a straight region: {plain}." if plain else ".")
        )


def _mass_flux(z: Array, r: Array, along: Array, regions: Array) -> tuple[Array, Array]:
    """Return ρu on the axial and the radial faces, such that no cell gains or loses mass.

    The axial flux is interpolated from the cells, and scaled so that each stream has one mass flow
    in every row. The radial flux then follows from continuity.
    """
    rings = np.pi * np.diff(r**2)
    axial, radial = to_faces(along, z) * rings, np.zeros((z.size - 1, r.size))
    for index in np.unique(regions[along[0] != 0]):
        own = np.flatnonzero(regions == index)
        totals = axial[:, own].sum(axis=1, keepdims=True)
        axial[:, own] *= np.median(totals) / totals
        radial[:, own[1:]] = np.cumsum(-np.diff(axial[:, own], axis=0), axis=1)[:, :-1]
    radial[:, 1:] /= 2 * np.pi * r[1:] * np.diff(z)[:, None]
    return axial / rings, radial


def to_fipy(fields: Fields, region: str | None) -> FipyFields:
    """Return a FiPy mesh and its variables, as `Result.to_fipy` describes."""
    grid = fields.grid
    rows, columns = cells = _rectangle(grid, region)
    _check_rectangles(grid, cells)
    z, r = grid.z[rows.start : rows.stop + 1], grid.r[rows.start, columns.start : columns.stop + 1]
    mesh = fipy.CylindricalGrid2D(dr=np.diff(r), dz=np.diff(z), origin=((r[0],), (z[0],)))
    variables = {}
    for name, values in (fields.values | {"region": grid.region_index}).items():
        own = values[cells].reshape(mesh.numberOfCells, -1).T
        value, rank = (own[[1, 0]], 1) if values.ndim > 2 else (own[0].copy(), 0)
        variables[name] = fipy.CellVariable(mesh, name, value, rank=rank)
    if "density" in fields.values:
        along = (fields["density"] * fields["velocity"][..., 0])[cells]
        axial, radial = _mass_flux(z, r, along, grid.region_index[cells][0])
        flux = [np.append(0 * axial, radial), np.append(axial, 0 * radial)]
        variables["mass_flux"] = fipy.FaceVariable(mesh, "mass_flux", np.array(flux), rank=1)
    return FipyFields(mesh, variables)
