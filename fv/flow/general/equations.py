"""Holds the equations of a flow on one mesh, in the form that Newton's method takes."""

import numpy as np

from fv.core.arrays import Array, Indices
from fv.flow.closures import LAMINAR, SST, SST_BETA, Closure
from fv.flow.general import terms
from fv.flow.general.cells import ACROSS, OWN, CellMesh
from fv.flow.general.residual import evaluate
from fv.flow.general.terms import (
    ANCHOR,
    AXIAL,
    LOG_DISSIPATION,
    LOG_TKE,
    PRESENT,
    PRESSURE,
    RADIAL,
    Given,
)
from fv.flow.general.turbulence import DISSIPATION
from fv.numerics.newton import DIFFERENCE
from fv.numerics.probing import probe

TURBULENCE = slice(LOG_TKE, LOG_DISSIPATION + 1)
_INERTIA, _DECAY_INERTIA = 0.2, 0.5  # These multiply the rates of the flow and of the turbulence.
_RES = 1.0
# A step is nearly linear up to these changes, divided by the speed, by k or ε, and by the range.
_LINEAR_VELOCITY, _LINEAR_TURBULENCE, _LINEAR_ENTHALPY = 0.5, 0.7, 0.2


class GeneralEquations:
    """The equations whose unknowns are the columns of `state`, in every cell of a mesh."""

    def __init__(self, model: Closure, mesh: CellMesh, given: Given, state: Array) -> None:
        self.model, self.mesh, self.given = model, mesh, given
        self.state = self._with_wall_values(state)
        self.deferred, self._coefficients, self.derived = terms.empty(mesh, state.shape[1])
        self._row_scales = np.ones_like(state)

    @property
    def turbulent(self) -> bool:
        """Whether the state holds turbulence."""
        return self.model.form != LAMINAR

    @property
    def neighbours(self) -> Indices:
        """The cells round each cell, or −1."""
        return self.mesh.cells.neighbours

    def _with_wall_values(self, state: Array) -> Array:
        """Set ε or ω in the cells at a wall to its limit there, and return the state."""
        if self.turbulent:
            cells, given = np.flatnonzero(self.mesh.cells.at_wall), self.given
            rate = given.viscosity[cells] / (
                given.density[cells] * self.mesh.wall_distance[cells] ** 2
            )
            factor = (
                np.log(6 / SST_BETA[0])
                if self.model.form == SST
                else np.log(2) + state[cells, LOG_TKE]
            )
            state[cells, LOG_DISSIPATION] = factor + np.log(rate)
        return state

    def _evaluate(self, state: Array, *, complete: bool) -> Array:
        work = self.deferred, self._coefficients, self.derived
        evaluate(self.model, self.mesh, self.given, state, *work, complete)
        return self.derived.net[: len(state)] * self._row_scales

    def residual(self, state: Array) -> Array:
        """Return the net gain in each equation, and leave `derived` at this state."""
        self._coefficients.newton[:] = 1.0
        return self._evaluate(state, complete=True)

    def anchor(self) -> Array:
        """Linearise about the present state from now on, and return its residual."""
        if self.turbulent:
            self._row_scales[:, TURBULENCE] = np.exp(-self.state[:, TURBULENCE])
        residual = self.residual(self.state)
        for planes in self._coefficients[1:]:
            planes[ANCHOR] = planes[PRESENT]
        return residual

    def linearised(self, state: Array, newton: Array) -> Array:
        """Return the residual with this share of the coefficients' change since `anchor`."""
        self._coefficients.newton[:] = self.mesh.on_nodes(newton)
        return self._evaluate(state, complete=True)

    def cell_eddy_viscosity(self) -> Array:
        """Return the eddy viscosity in each cell, at the state that was last evaluated."""
        sides = self.derived.eddy_viscosity[self.mesh.cells.faces[:, ACROSS]]
        return 0.5 * (sides[:, 0] + sides[:, 1])

    def scales(self) -> Array:
        """Return the change of each unknown that counts as large.

        Turbulence counts for less where its eddy viscosity is a small part of the whole.
        """
        given, size, scales = self.given, self.mesh.size, np.ones_like(self.state)
        scales[:, :PRESSURE] = given.speed[:, None]
        stress = given.density[:size] * given.speed**2 + given.viscosity[:size] * given.rate
        scales[:, PRESSURE] = stress.max() + np.abs(self.state[:, PRESSURE]).max()
        if self.turbulent:
            eddies = self.cell_eddy_viscosity()
            scales[:, TURBULENCE] = 3 / (0.05 + eddies / (eddies + given.viscosity[:size]))[:, None]
        return scales

    def inertia(self) -> Array:
        """Return the pseudo-time term, just after `anchor`.

        Turbulence also has a term in its own rate of decay, and one in its residual. The second
        keeps a cell that is far out of balance from changing by much more than its own value.
        """
        mesh, given, inertia = self.mesh, self.given, np.empty_like(self.state)
        mass = given.density[: mesh.size] * mesh.cells.volume
        inertia[:] = _INERTIA * (mass * given.rate)[:, None]
        inertia[:, PRESSURE] = 0.0
        if self.turbulent:
            dissipation = self.derived.turbulence[: mesh.size, DISSIPATION]
            decay = mass * dissipation * self._coefficients.cells[ANCHOR, terms.LOSS_RATE]
            imbalance = self.derived.net[: mesh.size, TURBULENCE] * self._row_scales[:, TURBULENCE]
            inertia[:, TURBULENCE] += _DECAY_INERTIA * decay[:, None] + _RES * np.abs(imbalance)
            inertia[mesh.cells.at_wall > 0, LOG_DISSIPATION] = 0.0
        return inertia

    def jacobian(self, scales: Array, diagonal: Array, newton: Array) -> Array:
        """Return the blocks of `diagonal` − ∂residual/∂state, without the deferred terms."""
        cells, fields = self.mesh.cells, np.arange(self.state.shape[1])
        self._coefficients.newton[:] = self.mesh.on_nodes(newton)
        blocks = probe(
            lambda state: self._evaluate(state, complete=False),
            *(self.state, scales, DIFFERENCE, cells.lines, cells.neighbours),
        )
        blocks[:, OWN, fields, fields] += diagonal * scales
        return blocks

    def strides(self, change: Array) -> Array:
        """Return each cell's change, divided by the largest for which it is still nearly linear."""
        sizes = np.abs(change.T)
        largest = np.maximum(sizes[AXIAL], sizes[RADIAL]) / (_LINEAR_VELOCITY * self.given.speed)
        if self.turbulent:
            largest = np.maximum(largest, sizes[TURBULENCE].max(axis=0) / _LINEAR_TURBULENCE)
        if self.given.heat.size:
            largest = np.maximum(largest, sizes[-1] / _LINEAR_ENTHALPY)
        return largest

    def moved(self, change: Array) -> Array:
        """Return the state after a change, which is a relative one for k and for ε or ω.

        Those two change by a factor of e at most, and are held back together to keep their ratio.
        """
        state = self.state + change
        if self.turbulent:
            logarithms = np.log(np.maximum(1 + change[:, TURBULENCE], 0.05))
            largest = np.maximum(np.abs(logarithms[:, 0]), np.abs(logarithms[:, 1]))
            logarithms /= np.maximum(largest, 1.0)[:, None]
            state[:, TURBULENCE] = self.state[:, TURBULENCE] + logarithms
        return self._with_wall_values(state)
