"""Solves a stream in the transition between laminar and turbulent flow.

A companion flow carries the turbulence equations. It is always fully turbulent, because its
viscosity is lowered until its Reynolds number has reached the end of the transition. The stream
itself takes a part of the companion's eddy viscosity, by the intermittency γ:

    1 + μt/μ = (1 + μt/μ of the companion)^γ

So it is the laminar solution at γ = 0 and the turbulent one at γ = 1, and conserves all between.
γ is that of developed flow at the local Reynolds number, times that behind a quiet inlet.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array, midpoints, to_faces
from fv.flow.closures import RATES, Closure
from fv.flow.solver import Flow

SUSTAINED_REYNOLDS = 3000.0
"""The least Reynolds number at which every model stays turbulent."""
_DECAY_EXPONENT = 2.6  # Below that, the eddy viscosity falls with this power of Re.


class Transition(NamedTuple):
    """The Reynolds numbers between which a stream passes from laminar flow to a `model`'s."""

    low: float
    high: float
    model: str

    def intermittency(self, reynolds: Array) -> Array:
        """Return the intermittency, which is linear in the Reynolds number (Gnielinski 2013)."""
        return np.clip((reynolds - self.low) / (self.high - self.low), 0.0, 1.0)

    def viscosity_scale(self, reynolds: Array) -> Array:
        """Return the factor on the viscosity that keeps a companion flow fully turbulent."""
        return np.minimum(reynolds / max(self.high, SUSTAINED_REYNOLDS), 1.0)

    def eddy_scale(self, reynolds: Array) -> Array:
        """Return the factor on the companion's μt/μ, by which friction keeps Blasius's slope."""
        below = np.minimum(np.maximum(reynolds, self.high) / SUSTAINED_REYNOLDS, 1.0)
        return below**_DECAY_EXPONENT

    def single_model(self, reynolds: Array) -> str | None:
        """Return the one model that applies at all these Reynolds numbers, or None."""
        if reynolds.max() <= self.low:
            return "laminar"
        return self.model if reynolds.min() >= max(self.high, SUSTAINED_REYNOLDS) else None


def intermittent_eddies(eddies: Array, molecular: Array, intermittency: Array) -> Array:
    """Return what remains of an eddy viscosity or conductivity at this intermittency."""
    return molecular * np.expm1(intermittency * np.log1p(eddies / molecular))


class TransitionalFlow(Flow):
    """A flow in transition. The caller keeps `reynolds` and `tripped` up to date.

    Both have a value for each station. `tripped` is the intermittency behind a quiet inlet. Without
    a `transition`, developed flow is turbulent at every Reynolds number.
    """

    def __init__(
        self,
        z: Array,
        r: Array,
        model: str | Closure,
        mass_flow: float,
        density: Array,
        viscosity: Array,
        *,
        transition: Transition | None,
        reynolds: Array,
        tripped: Array,
        developed: bool,
        intensity: float,
        roughness: float,
    ) -> None:
        self.transition, self.reynolds, self.tripped = transition, reynolds, tripped
        self._companion = Flow(
            *(z, r, model, mass_flow, density, viscosity * self._viscosity_scale()),
            developed=developed,
            intensity=intensity,
            roughness=roughness,
        )
        # The march that starts a laminar flow takes one viscosity, so it is given the sum.
        eddies = self._eddy_viscosity(to_faces(viscosity, r, axis=1))
        self._at_start: Array | None = eddies
        super().__init__(z, r, "laminar", mass_flow, density, viscosity, developed=developed)
        self._at_start = None
        self.set_properties(density, viscosity)
        self.eddy_viscosity = eddies

    @property
    def turbulent(self) -> Flow:
        """The companion flow, which carries the turbulence equations."""
        return self._companion

    @property
    def developed_intermittency(self) -> Array:
        """The intermittency that each station would have far from the inlet, as a column."""
        if not self.transition:
            return np.ones((self.reynolds.size, 1))
        return self.transition.intermittency(self.reynolds)[:, None]

    @property
    def intermittency(self) -> Array:
        """The share of the time for which each station is turbulent, as a column."""
        return self.developed_intermittency * self.tripped[:, None]

    def _viscosity_scale(self) -> Array | float:
        return self.transition.viscosity_scale(self.reynolds)[:, None] if self.transition else 1.0

    def eddy_ratio(self) -> Array:
        """Return μt/μ of fully turbulent flow."""
        if not self.transition:
            return self._companion.eddy_ratio()
        return self.transition.eddy_scale(self.reynolds)[:, None] * self._companion.eddy_ratio()

    def _eddy_viscosity(self, viscosity: Array) -> Array:
        return intermittent_eddies(self.eddy_ratio() * viscosity, viscosity, self.intermittency)

    def _face_viscosity(self, viscosity: Array) -> Array:
        molecular = super()._face_viscosity(viscosity)
        return molecular if self._at_start is None else molecular + self._at_start

    def set_properties(self, density: Array, viscosity: Array) -> None:
        """Use these properties from now on."""
        super().set_properties(density, viscosity)
        self._companion.set_properties(density, viscosity * self._viscosity_scale())

    def enter_like(self, other: Flow) -> None:
        """Take the inlets of another flow and of its companion."""
        super().enter_like(other)
        self._companion.enter_like(other.turbulent)

    def set_layering(self, density: Array, gravity: Array, share: Array) -> None:
        """Let the companion's turbulence feel this density, under gravity times γ."""
        self._companion.set_layering(density, gravity * self.intermittency, share)

    @property
    def turbulence(self) -> dict[str, Array]:
        """The companion's fields, with all but the rates multiplied by the intermittency."""
        return {
            name: field * (1.0 if name in RATES else self.intermittency)
            for name, field in self._companion.turbulence.items()
        }

    def iterate(self) -> bool:
        """Make one pass over both flows. The companion's body forces are scaled by γ."""
        companion, share = self._companion, self.intermittency
        companion.axial_force = self.axial_force * share
        companion.buoyancy_force = self.buoyancy_force * share
        companion.radial_force = self.radial_force * midpoints(share)
        altered = companion.iterate()
        self.eddy_viscosity = self._eddy_viscosity(self.viscosity)
        return super().iterate() or altered

    def set_tolerance(self, tolerance: float) -> None:
        """Set the tolerance of the companion, whose stations alone are solved iteratively."""
        self._companion.set_tolerance(tolerance)

    def converged(self) -> bool:
        """Return whether the last pass solved the turbulence on every station."""
        return self._companion.converged()

    def pack(self) -> Array:
        """Return the stream's unknowns, followed by the companion's."""
        return np.append(super().pack(), self._companion.pack())

    def unpack(self, vector: Array) -> None:
        """Adopt a vector in the form of `pack`."""
        super().unpack(vector[: self.density.size])
        self._companion.unpack(vector[self.density.size :])

    def checkpoint(self) -> Callable[[], None]:
        """Return a function that restores both flows to their present state."""
        marks = super().checkpoint(), self._companion.checkpoint()

        def restore() -> None:
            for mark in marks:
                mark()

        return restore

    def weights(self) -> Array:
        """Return the factors that turn a change of `pack` into one of velocity or viscosity."""
        return np.append(super().weights(), self._companion.weights())
