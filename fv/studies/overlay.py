"""The measurements that belong on a plot of a result, in a form that postproc can read."""

import math
from collections.abc import Collection
from typing import Any

from fv.case.base import Case
from fv.case.loading import change, setting
from fv.core.errors import InputError
from fv.studies.measurements import runs_of


def _same(first: tuple[Any, str], second: tuple[Any, str]) -> bool:
    """Of two values with their units, in which 4 wt% is not 4 vol%."""
    if isinstance(first[0], float) and isinstance(second[0], float):
        return first[1] == second[1] and math.isclose(first[0], second[0], rel_tol=1e-6)
    return bool(first == second)


def matching_runs(case: Case, varied: Collection[str] = ()) -> list[dict[str, Any]]:
    """The measured runs whose settings are the case's own, but for the `varied` keys."""
    runs = []
    for run in runs_of(case):
        try:
            as_run = change(case, run.changes)
        except InputError:  # The case has been changed beyond what was measured.
            continue
        if all(
            key in varied or _same(setting(as_run, key), setting(case, key)) for key in run.changes
        ):
            settings = {key: setting(as_run, key)[0] for key in varied}
            runs.append(
                {
                    "label": run.label,
                    "flag": run.flag,
                    "settings": settings,
                    "measured": run.measured,
                    "uncertainty": run.uncertainty,
                }
            )
    return runs
