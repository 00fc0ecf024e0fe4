"""Correlations for how much of a thermosyphon's evaporator is wet.

l and v mark the saturated liquid and vapour, and Δρ = ρl − ρv.
"""

import math

from fv.core.arrays import Values
from fv.core.constants import GRAVITY
from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation

DISTRIBUTION = 1.2
"""The distribution parameter: the speed of the vapour slugs divided by that of the mixture."""
FILM_BOILING_RANGE = (1e9, 2.7e10)
"""The `film_parameter` at the first bubbles in a film, and at its developed boiling."""


def half_void_heat(sat: Saturation, diameter: float, inclination: float) -> float:
    """Return the heat rate in W at which the `pool_void` has half of its greatest value."""
    rise = math.sqrt(GRAVITY * diameter * sat.density_difference / sat.liquid_density)
    drift = (0.35 * math.sin(inclination) + 0.54 * math.cos(inclination)) * rise
    return drift / DISTRIBUTION * sat.latent_heat * sat.vapour_density * math.pi * diameter**2 / 4


@correlation(source="Nicklin et al. (1962); Bendiksen (1984)", valid={"bond": (2, math.inf)})
def pool_void(
    sat: Saturation, heat_rate: Values, diameter: float, inclination: float = math.pi / 2
) -> Values:
    """Return the void fraction of a pool in slug flow (Nicklin et al. 1962; Bendiksen 1984).

        α = j / [1.2 j + (0.35 sin θ + 0.54 cos θ) √(g d Δρ/ρl)],  j = 4 Q/(π d² ρv hlv)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_rate : float or array
        The heat Q that the vapour carries up through the pool, in W.
    diameter : float
        The inner diameter d of the tube, in m.
    inclination : float, optional
        The angle θ from horizontal, in radians.

    Returns
    -------
    float or array
        The vapour's fraction α of the pool's volume.

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(pool_void(water, 100.0, 0.02), 3)
    0.538
    """
    pool_void.check(bond=diameter / sat.capillary_length)
    return heat_rate / (heat_rate + half_void_heat(sat, diameter, inclination)) / DISTRIBUTION


@correlation(source="Hartley and Murgatroyd (1964)")
def least_wetting_rate(sat: Saturation, inclination: float = math.pi / 2) -> float:
    """Return the minimum wetting rate of a falling film (Hartley and Murgatroyd 1964).

        Γ = 0.803 [ρl μl σ³/(g sin θ)]^(1/5)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    inclination : float, optional
        The angle θ from horizontal, in radians.

    Returns
    -------
    float
        The mass flow per unit width below which the film breaks into rivulets, in kg/(m s).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(least_wetting_rate(water), 4)
    0.0716
    """
    group = sat.liquid_density * sat.liquid_viscosity * sat.surface_tension**3
    return 0.803 * (group / (GRAVITY * math.sin(inclination))) ** 0.2


@correlation(source="El-Genk and Saber (1998)")
def film_parameter(sat: Saturation, heat_flux: Values, film_reynolds: Values) -> Values:
    """Return the parameter that tells the regime of a heated film (El-Genk and Saber 1998).

        η = [q Lb/(ρv hlv νl)]² (pv Lb/σ)² Re/Prl,  Lb = √(σ/(g Δρ))

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_flux : float or array
        The heat flux q at the wall, in W/m².
    film_reynolds : float or array
        The Reynolds number Re of the film.

    Returns
    -------
    float or array
        The parameter η. Bubbles first form at 1e9, and boiling is fully developed from 2.7e10.

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> print(f"{film_parameter(water, 1e4, 100.0):.2e}")
    4.23e+12
    """
    length, kinematic = sat.capillary_length, sat.liquid_viscosity / sat.liquid_density
    bubbles = length / (sat.vapour_density * sat.latent_heat * kinematic)
    pressure = sat.pressure * length / sat.surface_tension
    return (heat_flux * bubbles * pressure) ** 2 * film_reynolds / sat.prandtl
