"""Correlates the shell side of a bank of tubes, and finds the mean temperature difference."""

import numpy as np

from fv.core.arrays import Array, Values
from fv.correlations.base import correlation


@correlation(source="Zukauskas (1972)", valid={"reynolds": (1, 2e6), "prandtl": (0.7, 500)})
def zukauskas(reynolds: float, prandtl: float, rows: int, wall_prandtl: float) -> float:
    """Return the mean Nusselt number of an in-line tube bank in cross-flow (Zukauskas 1972).

        Nu = C Cn Re^m Pr^0.36 (Pr/Prw)^(1/4)

    C and m depend on Re. From Re = 1000 to 200 000 they are 0.27 and 0.63. Cn is the correction for
    a bank of few rows.

    Parameters
    ----------
    reynolds : float
        The Reynolds number, based on the tubes' outer diameter and the velocity between them.
    prandtl : float
        The Prandtl number.
    rows : int
        The number of rows of tubes along the flow.
    wall_prandtl : float
        The Prandtl number Prw at the wall's temperature.

    Returns
    -------
    float
        The Nusselt number, based on the tubes' outer diameter.

    Examples
    --------
    >>> round(zukauskas(1e4, 7.0, 20, 7.0), 1)
    180.1
    """
    import ht

    if 100 <= reynolds < 1000:  # ht 1.2 has the exponent 0.05 here, where its own text has 0.5.
        few_rows = ht.Zukauskas_tube_row_correction(rows, staggered=False)
        return 0.52 * few_rows * reynolds**0.5 * prandtl**0.36 * (prandtl / wall_prandtl) ** 0.25
    return float(ht.Nu_Zukauskas_Bejan(reynolds, prandtl, rows, 1.0, 1.0, wall_prandtl))


def log_mean(first: Values, second: Values) -> Array:
    """Return the logarithmic mean of two temperature differences that have the same sign."""
    excess = first / second - 1
    alike = np.abs(excess) < 1e-9
    return second * np.where(alike, 1.0, excess / np.log1p(np.where(alike, 1.0, excess)))
