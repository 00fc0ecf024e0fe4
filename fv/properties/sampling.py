"""Tables over temperature from a source that may bend sharply, and may fail in places."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array
from fv.properties.fluid import Gap

_STEPS = 1500  # each of which is halved at least once
_BEND = 3e-4  # a step is halved again while its middle lies this far from its chord
_HALVINGS = 22
_MOST_BENT = 15_000  # steps; more would be noise, which no halving smooths


def sample(read: Callable[[float], Sequence[float]], low: float, high: float) -> Array:
    """A row of temperatures, and one for each value of `read`, with NaN where it has none.

    The steps are even, but for those that are halved until straight lines fit both the values
    and their logarithms. The table begins and ends where there is a first value.
    """

    def rows(temperatures: Array) -> Array:
        return np.vstack([temperatures, np.transpose([read(t) for t in temperatures.tolist()])])

    table, bent = rows(np.linspace(low, high, _STEPS + 1)), np.arange(_STEPS)
    for _ in range(_HALVINGS):
        before, after = table[:, bent], table[:, bent + 1]
        chords = np.array([(before + after) / 2, np.sqrt(before * after)])
        middles = rows(chords[0, 0])
        fits = np.abs(chords / middles - 1) < _BEND  # Beside a gap there is no chord to fit.
        again = (np.isfinite(middles) & ~fits).any(axis=(0, 1))
        table = np.insert(table, bent + 1, middles, axis=1)
        first_halves = (bent + np.arange(bent.size))[again]
        bent = np.union1d(first_halves, first_halves + 1)
        if not 0 < bent.size < _MOST_BENT:
            break
    known = np.flatnonzero(np.isfinite(table[1]))
    return table[:, known[0] : known[-1] + 1] if known.size else table


def _gaps(
    name: str, temperatures: Array, missing: NDArray[np.bool_], *, estimated: bool
) -> list[Gap]:
    """Each run of missing values, from the value before it to the one after."""
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2)
    ends = temperatures.take(edges - np.array([1, 0]), mode="clip").tolist()
    return [Gap(name, low, high, estimated) for low, high in ends]


def _bridged(temperatures: Array, values: Array) -> Array:
    known = np.isfinite(values)
    return np.interp(temperatures, temperatures[known], values[known])


def filled(
    temperatures: Array, rows: Mapping[str, Array], estimates: Mapping[str, Array]
) -> tuple[Array, tuple[Gap, ...]]:
    """The rows without their NaNs, and where those were.

    An estimate is scaled to meet its row on either side of a gap. Other gaps get straight lines.
    """
    table, gaps = [], []
    for name, given in rows.items():
        row = given
        if name in estimates and np.isfinite(ratio := given / estimates[name]).any():
            row = np.where(np.isnan(given), estimates[name] * _bridged(temperatures, ratio), given)
            gaps += _gaps(name, temperatures, np.isnan(given) & ~np.isnan(row), estimated=True)
        gaps += _gaps(name, temperatures, np.isnan(row), estimated=False)
        table.append(_bridged(temperatures, row))
    return np.array(table), tuple(gaps)
