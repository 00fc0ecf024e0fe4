"""An approximate inverse of a transport operator on the cells of a (z, r) grid.

Sweeps of radial lines solve convection, at second order, and all that is local along the axis.
The first-order operator does the rest: by multigrid on pairs of rows, at a cost linear in the
cells, or by a direct solve.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fv.core.arrays import Array
from fv.numerics.banded import BandedFactors, band_storage
from fv.numerics.compiled import kernel

# A stencil has a plane for each neighbour; FAR ones lie two rows away.
INNER, OUTER, FAR_BEFORE, BEFORE, OWN, AFTER, FAR_AFTER = range(7)
_TURNED = [BEFORE, AFTER, FAR_BEFORE, INNER, OWN, OUTER, FAR_AFTER]  # with rows for columns
_WIDEST_BAND = 48
_FEW_ROWS = 32  # which multigrid solves directly


def _offsets(columns: int) -> dict[int, int]:
    radial = {INNER: -1, OUTER: 1} if columns > 1 else {}
    return radial | {BEFORE: -columns, OWN: 0, AFTER: columns}


def _diagonal(plane: Array, offset: int) -> Array:
    return plane.ravel()[max(-offset, 0) : plane.size - max(offset, 0)]


def _factorise(stencil: Array) -> Any:
    """LU factors, with a method `solve`, for the cells in the order of their rows."""
    size, width = stencil[OWN].size, stencil.shape[2]
    diagonals = {
        offset: _diagonal(stencil[plane], offset) for plane, offset in _offsets(width).items()
    }
    if width > _WIDEST_BAND:
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import splu

        matrix = diags_array(list(diagonals.values()), offsets=list(diagonals), format="csc")
        return splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0)
    band = band_storage(size, width, width)
    for offset, values in diagonals.items():
        band[max(offset, 0) : size + min(offset, 0), 2 * width - offset] = values
    return BandedFactors(band, width, width)


def inverse(stencil: Array) -> Callable[[Array], Array]:
    """Of a stencil without FAR neighbours. A third axis may hold several right-hand sides.

    Its band is as narrow as the grid's shorter side.
    """
    if stencil.shape[1] < stencil.shape[2]:
        turned = inverse(stencil[_TURNED].swapaxes(1, 2))
        return lambda vector: turned(vector.swapaxes(0, 1)).swapaxes(0, 1)
    factors = _factorise(stencil)
    return lambda vector: factors.solve(vector.reshape(-1, *vector.shape[2:])).reshape(vector.shape)


@kernel
def _find_pivots(stencil: Array, pivots: Array) -> None:
    """The inverted pivots of each radial line's own tridiagonal matrix."""
    for i in range(pivots.shape[0]):
        last = 0.0
        for j in range(pivots.shape[1]):
            pivot = pivots[i, j] = 1.0 / (stencil[OWN, i, j] - stencil[INNER, i, j] * last)
            last = stencil[OUTER, i, j] * pivot


@kernel
def _sweep(
    stencil: Array, pivots: Array, vector: Array, padded: Array, left: Array, ways: int
) -> None:
    """Gauss-Seidel passes over the radial lines: the last goes forward, and the one before back.

    With no `ways`, only what is `left` of the vector is found. `padded` is the solution, with two
    empty rows and one empty column on each side.
    """
    rows, columns = vector.shape
    for count in range(1 - rows if ways > 1 else 0, rows):
        i = abs(count)
        for j in range(columns):
            total = (
                stencil[INNER, i, j] * padded[i + 2, j]
                + stencil[OUTER, i, j] * padded[i + 2, j + 2]
            )
            for row in range(5):
                total += stencil[FAR_BEFORE + row, i, j] * padded[i + row, j + 1]
            left[i, j] = vector[i, j] - total
        if ways > 0:
            last = 0.0
            for j in range(columns):
                pivot = pivots[i, j]
                last = left[i, j] = left[i, j] * pivot - stencil[INNER, i, j] * pivot * last
            last = 0.0
            for j in range(columns - 1, -1, -1):
                last = left[i, j] - stencil[OUTER, i, j] * pivots[i, j] * last
                padded[i + 2, j + 1] += last


def _sums_of_pairs(values: Array) -> Array:
    """Of the rows, which are the last axis but one. A last odd row stays alone."""
    sums = values[..., ::2, :].copy()
    sums[..., : values.shape[-2] // 2, :] += values[..., 1::2, :]
    return sums


def _paired(stencil: Array) -> Array:
    """The first-order stencil of pairs of rows. A last odd row stays alone."""
    starts = np.arange(0, stencil.shape[1], 2)
    ends = np.minimum(starts + 1, stencil.shape[1] - 1)
    coarse = _sums_of_pairs(stencil)
    total = coarse[BEFORE] + coarse[OWN] + coarse[AFTER]
    coarse[BEFORE], coarse[AFTER] = stencil[BEFORE, starts], stencil[AFTER, ends]
    # The centres are now twice as far apart, which halves conduction but not convection.
    half = np.maximum(coarse[AFTER, :-1], coarse[BEFORE, 1:]) / 2
    coarse[AFTER, :-1] -= half
    coarse[BEFORE, 1:] -= half
    coarse[OWN] = total - coarse[BEFORE] - coarse[AFTER]
    return coarse


class CellSolver:
    """`upgrade` is what second order adds to the `stencil`, if anything."""

    def __init__(self, stencil: Array, upgrade: Array | None = None, *, direct: bool) -> None:
        self._exact = direct and upgrade is None
        self._inverse = self._coarser = None
        if direct:
            self._inverse = inverse(stencil)
        else:
            coarse = _paired(stencil)
            self._coarser = CellSolver(coarse, direct=coarse.shape[1] <= _FEW_ROWS)
        if not self._exact:
            self._stencil = stencil if upgrade is None else stencil + upgrade
            self._pivots = np.empty(stencil.shape[1:])
            _find_pivots(self._stencil, self._pivots)

    def solve(self, vector: Array, cycles: int = 1) -> Array:
        """The solution, or an approximation of it that each further cycle improves."""
        if self._exact and self._inverse:
            return self._inverse(vector)
        rows, columns = vector.shape
        padded, left = np.zeros((rows + 4, columns + 2)), np.empty((rows, columns))
        solution = padded[2:-2, 1:-1]
        sweep = partial(_sweep, self._stencil, self._pivots, vector, padded, left)
        if not self._inverse:
            sweep(1)
        for _ in range(cycles):
            sweep(0)
            if self._inverse:
                solution += self._inverse(left)
            elif self._coarser:
                solution += np.repeat(self._coarser.solve(_sums_of_pairs(left)), 2, axis=0)[:rows]
            sweep(2)
        return solution
