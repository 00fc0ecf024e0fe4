"""What surrounds a flat loop: the condenser's cooling and the room. And the largest power."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import brentq

from fv.core import notes
from fv.core.warning_codes import WarningCode
from fv.correlations.radiation import black_coefficient
from fv.devices.flat_loop.geometry import Cavity, FlatLoop
from fv.devices.flat_loop.network import NO_LINK, Circulation, Link, Network, Source
from fv.devices.flat_loop.schema import FlatCondenser, Room
from fv.properties.fluid import celsius


@functools.lru_cache(maxsize=16)
def _state(network: Network | None, source: Source) -> Circulation:
    """Kept, because the hottest state is the same at every point of a sweep over power."""
    return network.circulate(source) if network else Circulation(source.base)


@dataclass(frozen=True)
class Cooling:
    """A loop, with a fluid in its `network` unless it is empty, in its surroundings."""

    loop: FlatLoop
    network: Network | None
    table: FlatCondenser
    room: Room | None

    @property
    def sink(self) -> float:
        """The temperature of the held wall, or of the condenser's surroundings."""
        return self.table.temperature or self.table.ambient or math.nan

    def _to_room(self, end: Cavity) -> Link:
        if not self.room:
            return NO_LINK
        return Link(self.room.temperature, 1 / self.room.coefficient / self.loop.exposed_area(end))

    def _gain(self, end: Cavity, wall: float) -> float:
        room = self._to_room(end)
        return (room.temperature - wall) / room.resistance + 0.0

    def from_room(self, hot: float, cold: float) -> tuple[float, float]:
        """The heat that each half gains in W, with the outer walls at these temperatures."""
        return self._gain(self.loop.evaporator, hot), self._gain(self.loop.condenser, cold)

    def _cold_side(self, wall: float) -> Link:
        """With the condenser's wall at this temperature."""
        if self.table.temperature:
            return Link(self.sink)
        radiation = (self.table.emissivity or 0.0) * black_coefficient(wall, self.sink)
        conductance = ((self.table.coefficient or 0.0) + radiation) * self.loop.condenser.outer_area
        return Link(self.sink, 1 / conductance).beside(self._to_room(self.loop.condenser))

    def _settled(self, source_of: Callable[[Link], Source]) -> tuple[Source, Circulation]:
        """The state in which the condenser radiates as its own temperature makes it."""

        def at(wall: float) -> tuple[Source, Circulation]:
            source = source_of(self._cold_side(wall))
            return source, _state(self.network, source)

        def excess(wall: float) -> float:
            source = source_of(self._cold_side(wall))
            heat = _state(self.network, source).heat if source.cold_slope else 0.0
            return wall - source.cold_wall(heat)

        if not self.table.emissivity:
            return at(self.sink)
        low = high = self.sink
        while excess(low) > 0:
            low /= 1.5
        while excess(high) < 0:
            high *= 1.5
        return at(brentq(excess, low, high, xtol=1e-10) if low < high else low)

    def at_power(self, power: float) -> tuple[Source, Circulation]:
        """The state with this power on the evaporator."""
        metal, room = self.loop.conduction_resistance, self._to_room(self.loop.evaporator)
        return self._settled(lambda cold: Source.at_power(power, metal, cold, room))

    def largest_power(self, allowed: float) -> float | None:
        """The power that brings the evaporator's outer wall to the allowed temperature."""
        metal, network = self.loop.conduction_resistance, self.network
        source, state = self._settled(lambda cold: Source.at_temperature(allowed, metal, cold))
        if network and state.heat and network.fluid.impossible(state.vapour_temperature):
            notes.warn(
                WarningCode.NO_LARGEST_POWER,
                f"There is no largest power: with the evaporator at {celsius(allowed)}, the vapour "
                f"would leave the range of {network.fluid.name}, {network.fluid.range}.",
            )
            return None
        passed = state.heat + source.difference(state.heat) / metal
        return max(passed - self._gain(self.loop.evaporator, allowed), 0.0)
