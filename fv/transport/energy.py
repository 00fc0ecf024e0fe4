"""Defines the conjugate energy equation over solids, streams and lumped nodes.

It is solved by defect correction: each iteration evaluates the second-order residual, and corrects
the temperatures with an approximate inverse of the operator. Vectors of unknowns hold every cell,
and then every node.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.core.model_errors import Effect
from fv.mesh.grid import Grid, Region
from fv.properties.solids import Solid
from fv.transport.conduction import shell_conductances
from fv.transport.energy_preconditioner import EnergyPreconditioner
from fv.transport.operators import FaceCoefficients, FaceField, assemble
from fv.transport.stream import Stream
from fv.transport.surfaces import BoundaryLaw, LumpedNode, Surface

MIN_TEMPERATURE_RANGE = 1e-3
"""Where the temperature is uniform, changes are measured against this range, in K."""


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
        self._start_temperature = temperature
        # These are the resistances from each cell's centre to its two radial faces, in K/W.
        self._inner, self._outer = np.full(grid.shape, np.inf), np.full(grid.shape, np.inf)
        self._conductance, self._fouling = FaceField.zeros(grid.shape), np.zeros(grid.shape)
        self._variable_solids: list[_VariableConductivity] = []
        self._interfaces: list[tuple[Surface, Surface]] = []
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
        column: int,
        law: BoundaryLaw,
        *,
        outer: bool = True,
        node: LumpedNode | None = None,
        contact_resistance: float = 0.0,
    ) -> Surface:
        """Put a boundary condition on the outer or inner faces of a column of cells."""
        area = self.grid.side_area[rows, column + outer]
        surface = Surface(
            (rows, column),
            outer,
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

    def add_interface_source(self, rows: slice, column: int, law: BoundaryLaw) -> None:
        """Release a heat flux between a column and the next. `refresh` shares it between them."""
        inward = self.add_surface(rows, column, law)
        self._interfaces.append((inward, self.add_surface(rows, column + 1, law, outer=False)))

    def add_node_source(self, nodes: Sequence[LumpedNode], heat: Callable[[Array], Array]) -> None:
        """Give these nodes a heat source in W, which is a function of their temperatures."""
        self._source_nodes, self._node_source = nodes, heat

    def node_sources(self, temperatures: Array) -> Array:
        """Return the heat source of every node, given the temperatures of all nodes."""
        indices, heat = (
            [self.nodes.index(node) for node in self._source_nodes],
            np.zeros(len(self.nodes)),
        )
        heat[indices] = self._node_source(temperatures[indices])
        return heat

    def _share_interfaces(self) -> None:
        for inward, outward in self._interfaces:
            area = self.grid.side_area[outward.cells] / (inward.resistance + outward.resistance)
            inward.area, outward.area = area * outward.resistance, area * inward.resistance

    def add_fouling(self, rows: slice, column: int, resistance: float) -> None:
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
            rows, columns = stream.region.cells
            stream.view(self._inner)[:] = stream.inner_resistance
            stream.view(self._outer)[:] = stream.outer_resistance
            self._conductance.axial[rows.start + 1 : rows.stop, columns] = stream.axial_conductance[
                stream.flow_order
            ]
        self._update_radial_conductance()
        self._share_interfaces()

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
            flow.axial[rows.start + 1 : rows.stop, columns] = (
                -along if stream.inflow.backward else along
            )
            stream.view(leaving)[-1] = convection.flow.axial[-1]
        return FaceCoefficients(conductance, flow), leaving

    def conduction_stencil(self) -> Array:
        """Return the stencil of conduction alone, without convection or boundary conditions."""
        return assemble(FaceCoefficients(self._conductance, FaceField.zeros(self.grid.shape)))

    def half_resistance(self, column: int, *, outer: bool) -> Array:
        """Return the resistance from each cell's centre to its outer or inner face, in K/W."""
        return (self._outer if outer else self._inner)[:, column]

    def radial_heat(self) -> Array:
        """Return the heat conducted outward through each radial face, in W."""
        heat = np.zeros_like(self._conductance.radial)
        heat[:, 1:-1] = self._conductance.radial[:, 1:-1] * -np.diff(self.temperature)
        return heat

    def axial_heat(self) -> Array:
        """Return the heat conducted towards higher z through each axial face, in W."""
        heat = np.zeros_like(self._conductance.axial)
        heat[1:-1] = self._conductance.axial[1:-1] * -np.diff(self.temperature, axis=0)
        return heat

    def face_state(self, column: int, *, outer: bool) -> tuple[Array, Array]:
        """Return the temperature of a column's outer or inner faces, and the heat inflow in W."""
        heat = self.radial_heat()[:, column + outer] * (-1 if outer else 1)
        for surface in self.surfaces:
            if surface.cells[1] == column and surface.outer == outer:
                heat[surface.cells[0]] += surface.heat
        resistance = self.half_resistance(column, outer=outer)
        return self.temperature[:, column] + heat * np.where(heat == 0, 0.0, resistance), heat

    def entropy_generation(self) -> Array:
        """Return Σ Q (1/T₂ − 1/T₁) of conduction in each cell and its contacts, in W/K."""
        temperature, radial = self.temperature, self.radial_heat()
        along = self.axial_heat()
        along[1:-1] *= np.diff(1 / temperature, axis=0)
        generated = midpoints(along)
        for outer, heat, resistance in (
            (False, radial[:, :-1].copy(), self._inner.copy()),
            (True, -radial[:, 1:], self._outer + self._fouling),
        ):
            for surface in self.surfaces:
                if surface.outer == outer:
                    heat[surface.cells] += surface.heat
                    resistance[surface.cells] += surface.contact
            face = temperature + heat * np.where(heat == 0, 0.0, resistance)
            generated += heat * (1 / temperature - 1 / face)
        return generated

    def _fluid_mass(self, stream: Stream) -> Array:
        # The flow is quasi-steady, so no cell gains or loses mass.
        return stream.view(self.grid.volume) * stream.medium.at(self._start_temperature).density

    def heat_capacity(self) -> float:
        """Return the total heat capacity of the solids, the streams and the nodes, in J/K."""
        fluids = sum((self._fluid_mass(s) * s.properties.specific_heat).sum() for s in self.streams)
        return float(self.capacity.sum() + fluids + sum(node.capacity for node in self.nodes))

    def stored_energy(self) -> Array:
        """Return the energy of each cell and node, in J above the starting temperature."""
        cells = self.capacity * (self.temperature - self._start_temperature)
        for stream in self.streams:
            rise = stream.medium.enthalpy(stream.view(self.temperature)) - stream.medium.enthalpy(
                self._start_temperature
            )
            stream.view(cells)[:] = self._fluid_mass(stream) * rise
        return np.append(
            cells,
            [node.capacity * (node.temperature - self._start_temperature) for node in self.nodes],
        )

    def _node_temperatures(self) -> Array:
        return np.array([node.temperature for node in self.nodes], dtype=float)

    def net_heat(self) -> Array:
        """Return the net heat into each cell and node in W, which is the steady residual."""
        cells = FaceField(self.axial_heat(), self.radial_heat()).net_inflow() + self.source
        for stream in self.streams:
            stream.view(cells)[:] += stream.enthalpy_flows(
                stream.view(self.temperature)
            ).net_inflow()
        nodes = self.node_sources(self._node_temperatures())
        for surface in self.surfaces:
            cells[surface.cells] += surface.heat
            if surface.node:
                nodes[self.nodes.index(surface.node)] += (
                    surface.external_heat or 0.0
                ) - surface.total
        return np.append(cells, nodes)

    def boundary_heat_rates(self) -> Array:
        """Return each heat rate into the device in W: surfaces, streams, cell and node sources."""
        flows = [heat for s in self.surfaces if (heat := s.external_heat) is not None]
        flows += [-s.enthalpy_flows(s.view(self.temperature)).axial[-1].sum() for s in self.streams]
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
        diagonal, second_order = rate * self.capacity, np.zeros((7, *self.grid.shape))
        for stream in self.streams:
            second_order[:, *stream.region.cells] = stream.second_order_stencil()
            if rate:
                heat = self._fluid_mass(stream) * stream.properties.specific_heat
                stream.view(diagonal)[:] += rate * heat
        return diagonal + ~self.grid.active, second_order if self.streams else None

    def _update_preconditioner(self) -> bool:
        """Factorise again if the operator or a surface has changed much, and return True if so."""
        if self._preconditioner is None:
            # Eliminating a node needs an accurate inverse, and multigrid needs a full rectangle.
            direct = bool(self.nodes) or not self.streams or not self.grid.active.all()
            self._preconditioner = EnergyPreconditioner(self.surfaces, self.nodes, direct=direct)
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
        for surface in self.surfaces:
            surface.update(self.temperature)
        for surface in self.surfaces:
            surface.linearise(self.temperature)

    def step(self) -> bool:
        """Correct all temperatures once. Return True if the preconditioner was renewed."""
        self.linearise()
        renewed = self._update_preconditioner()
        imbalance = self.net_heat()
        if self.storage:
            imbalance -= (self.stored_energy() - self.storage.known) / self.storage.step
        before = self.temperature
        self.unpack(self.pack() + self.correction(imbalance))
        for stream in self.streams:
            if stream.medium.base.peaked:
                after = stream.view(self.temperature)
                after[:] = stream.limit_by_enthalpy(stream.view(before), after)
        for surface in self.surfaces:
            surface.update(self.temperature)
        return renewed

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
