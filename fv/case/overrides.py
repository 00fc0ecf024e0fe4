"""Changes a case by dotted keys, before it is validated."""

import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from fv.case import size_limits
from fv.case.deviations import by_dotted_key
from fv.core.errors import InputError, located
from fv.core.python_values import as_plain_python

# Within a group, setting a key of one choice removes the keys of the others from the file's table.
_ALTERNATIVES = (
    ({"mass_flow"}, {"volume_flow"}, {"mass_flux"}, {"velocity"}, {"reynolds"}),
    ({"viscosity"}, {"kinematic_viscosity"}, {"rheology"}),
    ({"volume_fraction"}, {"mass_fraction"}),
    ({"name", "fluid"}, {"table", "critical_pressure"}),
    ({"outer_diameter"}, {"wall_thickness"}),
    ({"fill_ratio"}, {"volume"}),
    (
        {"power"},
        {"heat_flux"},
        {"temperature"},
        {"coefficient", "ambient", "fins", "air_velocity", "emissivity"},
        {"jacket"},
        {"phase_change"},
        {"other_end"},
    ),
)
_TABLES_WITHOUT_ALTERNATIVES = ("probes", "room", "uncertainty")
DOTTED = ("probes.", "uncertainty.")
"""The prefixes of the tables whose own keys may hold dots."""


def parse_value(text: str) -> Any:
    """Read a value from the command line: as TOML if it is valid TOML, or else as text."""
    size_limits.check_dotted_keys(text)
    try:
        document = tomllib.loads(f"value = {text}")
    except RecursionError:
        raise InputError(size_limits.TOO_DEEP) from None
    except ValueError:
        try:
            return float(text)  # such as .5
        except ValueError:
            return text.strip()
    return document["value"] if len(document) == 1 else text


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Return the keys and values of KEY=VALUE arguments."""
    changes = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals or not key.strip():
            raise InputError(f'--set {setting}: write KEY=VALUE, as in --set "tube.length=2 m".')
        with located(f"--set {key:.60}"):
            changes[key.strip()] = parse_value(value)
    return changes


def index_of(entries: list[Any], name: str) -> int | None:
    """Return the index of the entry with this name, such as a zone. A number is never a name."""
    for index, entry in enumerate(entries if not name.isdigit() else ()):
        named = entry.get("name") if isinstance(entry, dict) else None
        if str(named or f"zone{index}").casefold() == name.casefold():
            return index
    return None


def _slot(parent: Any, part: str) -> Any:
    """Return the index or key of `part` in the parent. The next index of a list adds an entry."""
    if isinstance(parent, list):
        if (index := index_of(parent, part)) is not None:
            return index
        if not (part.isascii() and part.isdigit() and len(part) < 9) or int(part) > len(parent):
            raise InputError(
                f'"{part}" is not among the {len(parent)} entries. Count them from 0, or name one.'
            )
        if int(part) == len(parent):
            parent.append({})
        return int(part)
    if isinstance(parent, str) and part.isdigit():
        raise InputError(
            f'"{part}" is looked for in "{parent:.40}", which is not a list. To change one entry, '
            "write the rows in the case."
        )
    if not isinstance(parent, dict):
        raise InputError(f'"{part}" is looked for in a value that is not a table. Shorten the key.')
    return part if part in parent else next((k for k in parent if k.lower() == part.lower()), part)


def _set(document: dict[str, Any], key: str, value: Any, kept: set[str]) -> None:
    parts = key.split(".")
    if key.startswith(DOTTED):
        parts = key.split(".", 1)
    if parts[0] == "uncertainty" and parts[1:]:
        table, parts[1] = _slot(document, parts[0]), parts[1].strip("\"'").lower()
        if isinstance(document.get(table), dict):
            document[table] = by_dotted_key(document[table])
    parent: Any = document
    for depth, part in enumerate(parts):
        slot = _slot(parent, part)
        if (
            isinstance(parent, dict)
            and value is not None
            and parts[0] not in _TABLES_WITHOUT_ALTERNATIVES
        ):
            for group in _ALTERNATIVES:
                if any(part in choice for choice in group):
                    for rival in set().union(*(choice for choice in group if part not in choice)):
                        if ".".join([*parts[:depth], rival]) not in kept:
                            parent.pop(_slot(parent, rival), None)
        if depth == len(parts) - 1:
            break
        if isinstance(parent, dict) and slot not in parent:
            if value is None:
                return
            parent[slot] = (
                [] if parts[depth + 1] == "0" and part in ("zone", "layer", "blend") else {}
            )
        if isinstance(parent[slot], str) and part in ("material", "fluid"):
            parent[slot] = {"name": parent[slot]}
        parent = parent[slot]
    parent[slot] = as_plain_python(value)
    if value is None:
        del parent[slot]


def apply(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy of a document with each dotted key set. None removes a key."""
    size_limits.check_nesting(document)
    changed, kept = as_plain_python(document), set(changes)
    for key, value in changes.items():
        size_limits.check_nesting(value, tuple(key.split(".")))
        with located(key):
            _set(changed, key, value, kept)
    return changed
