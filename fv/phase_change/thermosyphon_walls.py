"""Models a thermosyphon's lower walls, from which heat goes up but never down."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array
from fv.correlations.boiling import natural_convection
from fv.correlations.condensation import nusselt_film
from fv.phase_change.level_solver import LevelSolver
from fv.phase_change.starvation import Starvation
from fv.phase_change.vapour import (
    Condenser,
    Evaporator,
    boiling_slope,
    cooled_wall_flux,
    wet_wall_flux,
)
from fv.transport.surfaces import LinearisedFlux, Surface

_SUPERHEAT_BOUND = 2.0
"""No row boils at more than this multiple of the lowest row's superheat."""
_MIN_SUBCOOLING = 0.01
"""A film's coefficient is infinite without subcooling, so it has at least this much, in K."""
_MIN_INCLINATION = math.radians(10)


@dataclass(eq=False, kw_only=True)
class PoolWall(Evaporator):
    """The wall of an evaporator, which may also be colder than the fluid.

    The still pool reaches `level` along the tube. Warm liquid and vapour rise, so only heat from
    below reaches all of the fluid. Therefore no row passes more heat than a wet wall would at twice
    the lowest row's superheat. That bound has no effect in a tube that is heated from below. In any
    other tube it keeps heat from going down.
    """

    level: float
    inclination: float
    reversible: bool
    """This is false if the wall is known to heat the fluid at all times."""
    forced: Callable[[], bool]
    """Tells whether heat is imposed on the whole wall, so that no row needs the bound."""
    blocked: Callable[[], tuple[float, float]]
    """Gives the positions at which lifted liquid, and then gas, keep the vapour from the wall."""
    level_solver: LevelSolver | None = None
    """Without a level solver the whole wall is wet, and the pool is still."""
    starvation: Starvation | None = None

    def cooling(self, faces: Array, subcooling: Array) -> tuple[Array, Array]:
        """Return each row's coefficients of convection in the pool and of condensation above it."""
        sat, bottom, top = self.liquid(), float(faces[0]), float(faces[-1])
        submerged = np.diff(np.minimum(faces, self.level)) / np.diff(faces)
        convection = natural_convection(sat, subcooling, min(self.level, top) - bottom)
        if self.level >= top:
            return submerged * convection, np.zeros_like(submerged)
        film = nusselt_film(sat, 1.0, top - self.level, max(self.inclination, _MIN_INCLINATION))
        liquid, gas = (max(position, self.level) for position in self.blocked())
        lifted, exposed = (
            np.diff(np.clip(faces, *span)) / np.diff(faces)
            for span in ((liquid, gas), (self.level, liquid))
        )
        return (submerged + lifted) * convection, exposed * film * np.maximum(
            subcooling, _MIN_SUBCOOLING
        ) ** -0.25

    def _may_run_away(self) -> bool:
        return not self.reversible or self.forced()

    def __call__(self, surface: Surface) -> LinearisedFlux:
        if self.vapour.first_guess:
            return super().__call__(surface)
        curve, temperature = self.model.curve(self.liquid()), self.vapour.temperature
        excess, forced = surface.temperature - temperature, self.forced()
        bound = _SUPERHEAT_BOUND * max(float(excess[0]), 0.0)
        limited = (excess > bound + 1e-9) & (self.reversible and not forced)
        max_superheat = np.maximum(bound - self.boiling_point_rise(temperature), 0.0)
        limit = np.where(limited, curve.flux(max_superheat), np.inf)
        if self.starvation and self.starvation.length:
            wetted = self.starvation.wetted(self.liquid(), curve, surface.faces)
            dry = np.equal(wetted.reached, 0)
            linearised = LinearisedFlux().where(dry, self.boiling(surface, wetted))
            limited &= wetted.flux(surface.temperature - self.boiling_point()[0]) >= limit
        elif self.level_solver:
            linearised, flux = self.level_solver.law(self, surface, curve, limit)
            limited &= flux >= limit * (1 - 1e-9)
        else:
            linearised = self.boiling(surface, curve)
        if limited.any():
            bounded = LinearisedFlux(
                -limit, 0.0, 0.0, _SUPERHEAT_BOUND * boiling_slope(curve, max_superheat)
            )
            linearised = bounded.where(limited, linearised)
        fluid = self.vapour_temperature()
        if (subcooling := np.maximum(fluid - surface.temperature, 0.0)).any():
            pool, film = self.cooling(surface.faces, subcooling)
            cooled = cooled_wall_flux(fluid, pool, subcooling, film)
            linearised = cooled.where(subcooling > 0, linearised)
        return linearised


@dataclass(eq=False)
class FilmWall:
    """The wall between evaporator and condenser, which has the condenser's coefficient.

    The top of the condenser lies at `top`. No row evaporates more liquid than runs down to it, and
    a row in the pool evaporates only above its own boiling point.
    """

    condenser: Condenser
    weight: Evaporator
    """Gives the saturation temperature of each row."""
    top: float
    condensed: Callable[[], float]
    """Gives the latent heat of the condensate that runs down, in W."""
    evaporates: Callable[[], bool] = lambda: True
    balanced: bool = False
    """Whether the vapour's steady heat balance makes the condenser return all that evaporates.

    A second limit on that total would repeat the balance, and would leave the vapour's temperature
    undetermined over a pool that hardly boils."""

    def __call__(self, surface: Surface) -> LinearisedFlux:
        condenser, vapour = self.condenser, self.condenser.vapour
        if vapour.first_guess:
            return wet_wall_flux(vapour, condenser.coefficient)
        below_gas = np.minimum(surface.faces, self.top - condenser.blocked)
        coefficient = condenser.coefficient * np.diff(below_gas) / np.diff(surface.faces)
        cells = surface.temperature - surface.heat * surface.resistance
        fluid = self.weight.vapour_temperature()
        point = vapour.temperature + self.weight.boiling_point_rise(vapour.temperature)
        if np.any(self.weight.depth):
            coefficient = coefficient * ((cells <= fluid) | (cells >= point))
        fluid = np.where(cells > fluid, point, fluid)
        film = coefficient * surface.area
        wanted = (cells - fluid) * film / (1 + film * surface.resistance)
        evaporated = np.cumsum(wanted[::-1])
        left = max(self.condensed(), evaporated[-1] if self.balanced else 0.0, 0.0) - evaporated
        deficit = np.diff(np.maximum.accumulate(np.append(0.0, -left)))[::-1]
        if not self.evaporates():
            deficit = np.maximum(wanted, 0.0)
        dries = (deficit > 0) & (cells > fluid + 1e-9)
        wet = coefficient * ~dries
        return LinearisedFlux((deficit - wanted) * dries / surface.area, wet, fluid, wet)
