"""Keeps the state of a solved tube, as the initial guess for a similar tube."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from fv.core.arrays import Array, resampled
from fv.flow.guess import FlowGuess
from fv.mesh.grid import Grid
from fv.transport.energy import EnergyEquation


@dataclass(frozen=True)
class WarmStart:
    """The temperatures and the flows, by the name of their region."""

    temperatures: dict[str, Array]
    flows: dict[str, FlowGuess] = field(default_factory=dict)

    @classmethod
    def at(cls, grid: Grid, temperature: Array) -> Self:
        """Return a start that has these temperatures and no flows."""
        return cls({region.name: temperature[region.cells] for region in grid.regions})

    @classmethod
    def of(cls, energy: EnergyEquation) -> Self:
        """Return the start that a converged equation gives."""
        flows = {stream.region.name: stream.flow.as_guess() for stream in energy.streams}
        return cls(cls.at(energy.grid, energy.temperature).temperatures, flows)

    def without_factors(self) -> "WarmStart":
        """Return a copy without the flows' matrix factors.

        They take twenty times the memory of the rest, and are of use to one solve only.
        """
        flows = {name: flow._replace(factors=None) for name, flow in self.flows.items()}
        return WarmStart(self.temperatures, flows)

    def shapes(self) -> list[object]:
        """Return the names, models and shapes, which must be equal for starts to be combined."""
        flows = [(name, flow.model, flow.logarithms.shape) for name, flow in self.flows.items()]
        return [*flows, *((name, cells.shape) for name, cells in self.temperatures.items())]

    def combined(self, starts: Sequence["WarmStart"], weights: Array) -> "WarmStart":
        """Return a copy whose state is the weighted sum of the states of `starts`."""
        temperatures = {
            name: np.tensordot(weights, [start.temperatures[name] for start in starts], 1)
            for name in self.temperatures
        }
        flows = {
            name: flow._replace(
                logarithms=np.tensordot(weights, [s.flows[name].logarithms for s in starts], 1)
            )
            for name, flow in self.flows.items()
        }
        return WarmStart(temperatures, flows)

    def apply_to(self, energy: EnergyEquation) -> None:
        """Give an equation these temperatures, unless a flow differs much or may not be unique."""
        regions = energy.grid.regions
        if self.temperatures.keys() == {region.name for region in regions} and all(
            stream.flow.guessed if self.flows else not stream.buoyant for stream in energy.streams
        ):
            for region in regions:
                cells = energy.temperature[region.cells]
                cells[:] = resampled(self.temperatures[region.name], cells.shape)
