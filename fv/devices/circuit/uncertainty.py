"""States the errors of the correlations that size a circuit."""

from collections.abc import Iterator
from dataclasses import replace

from fv.core.model_errors import Effect, ModelUse
from fv.correlations.convection import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS
from fv.devices.circuit.cooler import Duty
from fv.outputs.uncertainty.particles import particle_models
from fv.properties.nanofluid import Nanofluid

_FITTINGS, _SHELL, _TRANSITIONAL, _ROUGH_GUESS = 1.3, 1.5, 1.5, 2.0


def circuit_models(duty: Duty, reynolds: float, water_reynolds: float) -> Iterator[ModelUse]:
    """Yield the correlations that the sizing uses.

    Gnielinski's and Colebrook's laws take the record of the solver, which follows them closely.
    """
    for place, effect, number in (
        ("tube", Effect.TEST_SECTION_CONVECTION, reynolds),
        ("cooler's tubes", Effect.COOLER_TUBE_CONVECTION, water_reynolds),
    ):
        use = ModelUse("convection", f"Convection in the {place}", effect)
        if number < TURBULENT_REYNOLDS:
            remark = "The entrance, buoyancy and transition are left out."
            yield replace(use, assumed=_ROUGH_GUESS, remark=remark)
        else:
            yield replace(use, records=("smooth-nusselt",))
    yield ModelUse(
        "shell side",
        "Convection in the cooler's shell",
        Effect.COOLER_SHELL_CONVECTION,
        assumed=_SHELL,
    )
    lines = ModelUse("friction", "Friction in the tube and the piping", Effect.PIPING_FRICTION)
    if 0.8 * LAMINAR_REYNOLDS < reynolds < TURBULENT_REYNOLDS:
        yield replace(lines, assumed=_TRANSITIONAL)
    else:
        yield replace(lines, records=("smooth-friction", "rough-friction"))
    yield ModelUse("friction", "The fittings' losses", Effect.FITTING_LOSS, assumed=_FITTINGS)
    yield ModelUse("friction", "The cooler's loss", Effect.COOLER_SHELL_LOSS, assumed=_ROUGH_GUESS)
    if isinstance(medium := duty.medium, Nanofluid):
        yield from particle_models(medium.particles, medium.base, duty.mean, "the circuit")
