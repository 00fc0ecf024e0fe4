"""Defines the solid regions of a device: their conductivity, and any heat released in them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, Values
from fv.mesh.grid import Region
from fv.properties.solids import Solid


@dataclass(frozen=True)
class SolidRegion:
    """A solid region, and the contact resistance on its inner face in m² K/W."""

    region: Region
    material: Solid
    contact_resistance: float = 0.0
    conductivity_at: Callable[[Values], Values] | None = None
    """Gives the conductivity at a temperature, if it is not always the material's."""


@dataclass
class ScaledSolid:
    """A solid whose conductivity is its material's times a factor that changes."""

    region: Region
    factor: Callable[[], float]
    last: float = 1.0


@dataclass
class TabulatedSolid:
    """A solid whose conductivity follows the temperature of each of its `cells`."""

    solid: SolidRegion
    cells: NDArray[np.bool_]
    halves: Array
    """The resistances from the centres to each side at the material's conductivity, in K/W."""
    axial: Values = 0.0
    """The conductances between the rows of a straight shell at that conductivity, in W/K."""

    def __post_init__(self) -> None:
        self.resistivity = np.ones(self.halves.shape[1])
        """Each cell's resistivity, divided by the material's."""
        self.resistances = self.halves.copy()
        """The present values of the `halves`."""

    def face_temperatures(self, temperature: Array, inflows: Array) -> Array:
        """Return those of each cell's inner and outer face, from the grid's heat through them."""
        return temperature[self.cells] + inflows[:, self.cells] * self.resistances[:2]

    def follow(self, temperature: Array, inflows: Array) -> None:
        """Adopt the grid's temperatures, and the heat that enters its cells across the tube.

        A radial half of a cell takes its own mean temperature, which is exact where k is linear.
        """
        assert self.solid.conductivity_at
        own = temperature[self.cells]
        points = np.vstack([own, (own + self.face_temperatures(temperature, inflows)) / 2])
        ratios = self.solid.material.conductivity / np.asarray(self.solid.conductivity_at(points))
        self.resistivity, self.resistances = ratios[0], self.halves * ratios[0]
        self.resistances[:2] = self.halves[:2] * ratios[1:]


class VolumeHeater(NamedTuple):
    """Heat that is released within some `rows`. The function gives it for their cells, in W."""

    rows: slice
    heat: Callable[[], Array]
