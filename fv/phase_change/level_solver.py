"""Solves a boiling pool's level together with the temperature of its wall."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fv.core import notes
from fv.core.arrays import Array
from fv.core.errors import SolveError
from fv.numerics.roots import rising_root
from fv.phase_change.coefficients import BoilingCurve
from fv.phase_change.pool_level import PoolLevel, carried_by
from fv.phase_change.vapour import Condenser, Evaporator
from fv.transport.energy import EnergyEquation
from fv.transport.surfaces import LinearisedFlux, Surface

_NEWTON_RANGE = 0.05
"""Within this fraction of the heat rate, Newton's method needs no better starting point."""
_DIFFERENCE_STEP = 1e-3
"""The finite difference for a slope is this fraction of the superheat."""
_MAX_ROUNDS, _FREE_ROUNDS = 150, 30
_MIN_RELAXATION = 0.01
_LAG = 0.3
"""The time constant in s that damps the level in each stage. The whole lag is about 0.5 s."""


@dataclass(eq=False)
class LevelSolver:
    """Solves for a level that follows the heat, and floods the `condenser` with lifted liquid."""

    level: PoolLevel
    condenser: Condenser | None
    pinned: bool
    """Whether the outside nearly imposes each row's heat, which then fixes the level."""
    beside_gas: bool
    """Whether the condenser holds gas. One search then finds the lengths of both gas and liquid,
    because separately they might block the whole condenser."""
    lags: bool = False
    """Whether the level is damped because it oscillated, as when a hot wall is quenched."""
    _lagged_state: Array | None = None
    """While wall and level are solved in turn, this holds the heat past each face and then the
    flooded length."""

    def _flood(self, length: float) -> None:
        if self.condenser and self.beside_gas:
            self.condenser.lifted = max(length - self.condenser.flooded, 0.0)
        elif self.condenser:
            self.condenser.flooded = length

    def law(
        self, wall: Evaporator, surface: Surface, curve: BoilingCurve, limit: Array
    ) -> tuple[LinearisedFlux, Array]:
        """Return the wall's linearised flux, and each row's flux.

        A row's flux counts towards the level only up to `limit`.
        """
        if self._lagged_state is None and not self.pinned:
            return self._marched(wall, surface, curve, limit)
        sat = wall.liquid()
        carried = (
            carried_by(-surface.heat) if self._lagged_state is None else self._lagged_state[:-1]
        )
        swell = self.level.swell(sat, surface.faces, carried)
        self._flood(swell.spilled if self._lagged_state is None else float(self._lagged_state[-1]))
        wetted = self.level.wetted(sat, curve, carried, swell)
        superheat = surface.temperature - wall.boiling_point()[0]
        return wall.boiling(surface, wetted), wetted.flux(superheat)

    def _marched(
        self, wall: Evaporator, surface: Surface, curve: BoilingCurve, limit: Array
    ) -> tuple[LinearisedFlux, Array]:
        """Linearise by marching up the wall at its present temperatures.

        Each row's slope is for a rise in the temperature of all rows, which also wets more wall.
        """
        sat, (boiling_point, follows) = wall.liquid(), wall.boiling_point()
        superheat = surface.temperature - boiling_point
        top, heat = float(superheat.max()), float(carried_by(-surface.heat)[-1])

        def fluxes(shift: float) -> Array:
            return self.level.march(sat, surface.faces, curve.flux(superheat + shift), limit)

        def excess(logarithm: float) -> float:
            return math.log(float(fluxes(math.exp(logarithm) - top) @ surface.area) / heat + 1e-9)

        shift, flux = 0.0, fluxes(0.0)
        if (
            heat
            and np.isinf(limit).all()
            and not abs(flux @ surface.area / heat - 1) < _NEWTON_RANGE
        ):
            # The wall's temperature or its heat may be fixed. The geometric mean suits both.
            guess = math.log(top) if top > 0 else 0.0
            by_heat = math.exp(rising_root(excess, guess, 0.01, max_step=1.0)[0])
            shift = (math.sqrt(top * by_heat) if top > 0 else by_heat) - top
            flux = fluxes(shift)
        step = _DIFFERENCE_STEP * max(top + shift, 1e-9)
        slope = np.maximum(fluxes(shift + step) - flux, 0.0) / step
        self._flood(self.level.swell(sat, surface.faces, carried_by(flux * surface.area)).spilled)
        return LinearisedFlux(-flux, slope, surface.temperature + shift, slope * follows), flux

    def _present_state(self, wall: Evaporator, surface: Surface) -> Array:
        """Return the value of `_lagged_state` that the present solution gives."""
        carried = carried_by(-surface.heat)
        with notes.collecting(muted=True):
            return np.append(
                carried, self.level.swell(wall.liquid(), surface.faces, carried).spilled
            )

    def converge(
        self,
        wall: Evaporator,
        surface: Surface,
        energy: EnergyEquation,
        solve: Callable[[], None],
        tolerance: float,
    ) -> None:
        """Solve for the wall and the level together, or in turn if they oscillate.

        The turns use the Aitken relaxation of Irons and Tuck (1969). If they keep jumping across a
        steep root, each reversal halves the move that is allowed.
        """
        if self._lagged_state is None:
            start, held = energy.pack(), self._present_state(wall, surface)
            try:
                return solve()
            except SolveError:
                self._lagged_state = held
                energy.restart(start)
        step, last, before = 0.5, None, self._lagged_state
        allowed = moved = math.inf
        stage = energy.storage.step if energy.storage else math.inf
        for count in range(_MAX_ROUNDS):
            solve()
            wanted = self._present_state(wall, surface)
            wanted += (before - wanted) * self.lags * _LAG / (_LAG + stage)
            scale = np.full(wanted.size, max(wanted[-2], self._lagged_state[-2], 1e-9))
            scale[-1] = self.condenser.model.length if self.condenser else 1.0
            residual = (wanted - self._lagged_state) / scale
            if (size := float(np.abs(residual).max())) < tolerance:
                return None
            if last is not None:
                change = residual - last
                step = min(
                    max(-step * (last @ change) / (change @ change + 1e-300), _MIN_RELAXATION), 1.0
                )
                step = step if last @ change < 0 else 1.0
                if count > _FREE_ROUNDS:
                    allowed = moved / 2 if last @ residual < 0 else 1.2 * allowed
                    step = min(step, allowed / size)
            self._lagged_state, last, moved = (
                self._lagged_state + step * residual * scale,
                residual,
                step * size,
            )
        self._lagged_state, self.lags = before, bool(energy.storage)
        raise SolveError(
            "the iteration did not converge: the level of the pool still changes. Set "
            'evaporator.wetting = "full" to take the whole wall as wet.'
        )
