"""How much of a thermosyphon's evaporator is wet. Inclinations are from horizontal, in radians.

l and v mark the saturated liquid and vapour, and Δρ = ρl − ρv.
"""

import math

from fv.core.arrays import Values
from fv.core.constants import GRAVITY
from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation

DISTRIBUTION = 1.2
"""The speed of the slugs of vapour, over that of the mixture."""
FILM_BOILING_RANGE = (1e9, 2.7e10)
"""Of the `film_parameter`: from the first bubbles in a film to its developed boiling."""


def half_void_heat(sat: Saturation, diameter: float, inclination: float) -> float:
    """The heat rate at which the `pool_void` has half of its greatest value."""
    rise = math.sqrt(GRAVITY * diameter * sat.density_difference / sat.liquid_density)
    drift = (0.35 * math.sin(inclination) + 0.54 * math.cos(inclination)) * rise
    return drift / DISTRIBUTION * sat.latent_heat * sat.vapour_density * math.pi * diameter**2 / 4


@correlation(source="Nicklin et al. (1962); Bendiksen (1984)", valid={"bond": (2, math.inf)})
def pool_void(
    sat: Saturation, heat_rate: Values, diameter: float, inclination: float = math.pi / 2
) -> Values:
    """The vapour's share of a pool through which it carries this heat, at the superficial speed j.

    α = j / [1.2 j + (0.35 sin θ + 0.54 cos θ) √(g d Δρ/ρl)]
    """
    pool_void.check(bond=diameter / sat.capillary_length)
    return heat_rate / (heat_rate + half_void_heat(sat, diameter, inclination)) / DISTRIBUTION


@correlation(source="Hartley and Murgatroyd (1964)")
def least_wetting_rate(sat: Saturation, inclination: float = math.pi / 2) -> float:
    """The flow per width, in kg/(m s), below which a film parts into rivulets.

    Γ = 0.803 [ρl μl σ³/(g sin θ)]^(1/5)
    """
    group = sat.liquid_density * sat.liquid_viscosity * sat.surface_tension**3
    return 0.803 * (group / (GRAVITY * math.sin(inclination))) ** 0.2


@correlation(source="El-Genk and Saber (1998)")
def film_parameter(sat: Saturation, heat_flux: Values, film_reynolds: Values) -> Values:
    """What tells the regime of a heated film, with the capillary length Lb.

    η = [q Lb/(ρv hlv νl)]² (pv Lb/σ)² Re/Prl
    """
    length, kinematic = sat.capillary_length, sat.liquid_viscosity / sat.liquid_density
    bubbles = length / (sat.vapour_density * sat.latent_heat * kinematic)
    pressure = sat.pressure * length / sat.surface_tension
    return (heat_flux * bubbles * pressure) ** 2 * film_reynolds / sat.prandtl
