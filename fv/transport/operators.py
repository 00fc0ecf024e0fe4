"""Assembles first-order convection-diffusion operators, to precondition second-order ones."""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.numerics.cell_solver import AFTER, BEFORE, INNER, OUTER, OWN, CellSolver


class FaceField(NamedTuple):
    """A value on each axial face, (rows + 1, columns), and radial face, (rows, columns + 1)."""

    axial: Array
    radial: Array

    @classmethod
    def zeros(cls, shape: tuple[int, ...]) -> "FaceField":
        """Return zeros on the faces of a grid of cells of this shape."""
        return cls(np.zeros((shape[0] + 1, shape[1])), np.zeros((shape[0], shape[1] + 1)))

    def net_inflow(self) -> Array:
        """Return what each cell gains from flows that are positive towards higher indices."""
        return (self.axial[:-1] - self.axial[1:]) + (self.radial[:, :-1] - self.radial[:, 1:])


class FaceCoefficients(NamedTuple):
    """The coefficients of diffusion and of upwind convection on each face.

    A face passes `conductance` times the difference across it, plus `flow` times the upwind value.
    """

    conductance: FaceField
    flow: FaceField

    def relative_change(self, earlier: "FaceCoefficients") -> float:
        """Return the largest change of a face since `earlier`, relative to its own coefficients."""
        (axial, radial), (along, across) = earlier
        strength = FaceField(axial + np.abs(along), radial + np.abs(across))
        # A radial coefficient matters only in comparison with the stream's axial convection.
        strength.radial[:, 1:] += 0.3 * np.abs(along[1:])
        largest = 0.0
        for side in range(2):
            change = sum(
                np.abs(now[side] - then[side]) for now, then in zip(self, earlier, strict=True)
            )
            largest = max(largest, float((change / (strength[side] + 1e-300)).max()))
        return largest


def assemble(coefficients: FaceCoefficients) -> Array:
    """Return the five-point stencil of each cell's net outflow. Flow may leave at either end."""
    stencil = np.zeros((7, coefficients.flow.radial.shape[0], coefficients.flow.axial.shape[1]))
    for axis, (before, after) in enumerate(((BEFORE, AFTER), (INNER, OUTER))):
        conductance, flow = (faces[axis].swapaxes(0, axis)[1:-1] for faces in coefficients)
        onward, back = conductance + np.maximum(flow, 0.0), conductance - np.minimum(flow, 0.0)
        planes = stencil.swapaxes(1, 1 + axis)
        planes[OWN, :-1] += onward
        planes[before, 1:] = -onward
        planes[OWN, 1:] += back
        planes[after, :-1] = -back
    stencil[OWN, 0] += np.maximum(-coefficients.flow.axial[0], 0.0)
    stencil[OWN, -1] += np.maximum(coefficients.flow.axial[-1], 0.0)
    return stencil


class Preconditioner:
    """The factors of an operator, which are renewed only when its coefficients change much.

    `threshold` is the relative change that counts as much. `direct` selects an exact factorisation
    in place of multigrid.
    """

    def __init__(self, *, direct: bool, threshold: float) -> None:
        self._direct, self._threshold = direct, threshold
        self._coefficients: FaceCoefficients | None = None
        self._stencil = np.empty(0)
        self._solver: CellSolver | None = None
        self.cycles = 2
        """The number of multigrid cycles in a solve."""

    def update_coefficients(self, coefficients: FaceCoefficients) -> bool:
        """Assemble these coefficients if they have changed much, and return True if so."""
        if (
            self._coefficients is not None
            and coefficients.relative_change(self._coefficients) < self._threshold
        ):
            return False
        self._solver = None  # Free the old factors first.
        self._coefficients, self._stencil = coefficients, assemble(coefficients)
        return True

    def factorise(self, diagonal: Array, second_order: Array | None = None) -> None:
        """Factorise the assembled operator, plus this diagonal and any second-order stencil."""
        stencil = self._stencil.copy()
        stencil[OWN] += diagonal
        self._solver = CellSolver(stencil, second_order, direct=self._direct)

    def solve(self, imbalance: Array) -> Array:
        """Return the change in each cell that removes this net inflow."""
        assert self._solver is not None
        return self._solver.solve(imbalance, self.cycles)
