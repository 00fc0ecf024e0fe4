"""Estimates of a gas's viscosity and conductivity, for the states in which CoolProp has none."""

import math
from dataclasses import dataclass

from fv.core.constants import GAS_CONSTANT

ESTIMATE = "Chung, Lee and Starling (1984)"


@dataclass(frozen=True)
class DiluteGas:
    """A non-polar gas at low density. All values are in SI, and the volume is per mole."""

    molar_mass: float
    critical_temperature: float
    critical_volume: float
    acentric_factor: float

    def viscosity(self, temperature: float) -> float:
        """Return the viscosity in Pa s. In µP, with M in g/mol and Vc in cm³/mol, it is

            μ = 40.785 (1 − 0.2756 ω) √(M T) / (Vc^(2/3) Ω)

        Ω is the collision integral of Neufeld, Janzen and Aziz (1972), at 1.2593 T/Tc.
        """
        reduced = 1.2593 * temperature / self.critical_temperature
        collisions = (
            1.16145 * reduced**-0.14874
            + 0.52487 * math.exp(-0.7732 * reduced)
            + 2.16178 * math.exp(-2.43787 * reduced)
        )
        shape, size = 1 - 0.2756 * self.acentric_factor, (1e6 * self.critical_volume) ** (2 / 3)
        return (
            40.785e-7 * shape * math.sqrt(1e3 * self.molar_mass * temperature) / size / collisions
        )

    def conductivity(self, temperature: float, ideal_heat: float) -> float:
        """Return k = 3.75 Ψ μ R/M in W/(m K). `ideal_heat` is the ideal gas's molar cp.

        Ψ = 1 + α (0.215 + 0.28288 α − 1.061 β + 0.26665 Z) / (0.6366 + β Z + 1.061 α β)
        """
        alpha = ideal_heat / GAS_CONSTANT - 2.5
        beta = 0.7862 - 0.7109 * self.acentric_factor + 1.3168 * self.acentric_factor**2
        z = 2 + 10.5 * (temperature / self.critical_temperature) ** 2
        internal = (0.215 + 0.28288 * alpha - 1.061 * beta + 0.26665 * z) / (
            0.6366 + beta * z + 1.061 * alpha * beta
        )
        kinetic = 3.75 * self.viscosity(temperature) * GAS_CONSTANT / self.molar_mass
        return kinetic * (1 + alpha * internal)
