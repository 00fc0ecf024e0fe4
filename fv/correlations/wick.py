"""Porous wicks: screens and sintered spheres.

ε is the porosity, and d is the diameter of a wire or a sphere.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fv.core.constants import GAS_CONSTANT
from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation

PORE_RADIUS_RATIO = 0.21
"""The effective pore radius of packed spheres divided by their diameter (Chi, 1976)."""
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
    """Gives the filled wick's conductivity from the liquid's, the solid's and the porosity."""


@correlation(source="Blake (1922); Kozeny (1927)")
def packed_permeability(particle_diameter: float, porosity: float) -> float:
    """Return the permeability of packed spheres, by the Blake-Kozeny equation.

        K = d² ε³ / [150 (1 − ε)²]

    Parameters
    ----------
    particle_diameter : float
        The diameter d of the spheres, in m.
    porosity : float
        The porosity ε.

    Returns
    -------
    float
        The permeability K, in m².

    Examples
    --------
    >>> print(f"{packed_permeability(1e-4, 0.5):.2e}")
    3.33e-11
    """
    return particle_diameter**2 * porosity**3 / (150 * (1 - porosity) ** 2)


@correlation(source="Rayleigh (1892), after Chi (1976)")
def screen_conductivity(liquid: float, solid: float, porosity: float) -> float:
    """Return the effective conductivity of a screen full of liquid (Rayleigh 1892; Chi 1976).

        k = kl [(kl + ks) − (1 − ε)(kl − ks)] / [(kl + ks) + (1 − ε)(kl − ks)]

    Parameters
    ----------
    liquid : float
        The conductivity kl of the liquid, in W/(m K).
    solid : float
        The conductivity ks of the solid, in W/(m K).
    porosity : float
        The porosity ε.

    Returns
    -------
    float
        The effective conductivity k, in W/(m K).

    Examples
    --------
    >>> round(screen_conductivity(0.68, 390.0, 0.6), 3)
    1.581
    """
    contrast = (1 - porosity) * (liquid - solid)
    return liquid * (liquid + solid - contrast) / (liquid + solid + contrast)


@correlation(source="Alexander (1972)")
def alexander_conductivity(liquid: float, solid: float, porosity: float) -> float:
    """Return the conductivity of a full sintered wick, by Alexander's (1972) fit to measurements.

        k = kl (ks/kl)^[(1 − ε)^0.59]

    Parameters
    ----------
    liquid : float
        The conductivity kl of the liquid, in W/(m K).
    solid : float
        The conductivity ks of the solid, in W/(m K).
    porosity : float
        The porosity ε.

    Returns
    -------
    float
        The effective conductivity k, in W/(m K).

    Examples
    --------
    >>> round(alexander_conductivity(0.68, 390.0, 0.5), 1)
    46.3
    """
    return float(liquid * (solid / liquid) ** ((1 - porosity) ** 0.59))


@correlation(source="Maxwell (1873), after Chi (1976)")
def sintered_conductivity(liquid: float, solid: float, porosity: float) -> float:
    """Return an upper bound on the conductivity of a full sintered wick (Maxwell 1873).

        k = ks [2 + κ − 2ε(1 − κ)] / [2 + κ + ε(1 − κ)],  κ = kl/ks

    Parameters
    ----------
    liquid : float
        The conductivity kl of the liquid, in W/(m K).
    solid : float
        The conductivity ks of the solid, in W/(m K).
    porosity : float
        The porosity ε.

    Returns
    -------
    float
        The effective conductivity k, in W/(m K).

    Examples
    --------
    >>> round(sintered_conductivity(0.68, 390.0, 0.5), 1)
    156.5
    """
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
    """Return the properties of a wick of woven screens (Marcus 1972; Chi 1976).

        ε = 1 − 1.05 π N d/4,  K = d² ε³/[122 (1 − ε)²],  r = 1/(2N)

    Parameters
    ----------
    wires : float
        The number N of wires per metre.
    wire_diameter : float
        The diameter d of a wire, in m.
    layers : float, optional
        The number of layers, each of which is 2d thick. The default is 1.
    porosity : float, optional
        A measured porosity ε, which replaces the computed one.
    thickness : float, optional
        A measured thickness in m, which replaces that of the layers.

    Returns
    -------
    Pores
        The `thickness` in m, the `porosity`, the `permeability` K in m², and the `pore_radius` r in
        m.

    Examples
    --------
    >>> print(f"{screen(4000.0, 1e-4, layers=3).permeability:.2e}")
    2.27e-10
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
    """Return the properties of a wick of sintered spheres, after Chi (1976).

        K = d² ε³ / [150 (1 − ε)²],  r = 0.21 d

    Parameters
    ----------
    particle_diameter : float
        The diameter d of the spheres, in m.
    porosity : float
        The porosity ε.
    thickness : float
        The thickness of the wick, in m.

    Returns
    -------
    Pores
        The `thickness` in m, the `porosity`, the `permeability` K in m², and the `pore_radius` r in
        m.

    Examples
    --------
    >>> print(f"{sintered(1e-4, 0.5, 1e-3).pore_radius:.2e}")
    2.10e-05
    """
    radius = PORE_RADIUS_RATIO * particle_diameter
    permeability = packed_permeability(particle_diameter, porosity)
    return Pores(thickness, porosity, permeability, radius, radius, sintered_conductivity)


@correlation(source="Schrage (1953)")
def interface_coefficient(sat: Saturation) -> float:
    """Return the coefficient of a clean liquid-vapour interface, after Schrage (1953).

        h = 2 hlv (dp/dT) √(M/(2π R T))

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.

    Returns
    -------
    float
        The heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> print(f"{interface_coefficient(water):.2e}")
    1.57e+07
    """
    speed = math.sqrt(2 * math.pi * GAS_CONSTANT * sat.temperature / sat.molar_mass)
    return 2 * sat.latent_heat * sat.pressure_slope / speed


def capillary_pressure(sat: Saturation, pore_radius: float) -> float:
    """Return the greatest capillary pressure of fully wetted pores, 2σ/r, in Pa."""
    return 2 * sat.surface_tension / pore_radius
