"""Finds the Jacobian of equations that reach a cell's nine neighbours, by differences.

Cells that lie three rows or columns apart share no equation, so they are changed together (Curtis,
Powell and Reid 1974). Nine evaluations then give all the derivatives with respect to one field.
"""

from collections.abc import Callable

import numpy as np

from fv.core.arrays import Array, Indices
from fv.numerics.compiled import kernel


@kernel
def _store(
    probed: Indices,
    neighbours: Indices,
    base: Array,
    net: Array,
    factor: float,
    field: int,
    blocks: Array,
) -> None:
    for cell in probed:
        for side in range(9):
            other = neighbours[cell, side]
            if other >= 0:
                for row in range(base.shape[1]):
                    blocks[other, 8 - side, row, field] = (
                        base[other, row] - net[other, row]
                    ) * factor


def probe(
    residual: Callable[[Array], Array],
    state: Array,
    scales: Array,
    difference: float,
    lines: Indices,
    neighbours: Indices,
) -> Array:
    """Return the blocks of −∂residual/∂state, with each column times its unknown's scale.

    Each unknown is changed by `difference` times its scale. `lines` holds each cell's row and
    column, and `neighbours` the 3 × 3 cells round it, or −1.
    """
    (size, fields), base = state.shape, residual(state).copy()
    blocks, colours, trial = np.zeros((size, 9, fields, fields)), lines % 3 @ [3, 1], state.copy()
    for colour in range(9):
        probed = np.flatnonzero(colours == colour)
        for field in range(fields):
            trial[probed, field] += difference * scales[probed, field]
            _store(probed, neighbours, base, residual(trial), 1 / difference, field, blocks)
            trial[probed, field] = state[probed, field]
    return blocks
