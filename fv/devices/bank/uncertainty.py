"""Lists the models that a bank's results rest on."""

from collections.abc import Iterator, Mapping

from fv.core.model_errors import Effect, ModelUse
from fv.devices.bank.network import BankNetwork
from fv.devices.bank.side import Side
from fv.outputs.uncertainty.limits import limit_models
from fv.outputs.uncertainty.particles import particle_models
from fv.outputs.uncertainty.surfaces import (
    CORRELATION_SCATTER,
    ROUGH_GUESS,
    pool_models,
    wall_models,
)
from fv.properties.nanofluid import Nanofluid


def _side_models(side: Side) -> Iterator[ModelUse]:
    place, stream = f"the {side.name} stream", side.stream
    if not side.end.coefficient:
        effect = Effect.BANK_CONVECTION.at(side.name)
        subject = f"Convection in {place}"
        yield ModelUse(subject.lower(), subject, effect, assumed=CORRELATION_SCATTER)
    yield ModelUse(
        f"pressure drop of {place}",
        f"The pressure drop of {place}",
        outputs=(f"{side.name}.pressure_drop_Pa",),
        assumed=ROUGH_GUESS if side.end.fins and not side.bank.staggered else CORRELATION_SCATTER,
    )
    if isinstance(medium := stream.dry.media[0], Nanofluid):
        temperature = float(stream.inlet.temperature)
        yield from particle_models(medium.particles, medium.base, temperature, place)


def bank_models(network: BankNetwork, limits: Mapping[str, float]) -> Iterator[ModelUse]:
    """Yield the models of both sides, and those inside the tubes, which err alike in every row."""
    for row in network.rows:
        yield from pool_models(row.pool, "thermosyphon")
    if not any(row.pool.is_wet for row in network.rows):
        yield from wall_models(network.rows[0].pool.tube)
    yield from _side_models(network.hot)
    yield from _side_models(network.cold)
    if network.exchange.condensate.any():
        subject = "The analogy of heat and mass transfer"
        yield ModelUse(
            "mass transfer", subject, Effect.BANK_CONDENSATION, assumed=CORRELATION_SCATTER
        )
    yield from limit_models(limits)
