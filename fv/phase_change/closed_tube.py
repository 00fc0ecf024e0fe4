"""The laws of a closed tube's lower walls, through which heat can go up but never down."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array
from fv.correlations.boiling import natural_convection
from fv.correlations.condensation import nusselt_film
from fv.phase_change.swelling import Swelling
from fv.phase_change.vapour import Condenser, Evaporator, slope_of, two_way
from fv.transport.surfaces import LinearisedFlux, Surface

_REACH = 2.0
_LEAST_SUBCOOLING = 0.01  # K: a film's coefficient has no limit without one
_LEAST_TILT = math.radians(10)


@dataclass(eq=False, kw_only=True)
class PoolWall(Evaporator):
    """An evaporator that may also be the colder. Its still pool reaches `level` along the tube.

    Warm liquid and vapour rise, so only heat from below reaches all the fluid: no row passes more
    than a wet wall would at twice the lowest row's superheat. That bound is idle in a tube that is
    heated from below, and keeps heat from going down one that is not.
    """

    level: float
    inclination: float
    reversible: bool
    """False where it is known that the wall heats the fluid throughout."""
    forced: Callable[[], bool]
    """Whether heat is being forced into the whole wall, so that no row's needs a bound."""
    source: Callable[[], float | None]
    """The temperature that the wall is drawn towards, unless its heat is imposed."""
    swelling: Swelling | None = None
    """Without it the whole wall is wet, and the pool is still."""

    def cooling(self, faces: Array, subcooling: Array) -> tuple[Array, Array]:
        """Each row's coefficient of natural convection in the pool, and of condensing above it."""
        sat, bottom, top = self.liquid(), float(faces[0]), float(faces[-1])
        submerged = np.diff(np.minimum(faces, self.level)) / np.diff(faces)
        pool = submerged * natural_convection(sat, subcooling, min(self.level, top) - bottom)
        if self.level >= top:
            return pool, np.zeros_like(pool)
        film = nusselt_film(sat, 1.0, top - self.level, max(self.inclination, _LEAST_TILT))
        return pool, (1 - submerged) * film * np.maximum(subcooling, _LEAST_SUBCOOLING) ** -0.25

    def _may_run_away(self) -> bool:
        return not self.reversible or self.forced()

    def __call__(self, surface: Surface) -> LinearisedFlux:
        if self.vapour.guessing:
            return super().__call__(surface)
        curve, temperature = self.model.curve(self.liquid()), self.vapour.temperature
        excess, forced = surface.temperature - temperature, self.forced()
        bound = _REACH * max(float(excess[0]), 0.0)
        over = (excess > bound + 1e-9) & (self.reversible and not forced)
        most = np.maximum(bound - self.head(temperature), 0.0)
        limit = np.where(over, curve.flux(most), np.inf)
        if self.swelling:
            exchange, flux = self.swelling.law(self, surface, curve, limit)
            over &= flux >= limit * (1 - 1e-9)
        else:
            exchange = self.boiling(surface, curve)
        if over.any():
            bounded = LinearisedFlux(-limit, 0.0, 0.0, _REACH * slope_of(curve, most))
            exchange = bounded.where(over, exchange)
        # While it heats the pool, the little that condenses next to a condenser is left out.
        heating = bound and (forced or (self.source() or 0.0) > temperature)
        if self.reversible and not heating and (cooled := excess < 0).any():
            exchange = self._cooled(surface.faces, np.maximum(-excess, 0.0)).where(cooled, exchange)
        return exchange

    def _cooled(self, faces: Array, subcooling: Array) -> LinearisedFlux:
        pool, film = self.cooling(faces, subcooling)
        slope = 4 / 3 * pool + film  # The film's chord: its tangent overshoots.
        return LinearisedFlux(-pool / 3 * subcooling, slope, self.vapour.temperature, slope)


@dataclass(eq=False)
class FilmWall:
    """The wall between the ends, with the coefficient of the condenser, whose top lies at `top`.

    No row evaporates more than the film that runs down to it.
    """

    condenser: Condenser
    top: float
    condensed: Callable[[], float]
    """What the condenser sends down, in W."""
    evaporates: Callable[[], bool] = lambda: True

    def __call__(self, surface: Surface) -> LinearisedFlux:
        condenser, vapour = self.condenser, self.condenser.vapour
        if vapour.guessing:
            return two_way(vapour, condenser.coefficient)
        below_gas = np.minimum(surface.faces, self.top - condenser.blocked)
        coefficient = condenser.coefficient * np.diff(below_gas) / np.diff(surface.faces)
        cells = surface.temperature - surface.heat * surface.resistance
        film = coefficient * surface.area
        wanted = (cells - vapour.temperature) * film / (1 + film * surface.resistance)
        left = max(self.condensed(), 0.0) - np.cumsum(wanted[::-1])
        lacking = np.diff(np.maximum.accumulate(np.append(0.0, -left)))[::-1]
        if not self.evaporates():
            lacking = np.maximum(wanted, 0.0)
        dries = (lacking > 0) & (cells > vapour.temperature + 1e-9)
        wet = two_way(vapour, coefficient * ~dries)
        return wet._replace(flux=(lacking - wanted) * dries / surface.area)
