"""Holds the mixture model (Manninen et al. 1996) with Buongiorno's (2006) diffusion.

The flow solver's velocity is the mixture's mass average. Particles move relative to it with

    J = ρ c (1 − c) u_slip − ρ c β ν ∇T/T − (ρ² D_B/ρf + μt/Sc_t) ∇c.

These laws hold on any mesh. Each flow solver has a subclass that takes their derivatives.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array
from fv.core.constants import GRAVITY
from fv.core.fluid_states import Properties
from fv.core.model_errors import Effect
from fv.correlations import particle_motion
from fv.properties.nanofluid import Nanofluid
from fv.properties.particles import mass_fraction
from fv.transport.operators import FaceField
from fv.transport.particles import ParticleField
from fv.transport.stream import Stream


@dataclass(frozen=True)
class Mechanisms:
    """Selects the ways in which particles move through the fluid."""

    slip: bool = True
    dispersion: bool = True
    brownian: bool = True
    thermophoresis: bool = True
    schmidt: float = 0.9


def lagged_mean(values: Array, entering: Array, times: Array) -> Array:
    """Return each cell's mean of y, where τ dy/dt = value − y, from the y that is `entering` it.

    `times` is each cell's crossing time divided by τ.
    """
    return values - (entering - values) * np.expm1(-times) / times


def _wall_exclusion(diameters: Array) -> Array:
    """Return the fraction of the spheres that fit, at a distance from a wall given in diameters."""
    near = np.minimum(diameters, 1.0)
    return near**2 * (3 - 2 * near)


class MixtureStream(Stream):
    """A stream whose particle fraction, and so every property, varies from cell to cell."""

    particles: ParticleField
    mechanisms: Mechanisms
    slip: Array
    """The particles' axial and radial velocity through the fluid, in each cell."""
    weight_dropped = False
    """Whether buoyancy takes the particles as evenly spread, because no steady flow was found."""
    _mass_fraction: Array | None = None

    @abstractmethod
    def _wall_distance(self) -> Array:
        """Return the distance from each cell to the nearest wall."""

    @abstractmethod
    def _lagged_acceleration(self, response_time: Array) -> Array:
        """Return both components of u·∇u, with a first-order lag along the flow from the inlet."""

    @abstractmethod
    def _move_particles(self, temperature: Array) -> bool:
        """Iterate the particles once, and apply their drift stress. Return True as `advance`."""

    @abstractmethod
    def _surplus_flows(self, excess: Array) -> FaceField:
        """Return each face's flow of particles beyond the nominal share, times a cell's value."""

    @property
    def nanofluid(self) -> Nanofluid:
        """The stream's medium."""
        assert isinstance(self.medium, Nanofluid)
        return self.medium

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

    def _fractions(self) -> tuple[float, float]:
        """Return the particles' mass fraction at the inlet, and where they are packed."""
        particles, fluid = self.nanofluid.particles, self.nanofluid.base.at(self.inflow.temperature)
        packed = mass_fraction(
            particles.packing_limit, particles.material.density, float(fluid.density)
        )
        return particles.mass_fraction, float(packed)

    def slip_velocity(self) -> Array:
        """Return the slip velocity under axial gravity and acceleration, g − u·∇u.

        The acceleration is unbounded at a lip and at the edge of a uniform inlet. The slip stays
        bounded, because a particle has a size, and takes τ = (ρp + ρf/2) d²/(18 μ) to respond.
        """
        particles, fluid = self.nanofluid.particles, self._fluid
        solid, diameter = particles.material.density, particles.size()
        response_time = (solid + fluid.density / 2) * diameter**2 / (18 * fluid.viscosity)
        acceleration = -self._lagged_acceleration(response_time)
        acceleration[0] -= GRAVITY * self.inflow.sin_inclination
        magnitude, excess = np.hypot(*acceleration) + 1e-300, solid - self.properties.density
        speed = particle_motion.slip_velocity(magnitude, diameter, excess, *fluid[:2])
        speed = speed * Effect.PARTICLE_SLIP.factor(self.region.name)
        return (
            acceleration * (speed / magnitude) * _wall_exclusion(self._wall_distance() / diameter)
        )

    def _drift_inertia(self) -> Array:
        """Return ρ c (1 − c), whose product with −u_slip u_slip is the drift stress."""
        fraction = self.particles.fraction
        return self.properties.density * fraction * (1 - fraction)

    def _slip_flux(self) -> Array:
        """Return both components of the part of J/c that is due to slip."""
        return self.properties.density * (1 - self.particles.fraction) * self.slip

    def _brownian_diffusion(self, temperature: Array) -> Array:
        """Return ρ² D_B/ρf in each cell."""
        density, fluid = self.properties.density, self._fluid
        diffusivity = particle_motion.brownian_diffusivity(
            temperature, fluid.viscosity, self.nanofluid.particles.size()
        )
        return np.asarray(density**2 / fluid.density * diffusivity * self.mechanisms.brownian)

    def _eddy_diffusion(self, eddy_viscosity: Array) -> Array:
        """Return μt/Sc_t."""
        return eddy_viscosity * (self.mechanisms.dispersion / self.mechanisms.schmidt)

    def _thermophoresis(self, temperature: Array) -> tuple[Array, Array]:
        """Return ρ β ν and ln T in each cell. The first times −∇ of the second is a part of J/c."""
        fluid, logarithm = self._fluid, np.log(np.maximum(temperature, 1.0))
        if not self.mechanisms.thermophoresis:
            return np.zeros_like(logarithm), logarithm
        contrast = self.nanofluid.particles.contrast(fluid.conductivity)
        factor = particle_motion.thermophoretic_factor(contrast)
        mobility = self.properties.density * factor * fluid.viscosity / fluid.density
        return np.asarray(mobility * Effect.THERMOPHORESIS.factor(self.region.name)), logarithm

    def advance(self, cells: Array, sinks: Callable[[Stream], Array]) -> bool:
        """Iterate the flow and the particles once. Return True if either's method changed."""
        self._mass_fraction = self.particles.fraction
        method_changed = super().advance(cells, sinks)  # type: ignore[safe-super]
        if self.mechanisms.slip:
            self.slip = self.slip_velocity()
        return self._move_particles(self.take(cells)) or method_changed

    def enthalpy_flows(self, temperature: Array) -> FaceField:
        """Return the enthalpy flow through each face, with that of the particles' relative flux."""
        heat: FaceField = super().enthalpy_flows(temperature)  # type: ignore[safe-super]
        if self._mass_fraction is not None:
            excess = self.nanofluid.excess_enthalpy
            added = self._surplus_flows(excess(temperature) - excess(self.inflow.temperature))
            for total, own in zip(heat, added, strict=True):
                total += own
        return heat

    def volume_fraction(self) -> Array:
        """Return the particles' volume fraction in each cell."""
        return np.asarray(
            self.nanofluid.particles.volume_fraction(self._fluid.density, self.particles.fraction)
        )
