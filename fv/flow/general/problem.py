"""States a flow problem on one mesh, and restates it on a coarser one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.flow.closures import Closure
from fv.flow.general.blocks import Blocks
from fv.flow.general.cells import INLET, CellMesh, cell_mesh
from fv.flow.general.coarsening import Coarsening
from fv.flow.general.equations import GeneralEquations
from fv.flow.general.periodic import PeriodicEquations
from fv.flow.general.terms import AXIAL, Given
from fv.mesh.bore import BoreLines
from fv.numerics.dissection import Dissection, dissect

_JET_SPREAD = 0.05  # This is the growth of a jet's width with distance.


@dataclass(frozen=True, eq=False)
class Domain:
    """The lines of a stream, and what follows from them alone."""

    lines: BoreLines
    periodic: bool = False
    """Whether it is one pitch, whose first row follows its last."""

    @cached_property
    def mesh(self) -> CellMesh:
        """The cells and the faces."""
        return cell_mesh(self.lines, periodic=self.periodic)

    @cached_property
    def blocks(self) -> Blocks:
        """The places of the cells and the faces in rows and columns."""
        return Blocks(self.lines, self.mesh)

    @cached_property
    def ring_area(self) -> Array:
        """The block of each cell's cross-section midway along its row. Beyond a wall it is zero."""
        return np.where(self.lines.fluid, np.pi * np.diff(midpoints(self.lines.r) ** 2), 0.0)

    @cached_property
    def dissection(self) -> Dissection:
        """The order in which the cells are eliminated."""
        return dissect(self.mesh.cells.lines, self.mesh.cells.neighbours)

    @cached_property
    def coarsening(self) -> Coarsening:
        """The relation to the mesh of every second line."""
        return Coarsening.of(self.lines)

    @cached_property
    def coarser(self) -> "Domain":
        """The domain of every second line."""
        return Domain(self.coarsening.lines, self.periodic)

    @property
    def inlet_faces(self) -> Array:
        """The radial faces of the inlet."""
        return self.lines.r[0, : self.lines.columns[0] + 1]

    @cached_property
    def flow_scales(self) -> tuple[Array, Array]:
        """The area per radian that the flow fills at each cell, and the gap of the passage there.

        Near a narrow place, that area is the geometric mean of the jet's and of the passage's.
        """
        inner, z = self.lines.r[0, 0], midpoints(self.lines.z)
        gap = self.lines.wall - inner
        jet = np.minimum.accumulate(gap - _JET_SPREAD * z) + _JET_SPREAD * z
        jet = np.minimum(jet, np.minimum.accumulate((gap + z)[::-1])[::-1] - z)
        area = np.sqrt(gap * (gap / 2 + inner) * jet * (jet / 2 + inner))
        row = self.mesh.cells.lines[:, 0]
        return area[row], gap[row]


@dataclass(frozen=True, eq=False)
class Problem:
    """A flow with this `inlet_profile`, whose properties are given in the cells."""

    domain: Domain
    profile: Array
    density: Array
    viscosity: Array

    @cached_property
    def mass_flow(self) -> float:
        """The mass flow per radian."""
        return float(self.profile[:, AXIAL] @ np.diff(self.domain.inlet_faces**2) / 2)

    def given(self) -> Given:
        """Return the terms of the equations, without any body force."""
        mesh, (area, gap) = self.domain.mesh, self.domain.flow_scales
        density, viscosity = mesh.on_nodes(self.density), mesh.on_nodes(self.viscosity)
        entering = np.zeros((mesh.boundary.kind.size, self.profile.shape[1]))
        nodes = mesh.nodes_of(INLET)
        entering[nodes - mesh.size] = self.profile[: nodes.size]
        entering[nodes - mesh.size, AXIAL] /= density[nodes]
        speed = self.mass_flow / (area * self.density)
        return Given(
            density=density,
            viscosity=viscosity,
            face_density=mesh.on_faces(density),
            face_viscosity=mesh.on_faces(viscosity),
            force=np.zeros((mesh.size, 2)),
            inlet=entering,
            speed=speed,
            rate=speed / gap,
            heat=np.zeros((0, 4)),
            face_conduction=np.zeros(0),
            contrast=np.tile([1.0, 0.0], (mesh.faces.lower.size, 1)),
            layering=np.zeros((mesh.faces.lower.size, 2)),
        )

    def equations(self, model: Closure, given: Given, state: Array) -> GeneralEquations:
        """Return the problem's equations, at this state."""
        domain = self.domain
        if domain.periodic:
            length = float(domain.lines.z[-1])
            return PeriodicEquations(model, domain.mesh, given, state, length, self.mass_flow)
        return GeneralEquations(model, domain.mesh, given, state)

    def coarser(self) -> "Problem":
        """Return the problem on every second line, with the same mass flow."""
        domain, rings = self.domain, np.diff(self.domain.inlet_faces**2)
        parent = domain.coarsening.parent[: rings.size]
        profile = [
            np.bincount(parent, rings * own) / np.bincount(parent, rings) for own in self.profile.T
        ]
        properties = (
            domain.coarsening.mean(domain.mesh, own) for own in (self.density, self.viscosity)
        )
        return Problem(domain.coarser, np.column_stack(profile), *properties)
