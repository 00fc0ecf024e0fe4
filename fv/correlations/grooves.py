"""A heat pipe with axial grooves: its radial coefficients, limits and figures of merit."""

import math
from dataclasses import dataclass

from fv.core.arrays import Values
from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation
from fv.correlations.flat_passages import laminar_rectangle
from fv.correlations.wick_properties import NUCLEATION_RADIUS, WickProperties


@dataclass(frozen=True)
class Grooves:
    """Equal grooves, cut to `root_radius`. `area` and wetted `perimeter` are those of one."""

    count: int
    root_radius: float
    depth: float
    width: float
    fin_width: float
    area: float
    perimeter: float

    @property
    def tip_radius(self) -> float:
        """Of the fins' tips, which bound the vapour."""
        return self.root_radius - self.depth

    @property
    def wick_area(self) -> float:
        """The cross-section of fins and grooves together."""
        return math.pi * (self.root_radius**2 - self.tip_radius**2)

    @property
    def log_thickness(self) -> float:
        """ln(root radius / tip radius)"""
        return math.log(self.root_radius / self.tip_radius)

    @property
    def permeability(self) -> float:
        """2 ε r_h²/(f Re), with Shah and London's (1978) f Re for the mirrored groove."""
        friction = laminar_rectangle(self.width / (2 * self.depth)) / 4  # Fanning's
        porosity = self.count * self.area / self.wick_area
        return 2 * porosity * (2 * self.area / self.perimeter) ** 2 / friction

    def lining(
        self, permeability: float | None = None, flow_area: float | None = None
    ) -> WickProperties:
        """As a wick, with any figures that were measured. Each groove drains by itself."""
        return WickProperties(
            self.tip_radius,
            self.root_radius,
            self.count * self.area / self.wick_area,
            permeability or self.permeability,
            flow_area or self.wick_area,
            self.width,
            self.width,
            connected=False,
        )


@correlation(source="Chi (1976)")
def chi_conductivity(
    grooves: Grooves, liquid_conductivity: float, wall_conductivity: float
) -> float:
    """Of full grooves whose fins are capped by a film, in W/(m K). δ is the depth.

    k = (w kl + wf k2)/(w + wf),  1/k2 = 0.185 wf/(kl δ) + 1/kw
    """
    film = liquid_conductivity * grooves.depth / (0.185 * grooves.fin_width)
    fin = 1 / (1 / film + 1 / wall_conductivity)
    return (grooves.width * liquid_conductivity + grooves.fin_width * fin) / (
        grooves.width + grooves.fin_width
    )


@correlation(source="Chi (1976)")
def chi(grooves: Grooves, liquid_conductivity: float, wall_conductivity: float) -> float:
    """The radial coefficient on the groove-root area, in W/(m² K): k / [ri ln(ri/ra)]"""
    conductivity = chi_conductivity(grooves, liquid_conductivity, wall_conductivity)
    return conductivity / (grooves.root_radius * grooves.log_thickness)


@correlation(
    source="Jakob and Hawkins (1957)", valid={"superheat": (0, 14), "pressure": (5e4, 2e5)}
)
def jakob(superheat: Values) -> Values:
    """Nucleate boiling of water near one atmosphere, in W/(m² K): 5.56 ΔT³"""
    return 5.56 * superheat**3


@correlation(source="Chi (1976)")
def capillary_limit(
    sat: Saturation,
    grooves: Grooves,
    effective_length: float,
    rise: float = 0.0,
    permeability: float | None = None,
    wick_area: float | None = None,
) -> float:
    """The grooves run dry, in W. The evaporator's end lies `rise` above the condenser's.

    Q = (2σ/w − Δρ g rise) / [(Fl + Fv) Leff],  Fl = μl/(K Aw ρl hlv),  Fv = 8 μv/(π ra⁴ ρv hlv)
    """
    return grooves.lining(permeability, wick_area).capillary_limit(sat, effective_length, rise, 0.0)


@correlation(source="Chi (1976)")
def wick_boiling_limit(
    sat: Saturation,
    grooves: Grooves,
    length: float,
    conductivity: float,
    nucleation_radius: float = NUCLEATION_RADIUS,
) -> float:
    """Bubbles form in a wick of this conductivity, in W.

    Q = 2π Le k Tv (2σ/rn − 2σ/w) / [hlv ρv ln(ri/ra)]
    """
    return grooves.lining().boiling_limit(sat, length, conductivity, nucleation_radius)


@correlation(source="Chi (1976)")
def entrainment_limit(sat: Saturation, grooves: Grooves) -> float:
    """The vapour tears liquid from the grooves, in W: Av hlv √(σ ρv / (2w))"""
    return grooves.lining().entrainment_limit(sat)
