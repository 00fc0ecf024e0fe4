"""Builds graded spacings.

Each mapping depends on the physics alone. So a change of the cell count refines or coarsens the
same mapping, as a convergence study requires.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, midpoints

FEWEST_CELLS = 4
"""A segment of the default mesh has at least about this many cells."""
# A segment's table is geometric from both ends, to resolve cells of any size there.
_HALF = np.append(0.0, np.geomspace(1e-9, 0.5, 3000))
_FRACTIONS = np.concatenate([_HALF, 1 - _HALF[-2::-1]])


@dataclass(frozen=True)
class Spacing:
    """A mapping from a uniform index to positions, in segments whose ends are always faces.

    Each segment is a table of positions and of the number of default cells up to each.
    """

    segments: tuple[tuple[Array, Array], ...]

    @property
    def shares(self) -> Array:
        """The number of cells that each segment asks for."""
        return np.array([index[-1] for _, index in self.segments])

    @property
    def default_count(self) -> int:
        """The number of cells that the mapping was designed for: a multiple of four."""
        return 4 * int(np.ceil(np.maximum(self.shares, FEWEST_CELLS).sum() / 4))

    def counts(self, total: int) -> list[int]:
        """Share `total` cells, at least one each, among the segments."""
        shares = np.maximum(self.shares, FEWEST_CELLS)
        edges = np.round(np.cumsum(shares) / shares.sum() * (total - shares.size))
        return [int(count) + 1 for count in np.diff(edges, prepend=0)]

    def faces(self, total: int, refinement: float = 1.0) -> Array:
        """Return the faces of `total` cells, with each segment's count times `refinement`."""
        parts = [self.segments[0][0][:1]]
        for (position, index), count in zip(self.segments, self.counts(total), strict=True):
            targets = np.linspace(0, index[-1], max(round(count * refinement), 1) + 1)
            parts.append(np.interp(targets[1:], index, position))
        return np.concatenate(parts)


def _least_so_far(values: Array) -> NDArray[np.intp]:
    """Return, for each value, the index of the least of the values up to it."""
    is_least = values == np.minimum.accumulate(values)
    return np.maximum.accumulate(np.where(is_least, np.arange(values.size), 0))


def graded(sizes: Mapping[float, float], growth: float, largest: float) -> Spacing:
    """Return a spacing with the given cell size at each position, which grows towards `largest`.

    Near a position, each cell is longer than the last by the fraction `growth`.
    """
    points = np.array(sorted(sizes))
    smallest = np.array([sizes[point] for point in points])
    # Sizes grow linearly, so one point on each side sets them along a whole segment.
    left = _least_so_far(smallest - growth * points)
    right = points.size - 1 - _least_so_far((smallest + growth * points)[::-1])[::-1]
    segments = []
    for number, (start, end) in enumerate(pairwise(points)):
        position = start + (end - start) * _FRACTIONS
        position[-1] = end
        pair = [left[number], right[number + 1]]
        near = smallest[pair, None] + growth * np.abs(midpoints(position) - points[pair, None])
        density = np.hypot(1 / near.min(axis=0), 1 / largest)
        segments.append((position, np.append(0.0, np.cumsum(density * np.diff(position)))))
    return Spacing(tuple(segments))
