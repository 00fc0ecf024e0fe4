"""Whether a case's measurements agree with its figures, within both uncertainties."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from fv.case.base import Case
from fv.case.loading import as_document, read_case
from fv.core import notes
from fv.core.dotted_keys import leaves
from fv.core.errors import InputError
from fv.core.warning_codes import WarningCode
from fv.studies.measurements import runs_of
from fv.studies.overlay import matching_runs

_NOT_OF_THE_RIG = ("title", "uncertainty.", "mesh.", "solver.", "turbulence.", "estimate.")


def measured_here(case: Case) -> list[dict[str, Any]]:
    """The runs at the case's settings. Warns if the case is no longer the one beside them."""
    if (runs := matching_runs(case)) and case.source:
        with suppress(InputError):
            now, filed = (dict(leaves(as_document(c))) for c in (case, read_case(case.source)))
            settings = {key for run in runs_of(case) for key in run.changes}
            changed = [
                key
                for key in sorted((now.keys() | filed.keys()) - settings)
                if now.get(key) != filed.get(key) and not key.startswith(_NOT_OF_THE_RIG)
            ]
            if changed:
                notes.warn(
                    WarningCode.MEASUREMENTS_OF_OTHER_CASE,
                    f"The measurements lie beside a case with another {', '.join(changed[:5])}. If "
                    "that is another device, their agreement means nothing.",
                )
    return runs


def agreement(
    measured: Sequence[Mapping[str, Any]], quantities: Mapping[str, Any]
) -> Iterator[dict[str, Any]]:
    """A measurement's uncertainty is its 95 % half-width. If neither has any, nothing is judged."""
    for run in measured:
        for key, value in run["measured"].items():
            if own := quantities.get(key):
                stated, error = run["uncertainty"].get(key), value - own["value"]
                reach = math.hypot(own["interval_95"][int(error > 0)] - own["value"], stated or 0.0)
                yield {
                    "label": run["label"],
                    "flag": run["flag"],
                    "key": key,
                    "measured": value,
                    "uncertainty": stated,
                    "agrees": bool(abs(error) <= reach) if reach > 0 else None,
                }
