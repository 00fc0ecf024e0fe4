"""Defines the states of a fluid, which property tables give and correlations take."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from fv.core.arrays import Array
from fv.core.constants import GRAVITY


class Properties(NamedTuple):
    """The properties of a single-phase fluid.

    Each is a number or an array, in the shape of the temperature at which it was taken.

    Parameters
    ----------
    density : float or array
        The density ρ, in kg/m³.
    viscosity : float or array
        The dynamic viscosity μ, in Pa s.
    specific_heat : float or array
        The specific heat at constant pressure cp, in J/(kg K).
    conductivity : float or array
        The thermal conductivity k, in W/(m K).

    Examples
    --------
    >>> round(Properties(1000.0, 1e-3, 4200.0, 0.6).prandtl, 2)
    7.0
    """

    density: Array
    viscosity: Array
    specific_heat: Array
    conductivity: Array

    @property
    def prandtl(self) -> Array:
        """The Prandtl number, μ cp/k."""
        return self.viscosity * self.specific_heat / self.conductivity


@dataclass(frozen=True)
class Saturation:
    """The liquid and the vapour of a fluid at one saturation temperature.

    `WorkingFluid.at` returns one, and the correlations of boiling and condensation take one.

    Parameters
    ----------
    fluid : str
        The name of the fluid. Some correlations treat "water" differently.
    temperature : float
        The saturation temperature, in K.
    pressure : float
        The saturation pressure, in Pa.
    liquid_density, vapour_density : float
        The densities ρl and ρv, in kg/m³.
    liquid_viscosity, vapour_viscosity : float
        The dynamic viscosities μl and μv, in Pa s.
    liquid_specific_heat : float
        The liquid's specific heat cpl, in J/(kg K).
    liquid_conductivity : float
        The liquid's thermal conductivity kl, in W/(m K).
    latent_heat : float
        The enthalpy of vaporisation hlv, in J/kg.
    surface_tension : float
        The surface tension σ, in N/m.
    expansion : float
        The magnitude of the liquid's volumetric expansion coefficient, in 1/K.
    molar_mass : float
        The molar mass, in kg/mol.
    critical_pressure : float
        The critical pressure, in Pa.
    fluid_parameter : float, optional
        Gorenflo's (dp/dT)/σ at a tenth of the critical pressure, in 1/(m K). It is NaN if it
        is not known.

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(water.capillary_length, 4), round(water.prandtl, 2)
    (0.0025, 1.75)
    """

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
    expansion: float
    molar_mass: float
    critical_pressure: float
    fluid_parameter: float = math.nan

    @property
    def pressure_slope(self) -> float:
        """The slope dp/dT of the saturation line by Clapeyron's equation, in Pa/K."""
        volume = 1 / self.vapour_density - 1 / self.liquid_density
        return self.latent_heat / (self.temperature * volume)

    @property
    def density_difference(self) -> float:
        """The difference ρl − ρv, in kg/m³."""
        return self.liquid_density - self.vapour_density

    @property
    def prandtl(self) -> float:
        """The liquid's Prandtl number."""
        return self.liquid_viscosity * self.liquid_specific_heat / self.liquid_conductivity

    @property
    def capillary_length(self) -> float:
        """The capillary length √(σ/(g Δρ)), in m."""
        return math.sqrt(self.surface_tension / (GRAVITY * self.density_difference))
