"""Solves steady equations by Newton's method, with pseudo-time steps while it is far from the root.

Each step is an implicit Euler step, whose linear system GMRES solves with differences of the
residual. The preconditioner is the LU factorisation of an approximate Jacobian. The time step grows
while the steps are nearly linear, by the monotonicity test of Deuflhard (2004).
"""

import math
from typing import Protocol

import numpy as np

from fv.core.arrays import Array
from fv.numerics.gmres import gmres
from fv.numerics.multifrontal import MultifrontalLU

DIFFERENCE = 1e-7
"""Derivatives are differences over this fraction of an unknown's scale."""
STEADY = 1e5
"""From this Courant number on, the pseudo-time term is dropped."""
LOG = None
ACCEPT=1.0


class System(Protocol):
    """Equations that have as many unknowns in each cell."""

    state: Array

    def scales(self) -> Array:
        """Return the change of each unknown that counts as large."""

    def residual(self, state: Array) -> Array:
        """Return the net gain in each equation, which is zero at the solution."""

    def inertia(self, courant: float) -> Array:
        """Return the diagonal of the pseudo-time term, at a Courant number of 1."""

    def jacobian(self, scales: Array, diagonal: Array) -> Array:
        """Return approximate blocks of `diagonal` − ∂residual/∂state, with columns times `scales`."""

    def moved(self, change: Array) -> Array:
        """Return the state after a change, which is limited where it would be unphysical."""


def _norm(values: Array) -> float:
    return float(np.linalg.norm(values)) / math.sqrt(values.size)


class Newton:
    """Takes the steps of one system, and keeps the factors for as long as they serve."""

    def __init__(self, system: System, factors: MultifrontalLU, courant: float) -> None:
        self.system, self.courant, self._factors = system, np.full(len(system.state), float(courant)), factors
        self._factorised_at = None; self._last = None
        self._scales = self._reference = np.empty(0)

    def _solve(self, residual: Array, scales: Array) -> Array:
        return self._factors.solve(residual) * (self._scales / scales)

    def step(self, accuracy: float) -> tuple[float, float]:
        """Take a step. Return the largest relative change that it called for, and its contraction."""
        system, state, courant = self.system, self.system.state, self.courant
        residual, scales = system.anchor(), system.scales()
        diagonal, newton = system.inertia() / courant[:, None], np.maximum(1 - 1 / courant, 0.0)
        fresh = self._factorised_at is None or np.abs(newton - self._factorised_at).max() > Q["stale"]
        if fresh:
            self._scales, self._factorised_at = scales, newton
            self._factors.factorise(system.jacobian(scales, diagonal, newton))
            self.lus = getattr(self, "lus", 0) + 1

        def product(vector: Array) -> Array:
            size = DIFFERENCE / _norm(vector)
            change = vector * scales
            slope = (residual - system.linearised(state + size * change, newton)) / size
            return self._solve(slope + diagonal * change, scales)

        first = self._solve(residual, scales)
        relative, count, left = gmres(product, first, accuracy, 10)
        self.its = getattr(self, "its", 0) + count + 1
        change = relative * scales
        strides = system.strides(change)
        near = np.append(strides, 0.0)[system.mesh.cells.neighbours].max(axis=1)
        factor = (Q["aim"] / (near + 1e-30)).clip(0.2, Q["grow"])
        if self._last is not None:
            turned = ((relative * self._last).sum(axis=1) < 0) & ((relative**2).sum(axis=1) > Q["osc"] * (self._last**2).sum(axis=1)) & (strides > Q["oscmin"])
            turned = np.append(turned, False)[system.mesh.cells.neighbours].any(axis=1)
            factor[turned] = np.minimum(factor[turned], Q["oscf"])
        wild = float(np.mean((strides > 3) & (courant > 1.01)))
        new = (np.where(factor < 1, np.minimum(courant, Q["cap"]), courant) * factor).clip(Q["cmin"], 1e9)
        if wild > Q["wild"]:
            new = np.minimum(new, max(min(courant.max(), 30) / 4, 1.0))
        else:
            system.state = system.moved(change)
            self._last = relative
        for _ in range(Q["smooth"]):
            new = np.minimum(new, Q["ratio"] * np.append(new, np.inf)[system.mesh.cells.neighbours].min(axis=1))
        self.courant = new
        if LOG:
            w = strides.argmax()
            print(f"{len(state)} c={courant.min():.2g},{np.median(courant):.2g} f{fresh:d} {_norm(relative):.0e} max={np.abs(relative).max():.0e} s={strides.max():.1g} {system.mesh.cells.lines[w]} gm={count} {left:.2f} w={wild:.3f}")
        if count > 6 or np.mean(strides > 0.5) > 0.01:
            self._factorised_at = None
        return float(np.abs(relative).max()), _norm(relative)
Q = dict(stale=0.3, aim=1.0, grow=2.5, osc=0.5, oscf=0.4, oscmin=0.03, cap=20., cmin=0.5, wild=0.03, clip=1.0, pw=1, smooth=2, ratio=2.)
