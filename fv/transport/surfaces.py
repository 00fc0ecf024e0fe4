"""Boundary models on radial faces, and the lumped temperatures that they may join."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, Values


class LinearisedFlux(NamedTuple):
    """A law made linear. The heat flux into the cells is

    flux + coefficient (ambient − surface temperature) + pull (rise of the node's temperature).
    """

    flux: Values = 0.0
    coefficient: Values = 0.0
    ambient: Values = 0.0
    pull: Values = 0.0

    def where(self, rows: NDArray[np.bool_], other: "LinearisedFlux") -> "LinearisedFlux":
        """This law in these rows, and the other in the rest."""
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
    """The inner or outer faces of one column of cells, under a law, between axial `faces`."""

    def __init__(
        self,
        cells: tuple[slice, int],
        outer: bool,
        faces: Array,
        area: Array,
        resistance: Array,
        contact: Array,
        law: BoundaryLaw,
        node: LumpedNode | None,
        temperature: Array,
    ) -> None:
        self.cells, self.outer, self.faces, self.area = cells, outer, faces, area
        self.law, self.node = law, node
        self.resistance, self.contact = resistance, contact
        """From each cell's centre to its face, and on to the law, in K/W. The first is a view of
        the equation's own, which in a stream follows the conductivity."""
        self.temperature = temperature.copy()
        self.heat = np.zeros_like(area)
        """Into each cell, in W."""
        self.conductance, self.pull = np.zeros_like(area), np.zeros_like(area)
        """By how much `heat` falls with the cell's temperature, and rises with the node's."""
        self.solved_total = 0.0
        """`total` as the last solve left it. A new tangent may start far from that."""
        self._supply, self._behind = np.zeros_like(area), np.zeros_like(area)
        self._ambient: Values = 0.0
        self._node_at = 0.0

    def settle(self, cells: Array) -> None:
        """Update `heat` and `temperature` for these cell temperatures, by the last linear law."""
        own = cells[self.cells]
        self.heat = self._supply + self.conductance * (self._ambient - own)
        if self.node:
            self.heat += self.pull * (self.node.temperature - self._node_at)
        self.temperature = own + self.heat * self._behind

    def forget(self) -> None:
        """Pass no heat until the law is evaluated again."""
        self.conductance, self.pull, self._supply = np.zeros((3, self.area.size))
        self._ambient = self._node_at = 0.0

    def linearise(self, cells: Array) -> None:
        """Evaluate the law at the present state."""
        exchange, self.solved_total = self.law(self), self.total
        self._behind = self.resistance + self.contact
        film = np.minimum(exchange.coefficient, 1e30) * self.area
        share = 1 / (1 + film * self._behind)
        self.conductance, self.pull = share * film, share * self.area * exchange.pull
        self._supply, self._ambient = share * self.area * exchange.flux, exchange.ambient
        self._node_at = self.node.temperature if self.node else 0.0
        self.settle(cells)

    @property
    def from_outside(self) -> float | None:
        """The heat that enters the device here, in W; None for a surface within the device."""
        if self.node:
            return self.node.inflow() if self.node.inflow else None
        return self.total

    @property
    def total(self) -> float:
        """The heat into the cells, in W."""
        return float(self.heat.sum())

    def mean(self, values: Values) -> float:
        """The mean of values over the area."""
        return float((values * self.area).sum() / self.area.sum())
