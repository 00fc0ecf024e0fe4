"""Solving for the level of a pool together with its wall."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fv.core import notes
from fv.core.arrays import Array
from fv.core.errors import SolveError
from fv.numerics.roots import rising_root
from fv.phase_change.coefficients import BoilingCurve
from fv.phase_change.level import Level, carried_by
from fv.phase_change.vapour import Condenser, Evaporator
from fv.transport.energy import EnergyEquation
from fv.transport.surfaces import LinearisedFlux, Surface

_NEAR = 0.05  # of the heat: within this, Newton's method needs no help
_SHIFT = 1e-3  # of the superheat, for a slope
_MOST_ROUNDS, _FREE_ROUNDS = 150, 30
_LEAST_STEP = 0.01
_LAG = 0.3  # s, against a stage's own step; about half a second in all


@dataclass(eq=False)
class Swelling:
    """A level that follows the heat, and floods the `condenser` with the liquid that it lifts."""

    level: Level
    condenser: Condenser | None
    pinned: bool
    """Whether the outside all but imposes each row's heat, which then gives the level."""
    beside_gas: bool
    """Then the search for the gas's length finds the liquid's too, or the two might close all."""
    lags: bool = False
    """Whether a transient's level has swung so, as a hot wall is quenched, that it is damped."""
    _held: Array | None = None
    """The heat past each face and then the flooded length, while they are not solved for."""

    def _flood(self, length: float) -> None:
        if self.condenser and self.beside_gas:
            self.condenser.lifted = max(length - self.condenser.flooded, 0.0)
        elif self.condenser:
            self.condenser.flooded = length

    def law(
        self, wall: Evaporator, surface: Surface, curve: BoilingCurve, limit: Array
    ) -> tuple[LinearisedFlux, Array]:
        """The wall's law, and each row's flux, which counts towards the level up to a `limit`."""
        if self._held is None and not self.pinned:
            return self._marched(wall, surface, curve, limit)
        sat = wall.liquid()
        carried = carried_by(-surface.heat) if self._held is None else self._held[:-1]
        swell = self.level.swell(sat, surface.faces, carried)
        self._flood(swell.spilled if self._held is None else float(self._held[-1]))
        wetted = self.level.wetted(sat, curve, carried, swell)
        superheat = surface.temperature - wall.boiling_point()[0]
        return wall.boiling(surface, wetted), wetted.flux(superheat)

    def _marched(
        self, wall: Evaporator, surface: Surface, curve: BoilingCurve, limit: Array
    ) -> tuple[LinearisedFlux, Array]:
        """By the wall's temperature. A row's slope is for a rise of all, which wets more of it."""
        sat, (boiling_point, follows) = wall.liquid(), wall.boiling_point()
        superheat = surface.temperature - boiling_point
        top, heat = float(superheat.max()), float(carried_by(-surface.heat)[-1])

        def fluxes(shift: float) -> Array:
            return self.level.march(sat, surface.faces, curve.flux(superheat + shift), limit)

        def excess(logarithm: float) -> float:
            return math.log(float(fluxes(math.exp(logarithm) - top) @ surface.area) / heat + 1e-9)

        shift, flux = 0.0, fluxes(0.0)
        if heat and np.isinf(limit).all() and not abs(flux @ surface.area / heat - 1) < _NEAR:
            # A wall may hold its temperature or its heat. The point between the two suits either.
            guess = math.log(top) if top > 0 else 0.0
            by_heat = math.exp(rising_root(excess, guess, 0.01, stride=1.0)[0])
            shift = (math.sqrt(top * by_heat) if top > 0 else by_heat) - top
            flux = fluxes(shift)
        step = _SHIFT * max(top + shift, 1e-9)
        slope = np.maximum(fluxes(shift + step) - flux, 0.0) / step
        self._flood(self.level.swell(sat, surface.faces, carried_by(flux * surface.area)).spilled)
        return LinearisedFlux(-flux, slope, surface.temperature + shift, slope * follows), flux

    def _wanted(self, wall: Evaporator, surface: Surface) -> Array:
        """What the present state would have in place of `_held`."""
        carried = carried_by(-surface.heat)
        with notes.collecting(muted=True):
            return np.append(
                carried, self.level.swell(wall.liquid(), surface.faces, carried).spilled
            )

    def settle(
        self,
        wall: Evaporator,
        surface: Surface,
        energy: EnergyEquation,
        solve: Callable[[], None],
        tolerance: float,
    ) -> None:
        """Solve for wall and level at once. If they swing against each other, take them in turn.

        Those turns are relaxed after Irons and Tuck (1969). If they go on leaping over a steep
        root, each reversal halves the move that is allowed.
        """
        if self._held is None:
            start, held = energy.pack(), self._wanted(wall, surface)
            try:
                return solve()
            except SolveError:
                self._held = held
                energy.restart(start)
        step, last, before = 0.5, None, self._held
        allowed = moved = math.inf
        stage = energy.storage.step if energy.storage else math.inf
        for count in range(_MOST_ROUNDS):
            solve()
            wanted = self._wanted(wall, surface)
            wanted += (before - wanted) * self.lags * _LAG / (_LAG + stage)
            scale = np.full(wanted.size, max(wanted[-2], self._held[-2], 1e-9))
            scale[-1] = self.condenser.model.length if self.condenser else 1.0
            miss = (wanted - self._held) / scale
            if (size := float(np.abs(miss).max())) < tolerance:
                return None
            if last is not None:
                change = miss - last
                step = min(
                    max(-step * (last @ change) / (change @ change + 1e-300), _LEAST_STEP), 1.0
                )
                step = step if last @ change < 0 else 1.0
                if count > _FREE_ROUNDS:
                    allowed = moved / 2 if last @ miss < 0 else 1.2 * allowed
                    step = min(step, allowed / size)
            self._held, last, moved = self._held + step * miss * scale, miss, step * size
        self._held, self.lags = before, bool(energy.storage)
        raise SolveError(
            "the iteration did not converge: the level of the pool still changes. Set "
            'evaporator.wetting = "full" to take the whole wall as wet.'
        )
