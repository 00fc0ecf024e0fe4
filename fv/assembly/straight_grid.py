"""Builds the grid of a straight tube, whose layers and jackets may cover only a part of it."""

import numpy as np

from fv.assembly.planning import Plan
from fv.case.tubular import TubularCase
from fv.core.arrays import Array
from fv.mesh import sizing
from fv.mesh.grid import Grid, Region, rows_between

_UNUSED_GROWTH = 1.001  # The ratio of the radii of an unused cell, which must not be empty.


def _rings(plan: Plan[TubularCase]) -> list[tuple[str, tuple[float, float], Array]]:
    """Return the name, the span and the radial faces of each region, from the axis outward."""
    mesh, layout, rings = plan.case.mesh, plan.layout, []
    assert mesh.wall
    if plan.core:
        faces = plan.core.spacing.faces(mesh.radial or 0, mesh.refinement)
        rings.append(("fluid", (0.0, plan.case.tube.length), faces))
    for shell in layout.shells:
        count = sizing.refined(round(mesh.wall * shell.cell_ratio), mesh.refinement)
        rings.append((shell.name, shell.span, sizing.across_solid(shell.inner, shell.outer, count)))
    for patch in layout.patches:
        if jacket := plan.jackets.get(patch.name):
            faces = jacket.spacing.faces(mesh.radial or 0, mesh.refinement)
            rings.append((f"{patch.name} jacket", patch.span, faces))
    return rings


def straight_grid(plan: Plan[TubularCase]) -> Grid:
    """Build the grid. Its regions are the core if there is one, the shells, and the jackets."""
    mesh, rings, regions = plan.case.mesh, _rings(plan), []
    assert mesh.axial
    z = plan.axial_spacing.faces(mesh.axial, mesh.refinement)
    used = np.zeros(z.size - 1, dtype=int)
    for name, span, faces in rings:
        rows = rows_between(z, *span)
        columns = slice(first := int(used[rows.start]), first + faces.size - 1)
        regions.append(Region(name, rows, columns))
        used[rows] = columns.stop
    radii = np.full((z.size - 1, used.max() + 1), np.nan)
    radii[:, : rings[0][2].size] = rings[0][2]  # The gap of a loop has these too.
    for region, (*_, faces) in zip(regions, rings, strict=True):
        radii[region.rows, region.columns.start + 1 : region.columns.stop + 1] = faces[1:]
    beyond = np.cumsum(np.isnan(radii), axis=1)
    return Grid(z, np.fmax.accumulate(radii, axis=1) * _UNUSED_GROWTH**beyond, tuple(regions))
