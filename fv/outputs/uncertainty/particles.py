"""Compares the models of a suspension's properties with the other published ones."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fv.core.errors import InputError
from fv.core.model_errors import ModelUse, spread_of
from fv.models import table
from fv.properties.fluid import Fluid
from fv.properties.nanofluid import Particles

_USUAL_DIAMETER = 30e-9
_MAX_RATIO = 5.0  # Corcione's viscosity has a pole.
_LABORATORY_SCATTER, _FROM_FRACTION = 0.25, 0.01
"""Measured conductivities differ by this share, from this volume fraction up (Pai, 2021)."""


def particle_models(
    particles: Particles, base: Fluid, temperature: float, place: str
) -> Iterator[ModelUse]:
    """Yield the models of the particles' conductivity and viscosity.

    Measured gains are often half or twice a model's, so the spread includes those too.
    """
    pure = base.at(temperature)
    plain = Particles(
        particles.material, particles.mass_fraction, particles.diameter or _USUAL_DIAMETER
    )

    fraction = float(particles.volume_fraction(pure.density))
    least = {"conductivity": 1 + _LABORATORY_SCATTER * min(fraction / _FROM_FRACTION, 1.0)}

    def ratio(role: str, mixed: Particles) -> float:
        return float(getattr(mixed.mix(base, pure, temperature), role) / getattr(pure, role))

    for role, rule in particles.rules.items():
        if not (isinstance(rule, str) and particles.mass_fraction):
            continue
        own, others = ratio(role, particles), {}
        for name in (row.name for row in table.rows(role) if not row.registered):
            with suppress(InputError):  # It needs what the case does not give.
                choice: dict[str, Any] = {role: name}
                others[name] = min(ratio(role, replace(plain, **choice)), _MAX_RATIO * own)
        ratios = [*others.values(), (1 + own) / 2, 2 * own - 1]
        yield ModelUse(
            f"particles' {role}",
            f"The particles' {role} in {place}",
            particles.effect(role),
            spread=spread_of(other / own for other in ratios),
            published=f"{', '.join(others)}, and half and twice its own gain",
            assumed=least.get(role, 1.0),
        )
