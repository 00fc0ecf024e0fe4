"""Porous wicks of porosity ε: screens and sintered spheres, of wires or spheres d thick."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fv.core.constants import GAS_CONSTANT
from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation

PORE_RADIUS_RATIO = 0.21
"""The effective pore radius of packed spheres over their diameter (Chi, 1976)."""
_CRIMPING = 1.05


@dataclass(frozen=True)
class Pores:
    """A porous layer. `opening` is the hydraulic radius of the pores that face the vapour."""

    thickness: float
    porosity: float
    permeability: float
    pore_radius: float
    opening: float
    conductivity: Callable[[float, float, float], float] | None = None
    """When it is full, from the liquid's conductivity, the solid's, and the porosity."""


@correlation(source="Blake (1922); Kozeny (1927)")
def packed_permeability(particle_diameter: float, porosity: float) -> float:
    """In m²: κ = d² ε³ / [150 (1 − ε)²]"""
    return particle_diameter**2 * porosity**3 / (150 * (1 - porosity) ** 2)


@correlation(source="Rayleigh (1892), after Chi (1976)")
def screen_conductivity(liquid: float, solid: float, porosity: float) -> float:
    """In W/(m K): kl [(kl + ks) − (1 − ε)(kl − ks)] / [(kl + ks) + (1 − ε)(kl − ks)]"""
    contrast = (1 - porosity) * (liquid - solid)
    return liquid * (liquid + solid - contrast) / (liquid + solid + contrast)


@correlation(source="Maxwell (1873), after Chi (1976)")
def sintered_conductivity(liquid: float, solid: float, porosity: float) -> float:
    """An upper bound, in W/(m K): ks [2 + κ − 2ε(1 − κ)] / [2 + κ + ε(1 − κ)],  κ = kl/ks"""
    ratio = liquid / solid
    voids = porosity * (1 - ratio)
    return solid * (2 + ratio - 2 * voids) / (2 + ratio + voids)


@correlation(source="Marcus (1972), after Chi (1976)")
def screen(
    wires: float,
    wire_diameter: float,
    layers: float | None = None,
    porosity: float | None = None,
    thickness: float | None = None,
) -> Pores:
    """Woven layers, each 2d thick, of N `wires` per metre.

    ε = 1 − 1.05 π N d/4,  κ = d² ε³/[122 (1 − ε)²],  r = 1/(2N)
    """
    porosity = porosity or 1 - _CRIMPING * math.pi * wires * wire_diameter / 4
    return Pores(
        thickness or 2 * wire_diameter * (layers or 1),
        porosity,
        wire_diameter**2 * porosity**3 / (122 * (1 - porosity) ** 2),
        1 / (2 * wires),
        (1 / wires - wire_diameter) / 2,
        screen_conductivity,
    )


@correlation(source="Chi (1976)")
def sintered(particle_diameter: float, porosity: float, thickness: float) -> Pores:
    """Packed spheres, with r = 0.21 d."""
    radius = PORE_RADIUS_RATIO * particle_diameter
    permeability = packed_permeability(particle_diameter, porosity)
    return Pores(thickness, porosity, permeability, radius, radius, sintered_conductivity)


@correlation(source="Schrage (1953)")
def interface_coefficient(sat: Saturation) -> float:
    """Of a clean surface of liquid, in W/(m² K): 2 hlv (dp/dT) √(M/(2π R T))"""
    speed = math.sqrt(2 * math.pi * GAS_CONSTANT * sat.temperature / sat.molar_mass)
    return 2 * sat.latent_heat * sat.pressure_slope / speed


def capillary_pressure(sat: Saturation, pore_radius: float) -> float:
    """The most that menisci hold in pores that the liquid wets fully, in Pa: 2σ/r"""
    return 2 * sat.surface_tension / pore_radius
