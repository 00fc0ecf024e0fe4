"""Tabulates adaptively properties that may bend sharply, and may be missing in places."""

from collections.abc import Callable, Sequence

import numpy as np

from fv.core.arrays import Array

_STEPS = 1500
"""The number of steps at the start. Each is halved at least once."""
_TOLERANCE = 3e-4
"""A step is halved again while its midpoint has this relative error from interpolation."""
_MAX_HALVINGS = 22
_MAX_REFINED = 15_000
"""If this many steps still need halving, the cause is noise, which halving cannot smooth."""


def sample(read: Callable[[float], Sequence[float]], low: float, high: float) -> Array:
    """Return a row of temperatures, and a row for each value of `read`, with NaN where it fails.

    The steps start even. Each is halved until linear interpolation fits both the values and their
    logarithms. The table is trimmed to the range in which the first value exists.
    """

    def rows(temperatures: Array) -> Array:
        return np.vstack([temperatures, np.transpose([read(t) for t in temperatures.tolist()])])

    table, refine = rows(np.linspace(low, high, _STEPS + 1)), np.arange(_STEPS)
    for _ in range(_MAX_HALVINGS):
        before, after = table[:, refine], table[:, refine + 1]
        chords = np.array([(before + after) / 2, np.sqrt(before * after)])
        middles = rows(chords[0, 0])
        fits = np.abs(chords / middles - 1) < _TOLERANCE  # Beside a gap there is no chord to fit.
        again = (np.isfinite(middles) & ~fits).any(axis=(0, 1))
        table = np.insert(table, refine + 1, middles, axis=1)
        first_halves = (refine + np.arange(refine.size))[again]
        refine = np.union1d(first_halves, first_halves + 1)
        if not 0 < refine.size < _MAX_REFINED:
            break
    known = np.flatnonzero(np.isfinite(table[1]))
    return table[:, known[0] : known[-1] + 1] if known.size else table
