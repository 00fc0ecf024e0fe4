"""Heat exchangers: the shell side of a bank of tubes, and the mean temperature difference."""

import numpy as np

from fv.core.arrays import Array, Values
from fv.correlations.base import correlation


@correlation(source="Zukauskas (1972)", valid={"reynolds": (1, 2e6), "prandtl": (0.7, 500)})
def zukauskas(reynolds: float, prandtl: float, rows: int, wall_prandtl: float) -> float:
    """Mean Nusselt number of an in-line bank of tubes in cross flow.

    Nu = C Cn Re^m Pr^0.36 (Pr/Prw)^(1/4), with C = 0.27 and m = 0.63 from Re = 1000 to 200 000

    Re and Nu are on the tubes' outside diameter, and Re on the velocity between them. Cn is the
    factor for a bank of few rows.
    """
    import ht

    if 100 <= reynolds < 1000:  # ht 1.2 has the exponent 0.05 here, where its own text has 0.5.
        few_rows = ht.Zukauskas_tube_row_correction(rows, staggered=False)
        return 0.52 * few_rows * reynolds**0.5 * prandtl**0.36 * (prandtl / wall_prandtl) ** 0.25
    return float(ht.Nu_Zukauskas_Bejan(reynolds, prandtl, rows, 1.0, 1.0, wall_prandtl))


def log_mean(first: Values, second: Values) -> Array:
    """The logarithmic mean of two temperature differences of one sign."""
    excess = first / second - 1
    alike = np.abs(excess) < 1e-9
    return second * np.where(alike, 1.0, excess / np.log1p(np.where(alike, 1.0, excess)))
