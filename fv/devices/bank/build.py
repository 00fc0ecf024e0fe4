"""Plans and solves a bank of thermosyphons."""

from dataclasses import dataclass, replace

from fv.assembly import media
from fv.assembly.planning import Plan
from fv.assembly.pool import plan_pool
from fv.core import notes
from fv.core.errors import within
from fv.core.model_errors import is_recording_models, record_models
from fv.devices.bank.network import BankNetwork
from fv.devices.bank.outputs import bank_result
from fv.devices.bank.rows import with_ambients
from fv.devices.bank.schema import BankCase
from fv.devices.bank.side import Side
from fv.devices.bank.streams import BankStream
from fv.devices.bank.uncertainty import bank_models
from fv.results.result import Result

_ENDS = {"hot": "evaporator", "cold": "condenser"}


@dataclass(frozen=True)
class BankPlan:
    """The case with its defaults written out, the plan of one tube, and the two sides."""

    case: BankCase
    tube: Plan[BankCase]
    hot: Side
    cold: Side


def plan(case: BankCase) -> BankPlan:
    """Check the charge and the streams, and return the plan."""
    span, sides = (case.hot.temperature, case.cold.temperature), []
    for name, end in _ENDS.items():
        table = getattr(case, name)
        with within(name):
            sides.append(Side(case, end, name, BankStream(table, span)))
        if table.fluid and table.fluid.particles:
            media.note_particles(table.fluid.particles)
    tube = plan_pool(with_ambients(case, dict(zip(_ENDS.values(), span, strict=True))))
    ends = {"evaporator": case.evaporator.as_evaporator(), "condenser": case.condenser}
    resolved = tube.case.model_copy(update=ends)
    return BankPlan(resolved, replace(tube, case=resolved), *sides)


def solve(plan: BankPlan) -> Result:
    """Solve a planned case."""
    network = BankNetwork(plan.tube, plan.hot, plan.cold)
    network.solve()
    result = bank_result(plan.case, network)
    if is_recording_models():
        with notes.collecting(muted=True):
            record_models(bank_models(network, result["limits_W"]))
    return result
