"""First-order transport operators, which precondition each equation's second-order residual."""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.numerics.cell_solver import AFTER, BEFORE, INNER, OUTER, OWN, CellSolver


class Faces(NamedTuple):
    """A value on each axial face, (rows + 1, columns), and radial face, (rows, columns + 1)."""

    axial: Array
    radial: Array

    @classmethod
    def zeros(cls, shape: tuple[int, ...]) -> "Faces":
        """Zeros on the faces of cells of this shape."""
        return cls(np.zeros((shape[0] + 1, shape[1])), np.zeros((shape[0], shape[1] + 1)))

    def net_inflow(self) -> Array:
        """What each cell gains from flows that are positive towards higher indices."""
        return (self.axial[:-1] - self.axial[1:]) + (self.radial[:, :-1] - self.radial[:, 1:])


class Links(NamedTuple):
    """Each face passes `conductance` times its drop, and `flow` times the upwind value."""

    conductance: Faces
    flow: Faces

    def drift(self, earlier: "Links") -> float:
        """The largest change of a face since `earlier`, relative to the face's own strength."""
        (axial, radial), (along, across) = earlier
        strength = Faces(axial + np.abs(along), radial + np.abs(across))
        # A radial link matters only beside what the stream carries along.
        strength.radial[:, 1:] += 0.3 * np.abs(along[1:])
        largest = 0.0
        for side in range(2):
            change = sum(
                np.abs(now[side] - then[side]) for now, then in zip(self, earlier, strict=True)
            )
            largest = max(largest, float((change / (strength[side] + 1e-300)).max()))
        return largest


def assemble(links: Links) -> Array:
    """The five-point stencil of each cell's net outflow. What flows out at either end is lost."""
    stencil = np.zeros((7, links.flow.radial.shape[0], links.flow.axial.shape[1]))
    for axis, (before, after) in enumerate(((BEFORE, AFTER), (INNER, OUTER))):
        conductance, flow = (faces[axis].swapaxes(0, axis)[1:-1] for faces in links)
        onward, back = conductance + np.maximum(flow, 0.0), conductance - np.minimum(flow, 0.0)
        planes = stencil.swapaxes(1, 1 + axis)
        planes[OWN, :-1] += onward
        planes[before, 1:] = -onward
        planes[OWN, 1:] += back
        planes[after, :-1] = -back
    stencil[OWN, 0] += np.maximum(-links.flow.axial[0], 0.0)
    stencil[OWN, -1] += np.maximum(links.flow.axial[-1], 0.0)
    return stencil


class Preconditioner:
    """The factors of an operator, renewed only when its coefficients have moved far."""

    def __init__(self, *, direct: bool, slack: float) -> None:
        self._direct, self._slack = direct, slack
        self._links: Links | None = None
        self._stencil = np.empty(0)
        self._solver: CellSolver | None = None

    def link(self, links: Links) -> bool:
        """Assemble these links if they differ enough from the last; True if so."""
        if self._links is not None and links.drift(self._links) < self._slack:
            return False
        self._solver = None  # Free the old factors first.
        self._links, self._stencil = links, assemble(links)
        return True

    def factorise(self, diagonal: Array, upgrade: Array | None = None) -> None:
        """Factorise the assembled operator, plus this diagonal and a stencil of second order."""
        stencil = self._stencil.copy()
        stencil[OWN] += diagonal
        self._solver = CellSolver(stencil, upgrade, direct=self._direct)

    def solve(self, imbalance: Array) -> Array:
        """The change in each cell that removes this net inflow."""
        assert self._solver is not None
        return self._solver.solve(imbalance, cycles=2)
