"""Inverts a wide stencil on a (z, r) grid approximately, at a cost linear in the cells.

Downstream sweeps of radial lines remove the error that varies quickly across the stream. What
they leave is smooth in r, and a direct solve on a few radial splines removes that.

`stencil[i, a, j, b]` couples node (i, j) to node (i + a − UPSTREAM, j + b − RADIAL).
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fv.core.arrays import Array
from fv.numerics.banded import BandedFactors, band_storage
from fv.numerics.compiled import kernel

UPSTREAM, DOWNSTREAM, RADIAL = 3, 2, 2
AXIAL_WIDTH, RADIAL_WIDTH = UPSTREAM + DOWNSTREAM + 1, 2 * RADIAL + 1
_DEGREE = 3
_GROUP = 8  # The products of this many splines with their neighbours are formed together.


def _spline_basis(faces: Array, intervals: int) -> Array:
    """Return cubic B-splines with no value or slope at the ends, at the interior faces."""
    breaks = faces[np.linspace(0, faces.size - 1, intervals + 1).round().astype(int)]
    knots = np.pad(breaks, _DEGREE, mode="edge")
    r = faces[1:-1, None]
    basis = ((knots[:-1] <= r) & (r < knots[1:])).astype(float)
    for degree in range(1, _DEGREE + 1):  # Cox-de Boor
        span = knots[degree:] - knots[:-degree]
        rising = (r - knots[:-degree]) / np.where(span > 0, span, 1.0)
        basis = rising[:, :-1] * basis[:, :-1] + (1 - rising[:, 1:]) * basis[:, 1:]
    return np.ascontiguousarray(basis[:, 2:-2])


@kernel
def _factorise_lines(factors: Array) -> None:
    """Factorise each line's own pentadiagonal block in place, with the pivots inverted."""
    nodes = factors.shape[1]
    for i in range(factors.shape[0]):
        for j in range(nodes):
            pivot = factors[i, j, RADIAL] = 1.0 / factors[i, j, RADIAL]
            for down in range(1, min(RADIAL + 1, nodes - j)):
                factor = factors[i, j + down, RADIAL - down] * pivot
                factors[i, j + down, RADIAL - down] = factor
                for right in range(RADIAL + 1, RADIAL_WIDTH):
                    factors[i, j + down, right - down] -= factor * factors[i, j, right]


@kernel
def _sweep(
    stencil: Array,
    factors: Array,
    padded: Array,
    vector: Array,
    defect: Array,
    solving: bool,
    first: int,
    stop: int,
) -> None:
    """Make one downstream Gauss-Seidel pass over the radial lines, or only find the `defect`.

    Only the stencil's lines from `first` up to `stop` are used.
    """
    lines, nodes = vector.shape
    for i in range(lines):
        for j in range(nodes):
            defect[i, j] = vector[i, j]
        for a in range(first, stop):
            for j in range(nodes):
                part = 0.0
                for b in range(RADIAL_WIDTH):
                    part += stencil[i, a, j, b] * padded[i + a, j + b]
                defect[i, j] -= part
        if solving:
            near = far = 0.0
            for j in range(nodes):
                near, far = defect[i, j] - factors[i, j, 0] * far - factors[i, j, 1] * near, near
                defect[i, j] = near
            near = far = 0.0
            for j in range(nodes - 1, -1, -1):
                total = (
                    defect[i, j]
                    - factors[i, j, RADIAL + 2] * far
                    - factors[i, j, RADIAL + 1] * near
                )
                near, far = total * factors[i, j, RADIAL], near
                padded[i + UPSTREAM, j + RADIAL] += near


class Splines:
    """A radial basis, and the products of those of its splines that a stencil couples."""

    def __init__(self, faces: Array, intervals: int) -> None:
        self.basis = basis = _spline_basis(faces, intervals)
        near = sliding_window_view(np.pad(basis, ((RADIAL, RADIAL), (0, 0))), RADIAL_WIDTH, axis=0)
        self._tests, self._trials = np.nonzero(np.abs(basis).T @ np.abs(near).sum(axis=2))
        # A product is zero on all but a few nodes, so each group of them keeps only its own.
        self._groups: list[tuple[slice, Array]] = []
        for first in range(0, basis.shape[1], _GROUP):
            pairs = (first <= self._tests) & (self._tests < first + _GROUP)
            tests, trials = self._tests[pairs], self._trials[pairs]
            used = np.flatnonzero(basis[:, tests].any(axis=1))
            nodes = slice(used[0], used[-1] + 1)
            products = basis[nodes, tests, None] * near[nodes, trials]
            entries = slice(nodes.start * RADIAL_WIDTH, nodes.stop * RADIAL_WIDTH)
            self._groups.append((entries, products.transpose(0, 2, 1).reshape(-1, tests.size)))

    def project(self, stencil: Array) -> BandedFactors:
        """Return the LU factors of the Galerkin product basisᵀ · stencil · basis."""
        lines, count = len(stencil), self.basis.shape[1]
        rows = stencil.reshape(lines * AXIAL_WIDTH, -1)
        entries = np.hstack([rows[:, own] @ products for own, products in self._groups])
        bandwidth = int(np.abs(self._tests - self._trials).max())
        lower, upper = UPSTREAM * count + bandwidth, DOWNSTREAM * count + bandwidth
        band = band_storage(lines * count, lower, upper)
        places = self._trials * (band.shape[1] - 1) + self._tests + lower + upper
        for shift in range(-min(UPSTREAM, lines), min(DOWNSTREAM, lines) + 1):
            first, last = max(-shift, 0), min(lines, lines - shift)
            own = entries[shift + UPSTREAM :: AXIAL_WIDTH][first:last]
            band.reshape(lines, -1)[first + shift : last + shift, places - shift * count] = own
        return BandedFactors(band, lower, upper)


def _padded(vector: Array) -> Array:
    """Return zeros for a solution, and for the neighbours that the stencil has beyond it."""
    return np.zeros((vector.shape[0] + AXIAL_WIDTH - 1, vector.shape[1] + RADIAL_WIDTH - 1))


class TwoLevel:
    """Holds the factors of the lines and of the splines, for one stencil."""

    def __init__(self, stencil: Array, splines: Splines) -> None:
        self._stencil, self._basis = stencil, splines.basis
        self._lines = stencil[:, UPSTREAM].copy()
        _factorise_lines(self._lines)
        self._coarse = splines.project(stencil)

    def _run_sweep(
        self,
        padded: Array,
        vector: Array,
        first: int = 0,
        stop: int = AXIAL_WIDTH,
        *,
        solving: bool,
    ) -> Array:
        defect = np.empty(vector.shape)
        _sweep(self._stencil, self._lines, padded, vector, defect, solving, first, stop)
        return defect

    def residual(self, vector: Array, solution: Array, first: int) -> Array:
        """Return the residual of a longer solution, at whose line `first` this stencil starts."""
        near = solution[max(first - UPSTREAM, 0) : first + len(vector) + DOWNSTREAM]
        padded = _padded(vector)
        padded[max(UPSTREAM - first, 0) :][: len(near), RADIAL:-RADIAL] = near
        return self._run_sweep(padded, vector, solving=False)

    def solve(self, vector: Array) -> Array:
        """Return an approximate solution: a sweep, a solve on the splines, and another sweep."""
        padded = _padded(vector)
        solution = padded[UPSTREAM:-DOWNSTREAM, RADIAL:-RADIAL]
        # From zero, a pass meets only the lines upstream, and leaves what those downstream add.
        self._run_sweep(padded, vector, stop=UPSTREAM, solving=True)
        defect = self._run_sweep(padded, np.zeros(vector.shape), first=UPSTREAM + 1, solving=False)
        coarse = defect @ self._basis
        solution += self._coarse.solve(coarse.ravel()).reshape(coarse.shape) @ self._basis.T
        self._run_sweep(padded, vector, solving=True)
        return solution
