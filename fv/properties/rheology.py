"""Gives the viscosity of a fluid that thins or thickens with shear, and its laminar flow in a tube.

The nominal shear rate of a tube is 8 U/D. The effective viscosity is the wall's stress in developed
laminar flow divided by that rate. With it, ρ U D/μ is the Reynolds number of Metzner and Reed
(1955), and the friction factor is 64/Re.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fv.core.arrays import Array, Values, midpoints

_LOG_RATES = np.linspace(-35.0, 35.0, 14001)  # The flow curve is tabulated at these ln(rate s).


class Rheology(ABC):
    """A viscosity that depends on the shear rate alone."""

    @abstractmethod
    def viscosity(self, rate: Values) -> Values:
        """Return the apparent viscosity in Pa s, at a shear rate in 1/s."""

    @cached_property
    def _flow_curve(self) -> tuple[Array, Array]:
        """The logarithms of the wall's stress and of the nominal shear rate, at `_LOG_RATES`.

        By Rabinowitsch's and Mooney's integral, 8 U/D = (4/τw³) ∫ τ² γ̇ dτ. Each interval of that
        is taken as a power law, for which it is exact.
        """
        stress = np.log(self.viscosity(np.exp(_LOG_RATES))) + _LOG_RATES
        index, powers = np.diff(stress) / np.diff(_LOG_RATES), np.exp(3 * stress + _LOG_RATES)
        shares = index / (3 * index + 1)
        integral = np.cumsum(np.append(shares[0] * powers[0], shares * np.diff(powers)))
        return stress, np.log(4 * integral) - 3 * stress

    def effective_viscosity(self, nominal_rate: Values) -> Values:
        """Return the effective viscosity in Pa s, at a nominal shear rate in 1/s."""
        stress, nominal = self._flow_curve
        return np.exp(np.interp(np.log(nominal_rate), nominal, stress - nominal))

    def flow_index(self, nominal_rate: float) -> float:
        """Return Metzner and Reed's index n′, which is d ln τw/d ln(8 U/D)."""
        stress, nominal = self._flow_curve
        slopes = np.diff(stress) / np.diff(nominal)
        return float(np.interp(np.log(nominal_rate), midpoints(nominal), slopes))

    def viscosity_under(self, stress: float) -> float:
        """Return the apparent viscosity in Pa s, under a shear stress in Pa."""
        stresses = self._flow_curve[0]
        return float(np.exp(np.interp(np.log(stress), stresses, stresses - _LOG_RATES)))

    def nominal_rate(self, rate_by_viscosity: float) -> float:
        """Return the nominal shear rate at which it is this multiple of the effective viscosity."""
        stress, nominal = self._flow_curve
        return float(np.exp(np.interp(np.log(rate_by_viscosity), 2 * nominal - stress, nominal)))


@dataclass(frozen=True)
class PowerLaw(Rheology):
    """The law of Ostwald and de Waele, μ = K γ̇ⁿ⁻¹."""

    consistency: float
    index: float

    def viscosity(self, rate: Values) -> Values:
        return self.consistency * rate ** (self.index - 1)


@dataclass(frozen=True)
class Carreau(Rheology):
    """The law of Carreau (1972), μ = μ∞ + (μ₀ − μ∞) [1 + (λ γ̇)²]^((n − 1)/2)."""

    zero_shear: float
    infinite_shear: float
    relaxation_time: float
    index: float

    def viscosity(self, rate: Values) -> Values:
        share = (1 + (self.relaxation_time * rate) ** 2) ** ((self.index - 1) / 2)
        return self.infinite_shear + (self.zero_shear - self.infinite_shear) * share
