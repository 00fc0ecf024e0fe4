"""The mixture model (Manninen, Taivassalo and Kallio 1996) with Buongiorno's (2006) diffusion.

The flow solver's velocity is the mixture's mass average. Particles move relative to it with

    J = ρ c (1 − c) u_slip − ρ c β ν ∇T/T − (ρ² D_B/ρf + μt/Sc_t) ∇c.
"""

from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array, midpoints, to_faces
from fv.core.constants import GRAVITY
from fv.core.fluid_states import Properties
from fv.correlations import suspension
from fv.mesh.grid import Grid, Region
from fv.properties.nanofluid import Nanofluid, mass_fraction
from fv.transport.operators import Faces
from fv.transport.particles import Motion, ParticleField
from fv.transport.stream import Inflow, Stream


@dataclass(frozen=True)
class Mechanisms:
    """Which ways particles may move through the fluid."""

    slip: bool = True
    dispersion: bool = True
    brownian: bool = True
    thermophoresis: bool = True
    schmidt: float = 0.9


def _lagged(values: Array, times: Array) -> Array:
    """Each cell's mean of y, where τ dy/dt = value − y along a column, from y = 0 at the inlet.

    `values` has a plane for each component, and `times` is the time to cross each cell, over τ.
    """
    left, behind = np.exp(-times), np.empty_like(values)
    reached = np.zeros_like(values[:, 0])
    for row in range(len(times)):
        behind[:, row] = reached - values[:, row]
        reached = values[:, row] + behind[:, row] * left[row]
    return values - behind * np.expm1(-times) / times


def _clear_of_wall(diameters: Array) -> Array:
    """Of the spheres that would cover a point so far from a wall, the share that has room."""
    near = np.minimum(diameters, 1.0)
    return near**2 * (3 - 2 * near)


class MixtureStream(Stream):
    """A stream whose share of particles, and with it every property, varies from cell to cell."""

    def __init__(self, grid: Grid, region: Region, inflow: Inflow, mechanisms: Mechanisms) -> None:
        assert isinstance(inflow.medium, Nanofluid)
        self.nanofluid, self.mechanisms = inflow.medium, mechanisms
        self._share: Array | None = None
        super().__init__(grid, region, inflow)
        particles, fluid = inflow.medium.particles, inflow.medium.base.at(inflow.temperature)
        packed = mass_fraction(
            particles.packing_limit, particles.material.density, float(fluid.density)
        )
        shape = self.properties.density.shape
        self.particles = ParticleField(shape, particles.mass_fraction, float(packed), self._lead)
        self.slip = np.zeros((2, *shape))
        """The particles' axial and radial velocity through the fluid, in each cell."""

    @property
    def coupled(self) -> bool:
        """Always: thermophoresis ties the particles to the temperature."""
        return True

    @property
    def density_varies(self) -> bool:
        """Always, with the share of particles."""
        return True

    def _evaluate(self, temperature: Array) -> Properties:
        self._fluid = self.nanofluid.base.at(temperature)
        return self.nanofluid.particles.mix(
            self.nanofluid.base, self._fluid, temperature, self._share
        )

    def slip_velocity(self) -> Array:
        """Slip from axial gravity and from the mixture's acceleration, g − u·∇u.

        The acceleration has no bound at the edge of a uniform inlet. The slip has one, because a
        particle takes a time τ = (ρp + ρf/2) d²/(18 μ) to respond, and has a size.
        """
        particles, fluid = self.nanofluid.particles, self._fluid
        solid, diameter = particles.material.density, particles.size()
        along, across = self.flow.velocities()
        u, v = midpoints(along), midpoints(across, axis=1)
        z, r = np.diff(self.z)[:, None], np.diff(self.r)
        axial = u * np.diff(along, axis=0) / z + v * np.diff(to_faces(u, self.r, 1)) / r
        radial = u * np.diff(to_faces(v, self.z), axis=0) / z + v * np.diff(across) / r
        response = (solid + fluid.density / 2) * diameter**2 / (18 * fluid.viscosity)
        pull = -_lagged(np.array([axial, radial]), z / (u * response))
        pull[0] -= GRAVITY * self.inflow.rise
        size, excess = np.hypot(*pull) + 1e-300, solid - self.properties.density
        speed = suspension.slip_velocity(size, diameter, excess, *fluid[:2])
        return pull * (speed / size) * _clear_of_wall(self.flow.section.distance / diameter)

    def _add_drift_stress(self, share: Array) -> None:
        """The force of the stress −ρ c (1 − c) u_slip u_slip."""
        z, r, (along, across) = self.z, self.r, self.slip
        weight = self.properties.density * share * (1 - share)
        shear = to_faces(to_faces(weight * along * across, z), r, 1)
        shear[:, [0, -1]] = 0.0
        force = -np.diff(r * shear) * 2 * np.pi / self.ring_area
        force[1:-1] -= np.diff(weight * along**2, axis=0) / self.gaps
        self.flow.axial_force = force
        radial = (
            np.diff(midpoints(r) * weight * across**2)
            * self.flow.section.inverse_spacing[1:-1]
            / r[1:-1]
        )
        self.flow.radial_force[:, 1:-1] = (
            -radial - (np.diff(shear, axis=0) / np.diff(z)[:, None])[:, 1:-1]
        )

    def _motion(self, temperature: Array) -> Motion:
        on, particles, fluid = self.mechanisms, self.nanofluid.particles, self._fluid
        density, share = self.properties.density, self.particles.fraction
        brownian = mobility = np.zeros_like(density)
        if on.brownian:
            diffusivity = suspension.brownian_diffusivity(
                temperature, fluid.viscosity, particles.size()
            )
            brownian = density**2 / fluid.density * diffusivity
        if on.thermophoresis:
            factor = suspension.thermophoretic_factor(
                particles.material.conductivity / fluid.conductivity
            )
            mobility = density * factor * fluid.viscosity / fluid.density
        eddies = midpoints(self.flow.eddy_viscosity) * (on.dispersion / on.schmidt)
        inverse_spacing, logarithm = (
            self.flow.section.inverse_spacing,
            np.log(np.maximum(temperature, 1.0)),
        )
        settling = density * (1 - share) * self.slip
        drift = Faces(to_faces(settling[0], self.z), to_faces(settling[1], self.r, 1))
        drift.axial[1:-1] -= midpoints(mobility) * np.diff(logarithm, axis=0) / self.gaps
        drift.radial[:, 1:-1] -= (
            to_faces(mobility, self.r, 1)[:, 1:-1] * np.diff(logarithm) * inverse_spacing[1:-1]
        )
        along = to_faces(brownian + midpoints(eddies, axis=1), self.z) * self.ring_area
        along[1:-1] /= self.gaps
        across = (to_faces(brownian, self.r, 1) + eddies) * self.side_area * inverse_spacing
        return Motion(
            self.mass_flows(),
            Faces(drift.axial * self.ring_area, drift.radial * self.side_area),
            Faces(along, across),
        )

    def advance(self, cells: Array) -> bool:
        """One iteration of the flow and of the particles. True if either's method changed."""
        self._share = self.particles.fraction
        altered = super().advance(cells)
        if self.mechanisms.slip:
            self.slip = self.slip_velocity()
            self._add_drift_stress(self._share)
        return self.particles.step(self._motion(self.own(cells))) or altered

    def carried(self, temperature: Array) -> Faces:
        """The enthalpy through each face, with that of the particles beyond their nominal share."""
        heat = super().carried(temperature)
        if self._share is not None:
            excess = self.nanofluid.excess_enthalpy
            on_faces = self.on_faces(excess(temperature) - excess(self.inflow.temperature), 0.0)
            nominal = self.nanofluid.particles.mass_fraction
            for total, particles, mass, value in zip(
                heat, self.particles.flux, self.mass, on_faces, strict=True
            ):
                total += (particles - nominal * mass) * value
        return heat

    def volume_fraction(self) -> Array:
        """The particles' share of each cell's volume."""
        return np.asarray(
            self.nanofluid.particles.volume_fraction(self._fluid.density, self.particles.fraction)
        )
