"""Defines the (z, r) grid and its concentric regions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, midpoints

SHARP_BEND = 0.15
"""A wall that bends by more than this on one plane, in radians, has a corner there."""
_UNUSED_HEIGHT = 1e-3  # The height of an unused cell, divided by the radius of the last used one.


@dataclass(frozen=True)
class Region:
    """A block of cells: `rows` along the axis, and `columns` outward from it.

    Where a tube has steps, this is the least block that holds the region, and the grid's
    `region_index` tells which of its cells belong to it.
    """

    name: str
    rows: slice
    columns: slice

    @property
    def cells(self) -> tuple[slice, slice]:
        """The index that selects the block from an array on the grid."""
        return self.rows, self.columns


class Shaping(NamedTuple):
    """What the grid of a shaped tube holds beside that of a straight one."""

    end_radii: Array
    region_index: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Grid:
    """A grid with axial faces `z`, and radial faces `r` in each row. Some cells may be unused.

    The cells of a straight tube are rectangles. Those of a shaped tube are trapezoids between two
    planes, and `r` holds their radii midway between the planes.
    """

    z: Array
    r: Array
    regions: tuple[Region, ...]
    shaping: Shaping | None = None

    @classmethod
    def shaped(
        cls, z: Array, end_radii: Array, region_index: NDArray[np.int32], names: Sequence[str]
    ) -> "Grid":
        """Return the grid of a shaped tube, from its vertices and the region of each cell.

        The radii beyond the used cells are NaN. They are filled in, so that no cell is empty.
        """
        beyond = np.cumsum(np.isnan(end_radii), axis=-1)
        end_radii = np.fmax.accumulate(end_radii, axis=-1) * (1 + _UNUSED_HEIGHT * beyond)
        regions = []
        for number, name in enumerate(names):
            places = np.nonzero(region_index == number)
            regions.append(Region(name, *(slice(int(p.min()), int(p.max()) + 1) for p in places)))
        return cls(z, end_radii.mean(axis=0), tuple(regions), Shaping(end_radii, region_index))

    @property
    def end_radii(self) -> Array:
        """The radii of each row's vertices: on the row's first plane, and then on its last."""
        return self.shaping.end_radii if self.shaping else np.array([self.r, self.r])

    @cached_property
    def slope(self) -> Array:
        """The slope dr/dz of each radial face."""
        return np.diff(self.end_radii, axis=0)[0] / self.lengths[:, None]

    @cached_property
    def end_area(self) -> Array:
        """The area of each cell's face on its row's first plane, and then on its last."""
        return np.pi * np.diff(self.end_radii**2)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns of cells."""
        return self.r.shape[0], self.r.shape[1] - 1

    @cached_property
    def centres(self) -> Array:
        """The axial position of each row."""
        return midpoints(self.z)

    @cached_property
    def lengths(self) -> Array:
        """The axial length of each row."""
        return np.diff(self.z)

    @cached_property
    def ring_area(self) -> Array:
        """The cross-section of each cell."""
        return np.pi * np.diff(self.r**2)

    @cached_property
    def side_area(self) -> Array:
        """The area of each radial face."""
        area = 2 * np.pi * self.r * self.lengths[:, None]
        return area * np.hypot(1.0, self.slope) if self.shaping else area

    @cached_property
    def volume(self) -> Array:
        """The volume of each cell."""
        # Simpson's rule is exact for a cone.
        area = (4 * self.ring_area + self.end_area.sum(axis=0)) / 6 if self.shaping else None
        return (self.ring_area if area is None else area) * self.lengths[:, None]

    @cached_property
    def region_index(self) -> NDArray[np.int32]:
        """The index in `regions` of each cell's region, or −1 for an unused cell."""
        if self.shaping:
            return self.shaping.region_index
        index = np.full(self.shape, -1, dtype=np.int32)
        for number, region in enumerate(self.regions):
            index[region.cells] = number
        return index

    @cached_property
    def corner_planes(self) -> list[int]:
        """The axial faces on which the first region's outside has a step or a sharp bend."""
        if not self.shaping:
            return []
        lines = (self.region_index == 0).sum(axis=1)
        bends = np.abs(np.diff(np.arctan(self.slope[np.arange(lines.size), lines])))
        return (np.flatnonzero((np.diff(lines) != 0) | (bends > SHARP_BEND)) + 1).tolist()

    @cached_property
    def active(self) -> NDArray[np.bool_]:
        """Whether each cell lies in a region."""
        return self.region_index >= 0


def rows_between(z: Array, start: float, end: float) -> slice:
    """Return the rows between the two faces that are nearest to these positions."""
    return slice(int(np.abs(z - start).argmin()), int(np.abs(z - end).argmin()))
