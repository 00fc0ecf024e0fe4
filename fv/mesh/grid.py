"""Defines the (z, r) grid and its concentric regions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, midpoints


@dataclass(frozen=True)
class Region:
    """A block of cells: `rows` along the axis, and `columns` outward from it."""

    name: str
    rows: slice
    columns: slice

    @property
    def cells(self) -> tuple[slice, slice]:
        """The index that selects the block from an array on the grid."""
        return self.rows, self.columns


@dataclass(frozen=True, eq=False)
class Grid:
    """A grid with axial faces `z`, and radial faces `r` in each row. Some cells may be unused."""

    z: Array
    r: Array
    regions: tuple[Region, ...]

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
        return 2 * np.pi * self.r * self.lengths[:, None]

    @cached_property
    def volume(self) -> Array:
        """The volume of each cell."""
        return self.ring_area * self.lengths[:, None]

    @cached_property
    def region_index(self) -> NDArray[np.int32]:
        """The index in `regions` of each cell's region, or −1 for an unused cell."""
        index = np.full(self.shape, -1, dtype=np.int32)
        for number, region in enumerate(self.regions):
            index[region.cells] = number
        return index

    @cached_property
    def active(self) -> NDArray[np.bool_]:
        """Whether each cell lies in a region."""
        return self.region_index >= 0


def rows_between(z: Array, start: float, end: float) -> slice:
    """Return the rows between the two faces that are nearest to these positions."""
    return slice(int(np.abs(z - start).argmin()), int(np.abs(z - end).argmin()))
