"""Reads the results of a flow that the marching solver has found."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, midpoints
from fv.flow.geometry import WALLS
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
    def _velocities(self) -> tuple[Array, Array]:
        return self._flow.velocities()

    @cached_property
    def _shear(self) -> Array:
        return self._flow.wall_shear()

    @property
    def velocity(self) -> tuple[Array, Array]:
        return midpoints(self._velocities[0]), midpoints(self._velocities[1], axis=1)

    @property
    def centre_velocity(self) -> tuple[Array, Array]:
        section, along = self._section, self._velocities[0]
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

    @property
    def dissipation(self) -> Array:
        flow, z, r = self._flow, self._flow.axial.z, self._section.faces
        (along, across), viscosity = self._velocities, flow.viscosity + flow.eddy_viscosity
        lengths, widths = np.diff(z)[:, None], np.diff(r)
        # Shear lives on the cells' corners, where the momentum equations take it.
        shear = np.diff(along, prepend=0.0, append=0.0) * self._section.inverse_spacing
        shear[1:-1] += np.diff(across, axis=0) / midpoints(lengths)
        corners = viscosity * shear**2 * r
        rates = (
            np.diff(along, axis=0) / lengths,
            np.diff(across) / widths,
            midpoints(across, 1) / midpoints(r),
        )
        normal_strain = 2 * sum(rate**2 for rate in rates) - 2 / 3 * sum(rates) ** 2
        weighted = midpoints(_in_rows(corners), 1)
        weighted += midpoints(midpoints(viscosity), 1) * normal_strain * midpoints(r)
        return 2 * np.pi * weighted * widths * lengths
