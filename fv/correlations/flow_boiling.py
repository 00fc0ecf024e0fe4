"""Correlates the boiling of a liquid that flows through a tube.

l and v mark the saturated liquid and vapour.
"""

import numpy as np

from fv.core.arrays import Values
from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation


@correlation(source="Kandlikar (1990)", valid={"quality": (0, 0.8), "liquid_reynolds": (2300, 1e7)})
def kandlikar(
    sat: Saturation,
    heat_flux: Values,
    mass_flux: float,
    quality: Values,
    diameter: float,
    fluid_factor: float = 1.0,
) -> Values:
    """Return the coefficient of saturated flow boiling in a vertical tube (Kandlikar 1990).

        h/hlo = 0.6683 (ρl/ρv)^0.1 x^0.16 (1 − x)^0.64 + 1058 Bo^0.7 (1 − x)^0.8 F
        h/hlo = 1.136 (ρl/ρv)^0.45 x^0.72 (1 − x)^0.08 + 667.2 Bo^0.7 (1 − x)^0.8 F

    The result is the larger of the two, which are the nucleate and the convective regime. Bo is
    q/(G hlv), and hlo is Dittus and Boelter's coefficient with all the flow as liquid.

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_flux : float or array
        The heat flux q at the wall, in W/m².
    mass_flux : float
        The mass flux G of both phases, in kg/(m² s).
    quality : float or array
        The vapour's fraction x of the mass flow.
    diameter : float
        The inner diameter d of the tube, in m.
    fluid_factor : float, optional
        The fluid's factor F, which is 1 for water.

    Returns
    -------
    float or array
        The heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(float(kandlikar(water, 1e5, 300.0, 0.2, 0.01)), -2)
    35300.0
    """
    import ht

    reynolds = mass_flux * diameter / sat.liquid_viscosity
    kandlikar.check(liquid_reynolds=reynolds)
    liquid_only = (
        ht.turbulent_Dittus_Boelter(reynolds, sat.prandtl) * sat.liquid_conductivity / diameter
    )
    x, ratio = quality, sat.liquid_density / sat.vapour_density
    bubbles = (heat_flux / (mass_flux * sat.latent_heat)) ** 0.7 * (1 - x) ** 0.8 * fluid_factor
    nucleate = 0.6683 * ratio**0.1 * x**0.16 * (1 - x) ** 0.64 + 1058 * bubbles
    convective = 1.136 * ratio**0.45 * x**0.72 * (1 - x) ** 0.08 + 667.2 * bubbles
    return liquid_only * np.maximum(nucleate, convective)
