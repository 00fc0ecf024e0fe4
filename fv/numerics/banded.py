"""LU factors of a banded matrix, with partial pivoting.

LAPACK makes them where there is much work. Elsewhere kernels do: its calls for each short column
cost more than the arithmetic, and SciPy takes as long to load it as a whole solve takes.
"""

import numpy as np

from fv.core.arrays import Array
from fv.numerics.compiled import kernel

_MUCH_WORK = 3e7  # multiplications


def band_storage(size: int, lower: int, upper: int) -> Array:
    """Zeroed storage in which entry (row, column) is `[column, lower + upper + row − column]`."""
    return np.zeros((size, 2 * lower + upper + 1))


@kernel
def _factorise(band: Array, lower: int, upper: int, swaps: Array) -> None:
    """In place, with the pivots inverted. Each row changes place with the one `swaps` below it."""
    size, diagonal, last = band.shape[0], lower + upper, 0
    for j in range(size):
        own, below, swap = band[j], min(lower, size - 1 - j), 0
        largest = abs(own[diagonal])
        for i in range(1, below + 1):
            if abs(own[diagonal + i]) > largest:
                largest, swap = abs(own[diagonal + i]), i
        swaps[j], last = swap, max(last, min(j + swap + upper, size - 1))
        inverse = 1.0 / own[diagonal + swap]
        own[diagonal + swap] = own[diagonal]
        own[diagonal] = inverse
        for column in range(j + 1, last + 1):
            other, top = band[column], diagonal + j - column
            leading = other[top + swap]
            other[top + swap] = other[top]
            other[top], factor = leading, leading * inverse
            for i in range(1, below + 1):
                other[top + i] -= factor * own[diagonal + i]


@kernel
def _substitute(band: Array, lower: int, upper: int, swaps: Array, vector: Array) -> None:
    """Overwrite the right-hand side with the solution."""
    size, diagonal = band.shape[0], lower + upper
    for j in range(size):
        other = j + int(swaps[j])
        leading = vector[other]
        vector[other] = vector[j]
        vector[j], factor = leading, leading * band[j, diagonal]
        for i in range(1, min(lower, size - 1 - j) + 1):
            vector[j + i] -= factor * band[j, diagonal + i]
    for j in range(size - 1, -1, -1):
        value = vector[j] = vector[j] * band[j, diagonal]
        for row in range(max(j - diagonal, 0), j):
            vector[row] -= value * band[j, diagonal + row - j]


class BandedFactors:
    """Factorises `band_storage` in place and solves with it any number of times."""

    def __init__(self, band: Array, lower: int, upper: int) -> None:
        self._widths, self._small = (lower, upper), len(band) * lower * upper < _MUCH_WORK
        if self._small:
            self._factors, self._pivots = band, np.empty(len(band))
            _factorise(band, lower, upper, self._pivots)
        else:
            from scipy.linalg import lapack

            self._factors, self._pivots, _ = lapack.dgbtrf(band.T, lower, upper, overwrite_ab=True)

    def solve(self, vector: Array) -> Array:
        """For a vector, or each column of a matrix. It is not finite if the matrix is singular."""
        if not self._small:
            from scipy.linalg import lapack

            return lapack.dgbtrs(self._factors, *self._widths, vector, self._pivots)[0]
        if vector.ndim > 1:
            return np.column_stack([self.solve(column) for column in vector.T])
        _substitute(self._factors, *self._widths, self._pivots, solution := vector.astype(float))
        return solution
