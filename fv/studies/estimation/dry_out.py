"""Detects dry-out as a sustained fall of the evaporator's coefficient."""

import numpy as np
from scipy.ndimage import median_filter

from fv.core.arrays import Array

_MIN_FALL = 0.25  # This is a fraction of the healthy value.
_MIN_SAMPLES = 8  # The fall must last this long.


def _onset(times: Array, values: Array) -> float:
    """Fit a level line that turns into a sloping one, and return the time of its corner."""

    def misfit(corner: float) -> float:
        ramp = np.maximum(times - corner, 0.0)
        ramp -= ramp.mean()
        return -(float(ramp @ values) ** 2) / float(ramp @ ramp)

    return float(min(np.linspace(times[0], times[-2], 400), key=misfit))


def _dry_out_in_stretch(times: Array, values: Array, deviations: Array) -> float | None:
    smooth = median_filter(values, 2 * _MIN_SAMPLES + 1, mode="mirror")
    healthy = np.maximum.accumulate(smooth)
    low = smooth < healthy - np.maximum(
        _MIN_FALL * healthy, 3 * median_filter(deviations, _MIN_SAMPLES)
    )
    lasting = np.flatnonzero(np.convolve(low, np.ones(_MIN_SAMPLES), "valid") == _MIN_SAMPLES)
    if not lasting.size:
        return None
    found = lasting[0] + _MIN_SAMPLES
    first = int(np.argmax(smooth >= 0.9 * healthy[found - 1]))
    return _onset(times[first:found], values[first:found])


def dry_out_time(
    times: Array, coefficients: Array, deviations: Array, power: Array
) -> float | None:
    """Return the time at which the coefficient began a lasting fall, or None if it did not.

    The fall must exceed both a quarter of the healthy value and the noise. A boiling coefficient
    also falls with the power, so the search starts again after each cut in power.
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
            len(rows) > 2 * _MIN_SAMPLES
            and (onset := _dry_out_in_stretch(times[rows], coefficients[rows], deviations[rows]))
            is not None
        ):
            return onset
    return None
