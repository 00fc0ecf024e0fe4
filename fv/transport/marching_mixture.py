"""Solves the mixture model in a stream that the marching solver takes."""

import numpy as np

from fv.core.arrays import Array, midpoints, to_faces
from fv.mesh.grid import Grid, Region
from fv.transport.inflow import Inflow
from fv.transport.marching_particles import MarchingParticles, ParticleTransport
from fv.transport.marching_stream import MarchingStream
from fv.transport.mixture import Mechanisms, MixtureStream, lagged_mean
from fv.transport.operators import FaceField


class MarchingMixture(MixtureStream, MarchingStream):
    """A mixture that flows forward through a straight passage."""

    particles: MarchingParticles

    def __init__(self, grid: Grid, region: Region, inflow: Inflow, mechanisms: Mechanisms) -> None:
        super().__init__(grid, region, inflow)
        shape = self.properties.density.shape
        self.mechanisms, self.slip = mechanisms, np.zeros((2, *shape))
        self.particles = MarchingParticles(shape, *self._fractions(), self._upwind_weight)

    def _wall_distance(self) -> Array:
        return self.flow.section.wall_distance

    def _lagged_acceleration(self, response_time: Array) -> Array:
        along, across = self.flow.velocities()
        u, v = midpoints(along), midpoints(across, axis=1)
        z, r = np.diff(self.z)[:, None], np.diff(self.r)
        axial = u * np.diff(along, axis=0) / z + v * np.diff(to_faces(u, self.r, 1)) / r
        radial = u * np.diff(to_faces(v, self.z), axis=0) / z + v * np.diff(across) / r
        values, times = np.array([axial, radial]), z / (u * response_time)
        left, entering = np.exp(-times), np.zeros_like(values)
        for row in range(len(times) - 1):
            entering[:, row + 1] = values[:, row] + (entering[:, row] - values[:, row]) * left[row]
        return lagged_mean(values, entering, times)

    def _add_drift_stress(self) -> None:
        """Give the flow the force of the drift stress −ρ c (1 − c) u_slip u_slip."""
        z, r, (along, across) = self.z, self.r, self.slip
        weight = self._drift_inertia()
        shear = to_faces(to_faces(weight * along * across, z), r, 1)
        shear[:, [0, -1]] = 0.0
        force = -np.diff(r * shear) * 2 * np.pi / self.ring_area
        force[1:-1] -= np.diff(weight * along**2, axis=0) / self.centre_spacing
        self.flow.axial_force = force
        radial = (
            np.diff(midpoints(r) * weight * across**2)
            * self.flow.section.inverse_spacing[1:-1]
            / r[1:-1]
        )
        self.flow.radial_force[:, 1:-1] = (
            -radial - (np.diff(shear, axis=0) / np.diff(z)[:, None])[:, 1:-1]
        )

    def _transport(self, temperature: Array) -> ParticleTransport:
        brownian, settling = self._brownian_diffusion(temperature), self._slip_flux()
        mobility, logarithm = self._thermophoresis(temperature)
        eddies = self._eddy_diffusion(midpoints(self.flow.eddy_viscosity))
        inverse_spacing = self.flow.section.inverse_spacing
        drift = FaceField(to_faces(settling[0], self.z), to_faces(settling[1], self.r, 1))
        drift.axial[1:-1] -= midpoints(mobility) * np.diff(logarithm, axis=0) / self.centre_spacing
        drift.radial[:, 1:-1] -= (
            to_faces(mobility, self.r, 1)[:, 1:-1] * np.diff(logarithm) * inverse_spacing[1:-1]
        )
        along = to_faces(brownian + midpoints(eddies, axis=1), self.z) * self.ring_area
        along[1:-1] /= self.centre_spacing
        across = (to_faces(brownian, self.r, 1) + eddies) * self.side_area * inverse_spacing
        return ParticleTransport(
            self.mass_flows(),
            FaceField(drift.axial * self.ring_area, drift.radial * self.side_area),
            FaceField(along, across),
        )

    def _move_particles(self, temperature: Array) -> bool:
        if self.mechanisms.slip:
            self._add_drift_stress()
        return self.particles.step(self._transport(temperature))

    def _surplus_flows(self, excess: Array) -> FaceField:
        nominal, on_faces = self.nanofluid.particles.mass_fraction, self.face_values(excess, 0.0)
        sides = zip(self.particles.flux, self.face_mass_flow, on_faces, strict=True)
        return FaceField(*((flux - nominal * mass) * value for flux, mass, value in sides))
