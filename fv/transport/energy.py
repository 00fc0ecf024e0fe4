"""Defines the conjugate energy equation over solids, streams and lumped nodes.

It is solved by defect correction: each iteration evaluates the second-order residual, and corrects
the temperatures with an approximate inverse of the operator. Vectors of unknowns hold every cell,
and then every node.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array, Indices, midpoints
from fv.core.model_errors import Effect
from fv.mesh.grid import Grid, Region
from fv.numerics.gmres import gmres
from fv.properties.solids import Solid
from fv.transport.conduction import shell_conductances
from fv.transport.energy_preconditioner import EnergyPreconditioner
from fv.transport.operators import FaceCoefficients, FaceField, Preconditioner, assemble
from fv.transport.stream import Stream
from fv.transport.surfaces import INNER, OUTER, BoundaryLaw, LumpedNode, Surface

REFACTORISE_ABOVE = 0.7
"""The preconditioner is renewed when a coefficient has changed by this fraction."""
_DIFFERENCE = 1e-5  # A derivative is a difference over this fraction of the range of temperature.
_REDUCTION, _MOST_PRODUCTS = 0.03, 20  # GMRES stops at either.
MIN_TEMPERATURE_RANGE = 1e-3
"""Where the temperature is uniform, changes are measured against this range, in K."""

Columns = int | Indices
"""A column of the grid. In a shaped tube it may be one for each row."""


@dataclass(frozen=True)
class SolidRegion:
    """A solid region, and the contact resistance on its inner face in m² K/W."""

    region: Region
    material: Solid
    contact_resistance: float = 0.0


@dataclass(frozen=True)
class StorageTerm:
    """The storage term of an implicit time stage, which is (stored energy − `known`)/`step`."""

    known: Array
    step: float


class StepState(NamedTuple):
    """The faces of a step, which lies on the axial face `plane` and bounds cells of this `row`."""

    plane: int
    row: int
    temperature: Array
    heat: Array
    """The heat that enters each cell there, in W."""
    area: Array


@dataclass
class _VariableConductivity:
    """A solid whose conductivity is its material's times a factor that changes."""

    region: Region
    factor: Callable[[], float]
    last: float = 1.0


class EnergyEquation:
    """Holds the temperatures of a device, and makes one iteration of their equations at a time."""

    def __init__(
        self,
        grid: Grid,
        solids: Sequence[SolidRegion],
        streams: Sequence[Stream],
        temperature: float,
    ) -> None:
        self.grid, self.streams = grid, list(streams)
        self.general = any(stream.solver == "general" for stream in streams)
        """Whether any stream may flow both ways."""
        self.temperature = np.full(grid.shape, temperature)
        self.surfaces: list[Surface] = []
        self.nodes: list[LumpedNode] = []
        self._source_nodes: Sequence[LumpedNode] = ()
        self._node_source: Callable[[Array], Array] = np.zeros_like
        self.source = np.zeros(grid.shape)
        """The heat released in each cell, in W."""
        self.capacity = np.zeros(grid.shape)
        """The heat capacity of each solid cell, in J/K."""
        self.storage: StorageTerm | None = None
        self.limits = -math.inf, math.inf
        """No temperature that is extrapolated from the cells may leave this range."""
        self._start_temperature = temperature
        # These are the resistances from each cell's centre to its two radial faces, in K/W.
        self._inner, self._outer = np.full(grid.shape, np.inf), np.full(grid.shape, np.inf)
        self._conductance, self._fouling = FaceField.zeros(grid.shape), np.zeros(grid.shape)
        self._variable_solids: list[_VariableConductivity] = []
        self._interfaces: list[tuple[Surface, Surface, Array]] = []
        for solid in solids:
            self._add_solid(solid)
        self._preconditioner: EnergyPreconditioner | None = None
        self._stale = True

    def _add_solid(self, solid: SolidRegion) -> None:
        grid, material = self.grid, solid.material
        rows, columns = cells = solid.region.cells
        r = grid.r[rows.start, columns.start : columns.stop + 1]
        conductivity = material.conductivity * Effect.WALL_CONDUCTION.factor()
        # Shells that lie end to end share one matrix, which spans the whole grid.
        shell = shell_conductances(grid.z, r, conductivity)
        within = shell.axial[rows.start : rows.stop - 1]
        self._conductance.axial[rows.start + 1 : rows.stop, columns] = within
        halves = 1 / shell.radial[rows]
        halves[:, 1:-1] /= 2  # The two cells beside a face share its resistance.
        self._inner[cells], self._outer[cells] = halves[:, :-1], halves[:, 1:]
        first = rows, columns.start
        self._inner[first] += solid.contact_resistance / grid.side_area[first]
        self.capacity[cells] = material.density * material.specific_heat * grid.volume[cells]

    def add_surface(
        self,
        rows: slice,
        column: Columns,
        law: BoundaryLaw,
        *,
        outer: bool = True,
        node: LumpedNode | None = None,
        contact_resistance: float = 0.0,
    ) -> Surface:
        """Put a boundary condition on the outer or inner faces of a column of cells."""
        column = int(column)
        area = self.grid.side_area[rows, column + outer]
        surface = Surface(
            (rows, column),
            OUTER if outer else INNER,
            self.grid.z[rows.start : rows.stop + 1],
            area,
            self.half_resistance(column, outer=outer)[rows],
            contact_resistance / area,
            law,
            node,
            self.temperature[rows, column],
        )
        self.surfaces.append(surface)
        return surface

    def add_interface_source(self, rows: slice, column: Columns, law: BoundaryLaw) -> None:
        """Release a heat flux between a column and the next. `refresh` shares it between them."""
        inward = self.add_surface(rows, column, law)
        outward = self.add_surface(rows, column + 1, law, outer=False)
        self._interfaces.append((inward, outward, inward.area))

    def add_node_source(self, nodes: Sequence[LumpedNode], heat: Callable[[Array], Array]) -> None:
        """Give these nodes a heat source in W, which is a function of their temperatures."""
        self._source_nodes, self._node_source = nodes, heat

    def node_sources(self, temperatures: Array) -> Array:
        """Return the heat source of every node, given the temperatures of all nodes."""
        indices = [self.nodes.index(node) for node in self._source_nodes]
        heat = np.zeros(len(self.nodes))
        heat[indices] = self._node_source(temperatures[indices])
        return heat

    def _share_interfaces(self) -> None:
        for inward, outward, whole in self._interfaces:
            area = whole / (inward.resistance + outward.resistance)
            inward.area, outward.area = area * outward.resistance, area * inward.resistance

    def add_fouling(self, rows: slice, column: Columns, resistance: float) -> None:
        """Put a fouling resistance, in m² K/W, between a column and the stream outside it."""
        self._fouling[rows, column] += resistance / self.grid.side_area[rows, column + 1]

    def add_lining(self, column: int, capacity: float, conductance: float) -> None:
        """Add a lining's heat capacity, in J/(K m), and its k A, in W m/K, to a solid column."""
        self.capacity[:, column] += capacity * self.grid.lengths
        self._conductance.axial[1:-1, column] += conductance / np.diff(self.grid.centres)

    def scale_conductivity(self, region: Region, factor: Callable[[], float]) -> None:
        """Multiply a solid's conductivity by `factor()`, now and in each iteration."""
        self._variable_solids.append(_VariableConductivity(region, factor))
        self._rescale()

    def _rescale(self) -> None:
        for solid in self._variable_solids:
            if (factor := solid.factor()) != solid.last:
                (rows, columns), change = solid.region.cells, factor / solid.last
                self._inner[rows, columns] /= change
                self._outer[rows, columns] /= change
                self._conductance.axial[rows.start + 1 : rows.stop, columns] *= change
                solid.last = factor
                self._update_radial_conductance()

    def _update_radial_conductance(self) -> None:
        self._conductance.radial[:, 1:-1] = 1 / (
            (self._outer + self._fouling)[:, :-1] + self._inner[:, 1:]
        )
        self._stale = True

    def refresh(self) -> None:
        """Update the conductances from the streams' present flows and properties."""
        for stream in self.streams:
            stream.refresh()
            stream.update_friction(self.temperature)
            stream.put(self._inner, stream.inner_resistance)
            stream.put(self._outer, stream.outer_resistance)
            self._conduct_along(stream)
        self._update_radial_conductance()
        self._share_interfaces()

    def _conduct_along(self, stream: Stream) -> None:
        rows, columns = stream.region.cells
        within = stream.axial_conductance[stream.flow_order]
        self._conductance.axial[rows.start + 1 : rows.stop, columns] = within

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

    def conduction_stencil(self) -> Array:
        """Return the stencil of conduction alone, without convection or boundary conditions."""
        return assemble(FaceCoefficients(self._conductance, FaceField.zeros(self.grid.shape)))

    def half_resistance(self, column: Columns, *, outer: bool) -> Array:
        """Return the resistance from each cell's centre to its outer or inner face, in K/W."""
        return (self._outer if outer else self._inner)[:, column]

    def conducted_heat(self) -> FaceField:
        """Return the heat conducted through each face in W, towards higher z or outward."""
        heat, (axial, radial) = FaceField.zeros(self.grid.shape), self._conductance
        heat.axial[1:-1] = axial[1:-1] * -np.diff(self.temperature, axis=0)
        heat.radial[:, 1:-1] = radial[:, 1:-1] * -np.diff(self.temperature)
        return heat

    def face_state(self, column: Columns, *, outer: bool) -> tuple[Array, Array]:
        """Return the temperature of a column's outer or inner faces, and the heat inflow in W."""
        heat = self.conducted_heat().radial[:, column + outer] * (-1 if outer else 1)
        for surface in self.surfaces:
            if surface.cells[1] == column and surface.side == outer:
                heat[surface.cells[0]] += surface.heat
        resistance = self.half_resistance(column, outer=outer)
        return self.temperature[:, column] + heat * np.where(heat == 0, 0.0, resistance), heat

    def step_states(self, column: Columns) -> list[StepState]:
        """Return the state of each step on the outside of a column. A straight tube has none."""
        return []

    def entropy_generation(self) -> Array:
        """Return Σ Q (1/T₂ − 1/T₁) of conduction in each cell and its contacts, in W/K."""
        temperature, (along, radial) = self.temperature, self.conducted_heat()
        along[1:-1] *= np.diff(1 / temperature, axis=0)
        generated = midpoints(along)
        for outer, heat, resistance in (
            (False, radial[:, :-1].copy(), self._inner.copy()),
            (True, -radial[:, 1:], self._outer + self._fouling),
        ):
            for surface in self.surfaces:
                if surface.side == outer:
                    heat[surface.cells] += surface.heat
                    resistance[surface.cells] += surface.contact
            face = temperature + heat * np.where(heat == 0, 0.0, resistance)
            generated += heat * (1 / temperature - 1 / face)
        return generated

    def _fluid_mass(self, stream: Stream) -> Array:
        # The flow is quasi-steady, so no cell gains or loses mass.
        return (
            stream.view(self.grid.volume)
            * stream.medium.at(self._start_temperature).density
            * stream.fluid
        )

    def heat_capacity(self) -> float:
        """Return the total heat capacity of the solids, the streams and the nodes, in J/K."""
        fluids = sum((self._fluid_mass(s) * s.properties.specific_heat).sum() for s in self.streams)
        return float(self.capacity.sum() + fluids + sum(node.capacity for node in self.nodes))

    def stored_energy(self) -> Array:
        """Return the energy of each cell and node, in J above the starting temperature."""
        cells = self.capacity * (self.temperature - self._start_temperature)
        for stream in self.streams:
            rise = stream.medium.enthalpy(stream.take(self.temperature)) - stream.medium.enthalpy(
                self._start_temperature
            )
            stream.put(cells, self._fluid_mass(stream) * rise)
        return np.append(
            cells,
            [node.capacity * (node.temperature - self._start_temperature) for node in self.nodes],
        )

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
        return np.append(cells, nodes)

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
        noise += sum(float(s.coefficients().flow.axial[-1].sum()) for s in self.streams) * 1e-3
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
                heat = self._fluid_mass(stream) * stream.properties.specific_heat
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
        start, difference = self.pack(), _DIFFERENCE * self.temperature_range()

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
        return np.append(self.temperature, self._node_temperatures())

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
        """Return the range of temperature in K, against which changes are measured."""
        inlets = [stream.inflow.temperature for stream in self.streams]
        values = np.concatenate(
            [self.temperature[self.grid.active], self._node_temperatures(), inlets]
        )
        return max(float(np.ptp(values)), MIN_TEMPERATURE_RANGE)

    def weights(self) -> Array:
        """Return the factor that turns a change of `pack` into a relative change."""
        return np.array(1 / self.temperature_range())
