"""Holds the equations of a flow on one mesh, in the form that Newton's method takes."""

import functools

import numpy as np

from fv.core.arrays import Array, Indices
from fv.flow.closures import C_MU, LAMINAR, SST, SST_BETA, Closure, equation_count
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
from fv.numerics.newton import DIFFERENCE
from fv.numerics.probing import probe

_FLOW_INERTIA = 0.2  # This multiplies the rate at which the flow crosses its passage.
# These multiply the rates of decay of k, of ω or ε, and of any v² and f.
_SST_INERTIA, _K_EPSILON_INERTIA = np.array([0.5, 0.5]), np.array([1.5, 0.5, 1.5, 0.0])
_IDLE_RATIO, _IDLE_WEIGHT = 0.01, 0.3  # Below this μt/μ, a change of turbulence has this weight.
# A step is nearly linear up to these changes, divided by the speed, by k or ε, and by the range.
_LINEAR_VELOCITY, _LINEAR_TURBULENCE, _LINEAR_ENTHALPY = 0.5, 0.7, 0.2


class GeneralEquations:
    """The equations whose unknowns are the columns of `state`, in every cell of a mesh."""

    def __init__(self, model: Closure, mesh: CellMesh, given: Given, state: Array) -> None:
        self.model, self.mesh, self.given = model, mesh, given
        self._turbulence = slice(LOG_TKE, equation_count(model) + 1)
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
            self._row_scales[:, self._turbulence] = np.exp(-self.state[:, self._turbulence])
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
            share = eddies / (eddies + given.viscosity[:size])
            scales[:, self._turbulence] = 3 / (0.05 + share[:, None])
        return scales

    def _decay_inertia(self) -> Array:
        """Return the pseudo-time term of the turbulence per mass, in its own rate of decay.

        In the viscous sublayer, k-ε has none. There, k is tied to ε as closely as by two boundary
        conditions, and a term of the size of ε/k would make that nearly singular.
        """
        given, cells = self.given, slice(self.mesh.size)
        k, scale = self.derived.turbulence[cells, :2].T
        if self.model.form == SST:
            return np.outer(C_MU * scale, _SST_INERTIA)
        viscous = 2 * (given.viscosity / given.density)[cells] / self.mesh.wall_distance[cells] ** 2
        factors = _K_EPSILON_INERTIA[: self._turbulence.stop - LOG_TKE]
        return np.outer(np.maximum(scale / k - viscous, 0.0), factors)

    def inertia(self) -> Array:
        """Return the pseudo-time term, just after `anchor`.

        Turbulence has a further term in its residual, which keeps a cell that is far out of balance
        from changing by much more than its own value.
        """
        mesh, given, inertia = self.mesh, self.given, np.empty_like(self.state)
        mass = (given.density[: mesh.size] * mesh.cells.volume)[:, None]
        inertia[:] = _FLOW_INERTIA * mass * given.rate[:, None]
        inertia[:, PRESSURE] = 0.0
        if self.turbulent:
            free = mesh.cells.at_wall == 0
            relative = np.abs(self.derived.net[: mesh.size] * self._row_scales)
            imbalance = relative[:, self._turbulence]
            imbalance[:, :2] = np.maximum(imbalance[:, 0], imbalance[:, 1] * free)[:, None]
            inertia[:, self._turbulence] += mass * self._decay_inertia() + imbalance
            inertia[:, LOG_DISSIPATION] *= free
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
            ratio = self.cell_eddy_viscosity() / self.given.viscosity[: self.mesh.size]
            weight = (ratio + _IDLE_WEIGHT * _IDLE_RATIO) / (ratio + _IDLE_RATIO)
            largest = np.maximum(
                largest, weight * sizes[self._turbulence].max(axis=0) / _LINEAR_TURBULENCE
            )
        if self.given.heat.size:
            largest = np.maximum(largest, sizes[-1] / _LINEAR_ENTHALPY)
        return largest

    def moved(self, change: Array) -> Array:
        """Return the state after a change, which is a relative one for the turbulence.

        That changes by a factor of e at most. Its fields are held back together, in one ratio.
        """
        state = self.state + change
        if self.turbulent:
            logarithms = np.log(np.maximum(1 + change[:, self._turbulence], 0.05))
            largest = functools.reduce(np.maximum, np.abs(logarithms.T))
            logarithms /= np.maximum(largest, 1.0)[:, None]
            state[:, self._turbulence] = self.state[:, self._turbulence] + logarithms
        return self._with_wall_values(state)
