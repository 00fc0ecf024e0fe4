"""Correlates single-phase friction and convection, by `fluids` and `ht` where they can."""

import math

import numpy as np

from fv.core.arrays import Array
from fv.correlations.base import correlation

LAMINAR_REYNOLDS, TURBULENT_REYNOLDS = 2300.0, 4000.0


@correlation(source="Colebrook (1939)", valid={"reynolds": (4000, 1e8)})
def colebrook(reynolds: float, relative_roughness: float = 0.0) -> float:
    """Return the friction factor of turbulent flow in a tube, after Colebrook (1939).

        1/√f = −2 log10(ε/(3.7 D) + 2.51/(Re √f))

    Parameters
    ----------
    reynolds : float
        The Reynolds number, based on the diameter.
    relative_roughness : float, optional
        The roughness divided by the diameter, ε/D.

    Returns
    -------
    float
        The Darcy friction factor.

    Examples
    --------
    >>> round(colebrook(1e5, 1e-4), 5)
    0.01851
    """
    import fluids

    return float(fluids.Clamond(reynolds, relative_roughness))


def filonenko(reynolds: float) -> float:
    """Return the Darcy friction factor of a smooth tube (Filonenko 1954), (0.79 ln Re − 1.64)⁻²."""
    return (0.79 * math.log(reynolds) - 1.64) ** -2


@correlation(source="Gnielinski (1976)", valid={"reynolds": (2300, 5e6), "prandtl": (0.5, 2000)})
def gnielinski(reynolds: float, prandtl: float) -> float:
    """Return the Nusselt number of developed turbulent flow in a tube (Gnielinski 1976).

        Nu = (f/8)(Re − 1000) Pr / [1 + 12.7 √(f/8) (Pr^(2/3) − 1)],  f = (0.79 ln Re − 1.64)⁻²

    Parameters
    ----------
    reynolds : float
        The Reynolds number, based on the diameter.
    prandtl : float
        The Prandtl number.

    Returns
    -------
    float
        The Nusselt number, based on the diameter.

    Examples
    --------
    >>> round(gnielinski(1e4, 7.0), 2)
    79.49
    """
    import ht

    return float(ht.turbulent_Gnielinski(reynolds, prandtl, filonenko(reynolds)))


@correlation(source="Gnielinski (2009)", valid={"reynolds": (1e4, 1e6), "prandtl": (0.6, 1000)})
def gnielinski_annulus(reynolds: float, prandtl: float, diameter_ratio: float) -> float:
    """Return the Nusselt number of developed turbulent flow in an annulus (Gnielinski 2009).

        Nu = 0.75 a^−0.17 (f/8) Re Pr / [k1 + 12.7 √(f/8) (Pr^(2/3) − 1)]
        k1 = 1.07 + 900/Re − 0.63/(1 + 10 Pr),  f = (1.8 log10 Re* − 1.5)⁻²
        Re* = Re [(1 + a²) ln a + 1 − a²] / [(1 − a)² ln a]

    The inner wall passes heat, and the outer wall is insulated.

    Parameters
    ----------
    reynolds : float
        The Reynolds number, based on the hydraulic diameter.
    prandtl : float
        The Prandtl number.
    diameter_ratio : float
        The inner diameter divided by the outer, a.

    Returns
    -------
    float
        The Nusselt number of the inner wall, based on the hydraulic diameter.

    Examples
    --------
    >>> round(gnielinski_annulus(2e4, 7.0, 0.5), 1)
    134.6
    """
    a = diameter_ratio
    modified = reynolds * ((1 + a * a) * math.log(a) + 1 - a * a) / ((1 - a) ** 2 * math.log(a))
    eighth = (1.8 * math.log10(modified) - 1.5) ** -2 / 8
    k1 = 1.07 + 900 / reynolds - 0.63 / (1 + 10 * prandtl)
    tube = eighth * reynolds * prandtl / (k1 + 12.7 * math.sqrt(eighth) * (prandtl ** (2 / 3) - 1))
    return 0.75 * a**-0.17 * tube


def inverse_turbulent_prandtl(peclet: Array, far: float = 0.85) -> Array:
    """Return 1/Prt after Kays and Crawford (1993), with Pe = Pr νt/ν and C = 0.3.

    1/Prt = 1/(2 Pr∞) + C Pe/√Pr∞ − (C Pe)² [1 − exp(−1/(C Pe √Pr∞))]

    Pr∞ is the turbulent Prandtl number `far` from a wall.
    """
    x = 1 / np.clip(0.3 * np.sqrt(far) * peclet, 1e-9, 1e6)
    return (0.5 + (x + np.expm1(-x)) / (x * x)) / far
