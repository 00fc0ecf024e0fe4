"""A stream in its region of the grid: the flow, and the heat that it conducts and carries.

Arrays here run along the flow, which may be against the grid's axis.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fv.core.arrays import Array, midpoints, to_faces
from fv.core.fluid_states import Properties
from fv.core.model_errors import Effect
from fv.flow.guess import FlowGuess
from fv.flow.solver import Flow
from fv.flow.transition import Transition, TransitionalFlow
from fv.mesh.grid import Grid, Region
from fv.numerics.cell_solver import BEFORE, FAR_BEFORE, OWN
from fv.properties.fluid import Medium, temperature_at
from fv.transport.buoyancy import Buoyancy
from fv.transport.eddies import eddy_conductivity, rough_resistance
from fv.transport.operators import Faces, Links

KAYS_CRAWFORD = "kays-crawford"
_LEAP = 0.4  # the most that ln ρ may change in one iteration


@dataclass(frozen=True)
class Inflow:
    """What enters a stream, and how its turbulence is modelled."""

    medium: Medium
    mass_flow: float
    temperature: float
    model: str
    prandtl: float | str = KAYS_CRAWFORD
    developed: bool = False
    intensity: float = 0.1
    backward: bool = False  # flowing towards z = 0
    roughness: float = 0.0  # if the turbulence model takes it
    transition: Transition | None = None  # without one, `model` holds at any Reynolds number
    blended: bool = False  # whether the stream is expected to lie in its transition
    rise: float = 0.0  # the sine of the flow's angle above horizontal
    expansion: float = 0.0  # in 1/K, if the density is constant
    buoyancy: bool = True

    def capacity(self, temperature: float) -> float:
        """The mass flow times the specific heat at this temperature, in W/K."""
        return self.mass_flow * float(self.medium.at(temperature).specific_heat)


class Stream:
    """A single-phase stream."""

    def __init__(
        self, grid: Grid, region: Region, inflow: Inflow, guess: FlowGuess | None = None
    ) -> None:
        self.region, self.inflow, self.medium = region, inflow, inflow.medium
        self.order = slice(None, None, -1 if inflow.backward else 1)
        """Turns rows of the region into rows along the flow, and back."""
        z = grid.z[region.rows.start : region.rows.stop + 1][self.order]
        self.z = np.abs(z - z[0])
        self.r = grid.r[region.rows.start, region.columns.start : region.columns.stop + 1]
        self.ring_area = np.pi * np.diff(self.r**2)
        self.side_area = 2 * np.pi * self.r * np.diff(self.z)[:, None]
        self.gaps = np.diff(midpoints(self.z))[:, None]
        """Between the centres of successive rows."""
        self._lead = np.diff(self.z)[1:, None] / (2 * self.gaps)
        self._inlet_enthalpy = float(self.medium.enthalpy(inflow.temperature))
        self._temperature = np.full((z.size - 1, self.r.size - 1), inflow.temperature)
        self.properties = self._evaluate(self._temperature)
        inlet = np.full(z.size, self._reynolds_at(np.array(inflow.temperature)))
        floats = inflow.buoyancy and inflow.rise and self.density_varies
        # A buoyant flow may have several solutions, and the start must not choose among them.
        self.flow = self._new_flow(inlet if inflow.blended else None, None if floats else guess)
        self.buoyancy = Buoyancy(inflow.rise, self.flow.mass_velocity) if floats else None

    def _new_flow(self, reynolds: Array | None, guess: FlowGuess | None = None) -> Flow:
        """A transitional one if its Reynolds numbers are given."""
        inflow, (density, viscosity) = self.inflow, self._on_stations()
        self._viscosity = viscosity
        options: dict[str, Any] = {
            "developed": inflow.developed,
            "intensity": inflow.intensity,
            "roughness": inflow.roughness,
        }
        entering = inflow.mass_flow, density, viscosity
        if inflow.transition and reynolds is not None:
            return TransitionalFlow(
                self.z, self.r, inflow.transition, *entering, reynolds, **options
            )
        return Flow(self.z, self.r, inflow.model, *entering, guess=guess, **options)

    def enter_at(self, temperature: float) -> None:
        """Change the inlet's temperature. The mass flow stays."""
        self.inflow = replace(self.inflow, temperature=temperature)
        self._inlet_enthalpy = float(self.medium.enthalpy(temperature))

    @property
    def coupled(self) -> bool:
        """Whether temperature acts back on the flow."""
        return self.medium.varies or bool(self.buoyancy)

    @property
    def density_varies(self) -> bool:
        """Whether one part of the stream can be lighter than another."""
        return self.medium.base.expands or bool(self.inflow.expansion)

    @property
    def model(self) -> str:
        """The turbulence model that acts somewhere, or else "laminar"."""
        if not self.flow.intermittency.any():
            return "laminar"
        return self.inflow.transition.model if self.inflow.transition else self.inflow.model

    def weight(self, temperature: Array, density: Array) -> Array:
        """The density on which gravity acts. An `expansion` changes it nowhere else."""
        return density * (1 - self.inflow.expansion * (temperature - self.inflow.temperature))

    def mixed(self, heat: Array, guess: Array) -> Array:
        """The mixing-cup temperature of a flow that carries this enthalpy above the inlet's."""
        return temperature_at(
            self.medium, self._inlet_enthalpy + heat / self.inflow.mass_flow, guess
        )

    def by_enthalpy(self, before: Array, after: Array) -> Array:
        """A correction of temperature, cut short where it has gained the enthalpy that it meant."""
        reach = min(before.min(), after.min()), max(before.max(), after.max())
        if not self.medium.base.is_steep(*reach):
            return after
        meant = self.medium.enthalpy(before) + self.medium.at(before).specific_heat * (
            after - before
        )
        over = (self.medium.enthalpy(after) - meant) * (after - before) > 0
        limited = after.copy()
        if over.any():
            limited[over] = temperature_at(self.medium, meant[over], before[over])
        return limited

    def bulk(self, temperature: Array) -> Array:
        """The mixing-cup temperature of each row."""
        rise = self.medium.enthalpy(temperature) - self._inlet_enthalpy
        flows = midpoints(self.flow.mass_velocity) * self.ring_area
        guess = (flows * temperature).sum(axis=1) / self.inflow.mass_flow
        return self.mixed((flows * rise).sum(axis=1), guess)

    def _reynolds_at(self, temperature: Array) -> Array:
        per_width = 2 * self.inflow.mass_flow / (np.pi * (self.r[0] + self.r[-1]))
        return per_width / np.asarray(self.medium.at(temperature).viscosity)

    def _reynolds(self) -> Array:
        """On the stations."""
        bulk = to_faces(self.bulk(self._temperature)[:, None], self.z)[:, 0]
        bulk[0] = self.inflow.temperature
        return self._reynolds_at(bulk)

    def enter_transition(self) -> bool:
        """Start a transitional flow, if the stream has come to need one. True if so."""
        transition = self.inflow.transition
        if not (transition and self.medium.varies) or isinstance(self.flow, TransitionalFlow):
            return False
        if transition.alone(reynolds := self._reynolds()) == self.inflow.model:
            return False
        self.flow = self._new_flow(reynolds)
        if self.buoyancy:
            self.buoyancy = Buoyancy(self.inflow.rise, self.flow.mass_velocity)
        return True

    def own(self, cells: Array) -> Array:
        """The stream's part of an array of the grid's cells."""
        return cells[self.region.cells][self.order]

    def _evaluate(self, temperature: Array) -> Properties:
        return self.medium.at(temperature)

    def _on_stations(self) -> tuple[Array, Array]:
        density, viscosity = (to_faces(v, self.z, extrapolate=True) for v in self.properties[:2])
        if self.medium.base.peaked:  # Too steep to extrapolate to an inlet whose flow is fixed.
            density[0], viscosity[0] = self.medium.at(self.inflow.temperature)[:2]
        return density, viscosity

    def _hold_properties(self) -> None:
        """Velocity follows density at once, and turbulence could not follow a leap of it."""
        density, viscosity = self._on_stations()
        leap = np.log(density / self.flow.density)
        if (share := _LEAP / (np.abs(leap).max() + 1e-300)) < 1:
            density = self.flow.density * np.exp(leap * share)
            viscosity = self._viscosity * (viscosity / self._viscosity) ** share
        self._viscosity = viscosity
        self.flow.set_properties(density, viscosity)

    def advance(self, cells: Array) -> bool:
        """One iteration of the flow at these temperatures. True if its method changed."""
        self._temperature = self.own(cells)
        self.properties = self._evaluate(self._temperature)
        if isinstance(self.flow, TransitionalFlow):
            self.flow.reynolds = self._reynolds()
        self._hold_properties()
        if not self.buoyancy:
            return self.flow.iterate()
        weight = self.weight(self._temperature, np.asarray(self.properties.density))
        self.buoyancy.apply(self.flow, to_faces(weight, self.z))
        altered = self.flow.iterate()
        self.buoyancy.require_forward(self.flow)
        return altered

    def mass_flows(self) -> Faces:
        """Through each face, in kg/s. They conserve mass to round-off."""
        along = self.flow.mass_velocity * self.ring_area
        across = np.zeros_like(self.side_area)
        across[:, 1:-1] = np.cumsum(along[:-1] - along[1:], axis=1)[:, :-1]
        return Faces(along, across)

    def refresh(self) -> None:
        """Take the mass flows and the conductivities from the present flow."""
        self.mass = self.mass_flows()
        heat, molecular = (to_faces(values, self.r, 1) for values in self.properties[2:])
        if self.medium.base.peaked:  # Eddies carry enthalpy, and a peak may lie between two cells.
            step, gain = (
                np.diff(self._temperature),
                np.diff(self.medium.enthalpy(self._temperature)),
            )
            np.divide(gain, step, out=heat[:, 1:-1], where=np.abs(step) > 1e-4)
        turbulent = eddy_conductivity(self.flow, self.inflow.prandtl, heat, molecular)
        bias = Effect.CONVECTION.factor(self.region.name)
        across = bias * (molecular + turbulent)
        per_length = across[:, 1:] * self.side_area[:, 1:]
        half = np.diff(self.r) / 2
        self.outer_resistance = half / per_length
        """From each cell's centre to its outer face, in K/W."""
        self.inner_resistance = np.empty_like(per_length)
        self.inner_resistance[:, 1:] = half[1:] / per_length[:, :-1]
        self.inner_resistance[:, 0] = (
            half[0] / (across[:, 0] * self.side_area[:, 0]) if self.r[0] else np.inf
        )
        if self.flow.turbulent.roughness:
            rough = rough_resistance(self.flow, self.properties) / bias
            self.outer_resistance[:, -1] += rough[:, 1] / self.side_area[:, -1]
            if self.r[0]:
                self.inner_resistance[:, 0] += rough[:, 0] / self.side_area[:, 0]
        in_cells = self.properties.conductivity + midpoints(turbulent, axis=1)
        self.axial_conductance = to_faces(in_cells, self.z)[1:-1] * self.ring_area / self.gaps
        # Radial convection is central, with a second-order diffusion that keeps it monotone.
        inner, weight = self.mass.radial[:, 1:-1], self.flow.section.weight[1:-1]
        conducted = per_length[:, :-1] * self.flow.section.inverse_spacing[1:-1] / heat[:, 1:-1]
        downwind = inner * np.where(inner > 0, weight, weight - 1)
        self._added = np.sqrt(conducted**2 + downwind**2) - conducted
        self._beyond_upwind = (self._added - downwind) * heat[:, 1:-1]

    def on_faces(self, values: Array, inlet: float) -> Faces:
        """Cell values on the faces: second-order upwind along the stream, and linear across it."""
        along = np.empty((values.shape[0] + 1, values.shape[1]))
        along[0] = inlet
        along[1] = values[0]  # Nothing is extrapolated from the inlet, which would overshoot.
        along[2:] = values[1:] + self._lead * (values[1:] - values[:-1])
        return Faces(along, to_faces(values, self.r, 1))

    def carried(self, temperature: Array) -> Faces:
        """The enthalpy through each face, in W above that of the inlet."""
        enthalpy = self.medium.enthalpy(temperature) - self._inlet_enthalpy
        along, across = self.on_faces(enthalpy, 0.0)
        across *= self.mass.radial
        across[:, 1:-1] -= self._added * np.diff(enthalpy)
        return Faces(along * self.mass.axial, across)

    def links(self) -> Links:
        """A first-order form of `carried`, by temperature."""
        heat, (along, across) = self.properties.specific_heat, self.mass
        flow, conductance = Faces.zeros(heat.shape), Faces.zeros(heat.shape)
        flow.axial[1:] = along[1:] * heat
        flow.radial[:, 1:-1] = across[:, 1:-1] * np.where(
            across[:, 1:-1] > 0, heat[:, :-1], heat[:, 1:]
        )
        conductance.radial[:, 1:-1] = self._beyond_upwind
        return Links(conductance, flow)

    def upgrade(self) -> Array:
        """The stencil that second order adds to `links`, in the grid's order."""
        flow = self.mass.axial[1:] * self.properties.specific_heat
        later, stencil = flow[1:] * self._lead, np.zeros((7, *flow.shape))
        stencil[OWN, 1:] += later
        stencil[BEFORE, 1:] -= later
        stencil[BEFORE, 2:] -= later[:-1]
        stencil[FAR_BEFORE, 2:] += later[:-1]
        stencil[FAR_BEFORE:] = stencil[FAR_BEFORE:][self.order, self.order].copy()
        return stencil
