"""Estimates how hot or cold a stream will get, from a heat balance alone.

Its mesh and its turbulence model depend on its viscosity, and must be fixed before anything is
solved. No number in a result comes from here.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from fv.transport.inflow import Inflow
from fv.transport.surfaces import LinearisedFlux


@dataclass(frozen=True)
class ForecastPatch:
    """A law that acts on a `perimeter` along a length of stream, at a given temperature."""

    law: Callable[[float], LinearisedFlux]
    length: float
    perimeter: float
    resistance: float = 0.0
    """The resistance between the law and the wetted wall, in K m/W."""
    capacity: float = math.inf
    """The capacity rate in W/K of the other stream, if the law stands for one."""


class Forecast(NamedTuple):
    """The outlet's temperature, and the wall's where it lies farthest from the inlet's."""

    outlet: float
    wall: float


def forecast(inflow: Inflow, film_resistance: float, patches: Iterable[ForecastPatch]) -> Forecast:
    """Follow a stream past these patches in turn. Its `film_resistance` is in K m/W."""
    bulk = wall = inflow.temperature
    for patch in patches:
        flux, coefficient, ambient = map(float, patch.law(bulk)[:3])
        capacity = inflow.capacity_rate(bulk)
        per_length = flux * patch.perimeter
        rise = per_length * patch.length / capacity
        if coefficient:
            resistance = film_resistance + patch.resistance + 1 / (coefficient * patch.perimeter)
            both = 1 + capacity / patch.capacity
            decay = math.expm1(-both * patch.length / (resistance * capacity))
            rise = (bulk - ambient) * decay / both
            per_length = (ambient - bulk - rise) / resistance
        bulk += rise
        wall = max(
            wall, bulk + per_length * film_resistance, key=lambda t: abs(t - inflow.temperature)
        )
    return Forecast(max(bulk, 1.0), max(wall, 1.0))
