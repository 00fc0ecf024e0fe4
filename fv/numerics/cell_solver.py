"""Inverts a transport operator on the cells of a (z, r) grid, exactly or approximately.

Gauss-Seidel sweeps over radial lines solve convection, at second order, and all that is local along
the axis. The first-order operator removes the remaining error, either by a direct solve or by
multigrid on pairs of rows, whose cost is linear in the number of cells.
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
_TRANSPOSED = [BEFORE, AFTER, FAR_BEFORE, INNER, OWN, OUTER, FAR_AFTER]  # It swaps z and r.
_WIDEST_BAND = 48
_COARSEST_ROWS = 32  # Multigrid solves so few rows directly.


def _offsets(columns: int) -> dict[int, int]:
    radial = {INNER: -1, OUTER: 1} if columns > 1 else {}
    return radial | {BEFORE: -columns, OWN: 0, AFTER: columns}


def _diagonal(plane: Array, offset: int) -> Array:
    return plane.ravel()[max(-offset, 0) : plane.size - max(offset, 0)]


def _factorise(stencil: Array) -> Any:
    """Return LU factors, with a method `solve`, for the cells in the order of their rows."""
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
    """Return a function that solves with a stencil that has no FAR neighbours.

    Its argument may hold several right-hand sides along a third axis. The cells are ordered so that
    the band is as narrow as the grid's shorter side.
    """
    if stencil.shape[1] < stencil.shape[2]:
        transposed = inverse(stencil[_TRANSPOSED].swapaxes(1, 2))
        return lambda vector: transposed(vector.swapaxes(0, 1)).swapaxes(0, 1)
    factors = _factorise(stencil)
    return lambda vector: factors.solve(vector.reshape(-1, *vector.shape[2:])).reshape(vector.shape)


@kernel
def _find_pivots(stencil: Array, pivots: Array) -> None:
    """Find the inverted pivots of each radial line's own tridiagonal matrix."""
    for i in range(pivots.shape[0]):
        last = 0.0
        for j in range(pivots.shape[1]):
            pivot = pivots[i, j] = 1.0 / (stencil[OWN, i, j] - stencil[INNER, i, j] * last)
            last = stencil[OUTER, i, j] * pivot


@kernel
def _sweep(
    stencil: Array, pivots: Array, vector: Array, padded: Array, residual: Array, passes: int
) -> None:
    """Make Gauss-Seidel passes over the radial lines: one forward, or one back and one forward.

    With no `passes`, only the `residual` is found. `padded` is the solution, with two empty rows
    and one empty column on each side.
    """
    rows, columns = vector.shape
    for count in range(1 - rows if passes > 1 else 0, rows):
        i = abs(count)
        for j in range(columns):
            total = (
                stencil[INNER, i, j] * padded[i + 2, j]
                + stencil[OUTER, i, j] * padded[i + 2, j + 2]
            )
            for row in range(5):
                total += stencil[FAR_BEFORE + row, i, j] * padded[i + row, j + 1]
            residual[i, j] = vector[i, j] - total
        if passes > 0:
            last = 0.0
            for j in range(columns):
                pivot = pivots[i, j]
                last = residual[i, j] = residual[i, j] * pivot - stencil[INNER, i, j] * pivot * last
            last = 0.0
            for j in range(columns - 1, -1, -1):
                last = residual[i, j] - stencil[OUTER, i, j] * pivots[i, j] * last
                padded[i + 2, j + 1] += last


def _restrict(values: Array) -> Array:
    """Sum pairs of rows, which are the last axis but one. A last odd row stays alone."""
    sums = values[..., ::2, :].copy()
    sums[..., : values.shape[-2] // 2, :] += values[..., 1::2, :]
    return sums


def _coarsened(stencil: Array) -> Array:
    """Return the first-order stencil for pairs of rows. A last odd row stays alone."""
    starts = np.arange(0, stencil.shape[1], 2)
    ends = np.minimum(starts + 1, stencil.shape[1] - 1)
    coarse = _restrict(stencil)
    total = coarse[BEFORE] + coarse[OWN] + coarse[AFTER]
    coarse[BEFORE], coarse[AFTER] = stencil[BEFORE, starts], stencil[AFTER, ends]
    # The centres are now twice as far apart, which halves conduction but not convection.
    half = np.maximum(coarse[AFTER, :-1], coarse[BEFORE, 1:]) / 2
    coarse[AFTER, :-1] -= half
    coarse[BEFORE, 1:] -= half
    coarse[OWN] = total - coarse[BEFORE] - coarse[AFTER]
    return coarse


class CellSolver:
    """Solves with a first-order `stencil`, to which `second_order` adds a correction, if given."""

    def __init__(self, stencil: Array, second_order: Array | None = None, *, direct: bool) -> None:
        self._exact = direct and second_order is None
        self._inverse = self._coarser = None
        if direct:
            self._inverse = inverse(stencil)
        else:
            coarse = _coarsened(stencil)
            self._coarser = CellSolver(coarse, direct=coarse.shape[1] <= _COARSEST_ROWS)
        if not self._exact:
            self._stencil = stencil if second_order is None else stencil + second_order
            self._pivots = np.empty(stencil.shape[1:])
            _find_pivots(self._stencil, self._pivots)

    def solve(self, vector: Array, cycles: int = 1) -> Array:
        """Return the solution, or an approximation of it that each further cycle improves."""
        if self._exact and self._inverse:
            return self._inverse(vector)
        rows, columns = vector.shape
        padded, residual = np.zeros((rows + 4, columns + 2)), np.empty((rows, columns))
        solution = padded[2:-2, 1:-1]
        sweep = partial(_sweep, self._stencil, self._pivots, vector, padded, residual)
        if not self._inverse:
            sweep(1)
        for _ in range(cycles):
            sweep(0)
            if self._inverse:
                solution += self._inverse(residual)
            elif self._coarser:
                solution += np.repeat(self._coarser.solve(_restrict(residual)), 2, axis=0)[:rows]
            sweep(2)
        return solution
