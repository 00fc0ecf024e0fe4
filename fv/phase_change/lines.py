"""Models the lines of a loop: their pressure losses, and the vapour that flows through them."""

from collections.abc import Callable
from dataclasses import dataclass

import fluids
import numpy as np

from fv.core.arrays import Array
from fv.core.model_errors import Effect
from fv.correlations.line import Line, churchill
from fv.phase_change.vapour import Vapour

_MIN_RESISTANCE = 1e-7
"""Newton's method gives the vapour line at least this thermal resistance, in K/W."""


def loop_line(
    length: float, diameter: float, roughness: float, bends: int, loss_coefficient: float
) -> Line:
    """Return a line with an entrance, an exit, right-angle bends and any further fittings."""
    bend = fluids.bend_rounded_Crane(diameter, 90.0, bend_diameters=3.0)
    fittings = fluids.entrance_sharp(method="Crane") + fluids.exit_normal() + bends * bend
    return Line.tube(length, diameter, roughness, churchill, fittings + loss_coefficient)


@dataclass(frozen=True)
class VapourLine:
    """Joins the evaporator's vapour to the condenser's. `flow` gives the heat carried now."""

    line: Line
    hot: Vapour
    cold: Vapour
    flow: Callable[[], float]

    def losses(self, heat_rate: float) -> tuple[float, float]:
        """Return the pressure lost to friction and to fittings, in Pa.

        It uses the mean of the densities at the two ends, which is exact for an ideal gas.
        """
        start, end = self.hot.state(), self.cold.state()
        density = (start.vapour_density + end.vapour_density) / 2
        lost = self.line.losses(heat_rate / start.latent_heat, density, start.vapour_viscosity)
        factor = Effect.VAPOUR_LINE.factor()
        return lost[0] / factor, lost[1] / factor

    def __call__(self, temperatures: Array) -> Array:
        """Return the heat into each of the two vapours, linearised about the present flow."""
        heat = max(self.flow(), 0.0)
        step = 1e-4 * heat + 1e-6
        lost = np.array([sum(self.losses(rate)) for rate in (0.0, heat, heat + step)])
        needed, more = np.diff(self.cold.fluid.temperature_at(self.cold.state().pressure + lost))
        carried = heat + (temperatures[0] - temperatures[1] - needed) / max(
            more / step, _MIN_RESISTANCE
        )
        return np.array([-carried, carried])
