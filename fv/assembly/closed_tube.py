"""Builds a closed thermosyphon, whose vapour joins a pool, a film and a condenser."""

from fv.assembly import ends
from fv.assembly.builder import Assembly
from fv.assembly.planning import Plan
from fv.assembly.pool import Pool
from fv.assembly.solver import ConductionOnlySolver, TubeSolver
from fv.case.two_ends import PoolCase
from fv.core import notes
from fv.core.warning_codes import WarningCode
from fv.phase_change.blockage import Blockage
from fv.phase_change.thermosyphon_walls import FilmWall


def closed_pool(plan: Plan[PoolCase]) -> Pool:
    """Return the pool in a new tube."""
    case, tube = plan.case, Assembly(plan)
    vapour = ends.new_vapour(case, tube)
    if case.condenser:
        ends.set_mean_density(vapour, case.pool_length / case.tube.length)
    return Pool(case, tube, vapour, vapour, closed=True)


def _flood(case: PoolCase, pool: Pool) -> None:
    """Flood the condenser as far as the still pool reaches."""
    if condenser := pool.condenser:
        condenser.flooded = max(case.pool_length - case.span("condenser")[0], 0.0)
        if condenser.flooded:
            pool.hot.hindrance = (
                f"The charge floods {condenser.flooded:.3g} m of the condenser's "
                f"{condenser.model.length:.3g} m, where nothing condenses. "
            )


def _gas_blockage(case: PoolCase, pool: Pool) -> Blockage | None:
    if not (case.charge.gas and (condenser := pool.condenser)):
        return None
    return Blockage(
        condenser,
        lambda: pool.gas_length() + condenser.lifted,
        case.tube.length - case.pool_length,
    )


def closed_solver(pool: Pool) -> TubeSolver:
    """Join the pool to the wall, unless no vapour can circulate, and return the tube's solver."""
    case, tube, vapour = pool.case, pool.tube, pool.hot
    if (
        reason := pool.reason_it_never_circulates()
        if case.time
        else pool.reason_it_does_not_circulate()
    ):
        vapour.given = None  # It touches nothing, so it cannot hold the wall at its temperature.
    ends.require_heat_sink(tube, vapour)
    if reason:
        notes.warn(
            WarningCode.NO_CIRCULATION,
            f"No vapour circulates, and the wall carries heat by conduction alone: {reason}.",
        )
        return ConductionOnlySolver(tube, (vapour,))
    pool.add_surfaces()
    _flood(case, pool)
    rows = ends.adiabatic_rows(tube)
    if pool.condenser and rows.stop > rows.start:
        film = FilmWall(
            pool.condenser,
            pool.weight_on(rows),
            case.tube.length,
            pool.condensed,
            lambda: not pool.stalled,
            balanced=not pool.evaporator.reversible,
        )
        tube.add_inner_surface(rows, film, vapour.node)
    return TubeSolver(
        tube,
        (vapour,),
        _gas_blockage(case, pool),
        pool.unheated,
        solve_with_liquid=pool.solve_with_level,
    )
