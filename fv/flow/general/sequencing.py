"""Finds the first state of a flow by solving it on a sequence of coarser meshes."""

import numpy as np

from fv.core import progress
from fv.flow.closures import LAMINAR, MODELS, SST, V2F, Closure
from fv.flow.general import start
from fv.flow.general.equations import GeneralEquations
from fv.flow.general.periodic import PeriodicEquations, PeriodicLU
from fv.flow.general.problem import Domain, Problem
from fv.flow.general.terms import LOG_DISSIPATION, LOG_NORMAL_STRESS, LOG_TKE
from fv.mesh.pitch import FEWEST_PERIODIC_ROWS
from fv.numerics.multifrontal import MultifrontalLU
from fv.numerics.newton import Newton

# A mesh with fewer cells or columns than these is not coarsened.
_COARSEST_LAMINAR, _COARSEST_TURBULENT = (600, 10), (1600, 16)
_MOST_GROWTH = 0.7  # Nor is one on which the logarithm of the cells' size often grows by more.
_LONG_CELL = 20.0  # This is a length, divided by the gap of the passage.
_COARSE_STEPS, _ALGEBRAIC_STEPS = 60, 5
_LARGEST, _TYPICAL = 0.06, 8e-3  # A coarse mesh is left when a step's change is below either.
_TURBULENT_COURANT = 4.0  # Turbulence starts on a finer mesh with at most this.


def newton_on(domain: Domain, equations: GeneralEquations, courant: float) -> Newton:
    """Return the solver of these equations, which starts at this Courant number."""
    lines = domain.lines
    # Pressure has too weak a grip along a long cell for single precision.
    short = np.max(np.diff(lines.z) / (lines.wall - lines.r[0, 0])) < _LONG_CELL
    tree, single = domain.dissection, bool(short)
    if isinstance(equations, PeriodicEquations):
        return Newton(equations, PeriodicLU(tree, equations, single=single), courant)
    return Newton(equations, MultifrontalLU(tree, equations.state.shape[1], single=single), courant)


def _solve_roughly(solver: Newton, most: int) -> None:
    for number in range(most):
        progress.report(f"Coarse mesh of {solver.courant.size} cells: step {number + 1}")
        step = solver.step()
        if step.reliable and (step.largest < _LARGEST or step.typical < _TYPICAL):
            return


def _from_plug_flow(model: Closure, problem: Problem) -> GeneralEquations:
    """Return the equations at plug flow, or at the flow of an algebraic eddy viscosity."""
    mesh, given = problem.domain.mesh, problem.given()
    state = start.plug_flow(mesh, given, problem.mass_flow)
    if model.form != LAMINAR:
        total = given.viscosity + start.algebraic_viscosity(mesh, given)
        mixed = given._replace(viscosity=total, face_viscosity=mesh.on_faces(total))
        flow = problem.equations(MODELS["laminar"], mixed, state)
        _solve_roughly(newton_on(problem.domain, flow, 1.0), _ALGEBRAIC_STEPS)
        state = start.with_turbulence(model, flow, given)
        # In a pitch, first order's own viscosity would take the stress from the turbulence.
        given = given._replace(second_order=float(problem.domain.periodic))
    return problem.equations(model, given, state)


def _refined(coarse: GeneralEquations, problem: Problem) -> GeneralEquations:
    """Return the equations of a problem, at the state of its coarser form."""
    mesh = problem.domain.mesh
    coarsening = problem.domain.coarsening
    cells = slice(coarse.mesh.size)
    coarse.residual(coarse.state)
    changes = coarse.derived.slopes[cells] / (2 * coarse.mesh.cells.inverse_width[:, :, None])
    changes[:, :, LOG_TKE:] = coarse.deferred.limited[cells, :, LOG_TKE:]
    state = coarsening.interpolated(coarse.state, changes)
    if coarse.turbulent:  # At a wall, k grows with the square of the distance, and ω falls with it.
        nearer = mesh.wall_distance[: mesh.size] / coarse.mesh.wall_distance[coarsening.parent]
        rise = 2 * np.log(nearer) * (coarse.mesh.cells.at_wall > 0)[coarsening.parent]
        state[:, LOG_TKE] += rise
        state[:, LOG_DISSIPATION] -= rise * (coarse.model.form == SST)
        if coarse.model.form == V2F:  # There v² grows with the fourth power, and f with the first.
            state[:, LOG_NORMAL_STRESS:] += np.outer(rise, [2.0, 0.5])
    return problem.equations(coarse.model, problem.given(), state)


def _may_coarsen(model: Closure, domain: Domain) -> bool:
    mesh = domain.mesh
    cells, columns = _COARSEST_LAMINAR if model.form == LAMINAR else _COARSEST_TURBULENT
    if mesh.size <= cells or domain.lines.columns.min() < columns:
        return False
    if domain.periodic and domain.lines.columns.size < 2 * FEWEST_PERIODIC_ROWS:
        return False
    weights = mesh.faces.weight[: -mesh.boundary.kind.size]
    return bool(np.quantile(np.abs(np.log(1 / weights - 1)), 0.95) < _MOST_GROWTH)


def first_state(
    model: Closure, problem: Problem, *, finest: bool = True
) -> tuple[GeneralEquations, float]:
    """Return the equations at a state near their solution, and the Courant number to go on with."""
    domain = problem.domain
    if not _may_coarsen(model, domain):
        equations = _from_plug_flow(model, problem)
        if finest and equations.turbulent:  # It goes on with second order, on the same mesh.
            _solve_roughly(newton_on(domain, equations, 1.0), _COARSE_STEPS)
        return equations, 1.0
    coarse, courant = first_state(model, problem.coarser(), finest=False)
    _solve_roughly(solver := newton_on(domain.coarser, coarse, courant), _COARSE_STEPS)
    courant = min(float(np.median(solver.courant)), _TURBULENT_COURANT if coarse.turbulent else 1e4)
    return _refined(coarse, problem), courant
