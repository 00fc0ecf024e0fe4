"""Finds the rate of strain of a marched flow, and the power that this strain dissipates."""

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.flow.geometry import Section, Stations
from fv.flow.momentum import Kinematics
from fv.numerics.compiled import kernel


@kernel
def _fill_shear(section: Section, kinematics: Kinematics, shear: Array) -> None:
    velocity, cells = kinematics.velocity, section.area.size
    for i in range(shear.shape[0]):
        own = max(i, 1)  # A uniform inlet's own shear is infinite.
        shear[i, 0] = velocity[own, 0] * section.inverse_spacing[0] * section.annular
        for j in range(1, cells):
            rise = velocity[own, j] - velocity[own, j - 1]
            shear[i, j] = rise * section.inverse_spacing[j] + kinematics.dv_dz[own, j]
        shear[i, cells] = -velocity[own, cells - 1] * section.inverse_spacing[cells]


def _shear(section: Section, kinematics: Kinematics) -> Array:
    """Return ∂u/∂r + ∂v/∂z on the cells' corners, where the momentum equations take it."""
    shear = np.empty_like(kinematics.dv_dz)
    _fill_shear(section, kinematics, shear)
    return shear


def shear_rate(section: Section, kinematics: Kinematics) -> Array:
    """Return √(2 S:S) in each cell, where S is the deviatoric rate of strain."""
    shear = midpoints(midpoints(_shear(section, kinematics)), 1)
    return np.sqrt(shear**2 + 2 * (kinematics.normal_strain**2).sum(axis=0))


@kernel
def _fill_dissipation(
    section: Section, z: Array, shear: Array, strain: Array, viscosity: Array, out: Array
) -> None:
    faces = section.faces
    for i in range(out.shape[0]):
        first, size = max(i, 1), 0.5 * np.pi * (z[i + 1] - z[i])
        for j in range(out.shape[1]):
            sheared = summed = 0.0
            for k in range(j, j + 2):
                sheared += faces[k] * (
                    viscosity[first, k] * shear[i, k] ** 2
                    + viscosity[i + 1, k] * shear[i + 1, k] ** 2
                )
                summed += viscosity[i, k] + viscosity[i + 1, k]
            normal = 2.0 * (strain[0, i, j] ** 2 + strain[1, i, j] ** 2 + strain[2, i, j] ** 2)
            stretched = summed * normal * section.centres[j]
            out[i, j] = (sheared + stretched) * (faces[j + 1] - faces[j]) * size


def dissipation(
    section: Section, axial: Stations, kinematics: Kinematics, viscosity: Array
) -> Array:
    """Return the power in W that each cell dissipates, with this viscosity on the corners."""
    strain, power = kinematics.normal_strain, np.empty(kinematics.normal_strain.shape[1:])
    _fill_dissipation(section, axial.z, _shear(section, kinematics), strain, viscosity, power)
    return power
