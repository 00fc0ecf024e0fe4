"""Finds how far up an evaporator is dry, when the falling film would hold more than the charge."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fv.core import notes
from fv.core.arrays import Array
from fv.core.errors import SolveError
from fv.core.fluid_states import Saturation
from fv.correlations.limits import dry_out_limit
from fv.phase_change.blockage import settle_length
from fv.phase_change.coefficients import BoilingCurve
from fv.phase_change.pool_level import PoolLevel, SwollenPool, WettedCurve
from fv.phase_change.vapour import Vapour
from fv.transport.energy import EnergyEquation

_FIRST_LENGTH = 1e-6  # This is a share of the evaporator.
_LEAST_HEAT = 1e-3  # W
_LEAST_SHARE = 0.01
"""The film reaches this share of an evaporator's length and girth, however little there is."""


@dataclass(eq=False)
class Starvation:
    """The liquid of a closed tube, and the `lengths` of its evaporator, middle and condenser.

    A film's thickness goes as the cube root of its heat rate. Above the dry-out limit, it holds the
    whole `volume` before it reaches the evaporator's bottom.
    """

    level: PoolLevel
    vapour: Vapour
    volume: float
    lengths: tuple[float, float, float]
    condensed: Callable[[], float]
    """Gives the latent heat of the condensate that runs down, in W."""
    length: float = 0.0
    """The length at the evaporator's bottom that no liquid reaches."""
    _onset_heat: float = 0.0
    """The heat rate of the last solve with a pool."""

    @property
    def _film_length(self) -> float:
        """The length that would hold the whole film at its greatest thickness."""
        return 0.75 * self.lengths[0] + self.lengths[1] + 0.8 * self.lengths[2]

    def _limit(self, sat: Saturation) -> float:
        with notes.collecting(muted=True):
            return dry_out_limit(sat, self.level.diameter, self.volume, self.lengths)

    def needed(self) -> float:
        """Return the length that the film cannot reach at the present heat rate.

        It is more than the evaporator's length if the film ends above that.
        """
        heat, limit = self.condensed(), self._limit(self.vapour.state_unchecked())
        return self._film_length * (1 - math.cbrt(limit / heat)) / 0.75 if heat > limit else 0.0

    def wetted(self, sat: Saturation, curve: BoilingCurve, faces: Array) -> WettedCurve:
        """Return the law of the starved wall, along which the film dwindles evenly.

        The wet part keeps the mean coefficient that the wall would have with a pool. The flux at
        the film's end is far higher, but no boiling law holds there.
        """
        beyond = np.maximum(faces - faces[0] - self.length, 0.0)
        no_pool = SwollenPool(0.0, 0.0, np.zeros(faces.size - 1))
        film = self.level.wetted(sat, curve, self._onset_heat * beyond / self.lengths[0], no_pool)
        flux = self._onset_heat / (math.pi * self.level.diameter * self.lengths[0])
        share = np.maximum(film.share(film.superheat(np.full(faces.size - 1, flux))), _LEAST_SHARE)
        wet_flux = flux / np.average(share, weights=np.diff(beyond))
        line = np.log([[curve.superheat(wet_flux)], [wet_flux]]) + np.array([0.0, 1.0])
        return WettedCurve(BoilingCurve(*line), share, 0 * share, np.diff(beyond) / np.diff(faces))

    def converge(
        self, energy: EnergyEquation, solve: Callable[[], None], solve_with_pool: Callable[[], None]
    ) -> None:
        """Find the dry length that agrees with the solution that it gives."""
        whole = self.lengths[0]

        def with_pool() -> None:
            """The level of a minute pool may not settle. That is no loss if there is no pool."""
            start, self._onset_heat = energy.pack(), max(self.condensed(), _LEAST_HEAT)
            try:
                solve_with_pool()
                self._onset_heat = max(self.condensed(), _LEAST_HEAT)
            except SolveError as error:
                energy.restart(start)
                self.length = _FIRST_LENGTH * whole
                with suppress(SolveError):
                    solve()
                    if self.needed():
                        return
                self.length = 0.0
                raise error

        def residual(length: float) -> float:
            self.length = length
            (solve if length else with_pool)()
            return min(self.needed(), (1 - _LEAST_SHARE) * whole) - length

        settle_length(residual, self.length if energy.storage else 0.0, whole, 1e-5)
