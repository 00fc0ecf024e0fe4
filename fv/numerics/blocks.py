"""Solves block-tridiagonal systems whose blocks are dense, with `size` rows and columns.

`blocks[j, BELOW | DIAGONAL | ABOVE]` couples row j to the unknowns j − 1, j and j + 1. The first
BELOW couples to nothing, and serves as scratch space. Vectors are indexed `[unknown, j]`.
"""

from fv.core.arrays import Array
from fv.numerics.compiled import large_routine, routine

BELOW, DIAGONAL, ABOVE = 0, 1, 2
MAX_SIZE = 6  # Each routine states this bound, so that the compiler unrolls its loops.


@routine
def _invert(block: Array, size: int, inverse: Array) -> None:
    """Invert a block by Gauss-Jordan elimination with scaled pivoting, which destroys it."""
    size = min(size, MAX_SIZE)
    for row in range(size):
        largest = 0.0
        for column in range(size):
            largest = max(largest, abs(block[row, column]))
        for column in range(size):
            block[row, column] /= largest
            inverse[row, column] = 1.0 / largest if row == column else 0.0
    for step in range(size):
        pivot = step
        for row in range(step + 1, size):
            if abs(block[row, step]) > abs(block[pivot, step]):
                pivot = row
        scale = 1.0 / block[pivot, step]
        for column in range(size):
            left, right = block[pivot, column] * scale, inverse[pivot, column] * scale
            block[pivot, column] = block[step, column]
            inverse[pivot, column] = inverse[step, column]
            block[step, column], inverse[step, column] = left, right
        for row in range(size):
            if row != step:
                factor = block[row, step]
                for column in range(size):
                    block[row, column] -= factor * block[step, column]
                    inverse[row, column] -= factor * inverse[step, column]


@large_routine
def factorise(blocks: Array, size: int) -> None:
    """Factorise in place. DIAGONAL becomes the pivot's inverse, and ABOVE is multiplied by it."""
    size = min(size, MAX_SIZE)
    work = blocks[0, BELOW]
    for j in range(blocks.shape[0]):
        for row in range(size):
            for column in range(size):
                total = blocks[j, DIAGONAL, row, column]
                if j > 0:
                    for k in range(size):
                        total -= blocks[j, BELOW, row, k] * blocks[j - 1, ABOVE, k, column]
                work[row, column] = total
        _invert(work, size, blocks[j, DIAGONAL])
        for column in range(size):
            for row in range(size):
                work[0, row] = blocks[j, ABOVE, row, column]
            for row in range(size):
                total = 0.0
                for k in range(size):
                    total += blocks[j, DIAGONAL, row, k] * work[0, k]
                blocks[j, ABOVE, row, column] = total


@routine
def substitute(blocks: Array, size: int, vector: Array) -> None:
    """Overwrite the right-hand side with the solution, given factorised blocks."""
    size = min(size, MAX_SIZE)
    count, work = blocks.shape[0], blocks[0, BELOW, 0]
    for j in range(count):
        for row in range(size):
            total = vector[row, j]
            if j > 0:
                for k in range(size):
                    total -= blocks[j, BELOW, row, k] * vector[k, j - 1]
            work[row] = total
        for row in range(size):
            total = 0.0
            for k in range(size):
                total += blocks[j, DIAGONAL, row, k] * work[k]
            vector[row, j] = total
    for j in range(count - 2, -1, -1):
        for row in range(size):
            total = vector[row, j]
            for k in range(size):
                total -= blocks[j, ABOVE, row, k] * vector[k, j + 1]
            vector[row, j] = total
