"""Correlates the friction of a fluid that thins with shear."""

import math

from fv.correlations.base import correlation


@correlation(
    source="Dodge and Metzner (1959)", valid={"reynolds": (2900, 36000), "index": (0.36, 1.0)}
)
def dodge_metzner(reynolds: float, index: float) -> float:
    """Return the friction factor of turbulent flow in a smooth tube (Dodge and Metzner 1959).

        1/√F = (4/n^0.75) log10(Re F^(1 − n/2)) − 0.4/n^1.2,  F = f/4

    Parameters
    ----------
    reynolds : float
        The Reynolds number of Metzner and Reed.
    index : float
        The flow index n, which is that of a power law.

    Returns
    -------
    float
        The Darcy friction factor f.

    Examples
    --------
    >>> round(dodge_metzner(1e4, 1.0), 4), round(dodge_metzner(1e4, 0.6), 4)
    (0.0309, 0.0221)
    """
    from scipy.optimize import brentq

    def excess(logarithm: float) -> float:
        """The left side less the right, where 1/√F has this natural logarithm."""
        power = math.log10(reynolds) - (2 - index) * logarithm / math.log(10)
        return math.exp(logarithm) - 4 / index**0.75 * power + 0.4 / index**1.2

    return 4 * math.exp(-2 * brentq(excess, -300.0, 20.0, xtol=1e-13))
