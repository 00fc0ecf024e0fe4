"""Holds the flow properties of any wick, and finds its operating limits after Chi (1976)."""

import math
from dataclasses import dataclass

from fv.core.constants import GRAVITY
from fv.core.fluid_states import Saturation
from fv.correlations.wick import capillary_pressure

NUCLEATION_RADIUS = 2.54e-7


@dataclass(frozen=True)
class WickProperties:
    """A wick between the vapour's radius rv (`inner`) and the bore's radius ri (`outer`).

    Its `permeability` refers to the cross-section `flow_area`. `opening` is the hydraulic radius of
    the pores that face the vapour.
    """

    inner: float
    outer: float
    porosity: float
    permeability: float
    flow_area: float
    pore_radius: float
    opening: float
    connected: bool
    """Whether its pores are joined round the tube, so that the top drains into the bottom."""

    @property
    def area(self) -> float:
        """The cross-section of solid and pores together."""
        return math.pi * (self.outer**2 - self.inner**2)

    @property
    def pore_area(self) -> float:
        """The cross-section of its liquid."""
        return self.porosity * self.area

    @property
    def core_area(self) -> float:
        """The cross-section of the vapour."""
        return math.pi * self.inner**2

    def coefficient(self, conductivity: float) -> float:
        """Return the conduction coefficient on the bore's area, k/[ri ln(ri/rv)], in W/(m² K)."""
        return conductivity / (self.outer * math.log(self.outer / self.inner))

    def liquid_friction(self, sat: Saturation) -> float:
        """Return the liquid's Darcy friction, Fl = μl/(K Aw ρl hlv), in Pa/(W m)."""
        passage = self.permeability * self.flow_area
        return sat.liquid_viscosity / (passage * sat.liquid_density * sat.latent_heat)

    def vapour_friction(self, sat: Saturation) -> float:
        """Return the vapour's Poiseuille friction, Fv = 8 μv/(π rv⁴ ρv hlv), in Pa/(W m)."""
        passage = math.pi * self.inner**4 / 8
        return sat.vapour_viscosity / (passage * sat.vapour_density * sat.latent_heat)

    def head_across(self, sat: Saturation, inclination: float) -> float:
        """Return the pressure that lifts liquid round the tube, Δρ g 2rv cos θ, in Pa."""
        height = 2 * self.inner * max(math.cos(inclination), 0.0) * self.connected
        return sat.density_difference * GRAVITY * height

    def suction(self, sat: Saturation, inclination: float) -> float:
        """Return the capillary pressure that is left to act along the tube, in Pa."""
        return capillary_pressure(sat, self.pore_radius) - self.head_across(sat, inclination)

    def capillary_limit(
        self, sat: Saturation, effective_length: float, rise: float, inclination: float
    ) -> float:
        """Return the capillary limit in W, if the heated end lies `rise` above the other.

        Q = (suction − Δρ g rise) / [(Fl + Fv) Leff]
        """
        drive = self.suction(sat, inclination) - sat.density_difference * GRAVITY * rise
        friction = self.liquid_friction(sat) + self.vapour_friction(sat)
        return max(drive, 0.0) / (friction * effective_length)

    def boiling_limit(
        self, sat: Saturation, length: float, conductivity: float, nucleation_radius: float
    ) -> float:
        """Return the heat rate in W at which bubbles form in the wick.

        Q = 2π Le k T (2σ/rn − 2σ/rc) / [hlv ρv ln(ri/rv)]
        """
        excess = capillary_pressure(sat, nucleation_radius)
        excess -= capillary_pressure(sat, self.pore_radius)
        superheat = sat.temperature * max(excess, 0.0) / (sat.latent_heat * sat.vapour_density)
        return 2 * math.pi * self.outer * length * self.coefficient(conductivity) * superheat

    def entrainment_limit(self, sat: Saturation) -> float:
        """Return the heat rate in W at which the vapour tears liquid from the wick.

        Q = Av hlv √(σ ρv / (2 opening))
        """
        mass_flux = math.sqrt(sat.surface_tension * sat.vapour_density / (2 * self.opening))
        return self.core_area * sat.latent_heat * mass_flux
