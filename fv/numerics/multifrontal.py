"""Factorises a matrix that couples several unknowns in each cell to those of its neighbours.

This is the multifrontal method (Duff and Reid 1983) on a nested dissection. Nearly all of its work
is products of dense matrices, which BLAS does. Pivots are chosen within a front only.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, Indices
from fv.numerics.compiled import kernel, large_routine, routine, summing_routine
from fv.numerics.dissection import Dissection

Entries = NDArray[np.floating[Any]]


def _offsets(tree: Dissection, size: int) -> Indices:
    """Return where each front's factors start: those of the forward sweep, and of the backward one.

    They are stored in the order in which the sweeps read them, because memory limits their speed.
    """
    own, border = size * np.diff(tree.starts), size * np.diff(tree.border_starts)
    lengths = np.concatenate([own * (own + border), (own * border)[::-1]])
    forward, backward = np.split(np.cumsum(lengths) - lengths, 2)
    return np.column_stack([forward, backward[::-1]])


@routine
def _parts(
    factors: Entries, offsets: Indices, own: int, border: int
) -> tuple[Entries, Entries, Entries]:
    """Return a front's stored matrices, each of which has a row for each of its own unknowns.

    They are minus its inverse, its response to its border, and the border's coupling to it.
    """
    forward, backward = offsets[0], offsets[1]
    return (
        factors[forward : forward + own * own].reshape(own, own),
        factors[backward : backward + own * border].reshape(own, border),
        factors[forward + own * own : forward + own * (own + border)].reshape(own, border),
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


@large_routine
def _factorise(tree: Dissection, blocks: Entries, offsets: Indices, factors: Entries) -> None:
    size, neighbours = blocks.shape[2], tree.neighbours
    last = neighbours.shape[1] - 1
    local, into = np.zeros(tree.order.size, np.int64), np.zeros((2, tree.order.size), np.int64)
    waiting, complements = [0][:0], [factors[:0].reshape(0, 0)][:0]
    for front in range(tree.children.size):
        start, stop = tree.starts[front], tree.starts[front + 1]
        border = tree.borders[tree.border_starts[front] : tree.border_starts[front + 1]]
        own, around = (stop - start) * size, border.size * size
        inverse, response, transposed = _parts(factors, offsets[front], own, around)
        pivot, outward = np.zeros_like(inverse), np.zeros_like(response)
        coupling = np.zeros((around, own), factors.dtype)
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
            for j in range(around):
                transposed[i, j] = coupling[j, i]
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


@summing_routine
def _substitute(tree: Dissection, offsets: Indices, factors: Entries, vector: Entries) -> None:
    """Replace a right-hand side, which has a row for each place, by minus the solution.

    Most fronts are too small for a call of BLAS. Unsigned indices let the loops be vectorised.
    """
    size, fronts = np.uint64(vector.shape[1]), tree.children.size
    starts, borders, border_starts = tree.starts, tree.borders, tree.border_starts
    flat, zero = vector.reshape(vector.size), np.zeros(1, vector.dtype)[0]
    inside, work = np.empty_like(flat), np.empty_like(flat)
    for count in range(2 * fronts):
        front = count if count < fronts else 2 * fronts - 1 - count
        first, low = np.uint64(starts[front]) * size, np.uint64(border_starts[front])
        own = np.uint64(starts[front + 1] - starts[front]) * size
        cells = np.uint64(border_starts[front + 1] - border_starts[front])
        inverse, response = np.uint64(offsets[front, 0]), np.uint64(offsets[front, 1])
        around, coupling = cells * size, inverse + own * own
        for index in range(cells):
            for i in range(size):
                work[index * size + i] = flat[np.uint64(borders[low + index]) * size + i]
        if count < fronts:
            for i in range(own):
                total = zero
                for j in range(own):
                    total += factors[inverse + i * own + j] * flat[first + j]
                inside[i] = total
            for i in range(own):
                value = flat[first + i] = inside[i]
                for j in range(around):
                    work[j] += factors[coupling + i * around + j] * value
            for index in range(cells):
                for i in range(size):
                    flat[np.uint64(borders[low + index]) * size + i] = work[index * size + i]
        else:
            for i in range(own):
                total = zero
                for j in range(around):
                    total += factors[response + i * around + j] * work[j]
                flat[first + i] += total


@routine
def _scale_and_factorise(
    tree: Dissection, blocks: Array, offsets: Indices, factors: Entries
) -> Array:
    """Scale each equation to a largest coefficient of 1, factorise, and return the scales."""
    scales = np.empty((blocks.shape[0], blocks.shape[2]))
    scaled = np.empty(blocks.shape, factors.dtype)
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
    _factorise(tree, scaled, offsets, factors)
    return scales


# Each precision has kernels of its own, so that no kernel is called with two types.
@kernel
def _factorise_double(tree: Dissection, blocks: Array, offsets: Indices, factors: Entries) -> Array:
    return _scale_and_factorise(tree, blocks, offsets, factors)


@kernel
def _factorise_single(tree: Dissection, blocks: Array, offsets: Indices, factors: Entries) -> Array:
    return _scale_and_factorise(tree, blocks, offsets, factors)


@kernel
def _substitute_double(
    tree: Dissection, offsets: Indices, factors: Entries, vector: Entries
) -> None:
    _substitute(tree, offsets, factors, vector)


@kernel
def _substitute_single(
    tree: Dissection, offsets: Indices, factors: Entries, vector: Entries
) -> None:
    _substitute(tree, offsets, factors, vector)


class MultifrontalLU:
    """The factors of matrices that have `size` unknowns in each cell of one dissection.

    In `single` precision they take half the memory and about half the time.
    """

    def __init__(self, tree: Dissection, size: int, *, single: bool = False) -> None:
        self.single, self._tree, self._offsets = single, tree, _offsets(tree, size)
        own, border = np.diff(tree.starts), np.diff(tree.border_starts)
        entries = own @ (own + 2 * border) * size**2
        self._factors: Entries = np.empty(entries, np.float32 if single else np.float64)
        self._places = np.argsort(tree.order)
        self._row_scales = np.empty((tree.order.size, size))

    def use_double_precision(self) -> None:
        """Make the next factors in double precision."""
        self.single, self._factors = False, np.empty(self._factors.size)

    def factorise(self, blocks: Array) -> None:
        """Factorise a matrix, or raise `numpy.linalg.LinAlgError` if it is singular or not finite.

        `blocks[cell, side]` couples a cell's equations to the unknowns of its neighbour on that
        side. The sides are listed so that reversing their order gives the opposite ones.
        """
        factorise = _factorise_single if self.single else _factorise_double
        self._row_scales = factorise(self._tree, blocks, self._offsets, self._factors)

    def solve(self, vector: Array) -> Array:
        """Return the solution for a right-hand side that has a row for each cell."""
        order = self._tree.order
        substitute = _substitute_single if self.single else _substitute_double
        ordered = (vector * self._row_scales).take(order, axis=0).astype(self._factors.dtype)
        substitute(self._tree, self._offsets, self._factors, ordered)
        return np.negative(ordered.take(self._places, axis=0), dtype=float)
