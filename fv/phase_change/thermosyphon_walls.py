"""Models a thermosyphon's lower walls, from which heat goes up but never down."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array
from fv.correlations.boiling import natural_convection
from fv.correlations.condensation import nusselt_film
from fv.phase_change.level_solver import LevelSolver
from fv.phase_change.vapour import Condenser, Evaporator, boiling_slope, wet_wall_flux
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
    source: Callable[[], float | None]
    """Gives the temperature of the wall's heat source, or None if its heat is imposed."""
    level_solver: LevelSolver | None = None
    """Without a level solver the whole wall is wet, and the pool is still."""

    def cooling(self, faces: Array, subcooling: Array) -> tuple[Array, Array]:
        """Return each row's coefficients of convection in the pool and of condensation above it."""
        sat, bottom, top = self.liquid(), float(faces[0]), float(faces[-1])
        submerged = np.diff(np.minimum(faces, self.level)) / np.diff(faces)
        pool = submerged * natural_convection(sat, subcooling, min(self.level, top) - bottom)
        if self.level >= top:
            return pool, np.zeros_like(pool)
        film = nusselt_film(sat, 1.0, top - self.level, max(self.inclination, _MIN_INCLINATION))
        return pool, (1 - submerged) * film * np.maximum(subcooling, _MIN_SUBCOOLING) ** -0.25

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
        if self.level_solver:
            linearised, flux = self.level_solver.law(self, surface, curve, limit)
            limited &= flux >= limit * (1 - 1e-9)
        else:
            linearised = self.boiling(surface, curve)
        if limited.any():
            bounded = LinearisedFlux(
                -limit, 0.0, 0.0, _SUPERHEAT_BOUND * boiling_slope(curve, max_superheat)
            )
            linearised = bounded.where(limited, linearised)
        # While the wall heats the pool, the slight condensation next to a condenser is ignored.
        heating = bound and (forced or (self.source() or 0.0) > temperature)
        if self.reversible and not heating and (cooled := excess < 0).any():
            linearised = self._cooled(surface.faces, np.maximum(-excess, 0.0)).where(
                cooled, linearised
            )
        return linearised

    def _cooled(self, faces: Array, subcooling: Array) -> LinearisedFlux:
        pool, film = self.cooling(faces, subcooling)
        # The film's slope is its secant, because its tangent overshoots.
        slope = 4 / 3 * pool + film
        return LinearisedFlux(-pool / 3 * subcooling, slope, self.vapour.temperature, slope)


@dataclass(eq=False)
class FilmWall:
    """The wall between evaporator and condenser, which has the condenser's coefficient.

    The top of the condenser lies at `top`. No row evaporates more liquid than runs down to it.
    """

    condenser: Condenser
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
        film = coefficient * surface.area
        wanted = (cells - vapour.temperature) * film / (1 + film * surface.resistance)
        evaporated = np.cumsum(wanted[::-1])
        left = max(self.condensed(), evaporated[-1] if self.balanced else 0.0, 0.0) - evaporated
        deficit = np.diff(np.maximum.accumulate(np.append(0.0, -left)))[::-1]
        if not self.evaporates():
            deficit = np.maximum(wanted, 0.0)
        dries = (deficit > 0) & (cells > vapour.temperature + 1e-9)
        wet = wet_wall_flux(vapour, coefficient * ~dries)
        return wet._replace(flux=(deficit - wanted) * dries / surface.area)
