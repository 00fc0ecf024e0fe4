"""Plans and sizes a loop round a heated tube: its flow, heater, cooler and pump."""

from dataclasses import dataclass

from fv.assembly import media
from fv.assembly.streams import Passage
from fv.core import notes
from fv.core.errors import within
from fv.devices.circuit.cooler import Duty, resolved_cooler
from fv.devices.circuit.outputs import circuit_result
from fv.devices.circuit.schema import CircuitCase
from fv.results.result import Result


def _duty(case: CircuitCase) -> Duty:
    cold, rise = case.inlet.temperature, case.temperature_rise
    with within("fluid"):
        medium = media.medium(case.fluid, cold)
    at_mean = case.inlet.model_copy(update={"temperature": cold + rise / 2})
    flow = Passage(0.0, case.tube.inner_diameter / 2).mass_flow(at_mean, medium)
    return Duty(medium, flow, cold + rise, cold)


@dataclass(frozen=True)
class CircuitPlan:
    """A case with its cooler, piping and materials written out, and what its cooler must do."""

    case: CircuitCase
    duty: Duty


def plan(case: CircuitCase) -> CircuitPlan:
    """Check that the cooler can do its duty, and return the plan."""
    duty = _duty(case)
    with within("cooler"), notes.collecting(muted=True):
        cooler = resolved_cooler(case.cooler, duty)
    piping = case.piping.filled(inner_diameter=case.tube.inner_diameter)
    update = {"tube": case.tube.resolved(), "cooler": cooler, "piping": piping}
    return CircuitPlan(case.model_copy(update=update), duty)


def solve(plan: CircuitPlan) -> Result:
    """Size a planned case."""
    return circuit_result(plan.case, plan.duty)
