"""An evaporator with a level: a pool that swells as it boils, and the film above it.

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

_LEAST_TILT = math.radians(1)
_FIRST_BUBBLES, _DEVELOPED = map(math.cbrt, wetting.FILM_BOILING_RANGE)
_TO_DEVELOPED = _DEVELOPED - _FIRST_BUBBLES
_HALVINGS = 36


def carried_by(heat: Array) -> Array:
    """The heat that the vapour carries past each face, if the rows give it this."""
    return np.append(0.0, np.cumsum(np.maximum(heat, 0.0)))


@dataclass(frozen=True)
class WettedCurve:
    """A boiling curve on a share of each row: more, as harder boiling throws liquid about."""

    curve: BoilingCurve
    least: Array
    """The share under the pool and the rivulets."""
    parameter: Array
    """The film parameter at 1 W/m²."""

    def _share_at(self, flux: Values) -> Array:
        boiling = (np.cbrt(self.parameter * flux**2) - _FIRST_BUBBLES) / _TO_DEVELOPED
        return self.least + (1 - self.least) * np.clip(boiling, 0.0, 1.0)

    def share(self, superheat: Values) -> Array:
        """Of each row's wall that is wet."""
        return self._share_at(self.curve.flux(superheat))

    def flux(self, superheat: Values) -> Array:
        """The mean over each row, in W/m²."""
        flux = self.curve.flux(superheat)
        return flux * self._share_at(flux)

    def superheat(self, flux: Values) -> Array:
        """In K; zero without flux."""
        mean = np.maximum(flux, 0.0)
        low, high = mean, mean / np.maximum(self.least, 1e-9)
        if (mean * (1 - self._share_at(low))).any():
            for _ in range(_HALVINGS):
                middle = np.sqrt(low * high)
                over = middle * self._share_at(middle) > mean
                low, high = np.where(over, low, middle), np.where(over, middle, high)
        return self.curve.superheat(low)


@dataclass(frozen=True)
class Swell:
    """How far along the tube the boiling pool reaches, and the liquid that it lifts above that."""

    level: float
    spilled: float
    """The length of the condenser that its liquid would fill."""
    submerged: Array
    """The share of each row of the evaporator."""


@dataclass(frozen=True)
class Level:
    """A pool of this `still` length. `condenser` is its start and a closed tube's end."""

    still: float
    diameter: float
    inclination: float
    condenser: tuple[float, float] | None = None

    @property
    def _tilt(self) -> float:
        return min(max(self.inclination, _LEAST_TILT), math.pi / 2)

    @property
    def _overhang(self) -> float:
        """The share of the wall that gentle vapour keeps dry: of the upper half, all but sin θ."""
        return (1 - math.sin(self._tilt)) / 2

    def _film(self, sat: Saturation) -> tuple[float, float]:
        """Per watt that returns: the share that its rivulets cover, and its parameter at 1 W/m²."""
        reynolds = float(film_reynolds(sat, 1.0, self.diameter))
        rate = reynolds * sat.liquid_viscosity / 4
        least = wetting.least_wetting_rate(sat, self._tilt) / Effect.WETTING.factor()
        return rate / least, float(wetting.film_parameter(sat, 1.0, reynolds))

    def _void(self, sat: Saturation, heat: Array) -> Values:
        return wetting.pool_void(sat, heat * Effect.WETTING.factor(), self.diameter, self._tilt)

    def march(self, sat: Saturation, faces: Array, wet: Array, limit: Array) -> Array:
        """Each row's mean flux, up to a `limit`, if its wet wall has the flux `wet`.

        It is `swell` and `wetted`, row by row: each row's heat decides how wet the next is.
        """
        (rivulets, parameter), overhang = self._film(sat), self._overhang
        half = wetting.half_void_heat(sat, self.diameter, self._tilt) / Effect.WETTING.factor()
        carried, liquid, share, means = 0.0, self.still - float(faces[0]), 1.0, []
        for length, flux, most in np.column_stack([np.diff(faces), wet, limit]).tolist():
            area = math.pi * self.diameter * length
            middle = carried + min(share * flux, most) * area / 2
            void = middle / (middle + half) / wetting.DISTRIBUTION
            submerged = min(max(liquid / (length * (1 - void)), 0.0), 1.0)
            liquid -= length * (1 - void)
            boiling = (math.cbrt(parameter * middle * flux**2) - _FIRST_BUBBLES) / _TO_DEVELOPED
            film = (1 - submerged) * (1 - overhang) * min(rivulets * middle, 1.0)
            least = submerged * (1 - overhang * void) + film
            share = least + (1 - least) * min(max(boiling, 0.0), 1.0)
            means.append(min(share * flux, most))
            carried += means[-1] * area
        return np.array(means)

    def swell(self, sat: Saturation, faces: Array, carried: Array) -> Swell:
        """With this heat `carried` past each face. It swells no more than to fill a closed tube."""
        void = self._void(sat, np.append(midpoints(carried), [carried[-1]] * 2))
        edges = np.append(faces, self.condenser or (faces[-1], faces[-1]))
        vapour = np.append(0.0, np.cumsum(void * np.maximum(np.diff(edges), 0.0)))
        if self.condenser and vapour[-1] > (room := edges[-1] - self.still):
            vapour *= room / vapour[-1]
        liquid = edges - vapour
        level = float(np.interp(self.still, liquid, edges))
        spilled = max(self.still - float(liquid[-2]), 0.0) if self.condenser else 0.0
        return Swell(level, spilled, np.diff(np.minimum(faces, level)) / np.diff(faces))

    def wetted(
        self, sat: Saturation, curve: BoilingCurve, carried: Array, swell: Swell
    ) -> WettedCurve:
        """The film covers the share of its least wetting rate that it has, until it boils."""
        (rivulets, parameter), middle = self._film(sat), midpoints(carried)
        void = self._void(sat, middle)
        pool = swell.submerged * (1 - self._overhang * void)
        film = (1 - swell.submerged) * (1 - self._overhang)
        least = pool + film * np.minimum(rivulets * middle, 1.0)
        return WettedCurve(curve, least, parameter * middle)
