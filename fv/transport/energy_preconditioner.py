"""Preconditions the energy equation.

The cells' matrix is factorised. The lumped nodes, each of which touches many cells, are eliminated
through their Schur complement.
"""

from collections.abc import Callable, Sequence

import numpy as np

from fv.core.arrays import Array
from fv.transport.operators import FaceCoefficients, Preconditioner
from fv.transport.surfaces import LumpedNode, Surface


class EnergyPreconditioner:
    """An approximate inverse of the energy equation, kept while the coefficients change little."""

    def __init__(
        self, surfaces: Sequence[Surface], nodes: Sequence[LumpedNode], cells: Preconditioner
    ) -> None:
        self._surfaces, self._nodes = surfaces, nodes
        self._cells = cells
        self._factorised_terms: list[tuple[Array, float]] = []

    def update_coefficients(self, coefficients: FaceCoefficients, leaving: Array) -> bool:
        """Take these coefficients if they have changed much, and return True if so.

        `leaving` is the capacity rate that leaves each cell at the outlet of a stream, in W/K.
        """
        if renewed := self._cells.update_coefficients(coefficients):
            self._leaving = leaving
        return renewed

    def _terms(self, rate: float) -> list[Array]:
        tangents = (
            values for s in self._surfaces for values in (s.conductance, s.node_coefficient)
        )
        return [np.array([rate]), *tangents]

    def is_current(self, rate: float) -> bool:
        """Return whether the factors still suit the surfaces and `rate`, which is 1/Δt."""
        now = self._terms(rate)
        return len(now) == len(self._factorised_terms) and all(
            np.abs(new - old).max() <= threshold
            for new, (old, threshold) in zip(now, self._factorised_terms, strict=True)
        )

    def factorise(self, rate: float, diagonal: Array, second_order: Array | None) -> None:
        """Factorise the operator, with this diagonal and the linearised surfaces added to it."""
        self._factorised_terms = [(v, 0.05 * np.abs(v).sum() / v.size) for v in self._terms(rate)]
        diagonal = diagonal + self._leaving
        node_columns, self._node_rows = np.zeros((2, len(self._nodes), *diagonal.shape))
        for surface in self._surfaces:
            diagonal[surface.cells] += surface.conductance
            if surface.node:
                index = self._nodes.index(surface.node)
                node_columns[index][surface.cells] += surface.node_coefficient
                self._node_rows[index][surface.cells] += surface.conductance
        self._cells.factorise(diagonal, second_order)
        self._node_responses = np.array([self._cells.solve(column) for column in node_columns])
        if self._nodes:
            node_diagonal = node_columns.sum(axis=(1, 2)) + rate * np.array(
                [node.capacity for node in self._nodes]
            )
            self._schur = np.diag(node_diagonal * (1 + 1e-13) + 1e-12) - np.einsum(
                "aij,bij->ab", self._node_rows, self._node_responses
            )

    def correction(
        self, imbalance: Array, node_sources: Callable[[Array], Array], at: Array
    ) -> Array:
        """Return the change of each cell's and node's temperature that removes this net heat.

        `node_sources` gives the nodes' heat sources, and `at` holds their present temperatures.
        """
        size = self._leaving.size
        cells = self._cells.solve(imbalance[:size].reshape(self._leaving.shape))
        if not self._nodes:
            return cells.ravel()
        here = node_sources(at)
        slopes = [(here - node_sources(at + 1e-6 * unit)) / 1e-6 for unit in np.eye(at.size)]
        known = imbalance[size:] + np.einsum("aij,ij->a", self._node_rows, cells)
        nodes = np.linalg.solve(self._schur + np.transpose(slopes), known)
        return np.append(cells + np.einsum("a,aij->ij", nodes, self._node_responses), nodes)
