"""Solves the mixture model (Manninen et al. 1996) with Buongiorno's (2006) diffusion.

The flow solver's velocity is the mixture's mass average. Particles move relative to it with

    J = ρ c (1 − c) u_slip − ρ c β ν ∇T/T − (ρ² D_B/ρf + μt/Sc_t) ∇c.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array, midpoints, to_faces
from fv.core.constants import GRAVITY
from fv.core.fluid_states import Properties
from fv.core.model_errors import Effect
from fv.correlations import particle_motion
from fv.mesh.grid import Grid, Region
from fv.properties.nanofluid import Nanofluid
from fv.properties.particles import mass_fraction
from fv.transport.marching_stream import MarchingStream
from fv.transport.operators import FaceField
from fv.transport.particles import ParticleField, ParticleTransport
from fv.transport.stream import Inflow, Stream


@dataclass(frozen=True)
class Mechanisms:
    """Selects the ways in which particles move through the fluid."""

    slip: bool = True
    dispersion: bool = True
    brownian: bool = True
    thermophoresis: bool = True
    schmidt: float = 0.9


def _first_order_lag(values: Array, times: Array) -> Array:
    """Return each cell's mean of y, where τ dy/dt = value − y along a column and y starts at 0.

    `values` has a plane for each component, and `times` is each cell's crossing time divided by τ.
    """
    left, behind = np.exp(-times), np.empty_like(values)
    reached = np.zeros_like(values[:, 0])
    for row in range(len(times)):
        behind[:, row] = reached - values[:, row]
        reached = values[:, row] + behind[:, row] * left[row]
    return values - behind * np.expm1(-times) / times


def _wall_exclusion(diameters: Array) -> Array:
    """Return the fraction of the spheres that fit, at a distance from a wall given in diameters."""
    near = np.minimum(diameters, 1.0)
    return near**2 * (3 - 2 * near)


class MixtureStream(MarchingStream):
    """A stream whose particle fraction, and so every property, varies from cell to cell."""

    particles: ParticleField

    def __init__(self, grid: Grid, region: Region, inflow: Inflow, mechanisms: Mechanisms) -> None:
        assert isinstance(inflow.medium, Nanofluid)
        self.nanofluid, self.mechanisms = inflow.medium, mechanisms
        self._mass_fraction: Array | None = None
        super().__init__(grid, region, inflow)
        particles, fluid = inflow.medium.particles, inflow.medium.base.at(inflow.temperature)
        packed = mass_fraction(
            particles.packing_limit, particles.material.density, float(fluid.density)
        )
        shape = self.properties.density.shape
        self.particles = ParticleField(
            shape, particles.mass_fraction, float(packed), self._upwind_weight
        )
        self.slip = np.zeros((2, *shape))
        """The particles' axial and radial velocity through the fluid, in each cell."""

    @property
    def coupled(self) -> bool:
        """This is always true, because thermophoresis ties the particles to the temperature."""
        return True

    @property
    def density_varies(self) -> bool:
        """This is always true, because the density follows the particle fraction."""
        return True

    def _evaluate(self, temperature: Array) -> Properties:
        self._fluid = self.nanofluid.base.at(temperature)
        return self.nanofluid.particles.mix(
            self.nanofluid.base, self._fluid, temperature, self._mass_fraction
        )

    def slip_velocity(self) -> Array:
        """Return the slip velocity under axial gravity and acceleration, g − u·∇u.

        The acceleration is unbounded at the edge of a uniform inlet. The slip stays bounded,
        because a particle has a size, and takes a time τ = (ρp + ρf/2) d²/(18 μ) to respond.
        """
        particles, fluid = self.nanofluid.particles, self._fluid
        solid, diameter = particles.material.density, particles.size()
        along, across = self.flow.velocities()
        u, v = midpoints(along), midpoints(across, axis=1)
        z, r = np.diff(self.z)[:, None], np.diff(self.r)
        axial = u * np.diff(along, axis=0) / z + v * np.diff(to_faces(u, self.r, 1)) / r
        radial = u * np.diff(to_faces(v, self.z), axis=0) / z + v * np.diff(across) / r
        correction = (solid + fluid.density / 2) * diameter**2 / (18 * fluid.viscosity)
        acceleration = -_first_order_lag(np.array([axial, radial]), z / (u * correction))
        acceleration[0] -= GRAVITY * self.inflow.sin_inclination
        magnitude, excess = np.hypot(*acceleration) + 1e-300, solid - self.properties.density
        speed = particle_motion.slip_velocity(magnitude, diameter, excess, *fluid[:2])
        speed = speed * Effect.PARTICLE_SLIP.factor(self.region.name)
        return (
            acceleration
            * (speed / magnitude)
            * _wall_exclusion(self.flow.section.wall_distance / diameter)
        )

    def _add_drift_stress(self, fraction: Array) -> None:
        """Give the flow the force of the drift stress −ρ c (1 − c) u_slip u_slip."""
        z, r, (along, across) = self.z, self.r, self.slip
        weight = self.properties.density * fraction * (1 - fraction)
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
        enabled, particles, fluid = self.mechanisms, self.nanofluid.particles, self._fluid
        density, fraction = self.properties.density, self.particles.fraction
        brownian = mobility = np.zeros_like(density)
        if enabled.brownian:
            diffusivity = particle_motion.brownian_diffusivity(
                temperature, fluid.viscosity, particles.size()
            )
            brownian = density**2 / fluid.density * diffusivity
        if enabled.thermophoresis:
            factor = particle_motion.thermophoretic_factor(particles.contrast(fluid.conductivity))
            mobility = density * factor * fluid.viscosity / fluid.density
            mobility = mobility * Effect.THERMOPHORESIS.factor(self.region.name)
        eddies = midpoints(self.flow.eddy_viscosity) * (enabled.dispersion / enabled.schmidt)
        inverse_spacing, logarithm = (
            self.flow.section.inverse_spacing,
            np.log(np.maximum(temperature, 1.0)),
        )
        settling = density * (1 - fraction) * self.slip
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

    def advance(self, cells: Array, sinks: Callable[[Stream], Array]) -> bool:
        """Iterate the flow and the particles once. Return True if either's method changed."""
        self._mass_fraction = self.particles.fraction
        method_changed = super().advance(cells, sinks)
        if self.mechanisms.slip:
            self.slip = self.slip_velocity()
            self._add_drift_stress(self._mass_fraction)
        return self.particles.step(self._transport(self.view(cells))) or method_changed

    def enthalpy_flows(self, temperature: Array) -> FaceField:
        """Return the enthalpy flow through each face, with that of the particles' relative flux."""
        heat = super().enthalpy_flows(temperature)
        if self._mass_fraction is not None:
            excess = self.nanofluid.excess_enthalpy
            on_faces = self.face_values(excess(temperature) - excess(self.inflow.temperature), 0.0)
            nominal = self.nanofluid.particles.mass_fraction
            for total, particles, mass, value in zip(
                heat, self.particles.flux, self.face_mass_flow, on_faces, strict=True
            ):
                total += (particles - nominal * mass) * value
        return heat

    def volume_fraction(self) -> Array:
        """Return the particles' volume fraction in each cell."""
        return np.asarray(
            self.nanofluid.particles.volume_fraction(self._fluid.density, self.particles.fraction)
        )
