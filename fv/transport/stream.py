"""Defines a stream in its region of the grid, whichever solver finds its flow.

The rows of the arrays here run along the flow, which may be against the grid's z axis.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array
from fv.core.fluid_states import Properties
from fv.core.model_errors import Effect
from fv.correlations.quiet_inlet import (
    LATEST_ONSET,
    Trip,
    flat_plate_onset,
    self_tripping_intensity,
)
from fv.flow.results import FlowResults
from fv.mesh.grid import Grid, Region
from fv.properties.fluid import temperature_at
from fv.transport.buoyancy import BuoyancyFailure
from fv.transport.entering import develop
from fv.transport.friction import friction_heat
from fv.transport.inflow import Inflow
from fv.transport.operators import FaceCoefficients, FaceField
from fv.transport.particles import ParticleField
from fv.transport.thinning import ApparentViscosity

if TYPE_CHECKING:
    from fv.flow.general.flow import GeneralFlow
    from fv.flow.solver import Flow

LEAST_LIMITED_RANGE = 0.1
"""The general solver's convection takes a range of temperature as at least this, in K. Its
derivatives are differences, which round-off would swamp where only friction warms a stream."""
_MAX_FLOW_STEP = 1.3
"""A flow whose rate changes by more than this factor at once is solved anew."""
_MAX_LOG_DENSITY_CHANGE = 0.4
"""The logarithm of the density may change by this much in one iteration."""


def limited_change(
    before: tuple[Array, Array], density: Array, viscosity: Array
) -> tuple[Array, Array]:
    """Return a density and a viscosity that lie only so far from those `before` as a flow bears.

    The velocity follows the density at once, and the turbulence could not follow a large jump.
    """
    log_change = np.log(density / before[0])
    if (share := _MAX_LOG_DENSITY_CHANGE / (np.abs(log_change).max() + 1e-300)) >= 1:
        return density, viscosity
    return before[0] * np.exp(log_change * share), before[1] * (viscosity / before[1]) ** share


class Stream(ABC):
    """A single-phase stream, which couples a flow solver to the energy equation.

    Its arrays of cells are blocks as wide as its widest row. Beyond the wall of a narrower row,
    they repeat the value at that wall, and the areas and the flows are zero.
    """

    solver: str
    """The name of its flow solver."""
    flow: "Flow | GeneralFlow"
    particles: ParticleField | None = None
    """The particles' mass fraction, if the mixture model solves for it."""
    limits: tuple[float, float] | None = None
    """The range of the outlet's temperature in a transient, where convection makes no extreme."""
    settled = False
    """Whether the last pass of a transient has left its flow as good as unchanged."""
    friction: Array
    """The heat that friction and the work of pressure release in each cell, in W."""
    ring_area: Array
    """The cross-section of each cell, or of each column if all rows are alike."""
    side_area: Array
    face_mass_flow: FaceField
    inner_resistance: Array
    outer_resistance: Array
    """These are the resistances from each cell's centre to its two radial faces, in K/W."""
    axial_conductance: Array
    """The conductance between the cells of successive rows, in W/K."""

    def __init__(self, grid: Grid, region: Region, inflow: Inflow, inlet_faces: Array) -> None:
        self.region, self.inflow, self.medium = region, inflow, inflow.medium
        self.flow_order = slice(None, None, inflow.direction)
        """This index puts the region's rows in the order of the flow, and back again."""
        z = grid.z[region.rows.start : region.rows.stop + 1][self.flow_order]
        self.z, self.r = np.abs(z - z[0]), inlet_faces
        """These are the axial faces from the inlet, and the radial faces of the inlet."""
        self.fluid: NDArray[np.bool_] | bool = True
        """Whether each cell of the block is the stream's."""
        self.wall_radius = np.full(z.size - 1, inlet_faces[-1])
        """The radius of the outer wall in each row."""
        self._inlet_enthalpy = float(self.medium.enthalpy(inflow.temperature))
        self._temperature = np.full(self.view(grid.volume).shape, inflow.temperature)
        self.properties = self._evaluate(self._temperature)
        self.friction = np.zeros_like(self._temperature)
        self.buoyant = bool(inflow.buoyancy and inflow.sin_inclination and self.density_varies)
        """Whether gravity along the stream is to act on its flow."""
        self.apparent_viscosity = self._inlet_viscosity = None
        """The base fluid's viscosity in each cell, if that depends on the shear rate."""
        self._flow_inflow: Inflow | None = inflow
        """The inflow that the flow solver has been given."""
        if rheology := self.medium.base.rheology:
            uniform = np.asarray(self.medium.base.at(self._temperature).viscosity)
            self.apparent_viscosity = ApparentViscosity(rheology, uniform)
            if inflow.developed and not inflow.periodic:
                self._inlet_viscosity = ApparentViscosity(rheology, uniform[:1, : self.r.size - 1])
                self._flow_inflow = None
        self._choose_intensity()
        self.straight_length = math.inf
        """The distance from the inlet to the first change of the bore."""

    @abstractmethod
    def advance(self, cells: Array, sinks: Callable[["Stream"], Array]) -> bool:
        """Iterate the flow once at these temperatures. Return True if its method changed.

        `sinks` gives the rise with its temperature of the heat that each cell stores or loses.
        """

    @abstractmethod
    def _restart_flow(self, reynolds: Array | None) -> None:
        """Start a new flow. It is transitional if Reynolds numbers are given."""

    @abstractmethod
    def _reynolds(self) -> Array:
        """Return the Reynolds numbers that set the regime along the stream."""

    @abstractmethod
    def _renew_inlet(self, density: float, viscosity: Array) -> None:
        """Give the flow the present mass flow, which enters with a viscosity in each ring."""

    @abstractmethod
    def unsolved(self) -> str | None:
        """Describe what the last pass has left unsolved, or return None."""

    @abstractmethod
    def enter_transition(self) -> bool:
        """Switch to a transitional flow if the Reynolds numbers need one, and return True if so."""

    @abstractmethod
    def refresh(self) -> None:
        """Update the mass flows and the thermal resistances from the present flow."""

    @abstractmethod
    def enthalpy_flows(self, temperature: Array) -> FaceField:
        """Return the enthalpy flow through each face, in W above the inlet's enthalpy."""

    @abstractmethod
    def coefficients(self) -> FaceCoefficients:
        """Return the first-order coefficients of `enthalpy_flows` in the temperature, in W/K."""

    @abstractmethod
    def bulk_temperature(self, temperature: Array) -> Array:
        """Return the bulk (mixing-cup) temperature of each row."""

    @abstractmethod
    def flow_results(self) -> FlowResults:
        """Return the results of the present flow."""

    def _choose_intensity(self) -> None:
        inflow = self.inflow
        least = self_tripping_intensity(self.inlet_reynolds) * inflow.follows_criterion
        self._intensity, self._quiet = max(inflow.intensity, least), inflow.intensity < least

    def _update_properties(self, cells: Array) -> None:
        """Evaluate the properties at the grid's temperatures, and give the flow any new inlet."""
        self._temperature = self.take(cells)
        self.properties = self._evaluate(self._temperature)
        if self.apparent_viscosity:
            viscosity = self.properties.viscosity * self._thinning(self.apparent_viscosity)
            self.properties = self.properties._replace(viscosity=viscosity)
        if self._flow_inflow is not self.inflow:
            self._follow_inflow()

    def _thinning(self, apparent: ApparentViscosity) -> Array:
        return apparent.values / self.medium.base.at(self.inflow.temperature).viscosity

    def _follow_inflow(self) -> None:
        inflow, before = self.inflow, self._flow_inflow or self.inflow
        jumps = abs(math.log(inflow.mass_flow / before.mass_flow)) > math.log(_MAX_FLOW_STEP)
        turns_quiet = self._starts_transitional and not self.transitional
        if jumps or turns_quiet:
            self._restart_flow(self._reynolds() if self.transitional or turns_quiet else None)
        thinning = np.ones(self.r.size - 1)
        if self._inlet_viscosity:
            develop(self._inlet_viscosity, self.r, inflow, self.inlet_reynolds)
            thinning = self._thinning(self._inlet_viscosity)[0]
        density, viscosity = map(float, self.medium.at(inflow.temperature)[:2])
        self._renew_inlet(density, viscosity * thinning)
        self._flow_inflow = inflow

    def update_viscosity(self) -> None:
        """Let a viscosity that depends on the shear rate follow the present flow."""
        if self.apparent_viscosity:
            rates = np.asarray(self.inflow.nominal_shear_rate(self.r[0], self.wall_radius))
            viscosity = np.asarray(self.properties.viscosity)
            self.apparent_viscosity.update(self.flow_results(), viscosity, rates)

    def second_order_stencil(self) -> Array | None:
        """Return any stencil that second order adds to `coefficients`, in the grid's order."""
        return None

    def update_friction(self, cells: Array) -> None:
        """Find the heat of the present flow's friction, at these temperatures of the grid."""
        if self.inflow.viscous_heating:
            self.friction = friction_heat(self, self.take(cells))

    def lags(self, cells: Array, drift: float) -> bool:
        """Return whether the flow has an old inlet, or temperatures that are `drift` K off."""
        if self._flow_inflow is not self.inflow:
            return True
        return bool(self.axial_rms(self.take(cells) - self._temperature).max() > drift)

    def release_limiter(self) -> None:  # noqa: B027 (a limiter may have no state)
        """Forget how convection was limited, as a new stage of a time step begins."""

    def limit_convection(self, temperature: Array) -> None:  # noqa: B027
        """Limit the convection of a transient, so that it makes no new extreme."""

    @property
    def buoyancy_failure(self) -> BuoyancyFailure | None:
        """Says why buoyancy has been dropped, if it has."""
        return None

    @property
    def shaped(self) -> bool:
        """Whether the bore changes along the stream."""
        return math.isfinite(self.straight_length)

    @property
    def transitional(self) -> bool:
        """Whether the flow is solved as a blend of laminar and turbulent flow."""
        return self.flow.turbulent is not self.flow

    @property
    def _starts_transitional(self) -> bool:
        return self.inflow.blended or (self._quiet and self.inflow.model != "laminar")

    def _leaves_its_model(self, reynolds: Array) -> bool:
        transition = self.inflow.transition
        return bool(transition and transition.single_model(reynolds) != self.inflow.model)

    @property
    def coupled(self) -> bool:
        """Whether the flow is iterated with the heat, since its properties or its inlet vary."""
        varies = self.medium.varies or self.inflow.flow_varies
        return varies or self.buoyant or self.apparent_viscosity is not None

    @property
    def diameter(self) -> float:
        """The hydraulic diameter of the inlet."""
        return float(2 * (self.r[-1] - self.r[0]))

    @property
    def inlet_reynolds(self) -> float:
        """The Reynolds number at the inlet's temperature."""
        return float(self._reynolds_at(np.array(self.inflow.temperature)))

    def _reynolds_at(self, temperature: Array) -> Array:
        per_width = 2 * self.inflow.mass_flow / (np.pi * (self.r[0] + self.r[-1]))
        return per_width / np.asarray(self.medium.at(temperature).viscosity)

    @property
    def model(self) -> str:
        """The name of the turbulence model, or "laminar" if the flow is too slow everywhere."""
        is_turbulent = self.flow.developed_intermittency.any()
        return self.inflow.turbulence_model if is_turbulent else "laminar"

    def view(self, cells: Array) -> Array:
        """Return a view of the stream's part of an array of the grid's cells, in flow order."""
        return cells[self.region.cells][self.flow_order]

    def take(self, cells: Array) -> Array:
        """Return the stream's block of an array of the grid's cells, in flow order."""
        return self.view(cells)

    def put(self, cells: Array, block: Array) -> None:
        """Write a block into the stream's own cells of an array of the grid's cells."""
        np.copyto(self.view(cells).T, block.T, where=np.transpose(self.fluid))

    def section_mean(self, block: Array) -> Array:
        """Return each row's mean over its cross-section."""
        return (block * self.ring_area).sum(axis=1) / self.ring_area.sum(axis=-1)

    def axial_rms(self, block: Array) -> Array:
        """Return each column's root mean square over the length."""
        return np.sqrt(np.diff(self.z) @ block**2 / self.z[-1])

    def _tripped(self, distance: Array) -> Array:
        """Return the intermittency that a quiet inlet allows at these distances from it."""
        trip = self.trip
        return trip.intermittency(distance / self.diameter) if trip else np.ones_like(distance)

    @property
    def criterion_onset(self) -> float:
        """The distance in bores at which a quiet inlet meets its criterion, or else 0."""
        if not self._quiet:
            return 0.0
        relative_roughness = self.inflow.roughness / self.diameter
        return flat_plate_onset(self.inlet_reynolds, self.inflow.intensity, relative_roughness)

    @property
    def trip(self) -> Trip | None:
        """The place at which the flow behind a quiet inlet turns turbulent, if it is delayed."""
        onset = min(self.criterion_onset, LATEST_ONSET, self.straight_length / self.diameter)
        onset *= Effect.TRANSITION_ONSET.factor(self.region.name)
        return Trip.at(onset, self.inlet_reynolds) if onset else None

    def set_inflow(self, inflow: Inflow) -> None:
        """Change the inlet. A flow that `flow_varies` follows in its next pass."""
        if (inflow.mass_flow, inflow.temperature) == (
            self.inflow.mass_flow,
            self.inflow.temperature,
        ):
            return
        self.inflow, self.medium = inflow, inflow.medium
        self._inlet_enthalpy = float(self.medium.enthalpy(inflow.temperature))
        if inflow.flow_varies:
            self._choose_intensity()
        else:
            self._flow_inflow = inflow

    @property
    def density_varies(self) -> bool:
        """Whether one part of the stream can be lighter than another."""
        return self.medium.base.expands or bool(self.inflow.expansion)

    def buoyant_density(self, temperature: Array, density: Array) -> Array:
        """Return the density on which gravity acts, with any Boussinesq expansion."""
        return density * (1 - self.inflow.expansion * (temperature - self.inflow.temperature))

    def mixing_cup_temperature(self, heat: Array, guess: Array) -> Array:
        """Return the temperature at which the stream carries `heat` W more than at the inlet."""
        return temperature_at(
            self.medium, self._inlet_enthalpy + heat / self.inflow.mass_flow, guess
        )

    def outlet_temperature(self, heat: float, temperature: Array) -> float:
        """Return the mixing-cup temperature at the outlet, where the stream has gained `heat` W."""
        return float(self.mixing_cup_temperature(np.array(heat), temperature[-1].mean()))

    def _bound_outflow(self, outflow: Array, last_row: Array) -> None:
        """Move the enthalpy that flows out towards that of the `last_row`, to keep the `limits`.

        No cell lies beyond the outlet, against which a limiter could judge the extrapolation.
        """
        if not self.limits:
            return
        plain = self.face_mass_flow.axial[-1] * last_row
        rises = self.medium.enthalpy(np.array(self.limits)) - self._inlet_enthalpy
        least, most = self.inflow.mass_flow * rises - plain.sum()
        extrapolated = float((outflow - plain).sum())
        allowed = min(max(extrapolated, min(least, 0.0)), max(most, 0.0))
        if allowed != extrapolated:
            outflow[:] = plain + (outflow - plain) * allowed / extrapolated

    def limit_by_enthalpy(self, before: Array, after: Array) -> Array:
        """Return the corrected temperatures, limited to the enthalpy change that was intended.

        A correction assumes a constant specific heat, so it overshoots where that has a peak.
        """
        extremes = min(before.min(), after.min()), max(before.max(), after.max())
        if not self.medium.base.is_steep(*extremes):
            return after
        intended = self.medium.enthalpy(before) + self.medium.at(before).specific_heat * (
            after - before
        )
        overshoots = (self.medium.enthalpy(after) - intended) * (after - before) > 0
        limited = after.copy()
        if overshoots.any():
            limited[overshoots] = temperature_at(
                self.medium, intended[overshoots], before[overshoots]
            )
        return limited

    def _evaluate(self, temperature: Array) -> Properties:
        return self.medium.at(temperature)
