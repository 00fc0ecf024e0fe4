"""Builds the state from which a flow is solved on its coarsest mesh."""

import numpy as np

from fv.core.arrays import Array
from fv.flow import v2f
from fv.flow.closures import C_MU, SST, SST_BETA, V2F, Closure
from fv.flow.general.cells import ALONG, CellMesh
from fv.flow.general.equations import GeneralEquations
from fv.flow.general.terms import AXIAL, RADIAL, Given

_KARMAN = 0.41
_FRICTION = 0.05  # This is a typical friction velocity, divided by the speed of the flow.
_EDDY_REYNOLDS = 150.0  # It is on the width of a passage, and lies between a tube's and a jet's.


def plug_flow(mesh: CellMesh, given: Given, mass_flow: float) -> Array:
    """Return the velocities and the pressure of a flow that fills each row evenly."""
    row, state = mesh.cells.lines[:, 0], np.zeros((mesh.size, 3))
    area = mesh.cells.volume * mesh.cells.inverse_width[:, ALONG]
    state[:, AXIAL] = mass_flow / np.bincount(row, area * given.density[: mesh.size])[row]
    return state


def _damping(mesh: CellMesh, given: Given) -> Array:
    """Return the square of van Driest's factor on each node."""
    friction = _FRICTION * mesh.on_nodes(given.speed)
    return np.expm1(-mesh.wall_distance * friction * given.density / (17 * given.viscosity)) ** 2


def algebraic_viscosity(mesh: CellMesh, given: Given) -> Array:
    """Return a rough eddy viscosity on the nodes, which needs no flow."""
    speed = mesh.on_nodes(given.speed)
    core = speed**2 / (_EDDY_REYNOLDS * mesh.on_nodes(given.rate))
    near_wall = _KARMAN * _FRICTION * speed * mesh.wall_distance
    return given.density * _damping(mesh, given) * core * np.tanh(near_wall / core)


def with_turbulence(model: Closure, flow: GeneralEquations, given: Given) -> Array:
    """Return a state whose turbulence is near equilibrium with a flow of algebraic viscosity."""
    mesh, cells = flow.mesh, slice(flow.mesh.size)
    flow.residual(flow.state)
    eddies = (algebraic_viscosity(mesh, given) / given.density)[cells]
    nu, y = (given.viscosity / given.density)[cells], mesh.wall_distance[cells]
    strain = np.linalg.norm(flow.derived.slopes[cells, :, : RADIAL + 1], axis=(1, 2))
    friction = _FRICTION * given.speed
    k = np.minimum(np.hypot(eddies * strain / np.sqrt(C_MU), friction**2), 0.1 * given.speed**2)
    damping = _damping(mesh, given)[cells]
    omega = k * damping / eddies
    k *= np.expm1(-y * friction / (7 * nu)) ** 2
    if model.form == SST:
        scale = np.hypot(omega, 6 * nu / (SST_BETA[0] * y**2))
    else:
        scale = k * np.hypot(C_MU * np.minimum(omega, friction**2 / nu), 2 * nu / y**2)
    further = v2f.first_guess(k, scale, nu, y) if model.form == V2F else ()
    return np.column_stack([flow.state, *np.log([k, scale, *further])])
