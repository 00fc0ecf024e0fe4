"""Reads the results of a flow that the general solver has found."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, midpoints
from fv.flow.closures import RATES, field_names
from fv.flow.general.cells import ACROSS, ALONG, INLET, OUTLET, WALL
from fv.flow.general.flow import GeneralFlow
from fv.flow.general.terms import AXIAL, LOG_TKE, PRESSURE, RADIAL
from fv.flow.results import BUFFER_LAYER, FlowResults, on_axis

_MOST_SCALING = 2.0  # Only a flow that is far from converged needs its dissipation scaled by more.


def face_gradient(flow: GeneralFlow, field: int) -> tuple[Array, Array]:
    """Return the derivatives of a field of the state with respect to z and r, on the faces."""
    mesh, derived, faces = flow.mesh, flow.equations.derived, flow.mesh.faces
    values, axial = derived.values[:, field], faces.direction == ALONG
    through = (values[faces.upper] - values[faces.lower]) * faces.inverse_spacing
    along = np.where(axial, through, mesh.on_faces(derived.slopes[:, ALONG, field]))
    across = np.where(axial, mesh.on_faces(derived.slopes[:, ACROSS, field]), through)
    return along - faces.slope * across, across


def wall_stresses(flow: GeneralFlow) -> tuple[Array, Array]:
    """Return the shear stress on each boundary face, and its inverse wall unit. Both need a wall.

    The stress is positive towards a higher z, or on the face of a step towards a larger radius.
    """
    mesh, nodes = flow.mesh, np.arange(flow.mesh.size, len(flow.mesh.position))
    faces, force = mesh.faces_of(nodes), flow.equations.derived.net[nodes]
    area_z, area_r = mesh.faces.area_z[faces], mesh.faces.area_r[faces]
    along = force[:, AXIAL] * area_r - force[:, RADIAL] * area_z
    along[mesh.faces.direction[faces] == ALONG] *= -1
    walls = mesh.boundary.kind == WALL
    shear = np.divide(along, area_z**2 + area_r**2, out=np.zeros(nodes.size), where=walls)
    density, viscosity = flow.equations.given.density[nodes], flow.viscosity[faces]
    return shear, np.sqrt(np.abs(shear) * density) / viscosity


class GeneralResults(FlowResults):
    """The results of a `GeneralFlow`. Beyond a wall, a row repeats the value of its last cell."""

    def __init__(self, flow: GeneralFlow) -> None:
        self._flow, self._mesh, self._blocks = flow, flow.mesh, flow.domain.blocks
        self._values = flow.equations.derived.values
        sides = self._mesh.cells.faces[self._blocks.at_walls, ACROSS, [0, 1]]
        self._walls = sides - self._mesh.faces_of(np.array(self._mesh.size))
        """The number of each row's two walls among the boundary faces."""

    def _field(self, field: int) -> Array:
        return self._blocks.of_cells(self._values[:, field])

    @cached_property
    def _stresses(self) -> tuple[Array, Array]:
        return wall_stresses(self._flow)

    @property
    def velocity(self) -> tuple[Array, Array]:
        return self._field(AXIAL), self._field(RADIAL)

    @property
    def centre_velocity(self) -> tuple[Array, Array]:
        domain, along = self._flow.domain, self._field(AXIAL)
        radii = self._blocks.of_cells(self._mesh.position[:, 1])
        peak = along.max(axis=1) if domain.lines.r[0, 0] else on_axis(along, radii)
        return peak, peak / np.average(along, axis=1, weights=domain.ring_area)

    @cached_property
    def pressure(self) -> tuple[Array, float]:
        nodes = self._mesh.nodes_of(INLET)
        area = self._mesh.faces.area_z[self._mesh.faces_of(nodes)]
        return self._field(PRESSURE), float(np.average(self._values[nodes, PRESSURE], weights=area))

    @property
    def total_pressure_loss(self) -> float:
        equations, means = self._flow.equations, []
        for nodes in map(self._mesh.nodes_of, (INLET, OUTLET)):
            values = self._values[nodes]
            flows = equations.derived.mass_flow[self._mesh.faces_of(nodes)]
            dynamic = equations.given.density[nodes] * (values[:, :PRESSURE] ** 2).sum(axis=1) / 2
            means.append(float(np.average(values[:, PRESSURE] + dynamic, weights=flows)))
        return means[0] - means[1]

    @property
    def wall_pressure(self) -> Array:
        return self._values[self._mesh.size + self._walls, PRESSURE]

    @property
    def wall_shear(self) -> Array:
        return self._stresses[0][self._walls]

    @property
    def step_shear(self) -> list[tuple[int, Array]]:
        mesh, widening = self._mesh, np.diff(self._flow.domain.lines.columns)
        nodes = mesh.nodes_of(WALL)
        faces = nodes[mesh.faces.direction[mesh.faces_of(nodes)] == ALONG] - mesh.size
        planes = mesh.cells.lines[mesh.boundary.cell[faces], 0] + (mesh.boundary.outward[faces] > 0)
        return [
            (row + 1, sign * self._stresses[0][faces[planes == row + 1]][::sign])
            for row, sign in enumerate(np.sign(widening).tolist())
            if sign
        ]

    @cached_property
    def boundary_y_plus(self) -> Array:
        """The y⁺ of the cell at each boundary face, which is zero where that is no wall."""
        return self._stresses[1] * self._mesh.wall_distance[self._mesh.boundary.cell]

    @property
    def y_plus(self) -> Array:
        return self.boundary_y_plus[self._walls]

    @property
    def roughness_plus(self) -> Array:
        return np.zeros((len(self._walls) + 1, 2))

    @property
    def intermittency(self) -> tuple[Array, Array]:
        return self._flow.intermittency, self._flow.developed_intermittency

    @property
    def laminar_faces(self) -> NDArray[np.bool_]:
        flow = self._flow.turbulent
        per_length = wall_stresses(flow)[1][self._walls].max(axis=1, keepdims=True)
        distance, ratio = (
            self._blocks.of_faces(values)[ACROSS]
            for values in (self._mesh.faces.wall_distance, flow.eddy_ratio())
        )
        return np.append(True, (ratio * (per_length * distance <= BUFFER_LAYER)).max(axis=1) < 1)

    def _in_cells(self, on_faces: Array) -> Array:
        """Return the block of each cell's mean over its faces that are parallel to the wall."""
        cells = self._mesh.cells
        sides = on_faces[cells.faces[:, :, 0]] + on_faces[cells.faces[:, :, 1]]
        return self._blocks.of_cells(np.einsum("ij,ij->i", sides, cells.wall_normal) / 2)

    @property
    def eddy_viscosity(self) -> Array:
        return self._in_cells(self._flow.eddy_viscosity)

    @property
    def turbulence(self) -> dict[str, Array]:
        equations, share = self._flow.turbulent.equations, self._flow.intermittency[:, None]
        return {
            name: self._blocks.of_cells(np.exp(equations.state[:, field]))
            * (1.0 if name in RATES else share)
            for field, name in enumerate(field_names(equations.model), LOG_TKE)
        }

    @cached_property
    def _strain(self) -> tuple[Array, Array]:
        """The shear ∂u/∂r + ∂v/∂z on the faces, and the normal strains' part of 2 S:S."""
        flow, mesh = self._flow, self._mesh
        (u_z, u_r), (v_z, v_r) = face_gradient(flow, AXIAL), face_gradient(flow, RADIAL)
        radius, radial = mesh.faces.radius, mesh.on_faces(self._values[:, RADIAL])
        hoop = np.divide(radial, radius, out=v_r.copy(), where=radius > 0)
        return u_r + v_z, 2 * (u_z**2 + v_r**2 + hoop**2) - 2 / 3 * (u_z + v_r + hoop) ** 2

    @property
    def shear_rate(self) -> Array:
        shear, normal = map(self._in_cells, self._strain)
        return np.sqrt(shear**2 + normal)

    @property
    def dissipation(self) -> Array:
        flow, mesh, (shear, normal) = self._flow, self._mesh, self._strain
        per_area = (flow.viscosity + flow.eddy_viscosity) * (normal + shear**2) * mesh.faces.radius
        area = self._blocks.of_cells(mesh.cells.volume / mesh.position[: mesh.size, 1])
        return 2 * np.pi * self._in_cells(per_area) * area * self._blocks.fluid

    def _extensive(self, per_radian: Array) -> Array:
        """Return the block of an amount that is listed per radian for each cell."""
        return 2 * np.pi * self._blocks.of_cells(per_radian) * self._blocks.fluid

    @cached_property
    def pressure_work(self) -> Array:
        mesh, equations, pressure = self._mesh, self._flow.equations, self._values[:, PRESSURE]
        volume_flow, sides = (
            equations.derived.mass_flow / equations.given.face_density,
            mesh.cells.faces,
        )
        rises = mesh.on_faces(pressure)[sides] - pressure[: mesh.size, None, None]
        return self._extensive((rises * volume_flow[sides] @ [-1.0, 1.0]).sum(axis=1))

    @property
    def friction_power(self) -> Array:
        """It is the dissipation, scaled to the mechanical energy that the flow loses in all.

        The scheme's own diffusion takes a part of that loss, most of all at sharp corners.
        """
        mesh, flow, velocity = self._mesh, self._flow, self._values[:, :PRESSURE]
        outflows = flow.equations.derived.mass_flow[-mesh.boundary.kind.size :]
        kinetic = (outflows * mesh.boundary.outward) @ (velocity[mesh.size :] ** 2).sum(axis=1) / 2
        driven = (flow.force * velocity[: mesh.size]).sum(axis=1) @ mesh.cells.volume
        lost, resolved = 2 * np.pi * (driven - kinetic) - self.pressure_work.sum(), self.dissipation
        return resolved * np.clip(lost / resolved.sum(), 1 / _MOST_SCALING, _MOST_SCALING)


class PeriodicResults(GeneralResults):
    """The results of one pitch, whose pressures gain the uniform gradient that drives its flow."""

    @cached_property
    def _gradient_part(self) -> Array:
        """What each row adds to the periodic part of its pressure, as a column."""
        mesh, z = self._mesh, self._flow.domain.lines.z
        seam = mesh.cells.faces[mesh.cells.lines[:, 0] == 0, ALONG, 0]
        periodic = mesh.on_faces(self._values[:, PRESSURE])[seam]
        level = np.average(periodic, weights=mesh.faces.area_z[seam])
        return self.total_pressure_loss * (1 - midpoints(z)[:, None] / z[-1]) - level

    @cached_property
    def pressure(self) -> tuple[Array, float]:
        return self._field(PRESSURE) + self._gradient_part, self.total_pressure_loss

    @property
    def total_pressure_loss(self) -> float:
        return float(self._values[0, PRESSURE])

    @property
    def wall_pressure(self) -> Array:
        return super().wall_pressure + self._gradient_part

    @cached_property
    def pressure_work(self) -> Array:
        mesh, gradient = self._mesh, self.total_pressure_loss / self._flow.domain.lines.z[-1]
        driven = self._extensive(self._values[: mesh.size, AXIAL] * mesh.cells.volume)
        return super().pressure_work - gradient * driven
