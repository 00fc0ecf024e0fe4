"""Lists the kinds of case. Each is a folder of `fv.devices`, imported when a case names it."""

import importlib
from typing import Any, Literal

from fv.case.base import Case

KINDS = {
    "pipe": "fv.devices.pipe",
    "thermosyphon": "fv.devices.thermosyphon",
    "thermosyphon-bank": "fv.devices.bank",
    "heat-pipe": "fv.devices.heat_pipe",
    "loop-thermosyphon": "fv.devices.loop",
    "flat-loop": "fv.devices.flat_loop",
    "circuit": "fv.devices.circuit",
}


def module_of(kind: str, name: Literal["schema", "unused_keys", "build"]) -> Any:
    """Import one module of a kind's folder. `fv.devices` says what each module provides."""
    return importlib.import_module(f"{KINDS[kind]}.{name}")


def schema_of(kind: str) -> type[Case]:
    """Return the class that validates one kind of case."""
    return module_of(kind, "schema").CASE
