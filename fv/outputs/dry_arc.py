"""Finds the hot spot of the dry arc at the top of a tilted evaporator.

The axisymmetric wall has the temperature of the wet part. Heat that enters the dry arc must run
round the tube to that part, and so heats the arc's middle further.
"""

import math

import numpy as np

from fv.assembly.pool import Pool
from fv.core.arrays import Array, midpoints
from fv.core.model_errors import fade

_GATHERED = math.sin(math.radians(10))  # From this tilt on, the liquid runs along the bottom.


def _smoothed(rise: Array, reach: Array, faces: Array) -> Array:
    """Return the ΔT of ΔT − reach² ΔT″ = rise, which allows for conduction along the tube."""
    from scipy.linalg import solve_banded

    links, weights = 1 / np.diff(midpoints(faces)), reach**2 / np.diff(faces)
    before, after = np.append(0.0, links) * weights, np.append(links, 0.0) * weights
    bands = np.array([np.roll(-after, 1), 1 + before + after, np.roll(-before, -1)])
    return np.asarray(solve_banded((1, 1), bands, rise))


def arc_rise(pool: Pool, wet_shares: Array, outer: Array, source: Array | float | None) -> Array:
    """Return how far the middle of each row's dry arc lies above the `outer` wall, in K.

    An arc of the length a takes the flux q, so it rises by q a²/(8 k t). The wall's `source` bounds
    that, unless the heat is imposed.
    """
    tube, surface = pool.case.tube, pool.boiling
    gathered = fade(abs(math.cos(tube.inclination)), 0.0, _GATHERED)
    dry = (1 - wet_shares) * gathered
    if not dry.any():
        return np.zeros_like(dry)
    diameter, thickness = (tube.outside + tube.inside) / 2, (tube.outside - tube.inside) / 2
    flux = np.maximum(-surface.heat, 0.0) / (math.pi * diameter * np.diff(surface.faces))
    arc = math.pi * diameter * dry
    rise = flux * arc**2 / (8 * tube.material.conductivity_at(outer) * thickness)
    rise = _smoothed(rise, arc / math.pi, surface.faces)
    if source is None:
        return rise
    room = np.maximum(source - outer, 0.0)
    return np.asarray(rise * room / (rise + room + 1e-300))
