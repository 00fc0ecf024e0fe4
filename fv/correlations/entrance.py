"""Correlates the local Nusselt number along a horizontal tube at uniform heat flux.

Properties are taken at the local bulk temperature. The constants are those that Çengel and Ghajar
give in Heat and Mass Transfer, chapter 8.
"""

import numpy as np

from fv.core.arrays import Values
from fv.core.errors import choose
from fv.correlations.base import correlation

INLET_SHAPES = {
    "re-entrant": (1766.0, 276.0, -0.955),
    "square-edged": (2617.0, 207.0, -0.950),
    "bell-mouth": (6628.0, 237.0, -0.980),
}
"""The constants a, b and c of the transition, by the shape of the tube's inlet."""


def _turbulent(reynolds: Values, prandtl: Values, distance: Values, ratio: Values) -> Values:
    return 0.023 * reynolds**0.8 * prandtl**0.385 * distance**-0.0054 * ratio**0.14


@correlation(
    source="Ghajar and Tam (1994)",
    valid={"reynolds": (7000, 49000), "prandtl": (4, 34), "distance": (3, 192)},
)
def ghajar_tam(
    reynolds: Values, prandtl: Values, distance: Values, viscosity_ratio: Values = 1.0
) -> Values:
    """Return the local Nusselt number of developing turbulent flow (Ghajar and Tam 1994).

        Nu = 0.023 Re^0.8 Pr^0.385 (x/D)^−0.0054 (μb/μw)^0.14

    Parameters
    ----------
    reynolds : float or array
        The Reynolds number, based on the diameter.
    prandtl : float or array
        The Prandtl number.
    distance : float or array
        The distance from the start of heating, x/D.
    viscosity_ratio : float or array, optional
        The viscosity at the bulk temperature divided by that at the wall, μb/μw.

    Returns
    -------
    float or array
        The Nusselt number, based on the diameter.

    Examples
    --------
    >>> round(ghajar_tam(1e4, 7.0, 50.0), 2)
    75.49
    """
    return _turbulent(reynolds, prandtl, distance, viscosity_ratio)


def ghajar_tam_laminar(graetz: Values, rayleigh: Values, viscosity_ratio: Values = 1.0) -> Values:
    """Return Nu of mixed laminar convection (Ghajar and Tam 1994). Gz = Re Pr D/x, and Ra = Gr Pr.

    Nu = 1.24 [Gz + 0.025 Ra^0.75]^(1/3) (μb/μw)^0.14
    """
    return 1.24 * (graetz + 0.025 * rayleigh**0.75) ** (1 / 3) * viscosity_ratio**0.14


@correlation(
    source="Tam and Ghajar (2006)",
    valid={
        "reynolds": (1600, 11100),
        "prandtl": (5, 77),
        "distance": (3, 192),
        "grashof": (4000, 250000),
    },
)
def tam_ghajar(
    reynolds: Values,
    prandtl: Values,
    distance: Values,
    grashof: Values,
    viscosity_ratio: Values = 1.0,
    inlet: str = "square-edged",
) -> Values:
    """Return the local Nusselt number of transitional flow (Tam and Ghajar 2006).

        Nu = Nul + {exp[(a − Re)/b] + Nut^c}^c
        Nul = 1.24 [Re Pr D/x + 0.025 (Gr Pr)^0.75]^(1/3) (μb/μw)^0.14

    Nul is that of mixed laminar convection, and Nut is from `ghajar_tam`. The valid ranges span
    those of the three inlets.

    Parameters
    ----------
    reynolds : float or array
        The Reynolds number, based on the diameter.
    prandtl : float or array
        The Prandtl number.
    distance : float or array
        The distance from the start of heating, x/D.
    grashof : float or array
        The Grashof number, based on the diameter.
    viscosity_ratio : float or array, optional
        The viscosity at the bulk temperature divided by that at the wall, μb/μw.
    inlet : str, optional
        The shape of the inlet, which selects a, b and c: "re-entrant", "square-edged" or
        "bell-mouth".

    Returns
    -------
    float or array
        The Nusselt number, based on the diameter.

    Examples
    --------
    >>> round(float(tam_ghajar(4000.0, 20.0, 90.0, 5e4)), 2)
    49.6
    """
    a, b, c = INLET_SHAPES[choose(inlet, INLET_SHAPES, "inlet")]
    turbulent = _turbulent(reynolds, prandtl, distance, viscosity_ratio)
    laminar = ghajar_tam_laminar(reynolds * prandtl / distance, grashof * prandtl, viscosity_ratio)
    return laminar + (np.exp((a - reynolds) / b) + turbulent**c) ** c
