"""Reads the results of a flow that the marching solver has found."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, midpoints
from fv.flow.dissipation import dissipation, shear_rate
from fv.flow.geometry import WALLS
from fv.flow.momentum import Kinematics
from fv.flow.pressure import pressure
from fv.flow.results import BUFFER_LAYER, FlowResults, on_axis
from fv.flow.solver import Flow


def _in_rows(on_stations: Array) -> Array:
    """Return the rows' means of values at a wall. A uniform inlet's own shear is infinite."""
    return midpoints(np.vstack([on_stations[1], on_stations[1:]]))


class MarchedResults(FlowResults):
    """The results of a `Flow`, which keeps its values on the axial faces."""

    def __init__(self, flow: Flow) -> None:
        self._flow, self._section, self.roughness = flow, flow.section, flow.turbulent.roughness

    @cached_property
    def _kinematics(self) -> Kinematics:
        return self._flow.kinematics()

    @cached_property
    def _shear(self) -> Array:
        return self._flow.wall_shear()

    @property
    def velocity(self) -> tuple[Array, Array]:
        found = self._kinematics
        return midpoints(found.velocity), midpoints(found.radial_velocity, axis=1)

    @property
    def centre_velocity(self) -> tuple[Array, Array]:
        section, along = self._section, self._kinematics.velocity
        peak = along.max(axis=1) if section.annular else on_axis(along, section.centres)
        return midpoints(peak), midpoints(peak * section.area.sum() / (along @ section.area))

    @cached_property
    def pressure(self) -> tuple[Array, float]:
        return pressure(self._flow)

    @property
    def total_pressure_loss(self) -> float:
        flow, area = self._flow, self._section.area
        mass_velocity = flow.mass_velocity[[0, -1]]
        dynamic = (mass_velocity**3 / flow.density[[0, -1]]) @ area / (2 * mass_velocity @ area)
        return self.pressure[1] + float(dynamic[0] - dynamic[1])

    @property
    def wall_pressure(self) -> Array:
        return self.pressure[0][:, WALLS]

    @property
    def wall_shear(self) -> Array:
        return _in_rows(self._shear)

    @property
    def y_plus(self) -> Array:
        flow = self._flow
        per_length = (
            np.sqrt(np.abs(self._shear) * flow.density[:, WALLS]) / flow.viscosity[:, WALLS]
        )
        return _in_rows(per_length / self._section.inverse_spacing[WALLS])

    @property
    def roughness_plus(self) -> Array:
        return self._flow.turbulent.roughness_plus()

    @property
    def intermittency(self) -> tuple[Array, Array]:
        flow = self._flow
        return midpoints(flow.intermittency[:, 0]), midpoints(flow.developed_intermittency[:, 0])

    @property
    def laminar_faces(self) -> NDArray[np.bool_]:
        flow = self._flow.turbulent
        shear = np.abs(flow.wall_shear())
        per_length = (np.sqrt(shear * flow.density[:, WALLS]) / flow.viscosity[:, WALLS]).max(
            axis=1
        )
        near_wall = per_length[:, None] * self._section.face_wall_distance <= BUFFER_LAYER
        return (flow.eddy_ratio() * near_wall).max(axis=1) < 1

    @property
    def eddy_viscosity(self) -> Array:
        return midpoints(midpoints(self._flow.eddy_viscosity), axis=1)

    @property
    def turbulence(self) -> dict[str, Array]:
        return {name: midpoints(field) for name, field in self._flow.turbulence.items()}

    @cached_property
    def dissipation(self) -> Array:
        viscosity = self._flow.viscosity + self._flow.eddy_viscosity
        return dissipation(self._section, self._flow.axial, self._kinematics, viscosity)

    @property
    def pressure_work(self) -> Array:
        """In each row, the fall of pressure pays for the dissipation and the kinetic energy."""
        (mass_velocity, velocity, *_), area = self._kinematics, self._section.area
        kinetic = np.pi * (mass_velocity * velocity**2) @ area
        volume_flows = midpoints(velocity) * area
        spent = self.dissipation.sum(axis=1) + np.diff(kinetic)
        return volume_flows * (-spent / volume_flows.sum(axis=1))[:, None]

    @property
    def shear_rate(self) -> Array:
        return shear_rate(self._section, self._kinematics)
