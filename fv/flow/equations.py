"""The equations of a flow on a row of stations, and one pass over them.

A pass corrects the stream function on the full elliptic momentum equations, and marches downstream
to solve the turbulence together with the velocity's response to it. That response vanishes at
convergence, so the march's thin-layer form of momentum leaves no trace in the answer.
"""

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.flow import momentum, turbulence
from fv.flow.closures import LAMINAR, SST, Closure
from fv.flow.elliptic import Level, StreamCorrection, all_levels
from fv.flow.geometry import ENERGY, MASS_VELOCITY, Section, Stations
from fv.flow.linear_form import Frozen
from fv.flow.march import LEAST_STEP, Duct, eddy_viscosity, march


def _drifted(now: Array, then: Array) -> int:
    """On how many stations, from the inlet, a field has changed so far that momentum is stale."""
    change = np.abs(now / then - 1)
    if not (change.max() > 0.7 or np.mean(change > 0.3) > 0.01):
        return 0
    return int(np.flatnonzero(change.max(axis=1) > 0.3)[-1]) + 1


class FlowEquations:
    """The unknowns are those of the `duct`, past its first station."""

    density: Array
    """On the stations, at the cell centres."""
    viscosity: Array
    """On the radial faces of each station."""

    def __init__(self, model: Closure, section: Section, axial: Stations, duct: Duct) -> None:
        self.model, self.section, self.axial, self.duct = model, section, axial, duct
        count, _, cells = duct.state.shape
        self.eddy_viscosity = np.zeros((count, cells + 1))
        """μt on the radial faces of each station."""
        self.axial_force = np.zeros((count, cells))
        """A body force per unit volume, on the stations."""
        self.lift: Array | float = 0.0
        """A further one, by buoyancy."""
        self.radial_force = np.zeros((count - 1, cells + 1))
        """A body force per unit volume, on the radial faces between stations."""
        self.wanted = np.zeros((count - 1, cells))
        """The change of mass velocity that the last pass called for, past the inlet."""
        self.failures = 0
        """On how many stations the last pass could not solve the turbulence."""
        self.least_step = LEAST_STEP
        self._correction: StreamCorrection | None = None
        self._linearised_at = (np.empty(0), np.empty(0))

    @property
    def mass_velocity(self) -> Array:
        """ρu on the stations."""
        return np.ascontiguousarray(self.duct.state[:, MASS_VELOCITY])

    def aim_at(self, tolerance: float) -> None:
        """Solve the stations so closely that a pass can come to change less than this."""
        self.least_step = min(LEAST_STEP, 0.03 * tolerance)

    def _update_eddies(self) -> None:
        self.eddy_viscosity = eddy_viscosity(self.model, self.section, *self.duct[:2])

    def _motion(self) -> momentum.Kinematics:
        return momentum.motion(self.section, self.axial, self.mass_velocity, self.density)

    def _hold_cross_diffusion(self) -> None:
        """Update the axial part of SST's ∇k·∇ω."""
        state, held = self.duct[:2]
        rises = np.log(state[2:, ENERGY:] / state[:-2, ENERGY:])
        spans = 2 * self.axial.spacing[1:-1, None]
        held[1:-1, turbulence.AXIAL_GRADIENTS, :-1] = rises[:, 0] * rises[:, 1] / spans**2

    def forces(self, moving: momentum.Kinematics | None = None) -> tuple[Array, Array]:
        """What the pressure must balance: axially per unit length, radially per unit volume."""
        viscosity = self.viscosity + self.eddy_viscosity
        along, across = momentum.forces(
            self.section, self.axial, moving or self._motion(), viscosity
        )
        along += (self.axial_force + self.lift) * self.section.area
        return along, across + self.radial_force

    def _levels(self) -> list[Level]:
        """A pass changes the stations of the first."""
        return all_levels(self.section, self.axial)

    def _linearise(self, current: Array, viscosity: Array) -> None:
        """Renew as much of the linear form of momentum as has gone stale."""
        now, then = (current, viscosity), self._linearised_at
        about = Frozen(current, self.density, viscosity)
        stale = max(map(_drifted, now, then)) if self._correction else len(current)
        if not self._correction:
            self._correction = StreamCorrection(self.section, self.axial, about, self._levels())
        elif stale >= len(current) // 2:
            self._correction.renew(len(current), about)
        elif stale:
            self._correction.renew(stale + 2, about)
            now = (
                np.vstack([now[0][:stale], then[0][stale:]]),
                np.vstack([now[1][:stale], then[1][stale:]]),
            )
        self._linearised_at = now if stale else then

    def _correct_stream(self, moving: momentum.Kinematics) -> None:
        assert self._correction
        change = self._correction(momentum.curl(self.section, self.axial, *self.forces(moving)))
        self.wanted, stations = change, slice(1, len(change) + 1)
        # Convection is taken from upstream, so no step may reverse the flow.
        fall = -(change / moving.mass_velocity[stations]).min(axis=1, keepdims=True)
        self.duct.state[stations, MASS_VELOCITY] += change * (0.7 / np.maximum(fall, 0.7))

    def iterate(self) -> bool:
        """One pass over momentum, continuity and turbulence. True if it was linearised anew."""
        linearised_at = self._linearised_at
        model, section, axial, duct = self.model, self.section, self.axial, self.duct
        moving = self._motion()
        if model.form == SST:
            self._hold_cross_diffusion()
        if model.form != LAMINAR:
            turbulence.hold_strain(moving.turning, moving.stretching, duct.held)
            self._update_eddies()
        viscosity = self.viscosity + self.eddy_viscosity
        self._linearise(moving.mass_velocity, viscosity)
        self._correct_stream(moving)
        if not linearised_at[0].size:  # The march knew nothing of the inlet's edge, and is far off.
            self._correct_stream(self._motion())
        if model.form != LAMINAR:
            moving = self._motion()
            turbulence.hold_strain(moving.turning, moving.stretching, duct.held)
            balance = -momentum.layer_forces(section, axial, moving, viscosity)
            self.failures = march(
                model,
                section,
                axial,
                duct,
                balance,
                self.eddy_viscosity,
                least=self.least_step,
                last=len(self.wanted),
            )
        return self._linearised_at is not linearised_at

    def pack(self) -> Array:
        """The unknowns as one vector; turbulence by its logarithm, so that it stays positive."""
        state = self.duct.state
        return np.concatenate([state[:, MASS_VELOCITY].ravel(), np.log(state[:, ENERGY:]).ravel()])

    def unpack(self, vector: Array) -> None:
        """Adopt a vector in the form of `pack`, unless it would reverse the flow."""
        state = self.duct.state
        count, _, cells = state.shape
        mass_velocity = vector[: count * cells].reshape(count, cells)
        if mass_velocity.min() > 0:
            state[:, MASS_VELOCITY] = mass_velocity
            state[:, ENERGY:] = np.exp(vector[count * cells :]).reshape(count, -1, cells)

    def weights(self) -> Array:
        """What turns a change of `pack` into a relative change of velocity or viscosity."""
        share = midpoints(self.eddy_viscosity / (self.viscosity + self.eddy_viscosity), axis=1)
        rows = self.duct.state.shape[1] - ENERGY
        return np.concatenate(
            [1 / self.mass_velocity.ravel(), np.repeat(share[:, None], rows, axis=1).ravel()]
        )
