"""Evaluates the momentum equations for a given effective viscosity.

Residuals are forces per unit length and radian, without the pressure. The parabolic terms, which
are axial convection and radial exchange, depend only on stations upstream. The other terms make the
flow elliptic. `along` holds axial forces, and `across` holds radial ones.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.flow.geometry import Section, Stations
from fv.numerics.compiled import kernel, routine


class Kinematics(NamedTuple):
    """The velocities and strain rates that follow from the mass velocity and the density."""

    mass_velocity: Array
    velocity: Array
    radial_flow: Array
    """The outward mass flow per unit length, on the radial faces between stations."""
    radial_velocity: Array
    dv_dz: Array
    """∂v/∂z on the stations. At the inlet v is zero, and at the outlet its gradient is."""
    normal_strain: Array
    """The deviatoric normal strain rates zz, rr and θθ in each cell."""


@kernel
def _fill_kinematics(section: Section, axial: Stations, density: Array, out: Kinematics) -> None:
    mass_velocity, velocity, radial_flow, radial_velocity, dv_dz, normal_strain = out
    area, weight, faces = section.area, section.weight, section.faces
    for i in range(radial_flow.shape[0]):
        per_length, outward, before = 1.0 / (axial.z[i + 1] - axial.z[i]), 0.0, max(i - 1, 0)
        per_spacing, kept = (1.0 / axial.spacing[i], 1.0) if i > 0 else (2.0 * per_length, 0.0)
        # There are three loops, so that the two with divisions are vectorised.
        for j in range(1, area.shape[0]):
            outward += area[j - 1] * (mass_velocity[i, j - 1] - mass_velocity[i + 1, j - 1])
            radial_flow[i, j] = outward * per_length
        for j in range(1, area.shape[0]):
            inner = density[i, j - 1] + density[i + 1, j - 1]
            outer = density[i, j] + density[i + 1, j]
            speed = 2.0 * radial_flow[i, j] / (faces[j] * (inner + weight[j] * (outer - inner)))
            radial_velocity[i, j] = speed
            dv_dz[i, j] = (speed - kept * radial_velocity[before, j]) * per_spacing
        for j in range(area.shape[0]):
            along = (velocity[i + 1, j] - velocity[i, j]) * per_length
            across = (radial_velocity[i, j + 1] - radial_velocity[i, j]) / (faces[j + 1] - faces[j])
            hoop = 0.5 * (radial_velocity[i, j + 1] + radial_velocity[i, j]) / section.centres[j]
            third = (along + across + hoop) / 3.0
            normal_strain[0, i, j], normal_strain[1, i, j] = along - third, across - third
            normal_strain[2, i, j] = hoop - third


def _empty_kinematics(mass_velocity: Array, velocity: Array) -> Kinematics:
    """Allocate the arrays that `_fill_kinematics` fills."""
    count, cells = mass_velocity.shape
    radial_flow, radial_velocity = np.zeros((2, count - 1, cells + 1))
    dv_dz, normal_strain = np.zeros((count, cells + 1)), np.empty((3, count - 1, cells))
    return Kinematics(mass_velocity, velocity, radial_flow, radial_velocity, dv_dz, normal_strain)


def find_kinematics(
    section: Section, axial: Stations, mass_velocity: Array, density: Array
) -> Kinematics:
    """Return the radial velocity that satisfies continuity, and the strain rates."""
    found = _empty_kinematics(mass_velocity, mass_velocity / density)
    _fill_kinematics(section, axial, density, found)
    return found


@routine
def linear_upwind(value: float, previous: float, extrapolation: float) -> float:
    """Return the second-order upwind value on a station's downstream face."""
    return value + extrapolation * (value - previous)


@routine
def radial_exchange(
    section: Section, velocity: Array, radial_flow: Array, viscosity: Array, out: Array
) -> None:
    """Add the shear and the radial convection of axial momentum, with no slip at the walls."""
    faces, inverse_spacing, weight = section.faces, section.inverse_spacing, section.weight
    last = out.shape[0] - 1
    inner = faces[0] * viscosity[0] * inverse_spacing[0] * velocity[0]
    for j in range(1, last + 1):
        jump = velocity[j] - velocity[j - 1]
        outer = faces[j] * viscosity[j] * inverse_spacing[j] * jump
        outer -= radial_flow[j] * (velocity[j - 1] + weight[j] * jump)
        out[j - 1] += outer - inner
        inner = outer
    out[last] -= (
        faces[last + 1] * viscosity[last + 1] * inverse_spacing[last + 1] * velocity[last] + inner
    )


@kernel
def _parabolic_forces(
    section: Section,
    axial: Stations,
    mass_velocity: Array,
    velocity: Array,
    viscosity: Array,
    work: Array,
    out: Array,
) -> None:
    mass_in, momentum_in, radial_flow = work[0], work[1], work[2]
    for i in range(out.shape[0]):
        extrapolation, per_length = axial.extrapolation[i], 1.0 / axial.length[i]
        before = max(i - 1, 0)
        outward = 0.0
        for j in range(out.shape[1]):
            mass = section.area[j] * linear_upwind(
                mass_velocity[i, j], mass_velocity[before, j], extrapolation
            )
            momentum = mass * linear_upwind(velocity[i, j], velocity[before, j], extrapolation)
            outward += (mass_in[j] - mass) * per_length
            radial_flow[j + 1], out[i, j] = outward, (momentum_in[j] - momentum) * per_length
            mass_in[j], momentum_in[j] = mass, momentum
        if i > 0:
            radial_exchange(section, velocity[i], radial_flow, viscosity[i], out[i])


def parabolic_forces(
    section: Section, axial: Stations, kinematics: Kinematics, viscosity: Array
) -> Array:
    """Return the parabolic terms of axial momentum at every station."""
    work, along = np.zeros((3, section.faces.size)), np.empty(kinematics.velocity.shape)
    _parabolic_forces(
        section, axial, kinematics.mass_velocity, kinematics.velocity, viscosity, work, along
    )
    return along


@kernel
def _add_elliptic_forces(
    section: Section,
    axial: Stations,
    kinematics: Kinematics,
    viscosity: Array,
    normal: Array,
    upstream: Array,
    along: Array,
    across: Array,
) -> None:
    """Add the normal stress and the shear of ∂v/∂z to `along`, and fill all of `across`."""
    mass_velocity, velocity, radial_flow, radial_velocity, dv_dz, _ = kinematics
    faces, inverse_spacing, weight = section.faces, section.inverse_spacing, section.weight
    area, z, count = section.area, axial.z, across.shape[0]
    for i in range(count):
        per_step, per_spacing = 1.0 / (z[i + 1] - z[i]), 1.0 / axial.spacing[i]
        extrapolation = 1.0 / (per_step * (z[i + 1] - z[i - 1])) if i > 0 else 1.0
        for j in range(area.shape[0]):
            twice = viscosity[i, j] + viscosity[i + 1, j]
            twice = 0.5 * (twice + viscosity[i, j + 1] + viscosity[i + 1, j + 1])
            last = normal[0, j]
            for component in range(3):
                normal[component, j] = twice * kinematics.normal_strain[component, i, j]
            if i > 0:
                outer = faces[j + 1] * viscosity[i, j + 1] * dv_dz[i, j + 1]
                inner = faces[j] * viscosity[i, j] * dv_dz[i, j]
                along[i, j] += area[j] * (normal[0, j] - last) * per_spacing + outer - inner
        for j in range(1, area.shape[0]):
            per_gap, per_radius, speed = inverse_spacing[j], 1.0 / faces[j], radial_velocity[i, j]
            if i == 0:
                shear = (velocity[0, j] - velocity[0, j - 1]) * per_gap + dv_dz[0, j]
                upstream[j] = viscosity[0, j] * shear
            mass = area[j - 1] * mass_velocity[i + 1, j - 1] + area[j] * mass_velocity[i + 1, j]
            carried = (
                0.5
                * mass
                * linear_upwind(speed, radial_velocity[i - 1, j] if i > 0 else 0.0, extrapolation)
            )
            shear = (velocity[i + 1, j] - velocity[i + 1, j - 1]) * per_gap + dv_dz[i + 1, j]
            downstream = viscosity[i + 1, j] * shear - carried * per_gap * per_radius
            inward = (radial_flow[i, j - 1] + radial_flow[i, j]) * (
                radial_velocity[i, j - 1] + speed
            )
            outward = (radial_flow[i, j] + radial_flow[i, j + 1]) * (
                speed + radial_velocity[i, j + 1]
            )
            inner, outer = normal[1, j - 1] - normal[2, j - 1], normal[1, j] - normal[2, j]
            across[i, j] = (
                (downstream - upstream[j]) * per_step
                + (0.25 * (inward - outward) * per_radius + normal[1, j] - normal[1, j - 1])
                * per_gap
                + (inner + weight[j] * (outer - inner)) * per_radius
            )
            upstream[j] = downstream


def forces(
    section: Section, axial: Stations, kinematics: Kinematics, viscosity: Array
) -> tuple[Array, Array]:
    """Return every term but pressure: axial ones on the stations, and radial ones per volume."""
    along, across = (
        parabolic_forces(section, axial, kinematics, viscosity),
        np.zeros(kinematics.radial_flow.shape),
    )
    work = np.zeros((4, section.area.size))
    _add_elliptic_forces(section, axial, kinematics, viscosity, work[:3], work[3], along, across)
    return along, across


@kernel
def _curl(section: Section, axial: Stations, along: Array, across: Array, out: Array) -> None:
    area, lines = section.area, out.shape[0]
    for i in range(1, lines + 1):
        for j in range(1, area.shape[0]):
            value = (along[i, j - 1] / area[j - 1] - along[i, j] / area[j]) * axial.spacing[i]
            if i < lines:
                value += (across[i, j] - across[i - 1, j]) / section.inverse_spacing[j]
            out[i - 1, j - 1] = value


def curl(section: Section, axial: Stations, along: Array, across: Array) -> Array:
    """Return the circulation of the forces round each interior node.

    It is zero if a pressure can balance them. At the outlet the pressure gradient is uniform over
    the section.
    """
    circulation = np.empty((along.shape[0] - 1, along.shape[1] - 1))
    _curl(section, axial, along, across, circulation)
    return circulation


class TrialCurl:
    """Evaluates the `curl` of the `forces` for many a `mass_velocity`, in the same memory."""

    def __init__(self, section: Section, axial: Stations, density: Array, viscosity: Array) -> None:
        count, cells = density.shape
        self.mass_velocity, velocity, along = np.zeros((3, count, cells))
        self._kinematics, self._density = _empty_kinematics(self.mass_velocity, velocity), density
        self._found, across = np.empty((count - 1, cells - 1)), np.zeros((count - 1, cells + 1))
        mesh, kinematics = (section, axial), self._kinematics
        parabolic = self.mass_velocity, velocity, viscosity, np.zeros((3, cells + 1)), along
        normal, upstream = np.zeros((3, cells)), np.zeros(cells)
        self._steps = (
            partial(_fill_kinematics, *mesh, density, kinematics),
            partial(_parabolic_forces, *mesh, *parabolic),
            partial(
                _add_elliptic_forces, *mesh, kinematics, viscosity, normal, upstream, along, across
            ),
            partial(_curl, *mesh, along, across, self._found),
        )

    def __call__(self) -> Array:
        """Return the curl, in an array that the next call overwrites."""
        np.divide(self.mass_velocity, self._density, out=self._kinematics.velocity)
        for step in self._steps:
            step()
        return self._found
