"""One energy equation over solids, streams and lumped nodes, solved by defect correction."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.core.model_errors import Effect
from fv.mesh.grid import Grid, Region
from fv.properties.solids import Solid
from fv.transport.conduction import shell_conductances
from fv.transport.heat_factors import HeatFactors
from fv.transport.operators import Faces, Links, assemble
from fv.transport.stream import Stream
from fv.transport.surfaces import BoundaryLaw, LumpedNode, Surface

LEAST_SPREAD = 1e-3  # K: changes are measured against this where the temperature is uniform


@dataclass(frozen=True)
class SolidRegion:
    """A solid region, and the contact resistance on its inner face in m² K/W."""

    region: Region
    material: Solid
    contact_resistance: float = 0.0


@dataclass(frozen=True)
class Storage:
    """An implicit stage in time: the heat being stored is (stored energy − `known`) / `step`."""

    known: Array
    step: float


@dataclass
class _Varying:
    """A solid's cells, what gives their conductivity over its material's, and its last value."""

    region: Region
    factor: Callable[[], float]
    last: float = 1.0


class EnergyEquation:
    """The temperatures of a device, and one iteration of their equations."""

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
        self._joined: Sequence[LumpedNode] = ()
        self._joint: Callable[[Array], Array] = np.zeros_like
        self.source = np.zeros(grid.shape)
        """Heat released in each cell, in W."""
        self.capacity = np.zeros(grid.shape)
        """Of each solid cell, in J/K."""
        self.storage: Storage | None = None
        self._datum = temperature
        self._inner, self._outer = np.full(grid.shape, np.inf), np.full(grid.shape, np.inf)
        self._conductance, self._fouling = Faces.zeros(grid.shape), np.zeros(grid.shape)
        self._varying: list[_Varying] = []
        self._sheets: list[tuple[Surface, Surface]] = []
        for solid in solids:
            self._add_solid(solid)
        self._factors: HeatFactors | None = None
        self._stale = True

    def _add_solid(self, solid: SolidRegion) -> None:
        grid, material = self.grid, solid.material
        rows, columns = cells = solid.region.cells
        r = grid.r[rows.start, columns.start : columns.stop + 1]
        conductivity = material.conductivity * Effect.WALL_CONDUCTION.factor()
        # Shells that lie end to end share one matrix, which spans the whole grid.
        links = shell_conductances(grid.z, r, conductivity)
        within = links.axial[rows.start : rows.stop - 1]
        self._conductance.axial[rows.start + 1 : rows.stop, columns] = within
        halves = 1 / links.radial[rows]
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
        """Put a law on the outer or inner faces of a column, of a solid or of a stream."""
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

    def add_sheet(self, rows: slice, column: int, law: BoundaryLaw) -> None:
        """Release a flux between a column and the next. `refresh` shares it between them."""
        inward = self.add_surface(rows, column, law)
        self._sheets.append((inward, self.add_surface(rows, column + 1, law, outer=False)))

    def join(self, nodes: Sequence[LumpedNode], heat: Callable[[Array], Array]) -> None:
        """Give some of the nodes a `heat` that comes from no surface, by their temperatures."""
        self._joined, self._joint = nodes, heat

    def lumped(self, temperatures: Array) -> Array:
        """That heat into each node, at these temperatures of them all."""
        places, heat = [self.nodes.index(node) for node in self._joined], np.zeros(len(self.nodes))
        heat[places] = self._joint(temperatures[places])
        return heat

    def _share_sheets(self) -> None:
        for inward, outward in self._sheets:
            area = self.grid.side_area[outward.cells] / (inward.resistance + outward.resistance)
            inward.area, outward.area = area * outward.resistance, area * inward.resistance

    def foul(self, rows: slice, column: int, resistance: float) -> None:
        """Put a resistance, in m² K/W, between a column and the stream outside it."""
        self._fouling[rows, column] += resistance / self.grid.side_area[rows, column + 1]

    def line(self, column: int, capacity: float, conductance: float) -> None:
        """Add a lining's heat capacity, in J/(K m), and its k A, in W m/K, to a solid column."""
        self.capacity[:, column] += capacity * self.grid.lengths
        self._conductance.axial[1:-1, column] += conductance / np.diff(self.grid.centres)

    def vary(self, region: Region, factor: Callable[[], float]) -> None:
        """Multiply a solid's conductivity by what `factor` gives, now and in each iteration."""
        self._varying.append(_Varying(region, factor))
        self._rescale()

    def _rescale(self) -> None:
        for solid in self._varying:
            if (factor := solid.factor()) != solid.last:
                (rows, columns), change = solid.region.cells, factor / solid.last
                self._inner[rows, columns] /= change
                self._outer[rows, columns] /= change
                self._conductance.axial[rows.start + 1 : rows.stop, columns] *= change
                solid.last = factor
                self._link_columns()

    def _link_columns(self) -> None:
        self._conductance.radial[:, 1:-1] = 1 / (
            (self._outer + self._fouling)[:, :-1] + self._inner[:, 1:]
        )
        self._stale = True

    def refresh(self) -> None:
        """Take the streams' present flows and conductivities."""
        for stream in self.streams:
            stream.refresh()
            rows, columns = stream.region.cells
            stream.own(self._inner)[:] = stream.inner_resistance
            stream.own(self._outer)[:] = stream.outer_resistance
            self._conductance.axial[rows.start + 1 : rows.stop, columns] = stream.axial_conductance[
                stream.order
            ]
        self._link_columns()
        self._share_sheets()

    def _links(self) -> tuple[Links, Array]:
        """The first-order operator, and the flow that leaves it where a stream ends."""
        conductance = Faces(*(faces.copy() for faces in self._conductance))
        flow, leaving = Faces.zeros(self.grid.shape), np.zeros(self.grid.shape)
        for stream in self.streams:
            (rows, columns), own = stream.region.cells, stream.links()
            sides = rows, slice(columns.start, columns.stop + 1)
            conductance.radial[sides] += own.conductance.radial[stream.order]
            flow.radial[sides] += own.flow.radial[stream.order]
            along = own.flow.axial[1:-1][stream.order]
            flow.axial[rows.start + 1 : rows.stop, columns] = (
                -along if stream.inflow.backward else along
            )
            stream.own(leaving)[-1] = own.flow.axial[-1]
        return Links(conductance, flow), leaving

    def conduction_stencil(self) -> Array:
        """The stencil of conduction alone."""
        return assemble(Links(self._conductance, Faces.zeros(self.grid.shape)))

    def half_resistance(self, column: int, *, outer: bool) -> Array:
        """From the centre of each of a column's cells to its outer or inner face, in K/W."""
        return (self._outer if outer else self._inner)[:, column]

    def radial_heat(self) -> Array:
        """Conducted outward through each radial face, in W."""
        heat = np.zeros_like(self._conductance.radial)
        heat[:, 1:-1] = self._conductance.radial[:, 1:-1] * -np.diff(self.temperature)
        return heat

    def axial_heat(self) -> Array:
        """Conducted along the axis through each axial face, in W."""
        heat = np.zeros_like(self._conductance.axial)
        heat[1:-1] = self._conductance.axial[1:-1] * -np.diff(self.temperature, axis=0)
        return heat

    def face(self, column: int, *, outer: bool) -> tuple[Array, Array]:
        """Temperature on a column's outer or inner faces, and the heat entering there in W."""
        heat = self.radial_heat()[:, column + outer] * (-1 if outer else 1)
        for surface in self.surfaces:
            if surface.cells[1] == column and surface.outer == outer:
                heat[surface.cells[0]] += surface.heat
        resistance = self.half_resistance(column, outer=outer)
        return self.temperature[:, column] + heat * np.where(heat == 0, 0.0, resistance), heat

    def entropy_generation(self) -> Array:
        """By conduction in each cell, and across any contact on it, in W/K: Σ Q (1/T₂ − 1/T₁)"""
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
        return stream.own(self.grid.volume) * stream.medium.at(self._datum).density

    def heat_capacity(self) -> float:
        """Of the solids, the streams and the nodes, in J/K."""
        fluids = sum((self._fluid_mass(s) * s.properties.specific_heat).sum() for s in self.streams)
        return float(self.capacity.sum() + fluids + sum(node.capacity for node in self.nodes))

    def stored(self) -> Array:
        """The energy of each cell and then each node, in J above the starting temperature."""
        cells = self.capacity * (self.temperature - self._datum)
        for stream in self.streams:
            rise = stream.medium.enthalpy(stream.own(self.temperature)) - stream.medium.enthalpy(
                self._datum
            )
            stream.own(cells)[:] = self._fluid_mass(stream) * rise
        return np.append(
            cells, [node.capacity * (node.temperature - self._datum) for node in self.nodes]
        )

    def _node_temperatures(self) -> Array:
        return np.array([node.temperature for node in self.nodes], dtype=float)

    def gains(self) -> Array:
        """The net heat into each cell and then each node, in W."""
        cells = Faces(self.axial_heat(), self.radial_heat()).net_inflow() + self.source
        for stream in self.streams:
            stream.own(cells)[:] += stream.carried(stream.own(self.temperature)).net_inflow()
        nodes = self.lumped(self._node_temperatures())
        for surface in self.surfaces:
            cells[surface.cells] += surface.heat
            if surface.node:
                nodes[self.nodes.index(surface.node)] += (
                    surface.from_outside or 0.0
                ) - surface.total
        return np.append(cells, nodes)

    def exchanges(self) -> Array:
        """Each flow of heat into the whole device, in W."""
        flows = [heat for s in self.surfaces if (heat := s.from_outside) is not None]
        flows += [-s.carried(s.own(self.temperature)).axial[-1].sum() for s in self.streams]
        return np.array([*flows, self.source.sum(), self.lumped(self._node_temperatures()).sum()])

    def balance_error(self) -> float:
        """The heat that is not accounted for, as a fraction of the heat moved."""
        flows = self.exchanges()
        resolved = sum(float(s.conductance.sum()) for s in self.surfaces) * 1e-5
        if self.storage:
            flows = np.append(flows, (self.storage.known - self.stored()) / self.storage.step)
            resolved += self.heat_capacity() / self.storage.step * 1e-5
        resolved += sum(float(s.links().flow.axial[-1].sum()) for s in self.streams) * 1e-3
        return abs(float(flows.sum())) / max(float(np.abs(flows).sum()) / 2, resolved, 1e-300)

    def _own_terms(self, rate: float) -> tuple[Array, Array | None]:
        """What storage at this rate adds to the diagonal, and what second order adds to `links`."""
        diagonal, upgrade = rate * self.capacity, np.zeros((7, *self.grid.shape))
        for stream in self.streams:
            upgrade[:, *stream.region.cells] = stream.upgrade()
            if rate:
                heat = self._fluid_mass(stream) * stream.properties.specific_heat
                stream.own(diagonal)[:] += rate * heat
        return diagonal + ~self.grid.active, upgrade if self.streams else None

    def _prepare(self) -> bool:
        """Renew the factors if the operator or a surface has moved far. True if so."""
        if self._factors is None:
            # Eliminating a node needs an accurate inverse, and multigrid needs a full rectangle.
            direct = bool(self.nodes) or not self.streams or not self.grid.active.all()
            self._factors = HeatFactors(self.surfaces, self.nodes, direct=direct)
        relinked = self._stale and self._factors.link(*self._links())
        self._stale, rate = False, 1 / self.storage.step if self.storage else 0.0
        if not relinked and self._factors.serve(rate):
            return False
        self._factors.factorise(rate, *self._own_terms(rate))
        return True

    def response(self, imbalance: Array) -> Array:
        """The change of each cell and node that removes this net heat, by the present factors."""
        assert self._factors
        return self._factors.response(imbalance, self.lumped, self._node_temperatures())

    def linearise(self) -> None:
        """Evaluate every surface's law at the present temperatures."""
        self._rescale()
        for surface in self.surfaces:
            surface.settle(self.temperature)
        for surface in self.surfaces:
            surface.linearise(self.temperature)

    def step(self) -> bool:
        """One correction of all temperatures. True if the factors were renewed."""
        self.linearise()
        renewed = self._prepare()
        imbalance = self.gains()
        if self.storage:
            imbalance -= (self.stored() - self.storage.known) / self.storage.step
        before = self.temperature
        self.unpack(self.pack() + self.response(imbalance))
        for stream in self.streams:
            if stream.medium.base.peaked:
                after = stream.own(self.temperature)
                after[:] = stream.by_enthalpy(stream.own(before), after)
        for surface in self.surfaces:
            surface.settle(self.temperature)
        return renewed

    def pack(self) -> Array:
        """The temperature of each cell and then each node."""
        return np.append(self.temperature, self._node_temperatures())

    def unpack(self, vector: Array) -> None:
        """Adopt a vector in the form of `pack`."""
        self.temperature = vector[: self.temperature.size].reshape(self.grid.shape).copy()
        for node, value in zip(self.nodes, vector[self.temperature.size :], strict=True):
            node.temperature = float(value)

    def restart(self, vector: Array) -> None:
        """Adopt one after a failure, and forget the laws' last tangents."""
        self.unpack(vector)
        for surface in self.surfaces:
            surface.forget()

    def spread(self) -> float:
        """The range of temperature, against which changes are measured."""
        inlets = [stream.inflow.temperature for stream in self.streams]
        values = np.concatenate(
            [self.temperature[self.grid.active], self._node_temperatures(), inlets]
        )
        return max(float(np.ptp(values)), LEAST_SPREAD)

    def weights(self) -> Array:
        """What turns a change of `pack` into a relative change."""
        return np.array(1 / self.spread())
