"""Drives the flow through one pitch of a periodic bore (Patankar, Liu and Sparrow 1977).

The pressure is a periodic part less a uniform gradient, which acts as a body force. The level of
the periodic part is free, so the first cell's pressure serves as the drop over the pitch. That
cell's continuity follows from all the others', and gives way to the equation of the mass flow.
"""

import numpy as np

from fv.core.arrays import Array
from fv.flow.closures import Closure
from fv.flow.general.cells import CellMesh
from fv.flow.general.equations import GeneralEquations
from fv.flow.general.terms import AXIAL, PRESSURE, Given
from fv.numerics.dissection import Dissection
from fv.numerics.multifrontal import MultifrontalLU


class PeriodicEquations(GeneralEquations):
    """The equations of a pitch of this `length`, which passes `mass_flow` per radian."""

    def __init__(
        self,
        model: Closure,
        mesh: CellMesh,
        given: Given,
        state: Array,
        length: float,
        mass_flow: float,
    ) -> None:
        super().__init__(model, mesh, given, state)
        self.area = mesh.cells.volume / length
        """Each cell's share of the mean cross-section."""
        self._mass_flow = mass_flow

    def _evaluate(self, state: Array, *, complete: bool) -> Array:
        """Return the residual. Unless `complete`, it leaves out the terms that span the pitch."""
        net = super()._evaluate(state, complete=complete)
        if complete:
            net[:, AXIAL] += state[0, PRESSURE] * self.area
            passing = self.given.density[: self.mesh.size] * state[:, AXIAL] @ self.area
            net[0, PRESSURE] = self._mass_flow - passing
        else:
            net[0, PRESSURE] = -state[0, PRESSURE]
        return net


class PeriodicLU(MultifrontalLU):
    """The factors of the local terms of `PeriodicEquations`, bordered by those that span it."""

    def __init__(self, tree: Dissection, equations: PeriodicEquations, *, single: bool) -> None:
        super().__init__(tree, equations.state.shape[1], single=single)
        self._equations = equations

    def factorise(self, blocks: Array) -> None:
        """Factorise a matrix, and find the flow's response to the drop of pressure."""
        super().factorise(blocks)
        equations, scales = self._equations, self._equations.scales()
        drive = np.zeros_like(scales)
        drive[:, AXIAL], drive[0, PRESSURE] = equations.area, 1.0
        density = equations.given.density[: len(scales)]
        self._mass_flows = density * equations.area * scales[:, AXIAL]
        response = super().solve(drive)
        self._response = response / (self._mass_flows @ response[:, AXIAL])

    def solve(self, vector: Array) -> Array:
        """Return the solution for a right-hand side that has a row for each cell."""
        local = vector.copy()
        local[0, PRESSURE] = 0.0
        solution = super().solve(local)
        missing = vector[0, PRESSURE] - self._mass_flows @ solution[:, AXIAL]
        return solution + missing * self._response
