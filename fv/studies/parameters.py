"""The keys of a case that a study turns continuously."""

import math
from collections.abc import Mapping
from typing import Any

from fv.case.base import Case
from fv.case.loading import change, setting
from fv.case.table import values_of
from fv.core.dotted_keys import leaves
from fv.core.errors import InputError, suggestion
from fv.models.table import BY_FLUID, find

_NO_INPUTS = ("mesh.", "solver.", "uncertainty.", "estimate.", "log.", "files.")


def present(resolved: Case, key: str) -> tuple[Any, str]:
    """A key's value and unit. Under "auto", a key of Rohsenow's has its own default."""
    owner, _, name = key.lower().rpartition(".")
    own = find("boiling", "rohsenow").keys.get(name)
    found = setting(resolved, key)
    if own and found[0] is None and setting(resolved, f"{owner}.model")[0] == BY_FLUID:
        return own.default, own.unit
    return found


def number_at(resolved: Case, key: str) -> tuple[float, str]:
    """The same. Raises InputError unless it is a number that can change by any amount."""
    value, unit = present(resolved, key)
    if key.lower().startswith(_NO_INPUTS):
        raise InputError("is no input to the physics. Name a key that is.")
    if isinstance(value, float) and not key.lower().endswith("wick.layers"):
        return value, unit
    if value is None:
        numbers = [name for name, each in leaves(values_of(resolved)) if isinstance(each, float)]
        numbers = [name for name in numbers if not name.startswith(_NO_INPUTS)]
        raise InputError(f"the case has no such number. {suggestion(key, numbers)}")
    if isinstance(value, int | float) and not isinstance(value, bool):
        raise InputError("is a count, which has no values in between. Sweep it instead.")
    what = "a table" if isinstance(value, list | dict) else f'"{str(value).lower()[:40]}"'
    raise InputError(f"is {what}, and not a number. Name a key that holds one.")


def written(value: float, unit: str) -> float | str:
    """A number in SI, as a case takes it."""
    return f"{float(value)!r} {unit}" if unit else float(value)


def turned(case: Case, values: Mapping[str, tuple[float, str]]) -> Case:
    """With each key at its number and unit.

    If the tube's length changes, what ran to its end still does, and probes beyond it are dropped.
    """
    changes: dict[str, Any] = {key: written(*value) for key, value in values.items()}
    length = next((v[0] for key, v in values.items() if key.lower() == "tube.length"), None)
    if length is None or not (before := setting(case, "tube.length")[0]):
        return change(case, changes)
    following: dict[str, Any] = {}
    for key, value in leaves(values_of(case)):
        if key.startswith("probes.") and value > length * (1 + 1e-9):
            following[key] = None
        elif key.startswith(("zone.", "condenser.")) and key.endswith(".to"):
            following |= {key: None} if math.isclose(value, before, rel_tol=1e-9) else {}
    return change(case, following | changes)


def cause(case: Case, error: object) -> str:
    """Why a point has failed, in one line."""
    return " ".join(str(error).removeprefix(f"{case.source}: ").split())
