"""Solves banded linear systems with LAPACK's LU factorisation."""

import numpy as np
from scipy.linalg import lapack

from fv.core.arrays import Array


def band_storage(size: int, lower: int, upper: int) -> Array:
    """Return zeros in which entry (row, column) is `[column, lower + upper + row − column]`."""
    return np.zeros((size, 2 * lower + upper + 1))


class BandedFactors:
    """Factorises `band_storage` in place, and then solves with it any number of times."""

    def __init__(self, band: Array, lower: int, upper: int) -> None:
        self._widths = lower, upper
        self._factors, self._pivots, _ = lapack.dgbtrf(band.T, lower, upper, overwrite_ab=True)

    def solve(self, vector: Array) -> Array:
        """Solve for a vector or for the columns of a matrix. If singular, give inf or NaN."""
        return lapack.dgbtrs(self._factors, *self._widths, vector, self._pivots)[0]
