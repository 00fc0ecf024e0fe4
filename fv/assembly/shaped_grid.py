"""Turns the plan of a shaped tube into its grid."""

import numpy as np

from fv.assembly.planning import Plan
from fv.case.tubular import TubularCase
from fv.mesh import sizing
from fv.mesh.grid import Grid, rows_between
from fv.mesh.polyline import ROUND_OFF
from fv.mesh.shells import with_shell


def shaped_grid(plan: Plan[TubularCase]) -> Grid:
    """Build the grid. Its regions are the fluid, the shells, and the jackets."""
    mesh, layout = plan.case.mesh, plan.layout
    assert plan.bore and mesh.axial and mesh.radial and mesh.wall
    surfaces = [plan.bore.lines(mesh.axial, mesh.radial, mesh.refinement)]
    for outer in layout.contours[1:]:
        surfaces.append(with_shell(surfaces[-1], outer, sizing.refined(mesh.wall, mesh.refinement)))
    z, r, outermost = surfaces[-1]
    if layout.periodic:
        r[-1] = r[0]
    names = ["fluid", *(shell.name for shell in layout.shells)]
    gaps = [
        (patch, rows_between(z, *patch.span), plan.jacket_radii(patch.name)[1:])
        for patch in layout.patches
        if patch.name in plan.jackets
    ]
    width = max([r.shape[1] - 1, *(outermost[rows.start] + gap.size for _, rows, gap in gaps)])
    end_radii = np.full((2, z.size - 1, width + 1), np.nan)
    end_radii[:, :, : r.shape[1]] = r[:-1], r[1:]
    index = np.full((z.size - 1, width), -1, dtype=np.int32)
    for number, surface in reversed(list(enumerate(surfaces))):
        index[np.arange(width) < surface.columns[:, None]] = number
    if layout.has_inserts:
        between = surfaces[0].wall >= layout.shells[0].inner * (1 - ROUND_OFF)
        index[between[:, None] & (index == 1)] = 2
    for patch, rows, gap in gaps:
        first = outermost[rows.start]
        end_radii[:, rows, first + 1 :] = np.nan
        end_radii[:, rows, first + 1 : first + 1 + gap.size] = gap
        index[rows, first : first + gap.size] = len(names)
        names.append(f"{patch.name} jacket")
    return Grid.shaped(z, end_radii, index, names)
