"""Defines boundary conditions on cells' faces, and the lumped nodes they exchange heat with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, Values

INNER, OUTER, BEFORE, AFTER = range(4)
"""These are the sides of a cell. The last two face a lower and a higher z."""


class LinearisedFlux(NamedTuple):
    """A linearised boundary condition. The heat flux into the cells, in W/m², is

    flux + coefficient (ambient − T_surface) + node_coefficient (rise of the node's temperature).
    """

    flux: Values = 0.0
    coefficient: Values = 0.0
    ambient: Values = 0.0
    node_coefficient: Values = 0.0

    def where(self, rows: NDArray[np.bool_], other: "LinearisedFlux") -> "LinearisedFlux":
        """Return this condition in the selected rows, and `other` in the rest."""
        if not rows.any():
            return other
        return LinearisedFlux(*(np.where(rows, *pair) for pair in zip(self, other, strict=True)))


@dataclass(eq=False)
class LumpedNode:
    """A lumped temperature, such as a vapour's, that is solved together with the cells."""

    temperature: float
    capacity: float = 0.0  # J/K
    inflow: Callable[[], float] | None = None
    """The heat in W that enters it from outside the device, as a heater gives it to a bath."""


BoundaryLaw = Callable[["Surface"], LinearisedFlux]


class Surface:
    """The faces on one `side` of a line of cells, and their boundary condition, `law`.

    `faces` holds the axial positions of the rows' edges. On a step it holds its position twice.
    """

    def __init__(
        self,
        cells: tuple[slice, int] | tuple[int, slice],
        side: int,
        faces: Array,
        area: Array,
        resistance: Array,
        contact: Array,
        law: BoundaryLaw,
        node: LumpedNode | None,
        temperature: Array,
    ) -> None:
        self.cells, self.side, self.faces, self.area = cells, side, faces, area
        self.law, self.node = law, node
        self.resistance, self.contact = resistance, contact
        """Both are in K/W. The first is from each cell's centre to its face, and the second from
        there to the boundary condition. The first is a view of the energy equation's array, so in a
        stream it follows the conductivity."""
        self.temperature, self._cell_temperature = temperature.copy(), temperature
        self.heat = np.zeros_like(area)
        """The heat into each cell, in W."""
        self.conductance, self.node_coefficient = np.zeros_like(area), np.zeros_like(area)
        """The rates in W/K at which `heat` falls with the cell's temperature, and rises with the
        node's."""
        self.solved_total = 0.0
        """The value of `total` after the last solve. A new linearisation may start far from it."""
        self._imposed_heat, self._series_resistance = np.zeros_like(area), np.zeros_like(area)
        self._ambient: Values = 0.0
        self._node_reference = 0.0

    def update(self, cell_temperature: Array) -> None:
        """Update `heat` and `temperature` from those of its cells, by the last linearisation."""
        self._cell_temperature = cell_temperature
        self.heat = self._imposed_heat + self.conductance * (self._ambient - cell_temperature)
        if self.node:
            self.heat += self.node_coefficient * (self.node.temperature - self._node_reference)
        self.temperature = cell_temperature + self.heat * self._series_resistance

    def reset(self) -> None:
        """Pass no heat until the boundary condition is evaluated again."""
        self.conductance, self.node_coefficient, self._imposed_heat = np.zeros((3, self.area.size))
        self._ambient = self._node_reference = 0.0

    def linearise(self) -> None:
        """Evaluate the boundary condition at the state of the last `update`."""
        linearised, self.solved_total = self.law(self), self.total
        self._series_resistance = self.resistance + self.contact
        film = np.minimum(linearised.coefficient, 1e30) * self.area
        share = 1 / (1 + film * self._series_resistance)
        self.conductance = share * film
        self.node_coefficient = share * self.area * linearised.node_coefficient
        self._imposed_heat, self._ambient = share * self.area * linearised.flux, linearised.ambient
        self._node_reference = self.node.temperature if self.node else 0.0
        self.update(self._cell_temperature)

    def surroundings(self) -> Array:
        """Return the temperatures at which the rows would pass no heat, unless that is imposed."""
        pulled = self.conductance > 0
        return self._cell_temperature[pulled] + self.heat[pulled] / self.conductance[pulled]

    @property
    def external_heat(self) -> float | None:
        """The heat that enters the device here in W, or None for a surface inside the device."""
        if self.node:
            return self.node.inflow() if self.node.inflow else None
        return self.total

    @property
    def total(self) -> float:
        """The total heat into the cells, in W."""
        return float(self.heat.sum())

    def mean(self, values: Values) -> float:
        """Return the area-weighted mean of these values."""
        return float((values * self.area).sum() / self.area.sum())
