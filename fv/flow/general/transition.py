"""Solves a stream in transition with the general solver, as `fv.flow.transition` describes."""

from collections.abc import Callable

import numpy as np

from fv.core.arrays import Array
from fv.flow.closures import Closure
from fv.flow.general.cells import ACROSS
from fv.flow.general.flow import GeneralFlow, HeatResponse
from fv.flow.general.problem import Domain
from fv.flow.transition import Transition, intermittent_eddies

_JET_POWER = 4.0


class TransitionalGeneralFlow(GeneralFlow):
    """A flow in transition. The caller keeps `reynolds` and `tripped`, by row, up to date.

    `jet` says how far each row holds a jet, from 0 to 1. A turbulent puff breaks up a much greater
    length of a jet than its own, so there the laminar share of the time is raised to a power.
    """

    def __init__(
        self,
        domain: Domain,
        model: str | Closure,
        mass_flow: float,
        density: Array,
        viscosity: Array,
        *,
        transition: Transition | None,
        reynolds: Array,
        tripped: Array,
        jet: Array,
        intensity: float | None,
    ) -> None:
        self.transition, self.reynolds, self.tripped = transition, reynolds, tripped
        self._power = 1 + (_JET_POWER - 1) * jet
        self.domain, self.mesh = domain, domain.mesh
        lowered = viscosity * self._viscosity_scale()
        self._companion = GeneralFlow(
            domain, model, mass_flow, density, lowered, intensity=intensity
        )
        self._companion.iterate()
        super().__init__(domain, "laminar", mass_flow, density, viscosity, intensity=intensity)

    def on_faces(self, rows: Array) -> Array:
        """Return values that are given for each row, on the faces."""
        return self.mesh.on_faces(self.mesh.on_nodes(rows[self.mesh.cells.lines[:, 0]]))

    def _viscosity_scale(self) -> Array | float:
        if not self.transition:
            return 1.0
        return self.transition.viscosity_scale(self.reynolds)[self.mesh.cells.lines[:, 0]]

    def _given_eddies(self, viscosity: Array) -> Array:
        self.viscosity = self.mesh.on_faces(self.mesh.on_nodes(viscosity))
        return self.eddy_viscosity[self.mesh.cells.faces[:, ACROSS]].mean(axis=1)

    def _inlet_profile(
        self, density: float, viscosity: Array, eddies: Array | float = 0.0
    ) -> Array:
        sides = self.eddy_viscosity[self.mesh.cells.faces[: viscosity.size, ACROSS]]
        return super()._inlet_profile(density, viscosity, np.append(sides[0, 0], sides[:, 1]))

    def set_inlet(self, mass_flow: float, density: float, viscosity: Array) -> None:
        """Let both flows enter anew, from the next `set_properties` on."""
        self._companion.set_inlet(
            mass_flow, density, viscosity * np.ravel(self._viscosity_scale())[0]
        )
        super().set_inlet(mass_flow, density, viscosity)

    @property
    def turbulent(self) -> GeneralFlow:
        """The companion flow, which carries the turbulence equations."""
        return self._companion

    @property
    def developed_intermittency(self) -> Array:
        """The intermittency that each row would have far from the inlet."""
        if not self.transition:
            return np.ones_like(self.reynolds)
        return 1 - (1 - self.transition.intermittency(self.reynolds)) ** self._power

    @property
    def intermittency(self) -> Array:
        """The share of the time for which each row is turbulent."""
        return self.developed_intermittency * self.tripped

    def eddy_ratio(self) -> Array:
        """Return μt/μ of fully turbulent flow, on the faces."""
        if not self.transition:
            return self._companion.eddy_ratio()
        return (
            self.on_faces(self.transition.eddy_scale(self.reynolds)) * self._companion.eddy_ratio()
        )

    @property
    def eddy_viscosity(self) -> Array:
        """The part of the companion's eddy viscosity that acts, on the faces."""
        eddies, share = self.eddy_ratio() * self.viscosity, self.on_faces(self.intermittency)
        return intermittent_eddies(eddies, self.viscosity, share)

    def _pass_eddies(self) -> None:
        given = self.equations.given
        self.equations.given = given._replace(face_viscosity=self.viscosity + self.eddy_viscosity)

    def set_tolerance(self, tolerance: float) -> None:
        """Spend no effort on a change of either flow that is far below this tolerance."""
        super().set_tolerance(tolerance)
        self._companion.set_tolerance(tolerance)

    def set_properties(self, density: Array, viscosity: Array) -> None:
        """Use these properties from now on."""
        super().set_properties(density, viscosity)
        self._companion.set_properties(density, viscosity * self._viscosity_scale())
        self._pass_eddies()

    def set_layering(self, density: Array, gravity: Array | float) -> None:
        """Let the companion's turbulence feel this density, under gravity times γ."""
        self._companion.set_layering(density, gravity * self.on_faces(self.intermittency))

    def couple_heat(self, response: HeatResponse) -> None:
        """Let the enthalpy respond to the stream, though not to the companion, in the next pass."""
        sides = self.eddy_viscosity[self.mesh.cells.faces[:, ACROSS]]
        eddies = sides.mean(axis=1) / self._companion.model.far_prandtl
        super().couple_heat(response._replace(conduction=response.conduction + eddies))

    def iterate(self) -> bool:
        """Make one pass over both flows. The companion's body forces are scaled by γ."""
        self._companion.force[:] = self.force * self.intermittency[self.mesh.cells.lines[:, :1]]
        altered = self._companion.iterate()
        self._pass_eddies()
        return super().iterate() or altered

    def converged(self) -> bool:
        """Return whether the change of the last pass measures the error of both flows."""
        return super().converged() and self._companion.converged()

    def checkpoint(self) -> Callable[[], None]:
        """Return a function that makes the steps of both flows start afresh."""
        own, companion = super().checkpoint(), self._companion.checkpoint()

        def restore() -> None:
            own()
            companion()

        return restore

    def pack(self) -> Array:
        """Return the stream's unknowns, followed by the companion's."""
        return np.append(super().pack(), self._companion.pack())

    def unpack(self, vector: Array) -> None:
        """Adopt a vector in the form of `pack`."""
        own = self.mesh.size * self._unknowns().stop
        super().unpack(vector[:own])
        self._companion.unpack(vector[own:])

    def weights(self) -> Array:
        """Return the factors that turn a change of `pack` into a relative one."""
        return np.append(super().weights(), self._companion.weights())
