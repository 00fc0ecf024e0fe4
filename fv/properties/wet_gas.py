"""Mixes gases, and tabulates the water that they can carry, as vapour and as condensate."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array, Values
from fv.core.constants import ATMOSPHERE, GAS_CONSTANT
from fv.core.fluid_states import Properties
from fv.properties import coolprop

WATER_MOLAR_MASS = 0.018015268
SOURCE = "CoolProp's humid air: Herrmann, Kretzschmar and Gatley (2009)"
_TRIPLE_POINT, _LEAST_PRESSURE = 273.16, 600.0
_SATURATED = np.append(np.arange(150.0, 273.1, 0.5), np.arange(_TRIPLE_POINT, 620.0, 0.25))
_STEAM = np.arange(275.0, 1501.0, 5.0)


def mixed(
    parts: Sequence[Properties], moles: Sequence[Values], masses: Sequence[float]
) -> Properties:
    """Return the properties of an ideal mixture, from its gases' mole fractions and molar masses.

    The viscosity is Wilke's (1950), and the conductivity takes the same weights, after Mason and
    Saxena (1958).
    """
    gases = list(zip(parts, moles, masses, strict=True))
    density, viscosity, heat, conductivity = np.zeros((4, *np.shape(parts[0].density)))
    for own, share, mass in gases:
        weight = share / sum(
            x * (1 + np.sqrt(own.viscosity / other.viscosity) * (m / mass) ** 0.25) ** 2
            / np.sqrt(8 * (1 + mass / m))
            for other, x, m in gases
        )  # fmt: skip
        density, heat = density + share * own.density, heat + share * mass * own.specific_heat
        viscosity = viscosity + weight * own.viscosity
        conductivity = conductivity + weight * own.conductivity
    return Properties(density, viscosity, heat / sum(x * m for _, x, m in gases), conductivity)


def _steam_rows() -> Array:
    state, inputs, rows = coolprop.state_of("Water"), coolprop.library().PT_INPUTS, []
    for temperature in _STEAM.tolist():
        state.update(inputs, _LEAST_PRESSURE, temperature)
        rows.append([state.viscosity(), state.cp0mass(), state.conductivity(), state.hmass()])
    return np.transpose(rows)


def _saturated_rows(pressure: float) -> Array:
    from CoolProp.HumidAirProp import HAProps_Aux

    state, inputs, rows = coolprop.state_of("Water"), coolprop.library().QT_INPUTS, []
    for temperature in _SATURATED.tolist():
        share = HAProps_Aux("p_ws", temperature, pressure, 0.0)[0] / pressure
        share *= HAProps_Aux("f", temperature, pressure, 0.0)[0] if share < 1 else 1.0
        state.update(inputs, 0.0, max(temperature, _TRIPLE_POINT))
        subcooling = max(_TRIPLE_POINT - temperature, 0.0)
        rows.append([np.log(share), state.hmass() - subcooling * state.cpmass()])
    return np.transpose(rows)


@dataclass(frozen=True)
class Moisture:
    """Water in a gas of this total pressure. Its vapour is an ideal gas."""

    pressure: float

    @functools.cached_property
    def _steam(self) -> Array:
        return coolprop.cached_table("dilute steam", _steam_rows)

    @functools.cached_property
    def _saturated(self) -> Array:
        key = f"saturated air at {self.pressure!r} Pa"
        return coolprop.cached_table(key, lambda: _saturated_rows(self.pressure))

    def saturated_share(self, temperature: Values) -> Array:
        """Return the vapour's mole fraction over water, or over ice. Past boiling it is above 1."""
        return np.exp(np.interp(temperature, _SATURATED, self._saturated[0]))

    def dew_point(self, share: float) -> float:
        """Return the temperature at which this mole fraction of vapour saturates the gas, in K."""
        return float(np.interp(np.log(max(share, 1e-300)), self._saturated[0], _SATURATED))

    def liquid_enthalpy(self, temperature: Values) -> Array:
        """Return the enthalpy of the condensate in J/kg. It is taken as liquid below 0 °C too."""
        return np.asarray(np.interp(temperature, _SATURATED, self._saturated[1]))

    def vapour_enthalpy(self, temperature: Values) -> Array:
        """Return the enthalpy of the vapour in J/kg, above the datum of the liquid's."""
        below = np.minimum(np.subtract(temperature, _STEAM[0]), 0.0) * self._steam[1, 0]
        return np.asarray(np.interp(temperature, _STEAM, self._steam[3]) + below)

    def vapour(self, temperature: Values) -> Properties:
        """Return the vapour's properties, as an ideal gas at the whole pressure."""
        density = np.asarray(self.pressure * WATER_MOLAR_MASS / (GAS_CONSTANT * temperature))
        return Properties(
            density, *(np.interp(temperature, _STEAM, row) for row in self._steam[:3])
        )

    def diffusivity(self, temperature: Values) -> Values:
        """Return that of the vapour in air in m²/s, by Marrero and Mason (1972)."""
        return 1.87e-10 * temperature**2.072 * ATMOSPHERE / self.pressure
