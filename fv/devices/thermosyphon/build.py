"""Plans and solves a closed thermosyphon."""

from fv.assembly.closed_tube import closed_pool, closed_solver
from fv.assembly.planning import Plan
from fv.assembly.pool import plan_pool
from fv.core.model_errors import record_models
from fv.devices.thermosyphon.schema import ThermosyphonCase
from fv.devices.thermosyphon.uncertainty import thermosyphon_models
from fv.outputs.closed_tube import thermosyphon_history_row, thermosyphon_outputs
from fv.outputs.run import run
from fv.outputs.uncertainty.limits import limit_models
from fv.results.result import Result


def plan(case: ThermosyphonCase) -> Plan[ThermosyphonCase]:
    """Return the plan of a single tube."""
    return plan_pool(case)


def solve(plan: Plan[ThermosyphonCase]) -> Result:
    """Solve a planned case."""
    pool = closed_pool(plan)
    result = run(
        closed_solver(pool),
        lambda: thermosyphon_outputs(pool),
        lambda: thermosyphon_history_row(pool),
        lambda: thermosyphon_models(pool),
    )
    record_models(limit_models(result["limits_W"]))
    return result
