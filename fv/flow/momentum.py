"""The momentum equations for a given effective viscosity.

Residuals are forces per unit length and radian, without the pressure. The *layer* terms, axial
convection and radial exchange, look only upstream. The other terms make the flow elliptic.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.flow.geometry import Section, Stations
from fv.numerics.compiled import kernel, routine


class Kinematics(NamedTuple):
    """What follows from the mass velocity and the density alone."""

    mass_velocity: Array
    velocity: Array
    flow: Array  # of mass outward for each length, on the radial faces between stations
    radial: Array  # the velocity there
    turning: Array  # ∂v/∂z on the stations: v = 0 at the inlet, and no gradient at the outlet
    stretching: Array  # the deviatoric normal strain rates zz, rr and θθ, in each cell


@kernel
def _move(section: Section, axial: Stations, density: Array, out: Kinematics) -> None:
    mass_velocity, velocity, flow, radial, turning, stretching = out
    area, weight, faces = section.area, section.weight, section.faces
    for i in range(flow.shape[0]):
        per_length, outward, before = 1.0 / (axial.z[i + 1] - axial.z[i]), 0.0, max(i - 1, 0)
        per_spacing, kept = (1.0 / axial.spacing[i], 1.0) if i > 0 else (2.0 * per_length, 0.0)
        # In three loops, so that the two with divisions are vectorised.
        for j in range(1, area.shape[0]):
            outward += area[j - 1] * (mass_velocity[i, j - 1] - mass_velocity[i + 1, j - 1])
            flow[i, j] = outward * per_length
        for j in range(1, area.shape[0]):
            inner, outer = (
                density[i, j - 1] + density[i + 1, j - 1],
                density[i, j] + density[i + 1, j],
            )
            speed = 2.0 * flow[i, j] / (faces[j] * (inner + weight[j] * (outer - inner)))
            radial[i, j], turning[i, j] = speed, (speed - kept * radial[before, j]) * per_spacing
        for j in range(area.shape[0]):
            along = (velocity[i + 1, j] - velocity[i, j]) * per_length
            across = (radial[i, j + 1] - radial[i, j]) / (faces[j + 1] - faces[j])
            hoop = 0.5 * (radial[i, j + 1] + radial[i, j]) / section.centres[j]
            third = (along + across + hoop) / 3.0
            stretching[0, i, j], stretching[1, i, j] = along - third, across - third
            stretching[2, i, j] = hoop - third


def _room(mass_velocity: Array, velocity: Array) -> Kinematics:
    """For `_move` to fill."""
    count, cells = mass_velocity.shape
    flow, radial = np.zeros((2, count - 1, cells + 1))
    turning, stretching = np.zeros((count, cells + 1)), np.empty((3, count - 1, cells))
    return Kinematics(mass_velocity, velocity, flow, radial, turning, stretching)


def motion(section: Section, axial: Stations, mass_velocity: Array, density: Array) -> Kinematics:
    """By continuity."""
    found = _room(mass_velocity, mass_velocity / density)
    _move(section, axial, density, found)
    return found


@routine
def ahead(value: float, previous: float, lead: float) -> float:
    """Second-order upwind value on a station's downstream face."""
    return value + lead * (value - previous)


@routine
def radial_exchange(
    section: Section, velocity: Array, radial_flow: Array, viscosity: Array, out: Array
) -> None:
    """Add the shear and the radial convection of axial momentum; no slip at the walls."""
    faces, inverse_spacing, weight, last = (
        section.faces,
        section.inverse_spacing,
        section.weight,
        out.shape[0] - 1,
    )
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
def _layer_forces(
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
        lead, per_length, before = axial.lead[i], 1.0 / axial.length[i], max(i - 1, 0)
        outward = 0.0
        for j in range(out.shape[1]):
            mass = section.area[j] * ahead(mass_velocity[i, j], mass_velocity[before, j], lead)
            momentum = mass * ahead(velocity[i, j], velocity[before, j], lead)
            outward += (mass_in[j] - mass) * per_length
            radial_flow[j + 1], out[i, j] = outward, (momentum_in[j] - momentum) * per_length
            mass_in[j], momentum_in[j] = mass, momentum
        if i > 0:
            radial_exchange(section, velocity[i], radial_flow, viscosity[i], out[i])


def layer_forces(section: Section, axial: Stations, moving: Kinematics, viscosity: Array) -> Array:
    """The layer terms of axial momentum at every station."""
    work, along = np.zeros((3, section.faces.size)), np.empty(moving.velocity.shape)
    _layer_forces(section, axial, moving.mass_velocity, moving.velocity, viscosity, work, along)
    return along


@kernel
def _add_elliptic_forces(
    section: Section,
    axial: Stations,
    moving: Kinematics,
    viscosity: Array,
    normal: Array,
    upstream: Array,
    along: Array,
    across: Array,
) -> None:
    """To axial momentum, the `normal` stress and the shear of ∂v/∂z; and all of radial momentum."""
    mass_velocity, velocity, flow, radial, turning, _ = moving
    faces, inverse_spacing, weight, area = (
        section.faces,
        section.inverse_spacing,
        section.weight,
        section.area,
    )
    z, count = axial.z, across.shape[0]
    for i in range(count):
        per_step, per_spacing = 1.0 / (z[i + 1] - z[i]), 1.0 / axial.spacing[i]
        lead = 1.0 / (per_step * (z[i + 1] - z[i - 1])) if i > 0 else 1.0
        for j in range(area.shape[0]):
            twice = viscosity[i, j] + viscosity[i + 1, j]
            twice = 0.5 * (twice + viscosity[i, j + 1] + viscosity[i + 1, j + 1])
            last = normal[0, j]
            for component in range(3):
                normal[component, j] = twice * moving.stretching[component, i, j]
            if i > 0:
                outer = faces[j + 1] * viscosity[i, j + 1] * turning[i, j + 1]
                inner = faces[j] * viscosity[i, j] * turning[i, j]
                along[i, j] += area[j] * (normal[0, j] - last) * per_spacing + outer - inner
        for j in range(1, area.shape[0]):
            per_gap, per_radius, speed = inverse_spacing[j], 1.0 / faces[j], radial[i, j]
            if i == 0:
                shear = (velocity[0, j] - velocity[0, j - 1]) * per_gap + turning[0, j]
                upstream[j] = viscosity[0, j] * shear
            mass = area[j - 1] * mass_velocity[i + 1, j - 1] + area[j] * mass_velocity[i + 1, j]
            carried = 0.5 * mass * ahead(speed, radial[i - 1, j] if i > 0 else 0.0, lead)
            shear = (velocity[i + 1, j] - velocity[i + 1, j - 1]) * per_gap + turning[i + 1, j]
            downstream = viscosity[i + 1, j] * shear - carried * per_gap * per_radius
            inward = (flow[i, j - 1] + flow[i, j]) * (radial[i, j - 1] + speed)
            outward = (flow[i, j] + flow[i, j + 1]) * (speed + radial[i, j + 1])
            inner, outer = normal[1, j - 1] - normal[2, j - 1], normal[1, j] - normal[2, j]
            across[i, j] = (
                (downstream - upstream[j]) * per_step
                + (0.25 * (inward - outward) * per_radius + normal[1, j] - normal[1, j - 1])
                * per_gap
                + (inner + weight[j] * (outer - inner)) * per_radius
            )
            upstream[j] = downstream


def forces(
    section: Section, axial: Stations, moving: Kinematics, viscosity: Array
) -> tuple[Array, Array]:
    """Every term but pressure: of axial momentum on the stations, and radially for each volume."""
    along, across = layer_forces(section, axial, moving, viscosity), np.zeros(moving.flow.shape)
    work = np.zeros((4, section.area.size))
    _add_elliptic_forces(section, axial, moving, viscosity, work[:3], work[3], along, across)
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
    """Circulation of the forces round each interior node: zero if a pressure can balance them.

    At the outlet the pressure gradient is uniform over the section.
    """
    circulation = np.empty((along.shape[0] - 1, along.shape[1] - 1))
    _curl(section, axial, along, across, circulation)
    return circulation


class TrialCurl:
    """The `curl` of the `forces` for one `mass_velocity` after another, in the same memory."""

    def __init__(self, section: Section, axial: Stations, density: Array, viscosity: Array) -> None:
        count, cells = density.shape
        self.mass_velocity, velocity, along = np.zeros((3, count, cells))
        self._moving, self._density = _room(self.mass_velocity, velocity), density
        self._found, across = np.empty((count - 1, cells - 1)), np.zeros((count - 1, cells + 1))
        layers, work = np.zeros((3, cells + 1)), np.zeros((4, cells))
        mesh, moving = (section, axial), self._moving
        self._steps = (
            partial(_move, *mesh, density, moving),
            partial(_layer_forces, *mesh, self.mass_velocity, velocity, viscosity, layers, along),
            partial(
                _add_elliptic_forces, *mesh, moving, viscosity, work[:3], work[3], along, across
            ),
            partial(_curl, *mesh, along, across, self._found),
        )

    def __call__(self) -> Array:
        """Valid until the next call."""
        np.divide(self.mass_velocity, self._density, out=self._moving.velocity)
        for step in self._steps:
            step()
        return self._found
