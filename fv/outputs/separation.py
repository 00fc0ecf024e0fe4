"""Finds where a flow leaves its wall and returns to it, and the peak of Nu that comes with that."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, Indices


class Separation(NamedTuple):
    """Where the wall shear first turns backward and last turns forward, or else NaN."""

    start: float = math.nan
    end: float = math.nan


def _turns(positions: Array, shear: Array) -> tuple[Indices, Array]:
    """Return the points after which the shear changes its sign, and the places where it does."""
    turns = np.flatnonzero(np.diff(shear < 0))
    share = shear[turns] / (shear[turns] - shear[turns + 1])
    return turns, positions[turns] + share * (positions[turns + 1] - positions[turns])


def find_separation(positions: Array, shear: Array) -> Separation:
    """Return the separation of a wall whose points and shear are listed in the order of the flow.

    A flow that still runs backward at the last point has not reattached.
    """
    backward = shear < 0
    if not backward.any():
        return Separation()
    places = _turns(positions, shear)[1]
    start = positions[0] if backward[0] else places[0]
    return Separation(float(start), math.nan if backward[-1] else float(places[-1]))


def find_longest_eddy(positions: Array, shear: Array, pitch: float) -> Separation:
    """Return where the longest eddy on a periodic wall starts and ends, each within its pitch."""
    positions, shear = np.append(positions, positions[0] + pitch), np.append(shear, shear[0])
    turns, places = _turns(positions, shear)
    if not turns.size:
        return Separation()
    lengths = np.diff(places, append=places[0] + pitch) * (shear[turns + 1] < 0)
    first = int(lengths.argmax())
    return Separation(float(places[first] % pitch), float(places[(first + 1) % turns.size] % pitch))


def find_peak(
    positions: Array, nusselt: Array, edges: NDArray[np.bool_], outlet: float
) -> tuple[float, float]:
    """Return the position and the height of the highest peak of Nu, or NaN if it has none.

    Nu has no bound where heating starts, or at a sharp corner. `edges` says which rows start at
    such a place. The rows through which Nu rises towards one of them are left out. A Nu that
    still rises at the `outlet` is extrapolated to it.
    """
    height, rows = -math.inf, np.arange(nusselt.size)
    position = math.nan
    for stretch in np.split(
        rows, np.flatnonzero(edges | np.isnan(nusselt) | np.isnan(np.roll(nusselt, 1)))
    ):
        values, z = nusselt[stretch], positions[stretch]
        peaks = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])) + 1
        for row in peaks:
            near = slice(row - 1, row + 2)
            bend, slope, _ = np.polyfit(z[near] - z[row], values[near], 2)
            offset = -slope / (2 * bend) if bend < 0 else 0.0
            if (top := values[row] + slope * offset / 2) > height:
                position, height = z[row] + offset, top
        if stretch.size > 1 and stretch[-1] == rows[-1] and values[-1] > values[-2]:
            top = values[-1] + (values[-1] - values[-2]) * (outlet - z[-1]) / (z[-1] - z[-2])
            if top > height:
                position, height = outlet, top
    return float(position), float(height if math.isfinite(position) else math.nan)
