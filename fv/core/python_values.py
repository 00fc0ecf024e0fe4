"""Converts the values that programs hand over into forms that a case file could hold.

pint is never imported, because a quantity of any registry is recognised by its methods.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

# Their meaning depends on the key: a level or a difference; a fraction or a share of a value.
_KEPT_UNITS = {"degree_Celsius": "degC", "degree_Fahrenheit": "degF", "percent": "%"}
_PLAIN = frozenset({str, float, int, bool, type(None)})
_NUMERIC = frozenset({float, np.float64, np.ndarray})


def _has_unit(value: object) -> bool:
    """Return whether this is a pint quantity."""
    return hasattr(type(value), "to_base_units")


def _in_base_units(quantity: Any) -> Any:
    """Convert a quantity to SI base units, whatever system its registry prefers."""
    root = quantity.to_root_units()  # pint's root unit of mass is the gram.
    grams = root.dimensionality.get("[mass]", 0)
    return root.to(root.units * (type(root)(1, "kg/g").units ** grams)) if grams else root


def in_si(value: Any, *, difference: bool = False) -> Any:
    """Convert a pint quantity or a list to an SI number or array. A `difference` of 5 °C is 5 K."""
    if type(value) in _NUMERIC:
        return value
    if isinstance(value, list):
        return np.array([in_si(item, difference=difference) for item in value])
    if not _has_unit(value):
        return value
    if difference:
        value = value - type(value)(0, value.units)
    return _in_base_units(value).magnitude


def _as_text(quantity: Any) -> Any:
    if not (unit := _KEPT_UNITS.get(format(quantity.units, "D"))):
        quantity = _in_base_units(quantity)
        unit = format(quantity.units, "~C").replace("**", "^")

    def written(numbers: Any) -> Any:
        if isinstance(numbers, list):
            return [written(number) for number in numbers]
        return f"{numbers:.15g} {unit}".strip()

    return written(np.asarray(quantity.magnitude).tolist())


def as_plain_python(value: Any) -> Any:
    """Return a copy in which arrays are lists, and quantities and paths are text."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, Mapping):
        return {key: as_plain_python(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [as_plain_python(item) for item in value]
    if _has_unit(value):
        return _as_text(value)
    if isinstance(value, os.PathLike):  # Text names a file in the case's folder.
        return str(Path(value).resolve() if os.path.lexists(value) else Path(value))
    if isinstance(value, np.floating) and value.itemsize < 8:
        return float(str(value))  # 0.1 stays 0.1
    if hasattr(value, "__array__") and not callable(value):
        return as_plain_python(np.asarray(value).tolist())
    return value
