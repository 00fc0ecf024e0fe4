"""Solves a flat loop: a two-phase chain in parallel with conduction in the metal.

To the chain, the heater, the metal and the cold side are one linear source. The vapour's
temperature is the outer unknown, so properties are looked up once for each trial, and the heat
that condenses at that temperature is the inner one. Both are sought as logarithms, in which the
closures are nearly straight lines at any power.
"""

import functools
import math
from dataclasses import dataclass

from fv.core import notes
from fv.core.fluid_states import Saturation
from fv.devices.flat_loop.closures import Closures
from fv.numerics.roots import rising_root
from fv.properties.saturation import WorkingFluid

_MIN_SPAN = 1e-12  # Within this many kelvin of the start, the metal carries all the heat.
_INNER_TOLERANCE = 1e-13
_MAX_LOG_STEP = 0.5  # A longer step could pass a solution, and find one near the critical point.


@dataclass(frozen=True)
class ThermalLink:
    """A temperature, and the resistance in K/W from it to one end's outer wall."""

    temperature: float
    resistance: float = 0.0

    def in_parallel(self, other: "ThermalLink") -> "ThermalLink":
        """Return the one link that acts as this link and a weaker one do together."""
        share = self.resistance / (self.resistance + other.resistance)
        temperature = self.temperature + share * (other.temperature - self.temperature)
        return ThermalLink(temperature, self.resistance * (1 - share))


NO_LINK = ThermalLink(0.0, math.inf)


@dataclass(frozen=True)
class LinearSource:
    """The temperatures of the outer walls, as linear functions of the heat q in the fluid.

    The condenser's is at base + q cold_slope, and the evaporator's at base + span − q hot_slope.
    """

    base: float
    span: float
    cold_slope: float = 0.0
    hot_slope: float = 0.0

    @classmethod
    def at_power(
        cls, power: float, metal: float, cold: ThermalLink, room: ThermalLink = NO_LINK
    ) -> "LinearSource":
        """Build the source for this power. `metal` is the resistance between the two walls."""
        leak = 1 / room.resistance
        kept = 1 / (1 + leak * (metal + cold.resistance))
        heat = kept * (power + leak * (room.temperature - cold.temperature))
        base, cold_slope = cold.temperature + heat * cold.resistance, leak * cold.resistance
        return cls(base, heat * metal, kept * metal * cold_slope, kept * metal)

    @classmethod
    def at_temperature(cls, temperature: float, metal: float, cold: ThermalLink) -> "LinearSource":
        """Build the source for an evaporator whose outer wall is held at this temperature."""
        share = metal / (metal + cold.resistance)
        span = share * (temperature - cold.temperature)
        return cls(temperature - span, span, cold_slope=share * cold.resistance)

    def cold_wall(self, heat: float) -> float:
        """Return the temperature of the condenser's wall, when the fluid carries this heat."""
        return self.base + heat * self.cold_slope

    def difference(self, heat: float) -> float:
        """Return the temperature of the evaporator's wall minus that of the condenser's."""
        return self.span - heat * (self.hot_slope + self.cold_slope)


@dataclass(frozen=True)
class Circulation:
    """The heat rate that the fluid carries, and the vapour's excess above the wall or its ice."""

    vapour_temperature: float
    heat: float = 0.0
    subcooling: float = 0.0
    iterations: int = 0
    across_ice: float = 0.0
    """The difference of temperature across any ice, in K."""


@dataclass(frozen=True)
class Network:
    """A charged loop, and the limits of its iteration."""

    closures: Closures
    fluid: WorkingFluid
    tolerance: float
    max_iterations: int

    def reason_it_never_circulates(self) -> str | None:
        """Return why the fluid carries nothing at any power, or None."""
        if self.closures.loop.uprightness < 1e-9:
            return "the condenser is not above the evaporator, so gravity cannot return the liquid"
        if self.closures.flooded_share == 1:
            return "the charge floods the whole condenser"
        return None

    def resistance_chain(self, sat: Saturation, state: Circulation) -> dict[str, float | None]:
        """Return the resistances in series, in K/W. The fluid's are None if it carries nothing."""
        closures, loop, heat = self.closures, self.closures.loop, state.heat
        boiling = heat and closures.threshold(sat) / heat + closures.boiling(sat, heat)
        return {
            "evaporator_wall": loop.wall_resistance(loop.evaporator),
            "wick": closures.wick(sat, heat),
            "boiling": boiling if heat else None,
            "vapour_line": closures.vapour_line(sat, heat) if heat else None,
            "condensation": closures.condensation(sat, heat, state.subcooling) if heat else None,
            **({"ice": state.across_ice / heat} if state.across_ice else {}),
            "condenser_wall": loop.wall_resistance(loop.condenser),
        }

    def _condensing(self, sat: Saturation, rise: float, beyond: float) -> tuple[float, float]:
        """Return heat and subcooling, for a vapour `rise` K above a sink `beyond` K/W away."""

        def state(log_conductance: float) -> tuple[float, float]:
            conductance = math.exp(log_conductance)
            subcooling = rise / (1 + conductance * beyond)
            return conductance * subcooling, subcooling

        def excess(log_conductance: float) -> float:
            heat, subcooling = state(log_conductance)
            film = self.closures.condensation(sat, heat, subcooling)
            return log_conductance + math.log(self.closures.vapour_line(sat, heat) + film)

        return state(rising_root(excess, 0.0, _INNER_TOLERANCE)[0])

    def _coldest_vapour(self, source: LinearSource) -> float:
        """Return the lowest vapour temperature. Ice grows on a colder wall until its face melts."""
        fluid = self.fluid
        return source.base if fluid.partial else max(source.base, fluid.triple_temperature)

    def starting_span(self, source: LinearSource) -> float:
        """Return the difference between the walls at which the fluid begins to carry heat."""
        coldest = self._coldest_vapour(source)
        with notes.collecting(muted=True):
            return coldest - source.base + self.closures.threshold(self.fluid.at(coldest))

    def circulate(self, source: LinearSource) -> Circulation:
        """Return the converged state. Outside the fluid's range, properties are held constant."""
        start = self.starting_span(source)
        if source.span - start < _MIN_SPAN * (1 + 1e3 * start) or self.reason_it_never_circulates():
            return Circulation(source.base + min(source.span, 0.0))
        closures, loop, coldest = self.closures, self.closures.loop, self._coldest_vapour(source)
        frost = coldest - source.base
        hot = source.hot_slope + loop.wall_resistance(loop.evaporator)
        cold = source.cold_slope + loop.wall_resistance(loop.condenser)

        @functools.cache
        def trial(log_rise: float) -> tuple[float, float, float]:
            rise = math.exp(log_rise)
            sat = self.fluid.at(coldest + rise)
            heat, subcooling = self._condensing(sat, rise, 0.0 if frost else cold)
            if 0 < frost < heat * cold:
                heat, subcooling = self._condensing(sat, frost + rise, cold)
            span = rise + heat * (hot + closures.wick(sat, heat) + closures.boiling(sat, heat))
            span += closures.threshold(sat) + frost - start
            return math.log(max(span, 1e-6 * rise) / (source.span - start)), heat, subcooling

        def excess(log_rise: float) -> float:
            return trial(log_rise)[0]

        headroom, limit = max(self.fluid.critical_temperature - coldest, 1.0), self.max_iterations
        with notes.collecting(muted=True):
            guess = math.log(0.3 * min(source.span - start, headroom))
            log_rise, iterations = rising_root(
                excess, guess, self.tolerance / 10, limit, _MAX_LOG_STEP
            )
            if abs(excess(log_rise)) > self.tolerance:  # A wick that is nearly dry makes it steep.
                log_rise = rising_root(excess, guess, 1e-15, limit, _MAX_LOG_STEP)[0]
            _, heat, subcooling = trial(log_rise)
        vapour, ice = coldest + math.exp(log_rise), max(frost - heat * cold, 0.0)
        return Circulation(vapour, heat, subcooling, iterations, ice)
