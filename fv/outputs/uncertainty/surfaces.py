"""States the errors of the models on a tube's surfaces: boiling, condensing and the air side."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from fv.assembly.builder import Assembly
from fv.assembly.pool import Pool
from fv.core.errors import InputError, SolveError
from fv.core.fluid_states import Saturation
from fv.core.model_errors import Effect, ModelUse, spread_of
from fv.models import table
from fv.outputs.uncertainty.particles import particle_models
from fv.phase_change.coefficients import Boiling, Condensing, PhaseChangeSurface, alternatives

# Below this flux in W/m², a thermosyphon boils intermittently, as the 5 m rigs did.
_WEAK_FLUX = 1e4
_LEAST_HEAT = 1e-3  # W
CORRELATION_SCATTER, SURFACE_SCATTER, ROUGH_GUESS = 1.3, 1.5, 2.0
"""The usual scatter of a correlation, that between surfaces, and that of what is barely known."""


def _spread_among_models(
    own: PhaseChangeSurface, sat: Saturation, value: Callable[[PhaseChangeSurface], float]
) -> tuple[tuple[float, float], str]:
    """Return the spread of a `value` among the published models, and their names."""
    role = "boiling" if isinstance(own, Boiling) else "condensing"
    found: dict[str, float] = {}
    for name, other in alternatives(own, sat).items():
        row = table.find(role, name)
        misplaced = isinstance(own, Condensing) and own.outside and "outside" not in row.inputs
        with suppress(InputError, SolveError):
            found |= {} if row.registered or misplaced else {name: value(other) / value(own)}
    return spread_of(found.values()), ", ".join(found)


def boiling_models(model: Boiling, sat: Saturation, heat: float, area: float) -> Iterator[ModelUse]:
    """Yield the model of a wall that boils, unless its coefficient is given."""
    if isinstance(model.model, str):
        flux = max(heat, _LEAST_HEAT) / area
        own = model.chosen(sat, flux)
        spread, names = _spread_among_models(
            own, sat, lambda m: 1 / float(m.curve(sat).superheat(flux))
        )
        yield ModelUse(
            "evaporation",
            "The boiling coefficient",
            Effect.BOILING,
            spread=spread,
            published=names,
            assumed=ROUGH_GUESS if model.particles else SURFACE_SCATTER,
            load=heat,
        )


def condensing_models(model: Condensing, sat: Saturation, heat: float) -> Iterator[ModelUse]:
    """Yield the model of a wall that condenses, unless its coefficient is given."""
    if isinstance(model.model, str):
        spread, names = _spread_among_models(
            model, sat, lambda m: m.coefficient(sat, max(heat, _LEAST_HEAT))
        )
        yield ModelUse(
            "condensation",
            "The condensing coefficient",
            Effect.CONDENSATION,
            spread=spread,
            published=names,
            assumed=CORRELATION_SCATTER,
            load=heat,
        )


def pool_models(
    pool: Pool, record: str, drops: Iterable[tuple[str, Effect]] = ()
) -> Iterator[ModelUse]:
    """Yield the models of a pool and of its condenser, unless no vapour circulates.

    At a weak flux, the `record` of this kind's rig holds for every drop of temperature in the
    fluid. That includes the kind's own further `drops`, each a subject and its effect.
    """
    if not pool.is_wet:
        return
    law, surface = pool.evaporator, pool.boiling
    sat, heat, area = law.liquid(), -surface.total, float(surface.area.sum())
    records = (record,) if heat < _WEAK_FLUX * area else ()
    as_rigs = sat.fluid == "water" and law.level_solver and law.model.model == table.BY_FLUID
    for use in boiling_models(law.model, sat, heat, area):
        if records and as_rigs and not law.model.particles:
            use = replace(use, spread=(1.0, 1.0), published="")
        yield replace(use, records=records)
    other = ModelUse("evaporation", "", records=records, assumed=CORRELATION_SCATTER, load=heat)
    if not isinstance(law.model.model, str):
        other = replace(other, records=())
    if law.boiling_point_rise(sat.temperature).any():
        yield replace(other, subject="The pool's head", effect=Effect.POOL_HEAD)
    for subject, effect in drops:
        yield replace(other, subject=subject, effect=effect)
    if law.level_solver:
        yield ModelUse(
            "wetting", "The pool's swell and the film", Effect.WETTING, assumed=CORRELATION_SCATTER
        )
    if particles := law.model.particles:
        base = law.vapour.fluid.liquid
        yield from particle_models(particles, base, sat.temperature, "the charge")
    if pool.condenser:
        yield from condensing_models(
            pool.condenser.active, pool.cold.state(), pool.condensing.total
        )


def wall_models(tube: Assembly) -> Iterator[ModelUse]:
    """Yield the models of a wall that no vapour wets, and of the air outside a tube."""
    if not tube.core and all(surface.outer for surface in tube.energy.surfaces):
        remark = "What the still charge conducts and convects is left out."
        yield ModelUse(
            "wall", "The wall alone", Effect.WALL_CONDUCTION, assumed=SURFACE_SCATTER, remark=remark
        )
    if any(law.outer.in_air for law in tube.laws.values()):
        yield ModelUse(
            "air side", "Convection to the air", Effect.AIR_SIDE, assumed=CORRELATION_SCATTER
        )
