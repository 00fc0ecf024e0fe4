"""Factorises a matrix that couples several unknowns in each cell to those of its neighbours.

This is the multifrontal method (Duff and Reid 1983) on a nested dissection. Nearly all of its work
is products of dense matrices, which BLAS does. Pivots are chosen within a front only.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, Indices
from fv.numerics.compiled import kernel, routine
from fv.numerics.dissection import Dissection

Entries = NDArray[np.floating[Any]]


@routine
def _parts(factors: Entries, start: int, own: int, border: int) -> tuple[Entries, Entries, Entries]:
    """Return a front's inverse, its coupling to the border, and the border's coupling to it."""
    second, third = start + own * own, start + own * (own + border)
    return (
        factors[start:second].reshape(own, own),
        factors[second:third].reshape(own, border),
        factors[third : third + own * border].reshape(border, own),
    )


@routine
def _extend_add(
    target: Entries, source: Entries, into: Indices, rows: range, columns: range, size: int
) -> None:
    """Add some cells' rows and columns of a child's complement, at the positions in `into`."""
    start = columns.start
    while start < columns.stop:  # Cells that follow one another in both are added as one run.
        stop = start + 1
        while stop < columns.stop and into[stop] == into[stop - 1] + 1:
            stop += 1
        first, offset = np.uint64(start * size), np.uint64(into[start] * size)
        for cell in rows:
            for field in range(size):
                own, other = np.uint64(cell * size + field), np.uint64(into[cell] * size + field)
                for index in range(np.uint64((stop - start) * size)):
                    target[other, offset + index] += source[own, first + index]
        start = stop


@kernel
def _factorise(tree: Dissection, blocks: Entries, offsets: Indices, factors: Entries) -> None:
    size, neighbours = blocks.shape[2], tree.neighbours
    last = neighbours.shape[1] - 1
    local, into = np.zeros(tree.order.size, np.int64), np.zeros((2, tree.order.size), np.int64)
    waiting, complements = [0][:0], [factors[:0].reshape(0, 0)][:0]
    for front in range(tree.children.size):
        start, stop = tree.starts[front], tree.starts[front + 1]
        border = tree.borders[tree.border_starts[front] : tree.border_starts[front + 1]]
        own, around = (stop - start) * size, border.size * size
        inverse, response, coupling = _parts(factors, offsets[front], own, around)
        pivot, outward = np.zeros_like(inverse), np.zeros_like(response)
        coupling[:] = 0.0
        for index in range(border.size):
            local[border[index]] = index
        for place in range(start, stop):
            cell, row = tree.order[place], (place - start) * size
            for side in range(last + 1):
                other = neighbours[place, side]
                if other >= stop:
                    back, column = tree.order[other], local[other] * size
                    for i in range(size):
                        for j in range(size):
                            outward[row + i, column + j] = blocks[cell, side, i, j]
                            coupling[column + i, row + j] = blocks[back, last - side, i, j]
                elif other >= start:
                    for i in range(size):
                        for j in range(size):
                            pivot[row + i, (other - start) * size + j] = blocks[cell, side, i, j]
        first, splits = len(waiting) - tree.children[front], [0, 0]
        for number in range(tree.children[front]):
            child, source = waiting[first + number], complements[first + number]
            places = tree.borders[tree.border_starts[child] : tree.border_starts[child + 1]]
            for index in range(places.size):
                inside = places[index] < stop
                into[number, index] = places[index] - start if inside else local[places[index]]
                splits[number] += inside
            near, far = range(splits[number]), range(splits[number], places.size)
            _extend_add(pivot, source, into[number], near, near, size)
            _extend_add(outward, source, into[number], near, far, size)
            _extend_add(coupling, source, into[number], far, near, size)
        found = np.linalg.inv(pivot)
        for i in range(own):
            for j in range(own):
                inverse[i, j] = -found[i, j]
        complement = np.empty((around, around), factors.dtype)
        if around:
            np.dot(inverse, outward, response)
            np.dot(coupling, response, complement)
        for number in range(tree.children[front] - 1, -1, -1):
            source = complements.pop()
            waiting.pop()
            far = range(splits[number], source.shape[0] // size)
            _extend_add(complement, source, into[number], far, far, size)
        waiting.append(front)
        complements.append(complement)


@kernel
def _substitute(tree: Dissection, offsets: Indices, factors: Entries, vector: Entries) -> None:
    """Replace a right-hand side, which has a row for each place, by minus the solution."""
    size, fronts = vector.shape[1], tree.children.size
    flat, work = vector.reshape(vector.size), np.empty((2, vector.size), vector.dtype)
    for count in range(2 * fronts):
        front = count if count < fronts else 2 * fronts - 1 - count
        own = flat[tree.starts[front] * size : tree.starts[front + 1] * size]
        border = tree.borders[tree.border_starts[front] : tree.border_starts[front + 1]]
        inverse, response, coupling = _parts(factors, offsets[front], own.size, border.size * size)
        inside, around = work[0, : own.size], work[1, : border.size * size]
        if count < fronts:
            np.dot(inverse, own, inside)
            for i in range(own.size):
                own[i] = inside[i]
            np.dot(coupling, inside, around)
            for index in range(border.size):
                for i in range(size):
                    vector[border[index], i] += around[index * size + i]
        elif border.size:
            for index in range(border.size):
                for i in range(size):
                    around[index * size + i] = vector[border[index], i]
            np.dot(response, around, inside)
            for i in range(own.size):
                own[i] += inside[i]


@kernel
def _equilibrate(blocks: Array, scales: Array, scaled: Entries) -> None:
    """Scale each equation so that its largest coefficient is 1."""
    for cell in range(blocks.shape[0]):
        for i in range(blocks.shape[2]):
            largest = 1e-300
            for side in range(blocks.shape[1]):
                for j in range(blocks.shape[3]):
                    largest = max(largest, abs(blocks[cell, side, i, j]))
            scale = scales[cell, i] = 1.0 / largest
            for side in range(blocks.shape[1]):
                for j in range(blocks.shape[3]):
                    scaled[cell, side, i, j] = blocks[cell, side, i, j] * scale


class MultifrontalLU:
    """The factors of matrices that have `size` unknowns in each cell of one dissection."""

    def __init__(self, tree: Dissection, size: int, precision: type = np.float64) -> None:
        own, border = np.diff(tree.starts), np.diff(tree.border_starts)
        self._tree, self._offsets = (
            tree,
            np.append(0, np.cumsum(own * (own + 2 * border))) * size**2,
        )
        self._factors: Entries = np.empty(self._offsets[-1], precision)
        self._row_scales = np.empty((tree.order.size, size))

    def factorise(self, blocks: Array) -> None:
        """Factorise a matrix, or raise `numpy.linalg.LinAlgError` if it is singular or not finite.

        `blocks[cell, side]` couples a cell's equations to the unknowns of its neighbour on that
        side. The sides are listed so that reversing their order gives the opposite ones.
        """
        scaled = np.empty(blocks.shape, self._factors.dtype)
        _equilibrate(blocks, self._row_scales, scaled)
        _factorise(self._tree, scaled, self._offsets, self._factors)

    def solve(self, vector: Array) -> Array:
        """Return the solution for a right-hand side that has a row for each cell."""
        order, solution = self._tree.order, np.empty_like(vector)
        ordered = (vector * self._row_scales).take(order, axis=0).astype(self._factors.dtype)
        _substitute(self._tree, self._offsets, self._factors, ordered)
        solution[order] = -ordered
        return solution
