"""Gives the resistances of a flat loop that depend on its state, in K/W, in three sets.

`heat` is what the fluid carries. `subcooling` runs from the vapour to the condenser's inner wall.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

from fv.core import notes
from fv.core.constants import GRAVITY
from fv.core.fluid_states import Saturation
from fv.correlations.boiling import kutateladze
from fv.correlations.condensation import nusselt_film
from fv.correlations.flat_passages import gerstmann_griffith, lloyd_moran
from fv.devices.flat_loop.geometry import FlatLoop
from fv.devices.flat_loop.hydraulics import Hydraulics

SOURCE = "Almeida (2021)"
USUAL_THRESHOLD = 700.0
"""The default threshold pressure in Pa, which is fitted to all of the source's working runs."""
_MIN_SHARE = 1e-9

# The source's program holds these constant, in SI, whatever the fluid and its temperature.
_VISCOSITY, _KINEMATIC_VISCOSITY, _DIFFUSIVITY, _EXPANSION = 5.5e-4, 5.6e-7, 1.6e-7, 1.0


def _with_subcooled_film(sat: Saturation, subcooling: float) -> Saturation:
    """Add Rohsenow's allowance for the heat that the condensate gives up as it cools."""
    latent_heat = sat.latent_heat + 0.68 * sat.liquid_specific_heat * subcooling
    values: dict[str, Any] = vars(sat) | {"latent_heat": latent_heat}
    return Saturation(**values)  # `replace` takes twice as long, in the innermost loop.


@dataclass(frozen=True)
class Closures:
    """The corrected set. Boiling is evaluated at `boiling_pressure`, or at the vapour's if None."""

    loop: FlatLoop
    boiling_pressure: float | None
    threshold_pressure: float
    volume: float
    """The volume of the charge, in m³."""

    @property
    def flooded_share(self) -> float:
        """The share of the condenser that liquid floods."""
        return 0.0

    def wet_share(self, sat: Saturation, heat: float) -> float:
        """Return the share of the wick that is wet."""
        return 1.0

    def wick(self, sat: Saturation, heat: float) -> float:
        """Return the resistance across the wet part of the wick."""
        return self.loop.wick_resistance / self.wet_share(sat, heat)

    def threshold(self, sat: Saturation) -> float:
        """Return the superheat in K that gives the threshold pressure, with ln p linear in 1/T."""
        exponent = sat.temperature * sat.pressure_slope / sat.pressure
        fall = min(math.log1p(self.threshold_pressure / sat.pressure) / exponent, 0.999)
        return sat.temperature * fall / (1 - fall)

    def boiling(self, sat: Saturation, heat: float) -> float:
        """Return the resistance of boiling. The flux is on the outer area, as in the source."""
        evaporator = self.loop.evaporator
        reference = replace(sat, pressure=self.boiling_pressure or sat.pressure)
        coefficient = float(kutateladze(reference, heat / evaporator.outer_area))
        return 1 / (coefficient * evaporator.inner_area)

    def vapour_loss(self, sat: Saturation, heat: float) -> float:
        """Return the loss of pressure along the vapour line, in Pa."""
        flow = heat / sat.latent_heat
        return sum(self.loop.vapour_line.losses(flow, sat.vapour_density, sat.vapour_viscosity))

    def vapour_line(self, sat: Saturation, heat: float) -> float:
        """Return the line's resistance, Tv Δp/(ρv hlv q), by Clausius and Clapeyron."""
        slope = sat.temperature / (sat.vapour_density * sat.latent_heat)
        return slope * self.vapour_loss(sat, heat) / heat

    def condensation(self, sat: Saturation, heat: float, subcooling: float) -> float:
        """Return the resistance across the condensate.

        From a leaning wall the condensate runs or drips, at best as well as from an upright one.
        """
        film, loop = _with_subcooled_film(sat, subcooling), self.loop
        upright, leaning = loop.uprightness, abs(math.cos(loop.inclination))
        if loop.faces_down:
            coefficient = gerstmann_griffith(film, subcooling)
        else:
            coefficient = nusselt_film(film, subcooling, loop.condenser.inner_length)
        if upright < 1:
            with notes.collecting(muted=True):
                running = nusselt_film(film, subcooling, loop.condenser.inner_length)
                dripping = gerstmann_griffith(film, subcooling)
            along, across = (leaning, upright) if loop.faces_down else (upright, leaning)
            coefficient = min(coefficient, max(running * along**0.25, dripping * across**0.4))
        return 1 / (coefficient * loop.condenser.inner_area * (1 - self.flooded_share))


class ThresholdClosures(Closures):
    """The set in which the wick evaporates freely past a threshold, and the charge is tracked."""

    @property
    def flooded_share(self) -> float:
        """The share of the condenser filled by liquid that the wick and the line cannot hold."""
        surplus = self.volume - self.loop.working_volume
        return min(max(surplus / self.loop.condenser_volume, 0.0), 1.0)

    def wet_share(self, sat: Saturation, heat: float) -> float:
        """Return the share of the wick that the charge fills, after the driving column."""
        if self.volume >= self.loop.working_volume:
            return 1.0
        hydraulics = Hydraulics(self.loop, sat)
        needed = sum(hydraulics.losses(heat).values()) if heat else 0.0
        column = needed / max(hydraulics.gravity_head, needed, 1e-300)
        left = self.volume - column * self.loop.liquid_line_volume
        return min(max(left / self.loop.pore_volume, _MIN_SHARE), 1.0)

    def boiling(self, sat: Saturation, heat: float) -> float:
        """Return zero, because the threshold replaces the resistance of boiling."""
        return 0.0


class PublishedClosures(Closures):
    """The set of the source's program, with its errors, which reproduces its results."""

    def boiling(self, sat: Saturation, heat: float) -> float:
        """Return the resistance of boiling, with a constant viscosity in the bubbles' Re."""
        kinematic = sat.liquid_viscosity / sat.liquid_density
        return super().boiling(sat, heat) * (_KINEMATIC_VISCOSITY / kinematic) ** 0.7

    def vapour_loss(self, sat: Saturation, heat: float) -> float:
        """Return the loss with the source's three errors.

        It takes Fanning's factor for Darcy's, uses a liquid's viscosity, and adds metres to
        pascals.
        """
        line = self.loop.vapour_line
        side, speed = line.area**0.5, heat / (sat.latent_heat * sat.vapour_density * line.area)
        friction = 14.2 * _VISCOSITY / (sat.vapour_density * speed * side)
        along = friction * line.length / side * sat.vapour_density
        return (along + line.loss_coefficient / GRAVITY) * speed**2 / 2

    def condensation(self, sat: Saturation, heat: float, subcooling: float) -> float:
        """Use natural convection under a horizontal wall, or a film cooled to the outer wall."""
        condenser = self.loop.condenser
        if self.loop.faces_down:
            length = condenser.inner_area / (2 * (condenser.inner_length + condenser.inner_width))
            buoyancy = GRAVITY * _EXPANSION * subcooling * length**3
            nusselt = lloyd_moran(buoyancy / (_KINEMATIC_VISCOSITY * _DIFFUSIVITY))
            return 1 / (nusselt * sat.liquid_conductivity * condenser.inner_width)
        held = replace(sat, liquid_viscosity=_KINEMATIC_VISCOSITY * sat.liquid_density)
        to_outer_wall = subcooling + heat * self.loop.wall_resistance(condenser)
        return super().condensation(held, heat, to_outer_wall)


CLOSURES = {"threshold": ThresholdClosures, "corrected": Closures, "published": PublishedClosures}
