"""Orders the cells of a grid by nested dissection (George 1973), for a sparse LU factorisation.

A line of cells cuts the grid in two, and each half is cut again. The halves are eliminated before
the line between them, so the factors of N cells hold of the order of N log N entries.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Indices
from fv.numerics.compiled import kernel

_LEAF_CELLS = 12  # A part with no more cells than this is not cut.


class Dissection(NamedTuple):
    """The fronts of an elimination, each of which is a cutting line or a part that is not cut.

    A cell's *place* is its position in the `order` of elimination. A front's *border* lists the
    later places that its elimination couples.
    """

    order: Indices
    neighbours: Indices
    """The places of the neighbours of the cell at each place, or −1."""
    starts: Indices
    """The first place of each front, followed by the number of cells."""
    children: Indices
    """The number of fronts that pass their Schur complement to each front."""
    borders: Indices
    border_starts: Indices


@kernel
def _cut(lines: Indices, order: Indices, part_start: Indices) -> None:
    """Fill `order`. At each front's first place, set `part_start` to that of all that it cuts."""
    pending, keys = [(0, order.size)], np.empty(order.size, np.int64)
    counts, held = np.zeros(lines.max() + 1, np.int64), np.empty(order.size, np.int64)
    while pending:
        low, high = pending.pop()
        first = low
        if high - low > _LEAF_CELLS:
            fewest, axis, line, before = high, 0, 0, 0
            for direction in range(2):  # Cut at the median, in the direction of the shorter line.
                least = counts.size
                for place in range(low, high):
                    counts[lines[order[place], direction]] += 1
                    least = min(least, lines[order[place], direction])
                passed = 0
                while 2 * (passed + counts[least]) <= high - low:
                    passed, least = passed + counts[least], least + 1
                if counts[least] <= fewest:
                    fewest, axis, line, before = counts[least], direction, least, passed
                for place in range(low, high):
                    counts[lines[order[place], direction]] = 0
            first = high - fewest
            following = [low, low + before, first]
            for place in range(low, high):
                held[place] = order[place]
                offset = lines[order[place], axis] - line
                keys[place] = 0 if offset < 0 else 1 if offset > 0 else 2
            for place in range(low, high):
                order[following[keys[place]]] = held[place]
                following[keys[place]] += 1
            pending.append((low, low + before))
            pending.append((low + before, first))
        if first < high:
            part_start[first] = low


@kernel
def _find_borders(
    neighbours: Indices, starts: Indices, part_start: Indices, children: Indices, ends: Indices
) -> Indices:
    """Return the borders of all fronts in a row, and fill in their `ends` and `children`."""
    seen = np.full(neighbours.shape[0], -1)
    borders, waiting = [0][:0], [0][:0]
    for front in range(children.size):
        stop = starts[front + 1]
        while waiting and starts[waiting[-1]] >= part_start[starts[front]]:
            child = waiting.pop()
            children[front] += 1
            for index in range(ends[child], ends[child + 1]):
                if borders[index] >= stop and seen[borders[index]] != front:
                    seen[borders[index]] = front
                    borders.append(borders[index])
        for place in range(starts[front], stop):
            for other in neighbours[place]:
                if other >= stop and seen[other] != front:
                    seen[other] = front
                    borders.append(other)
        ends[front + 1] = len(borders)
        waiting.append(front)
    return np.array(borders)


def neighbours_in(used: NDArray[np.bool_], *, periodic: bool = False) -> tuple[Indices, Indices]:
    """Return the row and the column of each used cell, and the 3 × 3 cells round it, or −1.

    The cells are numbered row by row, and so are their neighbours. If the grid is `periodic`, its
    first row follows its last.
    """
    (row, column), numbers = np.nonzero(used), np.full(np.add(used.shape, 2), -1)
    numbers[row + 1, column + 1] = np.arange(row.size)
    if periodic:
        numbers[[0, -1]] = numbers[[-2, 1]]
    around = [numbers[row + i, column + j] for i in range(3) for j in range(3)]
    return np.column_stack([row, column]), np.column_stack(around)


def is_ring(neighbours: Indices) -> bool:
    """Return whether the first row of a grid follows its last."""
    return bool(neighbours[0, 1] >= 0)


def dissect(lines: Indices, neighbours: Indices) -> Dissection:
    """Return the dissection of cells that have these `neighbours`, with −1 for none.

    `lines` holds each cell's row and column. A neighbour's differ from them by at most one, but
    in a ring, which is first cut open at its first row.
    """
    size = len(lines)
    seam = int((lines[:, 0] == 0).sum()) * is_ring(neighbours)
    order, part_start = np.roll(np.arange(size), -seam), np.full(size, -1)
    _cut(lines, order[: size - seam], part_start)
    part_start[size - seam : size - seam + 1] = 0
    places = np.full(size + 1, -1)
    places[order] = np.arange(size)
    neighbours, starts = places[neighbours[order]], np.append(np.flatnonzero(part_start >= 0), size)
    children, ends = np.zeros(starts.size - 1, dtype=np.int64), np.zeros_like(starts)
    borders = _find_borders(neighbours, starts, part_start, children, ends)
    # In rising order, a border's runs of cells stay together in the front that takes it up.
    shifts = size * np.repeat(np.arange(children.size), np.diff(ends))
    return Dissection(order, neighbours, starts, children, np.sort(borders + shifts) - shifts, ends)
