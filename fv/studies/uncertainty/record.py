"""Our own record of each model's errors, and the 95 % factors that follow from it.

`fv validate` writes the record again, as model_errors.csv.
"""

import csv
import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fv.core.model_errors import ModelUse

RECORD = Path(__file__).with_name("model_errors.csv")
_FEWEST = 3  # points that give a scatter


class Entry(NamedTuple):
    """One comparison. `ratio` is the reference over the prediction."""

    record: str
    check: str
    evidence: str
    calibration: bool
    ratio: float


Records = Mapping[str, Sequence[Entry]]


def by_record(entries: Iterable[Entry]) -> Records:
    """The entries of each record."""
    records = defaultdict(list)
    for entry in entries:
        records[entry.record].append(entry)
    return dict(records)


@functools.cache
def shipped_records() -> Records:
    """Those that come with the package."""
    with RECORD.open(newline="", encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    return by_record(Entry(r[0], r[1], r[2], r[3] == "true", float(r[4])) for r in rows)


def half_width(entries: Sequence[Entry]) -> float:
    """Of the logarithm of a new case's ratio, at 95 %.

    No bias is corrected, so the scatter is the RMS about zero, times Student's t. Comparisons
    with a correlation are no sample, nor are one or two points. They give their worst error.
    """
    from scipy.special import stdtrit

    errors = [math.log(entry.ratio) for entry in entries]
    if len(errors) < _FEWEST or all(entry.evidence == "correlation" for entry in entries):
        return max(map(abs, errors), default=0.0)
    return float(stdtrit(len(errors), 0.975)) * math.hypot(*errors) / math.sqrt(len(errors))


def _described(name: str, entries: Sequence[Entry]) -> str:
    kinds = " and ".join(sorted({entry.evidence for entry in entries}))
    fitted = sum(entry.calibration for entry in entries)
    return f"{name} ({len(entries)} × {kinds}{f'; {fitted} calibration' * bool(fitted)})"


def model_error(use: ModelUse, records: Records) -> dict[str, Any]:
    """The factors between which the truth lies, their `basis`, and that in words."""
    scatter = math.hypot(*(half_width(records[name]) for name in use.records))
    least = math.log(use.assumed)
    ends = [abs(math.log(end)) for end in use.spread]
    known = [end + scatter if use.beyond_spread else math.hypot(end, scatter) for end in ends]
    differ = not math.isclose(*use.spread, rel_tol=1e-6)
    basis = "spread" if differ else "record" if use.records else "assumed" if least else "exact"
    found = ", ".join(_described(name, records[name]) for name in use.records)
    lacking = "The equations are exact here." if basis == "exact" else "There is no record."
    words = [
        f"Record: {found}." if found else lacking,
        f"The spread of published models: {use.published}." * differ,
        f"A factor of at least {use.assumed:.3g} is assumed." * (least > min(known)),
        use.remark,
    ]
    return {
        "group": use.group,
        "factors_95": [math.exp(-max(known[0], least)), math.exp(max(known[1], least))],
        "basis": basis,
        "evidence": " ".join(filter(None, words)),
    }
