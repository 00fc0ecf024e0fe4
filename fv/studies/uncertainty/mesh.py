"""The mesh's part of each figure's uncertainty, from the meshes of `fv converge`."""

import numpy as np

from fv.case.tubular import TubularCase
from fv.core import notes
from fv.core.arrays import Array
from fv.core.errors import InputError
from fv.core.warning_codes import WarningCode
from fv.studies.convergence import first_factors, refined
from fv.studies.richardson import error_bound, richardson
from fv.studies.uncertainty.parts import COVERAGE, Influence, extended
from fv.studies.uncertainty.solving import Runs, Variant

_RATIO = 2.0
_EXPANSION = 1.15  # ASME V&V 20: from a grid convergence index to a standard uncertainty
_TWO_MESHES = 3.0  # its factor of safety where no order is observed


def _factors(case: TubularCase) -> list[float]:
    try:
        return first_factors(case, _RATIO, 3)
    except InputError:  # A finer mesh would pass the limit on cells.
        return [1.0, 1 / _RATIO, 1 / _RATIO**2]


def _variant(case: TubularCase, factor: float) -> Variant:
    what = f"a mesh {factor:g} times as fine"
    return Variant.tried(what, lambda: refined(case, factor), curves=False)


def _bound(value: float, values: Array, own: int, noise: float) -> float:
    """On the error of the case's `value`. A transient's own steps differ from the study's."""
    known = values[np.isfinite(values)]
    if known.size < 2:
        return np.nan
    if known.size == 2:
        return float(_TWO_MESHES * np.ptp([*known, value]))
    gci = richardson(values.tolist(), [_RATIO] * 2, noise).gci
    bound = error_bound(values.tolist(), gci if gci and np.isfinite(gci) else None, own)
    return bound + abs(value - values[own])


def mesh_influence(runs: Runs) -> Influence:
    """None in a kind without a mesh. The curves get none either."""
    case, nominal, bounds = runs.case, runs.nominal, np.zeros_like(runs.nominal)
    if isinstance(case, TubularCase):
        factors, known = _factors(case), len(runs.failures)
        others = [factor for factor in factors if factor != 1 or case.time]
        solved = runs.solve("Meshes", [_variant(case, factor) for factor in others])
        vectors = dict(zip(others, solved, strict=True))
        rows = [vectors.get(factor, nominal) for factor in factors]
        values = np.array([np.full_like(nominal, np.nan) if row is None else row for row in rows])
        for n in range(len(runs.figures)):
            bounds[n] = _bound(nominal[n], values[:, n], factors.index(1.0), runs.noise[n] / 10)
        for failure in runs.failures[known:]:
            notes.warn(
                WarningCode.MESH_SOLVE_FAILED,
                f"There is no solution on {failure['what']}, so the mesh's error is three times "
                f"the difference of the rest, or is not known. The cause: {failure['error']}",
            )
    deviation = bounds / _EXPANSION
    # Towards zero it acts as a factor, for no finer mesh takes a length or a heat past zero.
    farther = nominal + np.where(nominal < 0, -COVERAGE, COVERAGE) * deviation
    nearer = np.where(nominal == 0, 0.0, extended(nominal, farther, -1.0))
    return Influence(deviation**2, np.minimum(nearer, farther), np.maximum(nearer, farther))
