"""Defines the conjugate energy equation over solids, streams and lumped nodes.

It is solved by defect correction: each iteration evaluates the second-order residual, and corrects
the temperatures with an approximate inverse of the operator. Vectors of unknowns hold every cell,
and then every node.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fv.core.arrays import Array
from fv.mesh.grid import Grid
from fv.numerics.gmres import gmres
from fv.transport.energy_preconditioner import EnergyPreconditioner
from fv.transport.network import ConductionNetwork
from fv.transport.operators import FaceCoefficients, FaceField, Preconditioner
from fv.transport.solids import SolidRegion, VolumeHeater
from fv.transport.stream import LEAST_LIMITED_RANGE, Stream
from fv.transport.surfaces import LumpedNode

REFACTORISE_ABOVE = 0.7
"""The preconditioner is renewed when a coefficient has changed by this fraction."""
_DIFFERENCE = 1e-5  # A derivative is a difference over this fraction of the range of temperature.
_REDUCTION, _MOST_PRODUCTS = 0.03, 20  # GMRES stops at either.
MIN_TEMPERATURE_RANGE = 1e-3
"""Where the temperature is uniform, changes are measured against this range, in K."""


@dataclass(frozen=True)
class StorageTerm:
    """The storage term of an implicit time stage, which is (stored energy − `known`)/`step`."""

    known: Array
    step: float


class EnergyEquation(ConductionNetwork):
    """Holds the temperatures of a device, and makes one iteration of their equations at a time."""

    def __init__(
        self,
        grid: Grid,
        solids: Sequence[SolidRegion],
        streams: Sequence[Stream],
        temperature: float,
    ) -> None:
        super().__init__(grid, solids, streams, temperature)
        self.general = any(stream.solver == "general" for stream in streams)
        """Whether any stream may flow both ways."""
        self.nodes: list[LumpedNode] = []
        self._source_nodes: Sequence[LumpedNode] = ()
        self._node_source: Callable[[Array], Array] = np.zeros_like
        self.source = np.zeros(grid.shape)
        """The heat released in each cell, in W."""
        self.heaters: list[VolumeHeater] = []
        """Each of these keeps the `source` of its own rows up to date."""
        self.storage: StorageTerm | None = None
        self.limits = -math.inf, math.inf
        """No temperature that is extrapolated from the cells may leave this range."""
        self._start_temperature = temperature
        self._preconditioner: EnergyPreconditioner | None = None

    def add_node_source(self, nodes: Sequence[LumpedNode], heat: Callable[[Array], Array]) -> None:
        """Give these nodes a heat source in W, which is a function of their temperatures."""
        self._source_nodes, self._node_source = nodes, heat

    def node_sources(self, temperatures: Array) -> Array:
        """Return the heat source of every node, given the temperatures of all nodes."""
        heat = np.zeros(len(self.nodes))
        if indices := [self.nodes.index(node) for node in self._source_nodes]:
            heat[indices] = self._node_source(temperatures[indices])
        return heat

    def _coefficients(self) -> tuple[FaceCoefficients, Array]:
        """Return the first-order coefficients, and the capacity rate leaving at each outlet."""
        conductance = FaceField(*(faces.copy() for faces in self._conductance))
        flow, leaving = FaceField.zeros(self.grid.shape), np.zeros(self.grid.shape)
        for stream in self.streams:
            (rows, columns), convection = stream.region.cells, stream.coefficients()
            sides = rows, slice(columns.start, columns.stop + 1)
            conductance.radial[sides] += convection.conductance.radial[stream.flow_order]
            flow.radial[sides] += convection.flow.radial[stream.flow_order]
            along = convection.flow.axial[1:-1][stream.flow_order]
            within = slice(rows.start + 1, rows.stop), columns
            flow.axial[within] += -along if stream.inflow.backward else along
            conductance.axial[within] += convection.conductance.axial[1:-1][stream.flow_order]
            stream.view(leaving)[-1] += convection.flow.axial[-1]
        return FaceCoefficients(conductance, flow), leaving

    @cached_property
    def _fluid_mass(self) -> dict[Stream, Array]:
        """The mass in each cell of each stream. The flow is quasi-steady, so it never changes."""
        volume, start = self.grid.volume, self._start_temperature
        return {s: s.view(volume) * s.medium.at(start).density * s.fluid for s in self.streams}

    def heat_capacity(self) -> float:
        """Return the total heat capacity of the solids, the streams and the nodes, in J/K."""
        fluids = sum((self._fluid_mass[s] * s.properties.specific_heat).sum() for s in self.streams)
        return float(self.capacity.sum() + fluids + sum(node.capacity for node in self.nodes))

    def stored_energy(self) -> Array:
        """Return the energy of each cell and node, in J above the starting temperature."""
        cells = self.capacity * (self.temperature - self._start_temperature)
        for stream in self.streams:
            rise = stream.medium.enthalpy(stream.take(self.temperature)) - stream.medium.enthalpy(
                self._start_temperature
            )
            stream.put(cells, self._fluid_mass[stream] * rise)
        start = self._start_temperature
        nodes = [node.capacity * (node.temperature - start) for node in self.nodes]
        return np.concatenate([cells.ravel(), nodes])

    def _node_temperatures(self) -> Array:
        return np.array([node.temperature for node in self.nodes], dtype=float)

    def net_heat(self) -> Array:
        """Return the net heat into each cell and node in W, which is the steady residual."""
        cells = self.conducted_heat().net_inflow() + self.source
        for stream in self.streams:
            carried = stream.enthalpy_flows(stream.take(self.temperature))
            stream.view(cells)[:] += carried.net_inflow() + stream.friction
        nodes = self.node_sources(self._node_temperatures())
        for surface in self.surfaces:
            cells[surface.cells] += surface.heat
            if surface.node:
                nodes[self.nodes.index(surface.node)] += (
                    surface.external_heat or 0.0
                ) - surface.total
        return np.concatenate([cells.ravel(), nodes])

    def boundary_heat_rates(self) -> Array:
        """Return each heat rate into the device in W: surfaces, streams, friction and sources."""
        flows = [heat for s in self.surfaces if (heat := s.external_heat) is not None]
        flows += [-s.enthalpy_flows(s.take(self.temperature)).axial[-1].sum() for s in self.streams]
        flows += [stream.friction.sum() for stream in self.streams]
        return np.array(
            [*flows, self.source.sum(), self.node_sources(self._node_temperatures()).sum()]
        )

    def balance_error(self) -> float:
        """Return the heat that is not accounted for, as a fraction of the heat moved."""
        flows = self.boundary_heat_rates()
        noise = sum(float(s.conductance.sum()) for s in self.surfaces) * 1e-5
        if self.storage:
            flows = np.append(
                flows, (self.storage.known - self.stored_energy()) / self.storage.step
            )
            noise += self.heat_capacity() / self.storage.step * 1e-5
        for stream in self.streams:
            noise += stream.inflow.mass_flow * np.mean(stream.properties.specific_heat[-1]) * 1e-3
        return abs(float(flows.sum())) / max(float(np.abs(flows).sum()) / 2, noise, 1e-300)

    def _extra_terms(self, rate: float) -> tuple[Array, Array | None]:
        """Return the storage term's diagonal for `rate` = 1/Δt, and the second-order stencil."""
        diagonal, second_order = rate * self.capacity, None
        for stream in self.streams:
            if (own := stream.second_order_stencil()) is not None:
                if second_order is None:
                    second_order = np.zeros((7, *self.grid.shape))
                second_order[:, *stream.region.cells] = own
            if rate:
                heat = self._fluid_mass[stream] * stream.properties.specific_heat
                stream.view(diagonal)[:] += rate * heat
        return diagonal + ~self.grid.active, second_order

    def _inverse(self) -> Preconditioner:
        """Return the preconditioner of the cells.

        Eliminating a node needs an accurate inverse. Multigrid needs a full rectangle, and streams
        that flow one way.
        """
        direct = bool(self.nodes) or not self.streams or self.general or not self.grid.active.all()
        inverse = Preconditioner(direct=direct, threshold=REFACTORISE_ABOVE)
        if self.storage and not direct:  # In a transient the limiter sets the pace.
            inverse.cycles = 1
        return inverse

    def sinks(self, stream: Stream) -> Array:
        """Return how the heat that a stream's cells store or lose rises with their temperature.

        The loss through a wall is estimated from each row's own radial path, in W/K.
        """
        rate = 1 / self.storage.step if self.storage else 0.0
        own, radial = self._extra_terms(rate)[0], self._conductance.radial
        for surface in self.surfaces:
            own[surface.cells] += surface.conductance
        for other in self.streams:
            if other is not stream:
                other.view(own)[:] += np.abs(other.coefficients().flow.axial[1:])
        inside = np.zeros(self.grid.shape, dtype=bool)
        stream.put(inside, np.array(True))
        total, columns = own.copy(), range(self.grid.shape[1])
        for order, side in ((columns, 0), (reversed(columns), 1)):
            behind = np.zeros(self.grid.shape[0])
            for column in order:
                link = radial[:, column + side]
                behind = link * behind / (link + behind + 1e-300)
                total[:, column] += behind
                behind = (behind + own[:, column]) * ~inside[:, column]
        return stream.view(total)

    def _update_preconditioner(self) -> bool:
        """Factorise again if the operator or a surface has changed much, and return True if so."""
        if self._preconditioner is None:
            self._preconditioner = EnergyPreconditioner(self.surfaces, self.nodes, self._inverse())
        reassembled = self._stale and self._preconditioner.update_coefficients(
            *self._coefficients()
        )
        self._stale, rate = False, 1 / self.storage.step if self.storage else 0.0
        if not reassembled and self._preconditioner.is_current(rate):
            return False
        self._preconditioner.factorise(rate, *self._extra_terms(rate))
        return True

    def correction(self, imbalance: Array) -> Array:
        """Return the approximate change of each temperature that removes this net heat."""
        assert self._preconditioner
        return self._preconditioner.correction(
            imbalance, self.node_sources, self._node_temperatures()
        )

    def linearise(self) -> None:
        """Evaluate every boundary condition at the present temperatures."""
        self._rescale()
        self._update_surfaces()
        self._follow_tables()
        for heater in self.heaters:
            self.source[heater.rows] = heater.heat()
        for surface in self.surfaces:
            surface.linearise()

    def _update_surfaces(self) -> None:
        for surface in self.surfaces:
            surface.update(self.temperature[surface.cells])

    def _imbalance(self) -> Array:
        imbalance = self.net_heat()
        if self.storage:
            imbalance -= (self.stored_energy() - self.storage.known) / self.storage.step
        return imbalance

    def _improved(self, change: Array, imbalance: Array) -> Array:
        """Return a correction that GMRES has improved. It leaves the temperatures disturbed.

        Where a flow turns back, the preconditioner alone can be too far from the limited scheme.
        """
        start, difference = self.pack(), _DIFFERENCE * self._scale()

        def product(vector: Array) -> Array:
            size = difference / np.abs(vector).max()
            self.unpack(start + size * vector)
            self._update_surfaces()
            return self.correction((imbalance - self._imbalance()) / size)

        return gmres(product, change, _REDUCTION, _MOST_PRODUCTS)[0]

    def step(self) -> bool:
        """Correct all temperatures once. Return True if the method has changed in doing so."""
        self.linearise()
        for stream in self.streams if self.storage else ():
            stream.limit_convection(stream.take(self.temperature))
        renewed = self._update_preconditioner()
        before, start, imbalance = self.temperature, self.pack(), self._imbalance()
        change = self.correction(imbalance)
        self.unpack(start + (self._improved(change, imbalance) if self.general else change))
        for stream in self.streams:
            if stream.medium.base.peaked:
                limited = stream.limit_by_enthalpy(*map(stream.take, (before, self.temperature)))
                stream.put(self.temperature, limited)
        self._update_surfaces()
        return renewed and not self.general

    def set_limits(self, low: float, high: float) -> None:
        """Set the `limits` of a transient, whose streams may carry sharp fronts."""
        self.limits = low, high
        for stream in self.streams:
            stream.limits = self.limits

    def pack(self) -> Array:
        """Return the temperatures of the cells and the nodes as one vector."""
        return np.concatenate([self.temperature.ravel(), self._node_temperatures()])

    def unpack(self, vector: Array) -> None:
        """Set the temperatures from a vector in the form of `pack`."""
        self.temperature = vector[: self.temperature.size].reshape(self.grid.shape).copy()
        for node, value in zip(self.nodes, vector[self.temperature.size :], strict=True):
            node.temperature = float(value)

    def restart(self, vector: Array) -> None:
        """Set the temperatures after a failed solve, and reset the linearised surfaces."""
        self.unpack(vector)
        for surface in self.surfaces:
            surface.reset()

    def temperature_range(self) -> float:
        """Return the range of temperature in K, with the inlets' too."""
        inlets = [stream.inflow.temperature for stream in self.streams]
        values = np.concatenate(
            [self.temperature[self.grid.active], self._node_temperatures(), inlets]
        )
        return max(float(np.ptp(values)), MIN_TEMPERATURE_RANGE)

    def _scale(self) -> float:
        return max(self.temperature_range(), LEAST_LIMITED_RANGE * self.general)

    def weights(self) -> Array:
        """Return the factor that turns a change of `pack` into a relative change."""
        return np.array(1 / self._scale())
