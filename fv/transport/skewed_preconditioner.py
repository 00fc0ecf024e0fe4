"""Inverts a transport operator on a grid whose sloping lines couple each cell to nine."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array
from fv.numerics import cell_solver
from fv.numerics.dissection import dissect, neighbours_in
from fv.numerics.multifrontal import MultifrontalLU
from fv.numerics.probing import probe
from fv.transport.operators import Preconditioner

_PLANES = [
    cell_solver.BEFORE,
    cell_solver.INNER,
    cell_solver.OWN,
    cell_solver.OUTER,
    cell_solver.AFTER,
]
_SIDES = [1, 3, 4, 5, 7]  # These are their places among a cell's 3 × 3 neighbours.


class SkewedPreconditioner(Preconditioner):
    """The exact factors of an operator on the `active` cells, plus their linear `skew_outflow`."""

    def __init__(
        self,
        active: NDArray[np.bool_],
        skew_outflow: Callable[[Array], Array],
        threshold: float,
        *,
        periodic: bool = False,
    ) -> None:
        super().__init__(direct=True, threshold=threshold)
        self._active, self._skew_outflow = active, skew_outflow
        self._lines, self._neighbours = neighbours_in(active, periodic=periodic)
        self._factors = MultifrontalLU(dissect(self._lines, self._neighbours), 1)

    def _block(self, column: Array) -> Array:
        values = np.zeros(self._active.shape)
        values[self._active] = column[:, 0]
        return values

    def factorise(self, diagonal: Array, second_order: Array | None = None) -> None:
        """Factorise the assembled operator, plus this diagonal. It takes no `second_order`."""
        zeros, active = np.zeros((len(self._lines), 1)), self._active
        blocks = probe(
            lambda values: -self._skew_outflow(self._block(values))[active, None],
            *(zeros, zeros + 1, 1.0, self._lines, self._neighbours),
        )
        for plane, side in zip(_PLANES, _SIDES, strict=True):
            blocks[:, side, 0, 0] += self._stencil[plane][active]
        blocks[:, 4, 0, 0] += diagonal[active]
        self._factors.factorise(blocks)

    def solve(self, imbalance: Array) -> Array:
        """Return the change in each cell that removes this net inflow."""
        return self._block(self._factors.solve(imbalance[self._active, None]))
