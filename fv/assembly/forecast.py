"""How hot or cold a stream will get, from a heat balance alone.

Its mesh and its turbulence model depend on its viscosity, and must be fixed before anything is
solved. No figure of a result comes from here.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from fv.transport.stream import Inflow
from fv.transport.surfaces import LinearisedFlux


@dataclass(frozen=True)
class ForecastPatch:
    """A law on a `perimeter`, as it would act at a given temperature, over a length of stream."""

    law: Callable[[float], LinearisedFlux]
    length: float
    perimeter: float
    resistance: float = 0.0  # between the law and the wetted wall, in K m/W
    capacity: float = math.inf  # in W/K, if the law stands for another stream


class Forecast(NamedTuple):
    """The outlet's temperature, and the wall's where it lies farthest from the inlet's."""

    outlet: float
    wall: float


def forecast(inflow: Inflow, film: float, drives: Iterable[ForecastPatch]) -> Forecast:
    """Of a stream that meets these drives in turn. `film` is its own resistance, in K m/W."""
    bulk = wall = inflow.temperature
    for drive in drives:
        flux, coefficient, ambient = map(float, drive.law(bulk)[:3])
        capacity = inflow.capacity_rate(bulk)
        per_length = flux * drive.perimeter
        rise = per_length * drive.length / capacity
        if coefficient:
            resistance = film + drive.resistance + 1 / (coefficient * drive.perimeter)
            both = 1 + capacity / drive.capacity
            decay = math.expm1(-both * drive.length / (resistance * capacity))
            rise = (bulk - ambient) * decay / both
            per_length = (ambient - bulk - rise) / resistance
        bulk += rise
        wall = max(wall, bulk + per_length * film, key=lambda t: abs(t - inflow.temperature))
    return Forecast(max(bulk, 1.0), max(wall, 1.0))
