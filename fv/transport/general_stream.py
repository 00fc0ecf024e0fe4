"""Holds a stream that the general solver takes: in a shaped bore, or reversed by buoyancy."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.core.constants import GRAVITY
from fv.core.model_errors import Effect
from fv.flow.general.cells import ACROSS, ALONG, INLET
from fv.flow.general.flow import GeneralFlow, HeatResponse
from fv.flow.general.problem import Domain
from fv.flow.general.results import GeneralResults
from fv.flow.general.scalar import upwind_values
from fv.flow.general.terms import AXIAL
from fv.flow.general.transition import TransitionalGeneralFlow
from fv.flow.guess import FlowGuess
from fv.mesh.bore import BoreLines
from fv.mesh.grid import Grid, Region
from fv.transport.buoyancy import BuoyancyFailure, BuoyancyRamp
from fv.transport.inflow import Inflow
from fv.transport.operators import FaceCoefficients, FaceField
from fv.transport.stream import LEAST_LIMITED_RANGE, Stream, limited_change
from fv.transport.turbulent_heat import eddy_conductivity, use_mean_specific_heat

JET_MEMORY = 20.0
"""Behind a narrow place, the flow keeps that place's regime for this many of its own bores."""
_FULL_JET = 0.25  # Behind a widening by this share of the gap, the flow counts wholly as a jet.
SMOOTH = 0.002  # Convection is limited where enthalpy changes by more than this of its range.
_SMOOTH_FRONT = 0.0005  # A front overshoots by a third of that share, so a transient takes less.
_CENTRAL = 0.3  # This part of the convection in `coefficients` is central, and the rest upwind.


def _lines(grid: Grid, region: Region, order: slice) -> BoreLines:
    """Return the lines of a region, with its rows in this order."""
    rows, columns = region.cells
    z, (first, last) = grid.z[rows.start : rows.stop + 1][order], grid.end_radii[:, rows]
    sides = slice(columns.start, columns.stop + 1)
    counts = (grid.region_index[region.cells] == grid.regions.index(region)).sum(axis=1)
    r = np.vstack([first[:, sides], last[-1:, sides]])
    # On the plane of a step, the wider row has all the vertices.
    narrows = np.flatnonzero(np.diff(counts) < 0)
    r[narrows + 1] = last[narrows, sides]
    return BoreLines(np.abs(z - z[0]), r[order], counts[order])


class GeneralStream(Stream):
    """A stream whose convection follows the sign of the flow through each face."""

    solver = "general"
    flow: GeneralFlow
    fluid: Any
    end_resistances: tuple[Array, Array]
    """The resistances from each cell's centre to its upstream and its downstream face, in K/W."""

    def __init__(
        self, grid: Grid, region: Region, inflow: Inflow, guess: FlowGuess | None = None
    ) -> None:
        lines = _lines(grid, region, slice(None, None, inflow.direction))
        self.domain = domain = Domain(lines, inflow.periodic)
        super().__init__(grid, region, inflow, domain.inlet_faces)
        self.fluid = domain.blocks.fluid
        self.ring_area = domain.ring_area
        self.wall_radius = domain.lines.wall
        faces = domain.mesh.faces
        areas = 2 * np.pi * np.hypot(faces.area_z, faces.area_r)
        self.side_area = domain.blocks.of_faces(areas)[ACROSS]
        changed = np.flatnonzero(self.wall_radius != self.r[-1])
        self.straight_length = float(self.z[changed[0]]) if changed.size else np.inf
        remembered = self._remembered_radius()
        self._regime_radius = remembered
        widening = (self.wall_radius - remembered) / (remembered - self.r[0])
        self._jet = np.minimum(widening / _FULL_JET, 1.0)
        self._ramp, self._dropped = BuoyancyRamp(), False
        reynolds = self.inlet_reynolds * self._narrowing if self._starts_transitional else None
        self.flow = self._new_flow(reynolds, None if self.buoyant else guess)

    def _remembered_radius(self) -> Array:
        """Return the radius whose Reynolds number sets each row's regime.

        The turbulence that a narrow place makes lives on behind it. So this radius stays that
        place's for `JET_MEMORY` bores, and passes to the row's own over as many again.
        """
        own, z = self.wall_radius, midpoints(self.z)
        radius, memory = own.copy(), JET_MEMORY * 2 * (own - self.r[0])
        for row in np.flatnonzero(np.diff(own) > 0):
            forgotten = ((z[row:] - z[row]) / memory[row:] - 1).clip(0.0, 1.0)
            radius[row:] = np.minimum(radius[row:], own[row] + forgotten * (own[row:] - own[row]))
        return radius

    @property
    def _narrowing(self) -> Array:
        """The Reynolds number that sets each row's regime, divided by that of the inlet's bore."""
        inner, radius = self.r[0], self._regime_radius
        return (inner + self.r[-1]) / ((inner + radius) * self.inflow.thinning(inner, radius))

    def _reynolds(self) -> Array:
        """Return the Reynolds number that sets each row's regime."""
        return self._reynolds_at(self.bulk_temperature(self._temperature)) * self._narrowing

    def _tripped_rows(self) -> Array:
        """Return the intermittency that a quiet inlet allows. A change of bore trips the flow."""
        z = midpoints(self.z)
        return np.where(z > self.straight_length, 1.0, self._tripped(z))

    def _new_flow(self, reynolds: Array | None, guess: FlowGuess | None = None) -> GeneralFlow:
        """Return a new flow solver. It is transitional if Reynolds numbers are given."""
        inflow, intensity = self.inflow, None if self.inflow.developed else self._intensity
        density, self._viscosity = (np.asarray(v)[self.fluid] for v in self.properties[:2])
        entering = inflow.mass_flow, density, self._viscosity
        name = inflow.model if reynolds is None else inflow.turbulence_model
        model = inflow.closure(name, shaped=self.shaped)
        if reynolds is None:
            return GeneralFlow(self.domain, model, *entering, intensity=intensity, guess=guess)
        return TransitionalGeneralFlow(
            *(self.domain, model, *entering),
            transition=inflow.transition,
            reynolds=reynolds,
            tripped=self._tripped_rows(),
            jet=self._jet,
            intensity=intensity,
        )

    def _restart_flow(self, reynolds: Array | None) -> None:
        acts = self._buoyancy_acts
        self.flow, self._ramp = self._new_flow(reynolds), BuoyancyRamp()
        self.flow.buoyant = acts

    def _renew_inlet(self, density: float, viscosity: Array) -> None:
        self.flow.set_inlet(self.inflow.mass_flow, density, viscosity)

    def take(self, cells: Array) -> Array:
        """Return the stream's block of an array of the grid's cells, in flow order."""
        return self.domain.blocks.of_cells(self.view(cells)[self.fluid])

    def flow_results(self) -> GeneralResults:
        """Return the results of the present flow."""
        return GeneralResults(self.flow)

    def bulk_temperature(self, temperature: Array) -> Array:
        """Return the bulk (mixing-cup) temperature of each row.

        Each cell counts with the mean flow through its two axial faces, which may be negative.
        """
        rise = self.medium.enthalpy(temperature) - self._inlet_enthalpy
        flows = midpoints(self.face_mass_flow.axial) * self.fluid
        heat = self._within_range((flows * rise).sum(axis=1), flows, temperature)
        return self.mixing_cup_temperature(heat, self.section_mean(temperature))

    def outlet_temperature(self, heat: float, temperature: Array) -> float:
        """Return the mixing-cup temperature at the outlet, where the stream has gained `heat` W."""
        bounded = self._within_range(np.array(heat), self.face_mass_flow.axial[-1], temperature)
        return super().outlet_temperature(float(bounded), temperature)

    def _within_range(self, heat: Array, flows: Array, temperature: Array) -> Array:
        """Limit the heat that passes sections to what the through flow can carry.

        Where some of the `flows` run backward, their circulation may carry any amount more. A
        mixing-cup temperature would then lie beyond that of every cell.
        """
        extremes = self.medium.enthalpy(np.array([temperature.min(), temperature.max()]))
        least, most = self.inflow.mass_flow * (extremes - self._inlet_enthalpy)
        return np.where(flows.min(axis=-1) < 0, heat.clip(min(least, 0), max(most, 0)), heat)

    def enter_transition(self) -> bool:
        """Switch to a transitional flow if the Reynolds numbers need one, and return True if so."""
        if self.transitional or not (
            self.medium.varies and self._leaves_its_model(self._reynolds())
        ):
            return False
        self.flow, self._ramp = self._new_flow(self._reynolds()), BuoyancyRamp()
        return True

    def _pass_properties(self) -> None:
        """Give the flow solver the present density and viscosity, with a limit on their change."""
        density, viscosity = (np.asarray(values)[self.fluid] for values in self.properties[:2])
        before = self.flow.density, self._viscosity
        density, self._viscosity = limited_change(before, density, viscosity)
        self.flow.set_properties(density, self._viscosity)

    @property
    def _buoyancy_acts(self) -> bool:
        return self.flow.buoyant

    def release_buoyancy(self) -> None:
        """Let any buoyancy act from now on, unless it has been dropped. It does not at first."""
        self.flow.buoyant = self.buoyant and not self._dropped

    @property
    def buoyancy_failure(self) -> BuoyancyFailure | None:
        """Says why buoyancy has been dropped, if it has."""
        return BuoyancyFailure(self._ramp.reached, reverses=False) if self._dropped else None

    def drop_buoyancy(self) -> bool:
        """Start again as forced flow, and return True, if buoyancy has had any effect."""
        if not (self._buoyancy_acts and self._ramp.applied):
            return False
        self._dropped = True
        self._start_again()
        return True

    def _start_again(self) -> None:
        """Return to a first guess of forced flow, at the inlet's temperature."""
        self._temperature = np.full_like(self._temperature, self.inflow.temperature)
        self.properties = self._evaluate(self._temperature)
        self.flow = self._new_flow(self._reynolds() if self.transitional else None)

    def _body_force(self) -> Array:
        """Return the force per volume on each cell. A row's mean weight is left to the pressure.

        The turbulence is given the densities from which that force comes.
        """
        force = np.zeros((self.domain.mesh.size, 2))
        if self._buoyancy_acts:
            weight = self.buoyant_density(self._temperature, np.asarray(self.properties.density))
            lighter = self.section_mean(weight)[:, None] - weight
            full = GRAVITY * self.inflow.sin_inclination * lighter[self.fluid]
            strength = self._ramp.advance(full / self.flow.force_scale())
            force[:, AXIAL] = strength * full
            gravity = -GRAVITY * self.inflow.sin_inclination * strength
            self.flow.set_layering(weight[self.fluid], gravity)
        return force

    def _iterate_with_heat(self, cells: Array, sinks: Array) -> None:
        """Iterate the flow together with the response of its enthalpy, which `cells` then take."""
        temperature, (_, _, specific_heat, conductivity) = self._temperature, self.properties
        enthalpy = self.medium.enthalpy(temperature) - self._inlet_enthalpy
        span = max(float(np.abs(enthalpy).max()), 1e-3 * float(np.max(specific_heat)))
        colder, warmer = (
            self.buoyant_density(near, np.asarray(self.medium.at(near).density))
            for near in (temperature - 0.05, temperature + 0.05)
        )
        lift = self._ramp.strength * GRAVITY * self.inflow.sin_inclination * (colder - warmer) / 0.1
        blocks = enthalpy / span, lift * span / specific_heat, sinks / (2 * np.pi * specific_heat)
        response = HeatResponse(
            *(own[self.fluid] for own in (*blocks, conductivity / specific_heat))
        )
        self.flow.couple_heat(response)
        self.flow.iterate()
        gained = self.domain.blocks.of_cells(self.flow.enthalpy - response.enthalpy) * span
        self.put(cells, self.limit_by_enthalpy(temperature, temperature + gained / specific_heat))

    def advance(self, cells: Array, sinks: Callable[[Stream], Array]) -> bool:
        """Iterate the flow once at these temperatures. Return True if its method changed."""
        self._update_properties(cells)
        if isinstance(self.flow, TransitionalGeneralFlow):
            self.flow.reynolds, self.flow.tripped = (
                self._reynolds(),
                self._tripped_rows(),
            )
        self._pass_properties()
        self.flow.force[:] = self._body_force()
        if not self._buoyancy_acts:
            return self.flow.iterate()
        self._iterate_with_heat(cells, sinks(self))
        return self._ramp.solved()

    def unsolved(self) -> str | None:
        """Describe what the last pass has left unsolved, or return None."""
        if self._buoyancy_acts and self._ramp.strength < 1:
            return f"the buoyancy in the {self.region.name} still changes"
        return None if self.flow.converged() else f"the flow in the {self.region.name} is unsteady"

    def on_faces(self, block: Array | float) -> Array:
        """Return a block of the cells' values, interpolated to the list of faces."""
        mesh = self.domain.mesh
        return mesh.on_faces(mesh.on_nodes(np.broadcast_to(block, self.fluid.shape)[self.fluid]))

    def _conductivity(self) -> tuple[Array, Array]:
        """Return the molecular and the eddy conductivity on the faces."""
        flow, mesh = self.flow, self.domain.mesh
        specific_heat, molecular = map(self.on_faces, self.properties[2:])
        if self.model == "laminar":
            return molecular, np.zeros_like(molecular)
        if self.medium.base.peaked:
            nodes = mesh.on_nodes(self._temperature[self.fluid])
            pairs = (nodes, self.medium.enthalpy(nodes))
            changes = (own[mesh.faces.upper] - own[mesh.faces.lower] for own in pairs)
            use_mean_specific_heat(specific_heat, *changes)
        share = self.on_faces(flow.intermittency[:, None]) if self.transitional else None
        mixing = specific_heat * flow.eddy_ratio() * flow.viscosity
        return molecular, eddy_conductivity(
            mixing, molecular, self.inflow.prandtl, flow.turbulent.model, share
        )

    def refresh(self) -> None:
        """Update the mass flows and the thermal resistances from the present flow."""
        mesh, blocks = self.domain.mesh, self.domain.blocks
        self.face_mass_flow = FaceField(*self.flow.mass_flows())
        self._listed_mass_flow = blocks.face_list(*self.face_mass_flow)
        factor, faces = Effect.CONVECTION.factor(self.region.name), mesh.faces
        conductivity = 2 * np.pi * sum(self._conductivity())
        along = blocks.of_faces(conductivity * faces.area_z)[ALONG]
        normal_area = faces.area_r * (1 + faces.slope**2)
        across = blocks.of_faces(factor * conductivity * normal_area)[ACROSS]
        # The face of a step passes heat as any other wall does.
        along[1:-1][self.fluid[1:] != self.fluid[:-1]] *= factor
        length, height = (blocks.of_cells(0.5 / widths) for widths in mesh.cells.inverse_width.T)
        with np.errstate(divide="ignore"):
            self.inner_resistance = height / across[:, :-1]
            self.outer_resistance = height / across[:, 1:]
            self.end_resistances = upstream, downstream = length / along[:-1], length / along[1:]
        self.axial_conductance = 1 / (downstream[:-1] + upstream[1:])

    def carried(self, values: Array, inlet: float, small: float) -> Array:
        """Return the value that the flow carries through each face, from the list of the cells'."""
        mesh, on_faces = self.domain.mesh, np.empty_like(self._listed_mass_flow)
        nodes = mesh.on_nodes(values)
        nodes[mesh.nodes_of(INLET)] = inlet
        upwind_values(mesh, nodes, small, self._listed_mass_flow, on_faces)
        return on_faces

    def enthalpy_flows(self, temperature: Array) -> FaceField:
        """Return the enthalpy flow through each face, in W above the inlet's enthalpy."""
        block = self.medium.enthalpy(temperature) - self._inlet_enthalpy
        enthalpy = block[self.fluid]
        smooth = _SMOOTH_FRONT if self.limits else SMOOTH
        least = LEAST_LIMITED_RANGE * float(np.max(self.properties.specific_heat))
        carried = self.carried(enthalpy, 0.0, smooth * max(float(np.abs(enthalpy).max()), least))
        flows = FaceField(*self.domain.blocks.of_faces(carried * self._listed_mass_flow))
        self._bound_outflow(flows.axial[-1], block[-1])
        return flows

    def coefficients(self) -> FaceCoefficients:
        """Return approximate coefficients of `enthalpy_flows` in the temperature, in W/K."""
        mesh, blocks, mass_flow = self.domain.mesh, self.domain.blocks, self._listed_mass_flow
        faces = mesh.faces
        specific_heat = mesh.on_nodes(np.asarray(self.properties.specific_heat)[self.fluid])
        flow = mass_flow * specific_heat[np.where(mass_flow > 0, faces.lower, faces.upper)]
        flow[mesh.faces_of(mesh.nodes_of(INLET))] = 0.0
        central = -_CENTRAL * flow * (faces.weight - (mass_flow < 0))
        return FaceCoefficients(
            FaceField(*blocks.of_faces(central)), FaceField(*blocks.of_faces(flow))
        )
