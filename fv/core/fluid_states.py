"""The states of a fluid, which property tables give and correlations take."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from fv.core.arrays import Array
from fv.core.constants import GRAVITY


class Properties(NamedTuple):
    """Properties in SI, in the shape of the temperature at which they were taken."""

    density: Array
    viscosity: Array
    specific_heat: Array
    conductivity: Array

    @property
    def prandtl(self) -> Array:
        """μ cp / k"""
        return self.viscosity * self.specific_heat / self.conductivity


@dataclass(frozen=True)
class Saturation:
    """A saturated state, in SI."""

    fluid: str
    temperature: float
    pressure: float
    liquid_density: float
    liquid_viscosity: float
    liquid_specific_heat: float
    liquid_conductivity: float
    vapour_density: float
    vapour_viscosity: float
    latent_heat: float
    surface_tension: float
    expansion: float  # of the liquid, in magnitude
    molar_mass: float
    critical_pressure: float
    fluid_parameter: float = math.nan  # (dp/dT)/σ at a tenth of the critical pressure, if known

    @property
    def pressure_slope(self) -> float:
        """dp/dT along the saturation line, by Clapeyron's equation."""
        volume = 1 / self.vapour_density - 1 / self.liquid_density
        return self.latent_heat / (self.temperature * volume)

    @property
    def density_difference(self) -> float:
        """ρl − ρv"""
        return self.liquid_density - self.vapour_density

    @property
    def prandtl(self) -> float:
        """Of the liquid."""
        return self.liquid_viscosity * self.liquid_specific_heat / self.liquid_conductivity

    @property
    def capillary_length(self) -> float:
        """√(σ / (g Δρ))"""
        return math.sqrt(self.surface_tension / (GRAVITY * self.density_difference))
