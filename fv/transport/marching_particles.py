"""Solves for the particles' mass fraction in a stream that flows forward along straight lines.

Fluxes across the stream are exponential, and convection along it is second-order upwind.
"""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.transport.operators import FaceCoefficients, FaceField, Preconditioner
from fv.transport.particles import CROWDING_POWER, ParticleField, exponential_conductance

_INTERIOR = np.s_[1:-1, :], np.s_[:, 1:-1]


class ParticleTransport(NamedTuple):
    """The coefficients of particle transport on each face, in kg/s per unit of mass fraction."""

    mass: FaceField
    drift: FaceField
    diffusion: FaceField


class MarchingParticles(ParticleField):
    """The particles of a marching stream."""

    def __init__(
        self, shape: tuple[int, ...], inlet: float, packed: float, upwind_weight: Array
    ) -> None:
        super().__init__(shape, inlet, packed)
        self._upwind_weight = np.minimum(upwind_weight, 0.6)
        self._preconditioner = Preconditioner(direct=False, threshold=0.5)

    def _downstream_values(self) -> Array:
        """Return second-order upwind face values, bounded by extrapolating c/(c_packed − c)."""
        odds = self.fraction / (self._packed - self.fraction)
        rise = self._upwind_weight * (odds[1:] - odds[:-1]) / (odds[1:] + odds[:-1])
        odds[1:] *= (1 + rise) / (1 - rise)
        return self._packed * odds / (1 + odds)

    def _face_flux(self, transport: ParticleTransport, axis: int) -> tuple[Array, Array, Array]:
        """Return the flux, conductance and flow on the interior faces of an axis (0 is axial)."""
        mass, drift, diffusion = (faces[axis][_INTERIOR[axis]] for faces in transport)
        lower, upper = np.delete(self.fraction, -1, axis), np.delete(self.fraction, 0, axis)
        donor, receiver = np.where(drift > 0, lower, upper), np.where(drift > 0, upper, lower)
        crowding = self._crowding(receiver)
        hindered = drift * (1 - crowding)
        stiffness = np.abs(drift) * donor * CROWDING_POWER * crowding / receiver
        if axis:
            flow = mass + hindered
            conductance = exponential_conductance(diffusion, flow)
        else:
            carried = mass * self._downstream_values()[:-1] / lower
            # Convection and drift each have their own upwind side, because particles near a wall
            # may sink against the flow.
            flow, conductance = carried + hindered, diffusion + np.clip(-hindered, 0.0, carried)
        flux = flow * np.where(flow > 0, lower, upper) + conductance * (lower - upper)
        # Packing pushes back as a flow against the drift would.
        back = np.where(drift > 0, -stiffness, stiffness)
        return (
            flux,
            conductance + np.minimum(np.abs(flow), stiffness) * (flow * back < 0),
            flow + back,
        )

    def _linearise(self, transport: ParticleTransport) -> FaceCoefficients:
        """Update `flux`, and return its first-order coefficients."""
        coefficients = FaceCoefficients(
            FaceField.zeros(self.fraction.shape), FaceField.zeros(self.fraction.shape)
        )
        for axis in range(2):
            for faces, values in zip(
                (self.flux, *coefficients), self._face_flux(transport, axis), strict=True
            ):
                faces[axis][_INTERIOR[axis]] = values
        last = self.fraction[-1]
        leaving = (
            transport.mass.axial[-1] * self._downstream_values()[-1] / last
            + transport.drift.axial[-1]
        )
        coefficients.flow.axial[-1] = np.maximum(leaving, 0.0)
        self.flux.axial[0] = transport.mass.axial[0] * self._inlet
        self.flux.axial[-1] = coefficients.flow.axial[-1] * last
        return coefficients

    def step(self, transport: ParticleTransport) -> bool:
        """Correct the mass fraction once. Return True if the preconditioner was renewed."""
        if renewed := self._preconditioner.update_coefficients(self._linearise(transport)):
            self._preconditioner.factorise(np.zeros_like(self.fraction))
        self.unpack(self.fraction + self._preconditioner.solve(self.flux.net_inflow()))
        self._linearise(transport)
        return renewed
