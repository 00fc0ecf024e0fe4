"""The linear algebra of the energy equation: its cells' factors, with the nodes eliminated."""

from collections.abc import Callable, Sequence

import numpy as np

from fv.core.arrays import Array
from fv.transport.operators import Links, Preconditioner
from fv.transport.surfaces import LumpedNode, Surface


class HeatFactors:
    """An approximate inverse, for as long as the equation's surfaces and links stay much alike."""

    def __init__(
        self, surfaces: Sequence[Surface], nodes: Sequence[LumpedNode], *, direct: bool
    ) -> None:
        self._surfaces, self._nodes = surfaces, nodes
        self._cells = Preconditioner(direct=direct, slack=0.7)
        self._made_for: list[tuple[Array, float]] = []

    def link(self, links: Links, leaving: Array) -> bool:
        """Take these, and the flow `leaving` where a stream ends, if they have moved far."""
        if renewed := self._cells.link(links):
            self._leaving = leaving
        return renewed

    def _terms(self, rate: float) -> list[Array]:
        tangents = (values for s in self._surfaces for values in (s.conductance, s.pull))
        return [np.array([rate]), *tangents]

    def serve(self, rate: float) -> bool:
        """Whether they still suit the surfaces, and one over the time step."""
        now = self._terms(rate)
        return len(now) == len(self._made_for) and all(
            np.abs(new - old).max() <= slack
            for new, (old, slack) in zip(now, self._made_for, strict=True)
        )

    def factorise(self, rate: float, diagonal: Array, upgrade: Array | None) -> None:
        """With the surfaces' present tangents added to this diagonal."""
        self._made_for = [(v, 0.05 * np.abs(v).sum() / v.size) for v in self._terms(rate)]
        diagonal = diagonal + self._leaving
        pulls, self._shed = np.zeros((2, len(self._nodes), *diagonal.shape))
        for surface in self._surfaces:
            diagonal[surface.cells] += surface.conductance
            if surface.node:
                index = self._nodes.index(surface.node)
                pulls[index][surface.cells] += surface.pull
                self._shed[index][surface.cells] += surface.conductance
        self._cells.factorise(diagonal, upgrade)
        self._responses = np.array([self._cells.solve(pull) for pull in pulls])
        if self._nodes:
            own = pulls.sum(axis=(1, 2)) + rate * np.array([node.capacity for node in self._nodes])
            self._schur = np.diag(own * (1 + 1e-13) + 1e-12) - np.einsum(
                "aij,bij->ab", self._shed, self._responses
            )

    def response(self, imbalance: Array, lumped: Callable[[Array], Array], at: Array) -> Array:
        """Of each cell and then each node. `lumped` is the nodes' heat `at` their temperatures."""
        size = self._leaving.size
        cells = self._cells.solve(imbalance[:size].reshape(self._leaving.shape))
        if not self._nodes:
            return cells.ravel()
        here = lumped(at)
        slopes = [(here - lumped(at + 1e-6 * unit)) / 1e-6 for unit in np.eye(at.size)]
        known = imbalance[size:] + np.einsum("aij,ij->a", self._shed, cells)
        nodes = np.linalg.solve(self._schur + np.transpose(slopes), known)
        return np.append(cells + np.einsum("a,aij->ij", nodes, self._responses), nodes)
