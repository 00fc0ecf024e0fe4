"""Keeps the record of known misses, and judges each check against it."""

import tomllib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import tomli_w

RECORD = Path(__file__).with_name("known_misses.toml")
ALLOWANCE = 0.01
"""A miss may grow by this fraction of its recorded size, as round-off differs between machines."""
UNEXPLAINED = "Not explained yet."
FAILING = ("MISSED", "GROWN")
_HEADING = """\
# The checks of `fv validate` that lie outside their bands, by group and cause. Each error is in its
# check's own measure. `python tests/validation/rewrite.py` writes them again, and keeps the causes.

"""

KnownMisses = dict[str, dict[str, Any]]
"""The `error` and the `cause` of a group's known misses, by the check's name."""


def read() -> dict[str, KnownMisses]:
    """Return the known misses of each group that has any."""
    return {
        key: {
            name: {"error": error, "cause": entry["cause"]}
            for entry in entries
            for name, error in entry["errors"].items()
        }
        for key, entries in tomllib.loads(RECORD.read_text(encoding="utf-8")).items()
    }


def verdict(check: Mapping[str, Any], known: Mapping[str, Any] | None) -> str:
    """Return "met", "now met" or "known miss", or else one of `FAILING`."""
    if not known:
        return "met" if check["passed"] else "MISSED"
    if check["passed"]:
        return "now met"
    ideal = 1 if check["measure"] == "factor" else 0
    grown = abs(check["error"] - ideal) > (1 + ALLOWANCE) * abs(known["error"] - ideal)
    return "GROWN" if grown else "known miss"


def write(groups: Iterable[Mapping[str, Any]]) -> None:
    """Write the present misses of these groups to the record. A new one is `UNEXPLAINED`."""
    parts = []
    for group in groups:
        causes: dict[str, dict[str, float]] = defaultdict(dict)
        for check in group["checks"]:
            if not check["passed"]:
                cause = check["known"]["cause"] if check["known"] else UNEXPLAINED
                causes[cause][check["name"]] = float(f"{check['error']:.5g}")
        for cause, errors in causes.items():
            parts.append(
                f"[[{group['key']}]]\n{tomli_w.dumps({'cause': cause})}"
                f"[{group['key']}.errors]\n{tomli_w.dumps(errors)}"
            )
    RECORD.write_text(_HEADING + "\n".join(parts), encoding="utf-8")
