"""Carries causes through the solve, by solving at both ends of each one's 95 % range."""

from collections.abc import Callable, Mapping

import numpy as np

from fv.core import notes
from fv.core.arrays import Array
from fv.core.errors import InputError, SolveError
from fv.core.warning_codes import WarningCode
from fv.studies.uncertainty.parts import extended
from fv.studies.uncertainty.solving import Runs, Variant

Cause = Callable[[float], Variant | None]
"""Gives the variant at a signed share of the way to an end; None if that is the case itself."""
_SHORT = 0.25


def _solved(
    runs: Runs, stage: str, wanted: Mapping[tuple[str, int], Variant | None]
) -> dict[tuple[str, int], Array | None]:
    variants = {end: variant for end, variant in wanted.items() if variant}
    vectors = dict(zip(variants, runs.solve(stage, list(variants.values())), strict=True))
    return {end: vectors.get(end, runs.nominal) for end in wanted}


def at_ends(runs: Runs, stage: str, causes: Mapping[str, Cause]) -> dict[str, tuple[Array, Array]]:
    """The figures at each cause's two ends. An end that fails is extended from nearer by."""
    wanted = {(name, side): cause(side) for name, cause in causes.items() for side in (-1, 1)}
    known, found = len(runs.failures), _solved(runs, stage, wanted)
    lost = [end for end, vector in found.items() if vector is None]
    failures = runs.failures[known:]
    nearer = _solved(runs, stage, {(n, side): causes[n](side * _SHORT) for n, side in lost})
    for end, failure in zip(lost, failures, strict=True):
        near = nearer[end]
        found[end] = None if near is None else extended(runs.nominal, near, 1 / _SHORT)
        how = "mirrors the other" if near is None else "is extended from a quarter of the way"
        notes.warn(
            WarningCode.INTERVAL_END_FAILED,
            f"There is no solution with {failure['what']}, so that end of the intervals {how}, "
            f"and may be too near. The cause: {failure['error']}",
        )
    for (name, side), failure in zip(lost, failures, strict=True):
        if found[name, -1] is None and found[name, 1] is None:
            refused = isinstance(getattr(wanted[name, side], "case", None), InputError)
            raise (InputError if refused else SolveError)(
                f"{name} can be moved neither way, as with {failure['what']}: {failure['error']}"
            )
    vectors = {e: np.full_like(runs.nominal, np.nan) if v is None else v for e, v in found.items()}
    return {name: (vectors[name, -1], vectors[name, 1]) for name in causes}
