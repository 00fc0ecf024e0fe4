"""Holds the equations of a flow on a row of stations, and makes one pass over them.

A pass corrects the stream function on the full elliptic momentum equations, and marches downstream
to solve the turbulence together with the velocity's response to it. That response vanishes at
convergence, so the march's thin-layer form of momentum leaves no trace in the answer.
"""

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.flow import momentum, turbulence
from fv.flow.closures import LAMINAR, SST, Closure
from fv.flow.elliptic import Level, StreamFunctionCorrection, all_levels
from fv.flow.geometry import MASS_VELOCITY, TKE, Section, Stations
from fv.flow.jacobian import BaseState
from fv.flow.march import STEP_TOLERANCE, FlowArrays, eddy_viscosity, march


def _stale_stations(now: Array, then: Array) -> int:
    """Return the number of stations, from the inlet, on which the linearisation is stale."""
    change = np.abs(now / then - 1)
    if not (change.max() > 0.7 or np.mean(change > 0.3) > 0.01):
        return 0
    return int(np.flatnonzero(change.max(axis=1) > 0.3)[-1]) + 1


class FlowEquations:
    """The equations whose unknowns are the state in `arrays`, past the first station."""

    density: Array
    """The density on the stations, at the cell centres."""
    viscosity: Array
    """The molecular viscosity on the radial faces of each station."""

    def __init__(
        self, model: Closure, section: Section, axial: Stations, arrays: FlowArrays
    ) -> None:
        self.model, self.section, self.axial, self.arrays = model, section, axial, arrays
        count, _, cells = arrays.state.shape
        self.eddy_viscosity = np.zeros((count, cells + 1))
        """μt on the radial faces of each station."""
        self.axial_force = np.zeros((count, cells))
        """A body force per unit volume, on the stations."""
        self.buoyancy_force: Array | float = 0.0
        """The axial body force of buoyancy, which adds to `axial_force`."""
        self.radial_force = np.zeros((count - 1, cells + 1))
        """A body force per unit volume, on the radial faces between stations."""
        self.last_correction = np.zeros((count - 1, cells))
        """The change of mass velocity that the last pass called for, past the inlet."""
        self.failures = 0
        """The number of stations on which the last pass could not solve the turbulence."""
        self.step_tolerance = STEP_TOLERANCE
        self._correction: StreamFunctionCorrection | None = None
        self._linearised_at = (np.empty(0), np.empty(0))

    @property
    def mass_velocity(self) -> Array:
        """The mass velocity ρu on the stations."""
        return np.ascontiguousarray(self.arrays.state[:, MASS_VELOCITY])

    def set_tolerance(self, tolerance: float) -> None:
        """Solve the stations so closely that the change of a pass can fall below this tolerance."""
        self.step_tolerance = min(STEP_TOLERANCE, 0.03 * tolerance)

    def _update_eddy_viscosity(self) -> None:
        self.eddy_viscosity = eddy_viscosity(self.model, self.section, *self.arrays[:2])

    def kinematics(self) -> momentum.Kinematics:
        """Return the velocities and the strain rates of the present state."""
        return momentum.find_kinematics(self.section, self.axial, self.mass_velocity, self.density)

    def _update_cross_diffusion(self) -> None:
        """Update the axial part of SST's ∇k·∇ω."""
        state, lagged = self.arrays[:2]
        rises = np.log(state[2:, TKE:] / state[:-2, TKE:])
        spans = 2 * self.axial.spacing[1:-1, None]
        lagged[1:-1, turbulence.AXIAL_GRADIENTS, :-1] = rises[:, 0] * rises[:, 1] / spans**2

    def forces(self, kinematics: momentum.Kinematics | None = None) -> tuple[Array, Array]:
        """Return the forces that pressure must balance: axial per length, radial per volume."""
        viscosity = self.viscosity + self.eddy_viscosity
        along, across = momentum.forces(
            self.section, self.axial, kinematics or self.kinematics(), viscosity
        )
        along += (self.axial_force + self.buoyancy_force) * self.section.area
        return along, across + self.radial_force

    def _levels(self) -> list[Level]:
        """Return the levels of the correction. A pass changes the stations of the first level."""
        return all_levels(self.section, self.axial)

    def _linearise(self, current: Array, viscosity: Array) -> None:
        """Linearise the momentum equations again, on as many stations as have gone stale."""
        now, then = (current, viscosity), self._linearised_at
        base_state = BaseState(current, self.density, viscosity)
        stale = max(map(_stale_stations, now, then)) if self._correction else len(current)
        if not self._correction:
            self._correction = StreamFunctionCorrection(
                self.section, self.axial, base_state, self._levels()
            )
        elif stale >= len(current) // 2:
            self._correction.relinearise(len(current), base_state)
        elif stale:
            self._correction.relinearise(stale + 2, base_state)
            now = (
                np.vstack([now[0][:stale], then[0][stale:]]),
                np.vstack([now[1][:stale], then[1][stale:]]),
            )
        self._linearised_at = now if stale else then

    def _correct_stream_function(self, kinematics: momentum.Kinematics) -> None:
        assert self._correction
        change = self._correction(momentum.curl(self.section, self.axial, *self.forces(kinematics)))
        self.last_correction, stations = change, slice(1, len(change) + 1)
        # Convection is taken from upstream, so no step may reverse the flow.
        fall = -(change / kinematics.mass_velocity[stations]).min(axis=1, keepdims=True)
        self.arrays.state[stations, MASS_VELOCITY] += change * (0.7 / np.maximum(fall, 0.7))

    def iterate(self) -> bool:
        """Make one pass over all the equations, and return whether they were linearised anew."""
        linearised_at = self._linearised_at
        model, section, axial, arrays = self.model, self.section, self.axial, self.arrays
        kinematics = self.kinematics()
        if model.form == SST:
            self._update_cross_diffusion()
        if model.form != LAMINAR:
            turbulence.update_strain(kinematics.dv_dz, kinematics.normal_strain, arrays.lagged)
            self._update_eddy_viscosity()
        viscosity = self.viscosity + self.eddy_viscosity
        self._linearise(kinematics.mass_velocity, viscosity)
        self._correct_stream_function(kinematics)
        if not linearised_at[0].size:  # The first march ignored the inlet's edge, and is far off.
            self._correct_stream_function(self.kinematics())
        if model.form != LAMINAR:
            kinematics = self.kinematics()
            turbulence.update_strain(kinematics.dv_dz, kinematics.normal_strain, arrays.lagged)
            balance = -momentum.parabolic_forces(section, axial, kinematics, viscosity)
            self.failures = march(
                model,
                section,
                axial,
                arrays,
                balance,
                self.eddy_viscosity,
                step_tolerance=self.step_tolerance,
                last=len(self.last_correction),
            )
        return self._linearised_at is not linearised_at

    def pack(self) -> Array:
        """Return the unknowns as one vector, with the logarithms of the turbulence variables."""
        state = self.arrays.state
        return np.concatenate([state[:, MASS_VELOCITY].ravel(), np.log(state[:, TKE:]).ravel()])

    def unpack(self, vector: Array) -> None:
        """Adopt a vector in the form of `pack`, unless it would reverse the flow."""
        state = self.arrays.state
        count, _, cells = state.shape
        mass_velocity = vector[: count * cells].reshape(count, cells)
        if mass_velocity.min() > 0:
            state[:, MASS_VELOCITY] = mass_velocity
            state[:, TKE:] = np.exp(vector[count * cells :]).reshape(count, -1, cells)

    def weights(self) -> Array:
        """Return the factors that turn a change of `pack` into one of velocity or viscosity."""
        share = midpoints(self.eddy_viscosity / (self.viscosity + self.eddy_viscosity), axis=1)
        rows = self.arrays.state.shape[1] - TKE
        return np.concatenate(
            [1 / self.mass_velocity.ravel(), np.repeat(share[:, None], rows, axis=1).ravel()]
        )
