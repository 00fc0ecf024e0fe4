"""Holds a stream that flows forward through a straight passage, which the marching solver takes.

A station is an axial face, where that solver keeps its values.
"""

from collections.abc import Callable

import numpy as np

from fv.core.arrays import Array, midpoints, to_faces
from fv.core.model_errors import Effect
from fv.flow.guess import FlowGuess
from fv.flow.marched_results import MarchedResults
from fv.flow.solver import Flow
from fv.flow.transition import TransitionalFlow
from fv.mesh.grid import Grid, Region
from fv.numerics.cell_solver import BEFORE, FAR_BEFORE, OWN
from fv.transport.buoyancy import Buoyancy, BuoyancyFailure
from fv.transport.entering import INLET_STATIONS, Regime, marched_flow
from fv.transport.inflow import Inflow
from fv.transport.operators import FaceCoefficients, FaceField
from fv.transport.stream import Stream, limited_change
from fv.transport.turbulent_heat import eddy_conductivity, rough_resistance, use_mean_specific_heat


class MarchingStream(Stream):
    """A stream whose convection along the tube is always taken from upstream."""

    solver = "marching"
    flow: Flow

    def __init__(
        self, grid: Grid, region: Region, inflow: Inflow, guess: FlowGuess | None = None
    ) -> None:
        radii = grid.r[region.rows.start, region.columns.start : region.columns.stop + 1]
        super().__init__(grid, region, inflow, radii)
        self.ring_area = np.pi * np.diff(self.r**2)
        self.side_area = 2 * np.pi * self.r * np.diff(self.z)[:, None]
        self.centre_spacing = np.diff(midpoints(self.z))[:, None]
        """The distance between the centres of successive rows."""
        self._upwind_weight = np.diff(self.z)[1:, None] / (2 * self.centre_spacing)
        self._limited_weight = self._upwind_weight
        reynolds = np.full(self.z.size, self.inlet_reynolds) if self._starts_transitional else None
        # A buoyant flow may have several solutions, and the start must not choose among them.
        self.flow = self._new_flow(reynolds, None if self.buoyant else guess)
        self.buoyancy = (
            Buoyancy(inflow.sin_inclination, self.flow.mass_velocity) if self.buoyant else None
        )

    def _new_flow(self, reynolds: Array | None, guess: FlowGuess | None = None) -> Flow:
        """Return a new flow solver. It is transitional if Reynolds numbers are given."""
        density, self._viscosity = self._on_stations()
        regime = None if reynolds is None else Regime(reynolds, self._stations_tripped())
        lines, properties = (self.z, self.r), (density, self._viscosity)
        return marched_flow(lines, self.inflow, properties, self._intensity, regime, guess)

    def _restart_flow(self, reynolds: Array | None) -> None:
        self.flow = self._new_flow(reynolds)
        if self.buoyancy:
            self.buoyancy.forced_mass_velocity = self.flow.mass_velocity

    def _renew_inlet(self, density: float, viscosity: Array) -> None:
        z, before, regime = self.z[:INLET_STATIONS], self.flow.arrays.mass_flow, None
        if self.transitional:
            regime = Regime(
                np.full(z.size, self.inlet_reynolds), self._stations_tripped()[: z.size]
            )
        shape = z.size, viscosity.size
        properties = np.full(shape, density), np.full(shape, viscosity)
        self.flow.enter_like(
            marched_flow((z, self.r), self.inflow, properties, self._intensity, regime)
        )
        if buoyancy := self.buoyancy:
            ratio = self.flow.arrays.mass_flow / before
            buoyancy.forced_mass_velocity = ratio * buoyancy.forced_mass_velocity

    def _stations_tripped(self) -> Array:
        """The inlet takes the first station's value, so a trip at no distance has no effect."""
        return self._tripped(np.maximum(self.z, self.z[1]))

    @property
    def buoyancy_failure(self) -> BuoyancyFailure | None:
        """Says why buoyancy has been dropped, if it has."""
        return self.buoyancy.failure if self.buoyancy else None

    def flow_results(self) -> MarchedResults:
        """Return the results of the present flow."""
        return MarchedResults(self.flow)

    def bulk_temperature(self, temperature: Array) -> Array:
        """Return the bulk (mixing-cup) temperature of each row."""
        rise = self.medium.enthalpy(temperature) - self._inlet_enthalpy
        flows = midpoints(self.flow.mass_velocity) * self.ring_area
        guess = (flows * temperature).sum(axis=1) / self.inflow.mass_flow
        return self.mixing_cup_temperature((flows * rise).sum(axis=1), guess)

    def _reynolds(self) -> Array:
        """Return the bulk Reynolds number at each station."""
        bulk = to_faces(self.bulk_temperature(self._temperature)[:, None], self.z)[:, 0]
        bulk[0] = self.inflow.temperature
        return self._reynolds_at(bulk)

    def enter_transition(self) -> bool:
        """Switch to a transitional flow if the Reynolds numbers need one, and return True if so."""
        if self.transitional or not (self.inflow.transition and self.medium.varies):
            return False
        if not self._leaves_its_model(reynolds := self._reynolds()):
            return False
        self.flow = self._new_flow(reynolds)
        if self.buoyancy:
            self.buoyancy = Buoyancy(self.inflow.sin_inclination, self.flow.mass_velocity)
        return True

    def _on_stations(self) -> tuple[Array, Array]:
        density, viscosity = (to_faces(v, self.z, extrapolate=True) for v in self.properties[:2])
        # The properties are too steep to extrapolate to the inlet, where the flow is fixed.
        if self.medium.base.peaked:
            density[0], viscosity[0] = self.medium.at(self.inflow.temperature)[:2]
        return density, viscosity

    def _pass_properties(self) -> None:
        """Give the flow solver the present density and viscosity, with a limit on their change."""
        density, viscosity = self._on_stations()
        before = self.flow.density, self._viscosity
        density, self._viscosity = limited_change(before, density, viscosity)
        self.flow.set_properties(density, self._viscosity)

    def advance(self, cells: Array, sinks: Callable[[Stream], Array]) -> bool:
        """Iterate the flow once at these temperatures. Return True if its method changed."""
        self._update_properties(cells)
        if isinstance(self.flow, TransitionalFlow):
            self.flow.reynolds, self.flow.tripped = self._reynolds(), self._stations_tripped()
        self._pass_properties()
        if not self.buoyancy:
            return self.flow.iterate()
        weight = self.buoyant_density(self._temperature, np.asarray(self.properties.density))
        self.buoyancy.apply(self.flow, to_faces(weight, self.z))
        method_changed = self.flow.iterate()
        self.buoyancy.require_forward(self.flow)
        return method_changed

    def unsolved(self) -> str | None:
        """Describe what the last pass has left unsolved, or return None."""
        if not self.flow.converged():
            return f"the turbulence model has no solution somewhere in the {self.region.name}"
        if self.buoyancy and self.buoyancy.ramping:
            return f"the buoyancy in the {self.region.name} still changes"
        return None

    def mass_flows(self) -> FaceField:
        """Return the mass flow through each face, in kg/s. It conserves mass to round-off."""
        along = self.flow.mass_velocity * self.ring_area
        across = np.zeros_like(self.side_area)
        across[:, 1:-1] = np.cumsum(along[:-1] - along[1:], axis=1)[:, :-1]
        return FaceField(along, across)

    def refresh(self) -> None:
        """Update the mass flows and the thermal resistances from the present flow."""
        self.face_mass_flow = self.mass_flows()
        specific_heat, molecular = (to_faces(values, self.r, 1) for values in self.properties[2:])
        if self.medium.base.peaked:
            changes = np.diff(self._temperature), np.diff(self.medium.enthalpy(self._temperature))
            use_mean_specific_heat(specific_heat[:, 1:-1], *changes)
        flow = self.flow
        eddies = flow.eddy_ratio() * flow.viscosity if self.transitional else flow.eddy_viscosity
        turbulent = eddy_conductivity(
            specific_heat * midpoints(eddies),
            molecular,
            self.inflow.prandtl,
            flow.turbulent.model,
            midpoints(flow.intermittency) if self.transitional else None,
        )
        factor = Effect.CONVECTION.factor(self.region.name)
        across = factor * (molecular + turbulent)
        per_length = across[:, 1:] * self.side_area[:, 1:]
        half = np.diff(self.r) / 2
        self.outer_resistance = half / per_length
        """The resistance from each cell's centre to its outer face, in K/W."""
        self.inner_resistance = np.empty_like(per_length)
        self.inner_resistance[:, 1:] = half[1:] / per_length[:, :-1]
        self.inner_resistance[:, 0] = (
            half[0] / (across[:, 0] * self.side_area[:, 0]) if self.r[0] else np.inf
        )
        if self.flow.turbulent.roughness:
            rough = rough_resistance(self.flow, self.properties) / factor
            self.outer_resistance[:, -1] += rough[:, 1] / self.side_area[:, -1]
            if self.r[0]:
                self.inner_resistance[:, 0] += rough[:, 0] / self.side_area[:, 0]
        in_cells = self.properties.conductivity + midpoints(turbulent, axis=1)
        self.axial_conductance = (
            to_faces(in_cells, self.z)[1:-1] * self.ring_area / self.centre_spacing
        )
        # Radial convection is central, with a second-order diffusion that keeps it monotone.
        inner, weight = self.face_mass_flow.radial[:, 1:-1], self.flow.section.weight[1:-1]
        conducted = (
            per_length[:, :-1] * self.flow.section.inverse_spacing[1:-1] / specific_heat[:, 1:-1]
        )
        downwind = inner * np.where(inner > 0, weight, weight - 1)
        self._artificial_diffusion = np.sqrt(conducted**2 + downwind**2) - conducted
        self._central_correction = (self._artificial_diffusion - downwind) * specific_heat[:, 1:-1]

    def release_limiter(self) -> None:
        """Return to the unlimited scheme, as a new stage of a time step begins."""
        self._limited_weight = self._upwind_weight

    def limit_convection(self, temperature: Array) -> None:
        """Lower the second-order term until no face passes the value of the cell after it.

        It only falls within a stage, because the iteration converges slowly if it may rise too.
        """
        enthalpy = self.medium.enthalpy(temperature)
        rises = enthalpy[1:] - enthalpy[:-1]
        ratio = np.ones_like(rises)
        np.divide(rises[1:], rises[:-1], out=ratio[:-1], where=rises[:-1] != 0)
        self._limited_weight = np.minimum(self._limited_weight, np.maximum(ratio, 0.0))

    def face_values(self, values: Array, inlet: float) -> FaceField:
        """Interpolate to the faces: second-order upwind along the stream, and linear across it."""
        along = np.empty((values.shape[0] + 1, values.shape[1]))
        along[0] = inlet
        along[1] = values[0]  # Nothing is extrapolated from the inlet, which would overshoot.
        along[2:] = values[1:] + self._limited_weight * (values[1:] - values[:-1])
        return FaceField(along, to_faces(values, self.r, 1))

    def enthalpy_flows(self, temperature: Array) -> FaceField:
        """Return the enthalpy flow through each face, in W above the inlet's enthalpy."""
        enthalpy = self.medium.enthalpy(temperature) - self._inlet_enthalpy
        along, across = self.face_values(enthalpy, 0.0)
        across *= self.face_mass_flow.radial
        across[:, 1:-1] -= self._artificial_diffusion * np.diff(enthalpy)
        along *= self.face_mass_flow.axial
        self._bound_outflow(along[-1], enthalpy[-1])
        return FaceField(along, across)

    def coefficients(self) -> FaceCoefficients:
        """Return the first-order coefficients of `enthalpy_flows` in the temperature, in W/K."""
        specific_heat, (along, across) = self.properties.specific_heat, self.face_mass_flow
        flow = FaceField.zeros(specific_heat.shape)
        conductance = FaceField.zeros(specific_heat.shape)
        flow.axial[1:] = along[1:] * specific_heat
        flow.radial[:, 1:-1] = across[:, 1:-1] * np.where(
            across[:, 1:-1] > 0, specific_heat[:, :-1], specific_heat[:, 1:]
        )
        conductance.radial[:, 1:-1] = self._central_correction
        return FaceCoefficients(conductance, flow)

    def second_order_stencil(self) -> Array:
        """Return the stencil that second order adds to `coefficients`, in the grid's order."""
        flow = self.face_mass_flow.axial[1:] * self.properties.specific_heat
        extrapolated, stencil = flow[1:] * self._upwind_weight, np.zeros((7, *flow.shape))
        stencil[OWN, 1:] += extrapolated
        stencil[BEFORE, 1:] -= extrapolated
        stencil[BEFORE, 2:] -= extrapolated[:-1]
        stencil[FAR_BEFORE, 2:] += extrapolated[:-1]
        stencil[FAR_BEFORE:] = stencil[FAR_BEFORE:][self.flow_order, self.flow_order].copy()
        return stencil
