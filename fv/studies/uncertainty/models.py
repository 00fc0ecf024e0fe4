"""The models' part of each figure's uncertainty: their errors, carried through the solve."""

import functools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from fv.case.base import Case
from fv.core.arrays import Array
from fv.core.model_errors import ModelUse
from fv.studies.uncertainty.ends import at_ends
from fv.studies.uncertainty.inputs import with_same_mesh
from fv.studies.uncertainty.parts import Influence
from fv.studies.uncertainty.solving import Runs, Variant

Errors = Mapping[str, Mapping[str, Any]]
"""The `model_error` of each subject."""
_ENTROPY = "entropy_generation_W_K"


def _factor(errors: Errors, use: ModelUse, share: float) -> float:
    return float(errors[use.subject]["factors_95"][share > 0] ** abs(share))


def _variant(case: Case, uses: Sequence[ModelUse], errors: Errors, share: float) -> Variant | None:
    factors = {u.effect: _factor(errors, u, share / u.leverage) for u in uses if u.effect}
    if not (factors := {effect: value for effect, value in factors.items() if value != 1}):
        return None
    size = (max if share > 0 else min)(_factor(errors, use, share) for use in uses if use.effect)
    return Variant(f"the model of {uses[0].group} times {size:.3g}", case, factors)


def _derive(runs: Runs, before: Array, after: Array) -> None:
    """Bring the figures that follow from scaled ones into line with them."""
    at = {key: runs.places[key].start for key in runs.figures}
    if {f"{_ENTROPY}.friction", "bejan_number"} <= at.keys():
        friction, total = at[f"{_ENTROPY}.friction"], at[f"total_{_ENTROPY}"]
        after[total] += after[friction] - before[friction]
        after[at["bejan_number"]] *= before[total] / after[total]
    limits = [place for key, place in at.items() if key.startswith("limits_W.")]
    if "limit_margin" in at and before[limits].min() > 0:
        after[at["limit_margin"]] *= after[limits].min() / before[limits].min()


def _scaled(
    runs: Runs, vector: Array, uses: Sequence[ModelUse], errors: Errors, side: int
) -> Array:
    """With the errors that act on nothing else. A figure of several takes the greatest."""
    factors: dict[str, list[float]] = defaultdict(list)
    for use in uses:
        for key in runs.places.keys() & set(use.outputs):
            factors[key].append(_factor(errors, use, side))
    scaled = vector.copy()
    for key, found in factors.items():
        scaled[runs.places[key]] *= max(found) if side > 0 else min(found)
    _derive(runs, vector, scaled)
    return scaled


def model_influences(runs: Runs, resolved: Case, errors: Errors) -> dict[str, Influence]:
    """Of each group of models, with two solves if it acts on the solution."""
    groups, case = defaultdict(list), with_same_mesh(runs.case, resolved)
    for use in runs.uses:
        groups[use.group].append(use)
    causes = {
        name: functools.partial(_variant, case, uses, errors) for name, uses in groups.items()
    }
    found = {}
    for name, pair in at_ends(runs, "Models", causes).items():
        sides = zip(pair, (-1, 1), strict=True)
        ends = (_scaled(runs, vector, groups[name], errors, side) for vector, side in sides)
        found[name] = Influence.between(runs.nominal, *ends)
    return found
