"""Models how a swelling pool, and the falling film above it, wet an evaporator.

In a steady state the liquid that runs down past any height is the vapour that rises past it. So
both the pool's void and the film's flow follow from the heat that has boiled off below.
"""

import math
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array, Values, midpoints
from fv.core.fluid_states import Saturation
from fv.core.model_errors import Effect
from fv.correlations import wetting
from fv.correlations.condensation import film_reynolds
from fv.phase_change.coefficients import BoilingCurve

_MIN_INCLINATION = math.radians(1)
_FIRST_BUBBLES, _DEVELOPED = map(math.cbrt, wetting.FILM_BOILING_RANGE)
_TO_DEVELOPED = _DEVELOPED - _FIRST_BUBBLES
_BISECTIONS = 36


def carried_by(heat: Array) -> Array:
    """Return the heat that the vapour carries past each face, given each row's heat to it."""
    return np.append(0.0, np.cumsum(np.maximum(heat, 0.0)))


@dataclass(frozen=True)
class WettedCurve:
    """A boiling curve that acts on the wet fraction of each row.

    The fraction grows with the flux, because harder boiling throws liquid onto the dry wall.
    """

    curve: BoilingCurve
    base_fraction: Array
    """The fraction that the pool and the rivulets wet."""
    parameter: Array
    """The film parameter at 1 W/m²."""
    reached: Values = 1.0
    """The fraction of each row's length that any liquid reaches."""

    def _fraction_at(self, flux: Values) -> Array:
        boiling = (np.cbrt(self.parameter * flux**2) - _FIRST_BUBBLES) / _TO_DEVELOPED
        return self.base_fraction + (1 - self.base_fraction) * np.clip(boiling, 0.0, 1.0)

    def share(self, superheat: Values) -> Array:
        """Return the wet fraction of each row's wall."""
        return self.reached * self._fraction_at(self.curve.flux(superheat))

    def flux(self, superheat: Values) -> Array:
        """Return the mean flux of each row, in W/m²."""
        flux = self.curve.flux(superheat)
        return flux * self.reached * self._fraction_at(flux)

    def superheat(self, flux: Values) -> Array:
        """Return the superheat in K that gives this mean flux, which is zero without flux."""
        mean = np.maximum(flux, 0.0) / np.maximum(self.reached, 1e-9)
        low, high = mean, mean / np.maximum(self.base_fraction, 1e-9)
        if (mean * (1 - self._fraction_at(low))).any():
            for _ in range(_BISECTIONS):
                middle = np.sqrt(low * high)
                over = middle * self._fraction_at(middle) > mean
                low, high = np.where(over, low, middle), np.where(over, middle, high)
        return self.curve.superheat(low)


@dataclass(frozen=True)
class SwollenPool:
    """The `level` that a boiling pool reaches along the tube, and what it covers."""

    level: float
    spilled: float
    """The length of the condenser that the lifted liquid would fill."""
    submerged: Array
    """The fraction of each row of the evaporator that lies in the pool."""


@dataclass(frozen=True)
class PoolLevel:
    """A pool whose length is `still` when it does not boil.

    In a closed tube, `condenser` holds the positions of the condenser's start and the tube's end.
    """

    still: float
    diameter: float
    inclination: float
    condenser: tuple[float, float] | None = None

    @property
    def _effective_inclination(self) -> float:
        return min(max(self.inclination, _MIN_INCLINATION), math.pi / 2)

    @property
    def _overhang(self) -> float:
        """The share of the wall that slow vapour keeps dry, 1 − sin θ of the upper half."""
        return (1 - math.sin(self._effective_inclination)) / 2

    def _film(self, sat: Saturation) -> tuple[float, float]:
        """Return the film's wetted fraction and its film parameter at 1 W/m², each per watt."""
        reynolds = float(film_reynolds(sat, 1.0, self.diameter))
        rate = reynolds * sat.liquid_viscosity / 4
        minimum_rate = (
            wetting.least_wetting_rate(sat, self._effective_inclination) / Effect.WETTING.factor()
        )
        return rate / minimum_rate, float(wetting.film_parameter(sat, 1.0, reynolds))

    def _void(self, sat: Saturation, heat: Array) -> Values:
        return wetting.pool_void(
            sat, heat * Effect.WETTING.factor(), self.diameter, self._effective_inclination
        )

    def march(self, sat: Saturation, faces: Array, wet: Array, limit: Array) -> Array:
        """Return each row's mean flux, up to `limit`, if its wet part has the flux `wet`.

        This does the work of `swell` and `wetted` row by row, because each row's heat decides how
        wet the next row is.
        """
        (rivulets, parameter), overhang = self._film(sat), self._overhang
        half = (
            wetting.half_void_heat(sat, self.diameter, self._effective_inclination)
            / Effect.WETTING.factor()
        )
        carried, liquid, share, means = 0.0, self.still - float(faces[0]), 1.0, []
        for length, flux, max_flux in np.column_stack([np.diff(faces), wet, limit]).tolist():
            area = math.pi * self.diameter * length
            middle = carried + min(share * flux, max_flux) * area / 2
            void = middle / (middle + half) / wetting.DISTRIBUTION
            submerged = min(max(liquid / (length * (1 - void)), 0.0), 1.0)
            liquid -= length * (1 - void)
            boiling = (math.cbrt(parameter * middle * flux**2) - _FIRST_BUBBLES) / _TO_DEVELOPED
            film = (1 - submerged) * (1 - overhang) * min(rivulets * middle, 1.0)
            base_fraction = submerged * (1 - overhang * void) + film
            share = base_fraction + (1 - base_fraction) * min(max(boiling, 0.0), 1.0)
            means.append(min(share * flux, max_flux))
            carried += means[-1] * area
        return np.array(means)

    def swell(self, sat: Saturation, faces: Array, carried: Array) -> SwollenPool:
        """Return the swollen pool for the heat `carried` past each face.

        The pool can swell only until it fills a closed tube.
        """
        void = self._void(sat, np.append(midpoints(carried), [carried[-1]] * 2))
        edges = np.append(faces, self.condenser or (faces[-1], faces[-1]))
        vapour = np.append(0.0, np.cumsum(void * np.maximum(np.diff(edges), 0.0)))
        if self.condenser and vapour[-1] > (room := edges[-1] - self.still):
            vapour *= room / vapour[-1]
        liquid = edges - vapour
        level = float(np.interp(self.still, liquid, edges))
        spilled = max(self.still - float(liquid[-2]), 0.0) if self.condenser else 0.0
        return SwollenPool(level, spilled, np.diff(np.minimum(faces, level)) / np.diff(faces))

    def wetted(
        self, sat: Saturation, curve: BoilingCurve, carried: Array, swell: SwollenPool
    ) -> WettedCurve:
        """Return the boiling curve of the partly wet wall.

        Until the film boils, the fraction that it covers is its flow divided by the minimum wetting
        rate.
        """
        (rivulets, parameter), middle = self._film(sat), midpoints(carried)
        void = self._void(sat, middle)
        pool = swell.submerged * (1 - self._overhang * void)
        film = (1 - swell.submerged) * (1 - self._overhang)
        base_fraction = pool + film * np.minimum(rivulets * middle, 1.0)
        return WettedCurve(curve, base_fraction, parameter * middle)
