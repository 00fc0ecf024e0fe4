"""Finds the Jacobian of equations that reach a cell's nine neighbours, by differences.

Cells that lie three rows or columns apart share no equation, so they are changed together (Curtis,
Powell and Reid 1974). Nine evaluations then give all the derivatives with respect to one field.
"""

from collections.abc import Callable

import numpy as np

from fv.core.arrays import Array, Indices
from fv.numerics.compiled import kernel
from fv.numerics.dissection import is_ring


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


def _colours(lines: Indices, neighbours: Indices) -> Indices:
    """Return a number for each cell, which it shares only with cells three or more lines away."""
    rows = lines[:, 0]
    # A ring closes with as many groups of four rows as its length leaves over.
    fours = 4 * ((rows[-1] + 1) % 3) * is_ring(neighbours)
    return 3 * np.where(rows < fours, rows % 4, (rows - fours) % 3) + lines[:, 1] % 3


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
    blocks, trial = np.zeros((size, 9, fields, fields)), state.copy()
    colours = _colours(lines, neighbours)
    for colour in range(colours.max() + 1):
        probed = np.flatnonzero(colours == colour)
        for field in range(fields):
            trial[probed, field] += difference * scales[probed, field]
            _store(probed, neighbours, base, residual(trial), 1 / difference, field, blocks)
            trial[probed, field] = state[probed, field]
    return blocks
