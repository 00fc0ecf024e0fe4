"""Finds a sustained fall of the evaporator's coefficient."""

import numpy as np
from scipy.ndimage import median_filter

from fv.core.arrays import Array

_FALL = 0.25  # of the healthy value
_SUSTAINED = 8  # samples


def _onset(times: Array, values: Array) -> float:
    """The corner of the level line and the falling one that fit the values best."""

    def misfit(corner: float) -> float:
        ramp = np.maximum(times - corner, 0.0)
        ramp -= ramp.mean()
        return -(float(ramp @ values) ** 2) / float(ramp @ ramp)

    return float(min(np.linspace(times[0], times[-2], 400), key=misfit))


def _in_stretch(times: Array, values: Array, deviations: Array) -> float | None:
    smooth = median_filter(values, 2 * _SUSTAINED + 1, mode="mirror")
    healthy = np.maximum.accumulate(smooth)
    low = smooth < healthy - np.maximum(_FALL * healthy, 3 * median_filter(deviations, _SUSTAINED))
    lasting = np.flatnonzero(np.convolve(low, np.ones(_SUSTAINED), "valid") == _SUSTAINED)
    if not lasting.size:
        return None
    found = lasting[0] + _SUSTAINED
    first = int(np.argmax(smooth >= 0.9 * healthy[found - 1]))
    return _onset(times[first:found], values[first:found])


def dry_out_time(
    times: Array, coefficients: Array, deviations: Array, power: Array
) -> float | None:
    """When the coefficient began to fall by a quarter, and by more than its noise, for good.

    A boiling coefficient also falls with the power, so each cut in power starts afresh.
    """
    good = np.flatnonzero(np.isfinite(coefficients))
    stretches: list[list[int]] = [[]]
    highest = -np.inf
    for row in good:
        if power[row] < highest - 0.05 * abs(highest):
            stretches.append([])
            highest = -np.inf
        highest = max(highest, power[row])
        stretches[-1].append(int(row))
    for rows in stretches:
        if (
            len(rows) > 2 * _SUSTAINED
            and (onset := _in_stretch(times[rows], coefficients[rows], deviations[rows]))
            is not None
        ):
            return onset
    return None
