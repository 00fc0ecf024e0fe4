"""Lists the models that a heat pipe's results rest on."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fv.core.fluid_states import Saturation
from fv.core.model_errors import Effect, ModelUse, spread_of
from fv.correlations.wick_properties import NUCLEATION_RADIUS
from fv.devices.heat_pipe.schema import HeatPipeCase
from fv.outputs.uncertainty.limits import limit_models
from fv.outputs.uncertainty.surfaces import CORRELATION_SCATTER, ROUGH_GUESS, SURFACE_SCATTER

_LARGEST_NUCLEUS = 100 * NUCLEATION_RADIUS


def wick_models(case: HeatPipeCase, sat: Saturation) -> Iterator[ModelUse]:
    """Yield the models of the wick, with the vapour in this state."""
    wick, use = (
        case.wick,
        ModelUse("wick", "Heat across the wick", Effect.WICK_CONDUCTANCE, assumed=SURFACE_SCATTER),
    )
    if not wick:
        yield replace(use, records=("grooves",))
    elif wick.type == "sintered" and not wick.conductivity:
        liquid, solid = sat.liquid_conductivity, case.wick_solid.conductivity
        alexander = liquid * (solid / liquid) ** ((1 - case.wick_properties.porosity) ** 0.59)
        ratio = alexander / case.wick_conductivity()(sat)
        yield replace(
            use,
            spread=spread_of([ratio / SURFACE_SCATTER, ratio * SURFACE_SCATTER]),
            published="Maxwell's bound, and Alexander's law with its scatter",
        )
    elif not wick.conductivity:
        yield replace(use, records=("screen",))
    elif not (case.evaporator.model and case.condenser.model):
        remark = (
            "Its conductivity is given, but it is taken as just full, and as one with the wall."
        )
        yield replace(use, assumed=CORRELATION_SCATTER, remark=remark)
    if not case.structure.permeability:
        yield ModelUse("permeability", "Permeability", Effect.PERMEABILITY, assumed=ROUGH_GUESS)
    yield ModelUse(
        "menisci", "The menisci's radius", Effect.PORE_RADIUS, assumed=CORRELATION_SCATTER
    )
    if case.time and case.charge.transition_temperature:
        outputs = ("startup_time_s",)
        yield ModelUse("front", "Start-up", "", outputs, ("start-up",), assumed=SURFACE_SCATTER)


def wick_limit_models(case: HeatPipeCase, limits: Mapping[str, float]) -> Iterator[ModelUse]:
    """Yield the models of the limits. The capillary limit takes its error from the wick."""
    for name, use in zip(limits, limit_models(limits), strict=True):
        if name == "boiling" and case.structure.nucleation_radius == NUCLEATION_RADIUS:
            spread = spread_of([NUCLEATION_RADIUS / _LARGEST_NUCLEUS])
            yield replace(use, spread=spread, published="the sizes of nuclei")
        elif name != "capillary":
            yield use
