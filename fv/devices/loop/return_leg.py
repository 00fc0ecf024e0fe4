"""Balances the liquid column that drives a loop against the losses in its lines."""

import math
from dataclasses import dataclass, replace

from fv.assembly.pool import Pool
from fv.core.constants import GRAVITY
from fv.correlations.line import Line
from fv.devices.loop.schema import LoopCase
from fv.numerics.roots import rising_root
from fv.phase_change.lines import VapourLine


@dataclass(frozen=True)
class ReturnLeg:
    """The pressures round the loop, at the present vapour temperatures."""

    case: LoopCase
    pool: Pool
    vapour_line: VapourLine
    liquid_line: Line

    def at(self, temperature: float) -> "ReturnLeg":
        """Return a copy with the hot vapour at this temperature, and the same drop beyond it."""
        line = self.vapour_line
        drop = line.hot.temperature - line.cold.temperature
        hot, cold = (replace(line.hot, temperature=temperature - less) for less in (0.0, drop))
        return replace(self, vapour_line=replace(line, hot=hot, cold=cold))

    def losses(self, heat_rate: float) -> dict[str, float]:
        """Return the losses of pressure in Pa, in the order of the flow."""
        hot, cold = self.vapour_line.hot.state(), self.vapour_line.cold.state()
        vapour = self.vapour_line.losses(heat_rate)
        liquid = self.liquid_line.losses(
            heat_rate / hot.latent_heat, cold.liquid_density, cold.liquid_viscosity
        )
        names = "vapour_friction", "vapour_fittings", "liquid_friction", "liquid_fittings"
        return dict(zip(names, vapour + liquid, strict=True))

    @property
    def specific_weight(self) -> float:
        """The pressure of a metre of liquid column, in Pa."""
        return self.vapour_line.cold.state().density_difference * GRAVITY

    def column(self, heat_rate: float) -> float:
        """Return the height of the return leg's level above the pool's."""
        return sum(self.losses(heat_rate).values()) / self.specific_weight

    def flooded(self, heat_rate: float) -> float:
        """Return how far the column reaches into the condenser. It is negative below that."""
        level = self.case.pool_length + self.column(heat_rate) / math.sin(
            self.case.tube.inclination
        )
        return level - self.case.span("condenser")[0]

    def flooded_length(self) -> float:
        """Return the length of the condenser that the column fills now."""
        return max(self.flooded(max(self.vapour_line.flow(), 0.0)), 0.0)

    def gravity_limit(self) -> float:
        """Return the heat rate at which the column reaches the condenser."""
        if self.case.tube.inclination <= 0 or self.flooded(0.0) >= 0:
            return 0.0
        height = -self.flooded(0.0) * math.sin(self.case.tube.inclination)

        def excess(logarithm: float) -> float:
            return math.log(self.column(math.exp(logarithm)) / height)

        return math.exp(rising_root(excess, 5.0, 1e-10)[0])
