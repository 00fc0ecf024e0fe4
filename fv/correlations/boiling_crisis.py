"""Correlates the highest and the lowest heat flux of the pool boiling curve.

l and v mark the saturated liquid and vapour, and Δρ = ρl − ρv.
"""

from fv.core.constants import GRAVITY
from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation


def zuber_flux(sat: Saturation, constant: float = 0.131) -> float:
    """Return the `critical_flux` without citing it, for the range checks of other correlations."""
    import ht

    return float(
        ht.Zuber(
            sat.surface_tension, sat.latent_heat, sat.liquid_density, sat.vapour_density, constant
        )
    )


@correlation(source="Kutateladze (1948); Zuber (1959)")
def critical_flux(sat: Saturation, constant: float = 0.131) -> float:
    """Return the critical heat flux of a large pool (Kutateladze 1948; Zuber 1959).

        q = C hlv √ρv (g σ Δρ)^(1/4)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    constant : float, optional
        The constant C.

    Returns
    -------
    float
        The highest heat flux of nucleate boiling, in W/m².

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(critical_flux(water), -4)
    1110000.0
    """
    return zuber_flux(sat, constant)


@correlation(source="Zuber (1959), with the constant of Berenson (1961)")
def minimum_flux(sat: Saturation) -> float:
    """Return the minimum heat flux of film boiling (Zuber 1959; Berenson 1961).

        q = 0.09 ρv hlv [g σ Δρ/(ρl + ρv)²]^(1/4)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.

    Returns
    -------
    float
        The heat flux at the Leidenfrost point, in W/m².

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(minimum_flux(water), -2)
    19000.0
    """
    drive = GRAVITY * sat.surface_tension * sat.density_difference
    return (
        0.09
        * sat.vapour_density
        * sat.latent_heat
        * (drive / (sat.liquid_density + sat.vapour_density) ** 2) ** 0.25
    )
