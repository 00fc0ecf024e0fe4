"""Solves steady equations by steps that pass from Picard's method to Newton's, cell by cell.

Each cell has a Courant number C. Its equations get an implicit pseudo-time term that falls as 1/C,
and take the share 1 − 1/C of the change of their coefficients. So at C = 1 a step is a damped one
of Picard's, which is safe far from the solution. C grows wherever the steps are small, and the
convergence ends as Newton's. GMRES solves each step with differences of the residual, and the LU
factors of an approximate Jacobian are its preconditioner.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from fv.core.arrays import Array, Indices
from fv.numerics.compiled import kernel
from fv.numerics.gmres import gmres
from fv.numerics.multifrontal import MultifrontalLU

DIFFERENCE = 1e-7
"""Derivatives are differences over this fraction of an unknown's scale."""
_REDUCTION, _MOST_PRODUCTS = 0.2, 20  # GMRES stops at either.
_FAILED = 0.5  # GMRES has failed if it leaves this much of its residual.
_GROWTH, _CUT = 4.0, 0.2  # A step changes a Courant number by a factor between these.
_CUT_FROM = 20.0  # A Courant number that is cut is first lowered to this.
_WILD_STRIDE, _WILD_SHARE = 3.0, 0.03  # A step with this share of such strides is not taken.
_CAREFUL_GROWTH, _RECOVERY = 1.15, 1.07  # Round a wild stride, the growth starts again from this.
_CYCLE = 0.6  # A step that takes back this share of the last one is halved.
_NEARLY_NEWTON = 5.0
# The factors are renewed if a cell's share of Newton's method has changed by the first of these, if
# the second share of the cells has made half a stride, or if GMRES has taken the third in products.
_STALE_SHARE, _STALE_CELLS, _STALE_PRODUCTS = 0.3, 0.01, 12


class System(Protocol):
    """Equations that have as many unknowns in each cell."""

    state: Array

    @property
    def neighbours(self) -> Indices:
        """The cells round each cell, or −1."""

    def anchor(self) -> Array:
        """Linearise about the present state, and return the net gain in each equation there."""

    def linearised(self, state: Array, newton: Array) -> Array:
        """Return the net gains, with each cell's `newton` share of the change of coefficients."""

    def scales(self) -> Array:
        """Return the change of each unknown that counts as large."""

    def inertia(self) -> Array:
        """Return the diagonal of the pseudo-time term, at a Courant number of 1."""

    def jacobian(self, scales: Array, diagonal: Array, newton: Array) -> Array:
        """Return approximate blocks of `diagonal` − ∂gain/∂state, with columns times `scales`."""

    def strides(self, change: Array) -> Array:
        """Return each cell's change, divided by the largest for which it is still nearly linear."""

    def moved(self, change: Array) -> Array:
        """Return the state after a change, which is limited where it would be unphysical."""


class Step(NamedTuple):
    """The largest and the root-mean-square change that a step called for, divided by the scales."""

    largest: float
    typical: float
    reliable: bool
    """Whether the step was so near to Newton's that these changes measure the error."""


def _norm(values: Array) -> float:
    return float(np.linalg.norm(values)) / math.sqrt(values.size)


@kernel
def _raise_to_neighbours(values: Array, neighbours: Indices, most: Array) -> None:
    for cell in range(values.size):
        for side in range(neighbours.shape[1]):
            if neighbours[cell, side] >= 0:
                most[cell] = max(most[cell], values[neighbours[cell, side]])


class Newton:
    """Takes the steps of one system, and keeps the factors for as long as they serve."""

    def __init__(self, system: System, factors: MultifrontalLU, courant: float) -> None:
        self.system, self._factors = system, factors
        self.courant = np.full(len(system.state), courant)
        self._growth = np.full(len(system.state), _GROWTH)
        self._last = np.zeros_like(system.state)
        self._factorised_share: Array | None = None
        self._factorised_scales = np.empty(0)

    def _most_around(self, values: Array) -> Array:
        most = values.copy()
        _raise_to_neighbours(values, self.system.neighbours, most)
        return most

    def _change(self, negligible: float) -> tuple[Array, Array, int, float]:
        """Return a step's relative change, the scales, and GMRES's products and residual."""
        system, state, newton = self.system, self.system.state, 1 - 1 / self.courant
        residual, scales = system.anchor(), system.scales()
        diagonal, then = system.inertia() / self.courant[:, None], self._factorised_share
        if fresh := then is None or np.abs(newton - then).max() > _STALE_SHARE:
            self._factors.factorise(system.jacobian(scales, diagonal, newton))
            self._factorised_share, self._factorised_scales = newton, scales
        rescaling = self._factorised_scales / scales

        def product(vector: Array) -> Array:
            size, change = DIFFERENCE / _norm(vector), vector * scales
            slope = (residual - system.linearised(state + size * change, newton)) / size
            return self._factors.solve(slope + diagonal * change) * rescaling

        first = self._factors.solve(residual) * rescaling
        if (largest := np.abs(first).max()) <= negligible:
            return first, scales, 0, 0.0
        # A step near the tolerance needs little accuracy.
        reduction = min(max(_REDUCTION, 5 * negligible / largest), 0.9 * _FAILED)
        relative, products, left = gmres(product, first, reduction, _MOST_PRODUCTS)
        if fresh and self._factors.single and not left < _FAILED:
            self._factors.use_double_precision()
            self._factorised_share = None
            return self._change(negligible)
        if math.isnan(left):
            raise np.linalg.LinAlgError("the equations are not finite")
        return relative, scales, products, left

    def _adapt(self, factor: Array, strides: Array, *, taken: bool) -> None:
        """Change the Courant numbers by a factor, so far as the `strides` round each cell allow."""
        courant, factor = self.courant, np.minimum(factor, 1 / (strides + 1e-30)).clip(_CUT)
        if taken:
            courant = np.where(factor < 1, np.minimum(courant, _CUT_FROM), courant) * factor
        else:
            courant = np.where(strides > 1, 1.0, np.minimum(courant, _CUT_FROM))
        courant = courant.clip(1.0, 1e12)
        self.courant = np.minimum(courant, -2 * self._most_around(-courant))
        recovered = np.minimum(self._growth * _RECOVERY, _GROWTH)
        self._growth = np.where(strides > _WILD_STRIDE, _CAREFUL_GROWTH, recovered)

    def step(self, negligible: float = 0.0) -> Step:
        """Take a step, which goes without GMRES if its largest change is `negligible`.

        Raise `numpy.linalg.LinAlgError` if the equations are singular.
        """
        system, courant, factor = self.system, self.courant, self._growth
        relative, scales, products, left = self._change(negligible)
        strides = system.strides(change := relative * scales)
        undone = -np.einsum("ij,ij->i", self._last, relative)
        if undone.sum() > _CYCLE * np.vdot(self._last, self._last):
            # Newton's steps go to and fro across a kink in the equations.
            factor = np.where(self._most_around(undone) > 0.1 * undone.max(), _CUT, factor)
            change /= 2
        if taken := bool(np.mean((strides > _WILD_STRIDE) & (courant > 1)) <= _WILD_SHARE):
            system.state = system.moved(change)
        self._last = relative * taken
        self._adapt(factor, self._most_around(strides), taken=taken)
        if products >= _STALE_PRODUCTS or np.mean(strides > 0.5) > _STALE_CELLS:
            self._factorised_share = None
        reliable = left < _FAILED and bool(np.mean(courant > _NEARLY_NEWTON) > 0.5)
        return Step(float(np.abs(relative).max()), _norm(relative), reliable)
