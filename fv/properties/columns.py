"""Finds a property's column in a user's table, and converts it to SI."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fv.core.arrays import Array
from fv.core.errors import InputError
from fv.io.columns import Column, DataTable


def _with_suffix(table: DataTable, names: Sequence[str], *, product: bool) -> Column | None:
    """Return the column whose unit follows its name, as in conductivity_W_m_K, or None."""
    pattern = re.compile(rf"(?i)(?:{'|'.join(sorted(names, key=len, reverse=True))})_(.+)")
    for column in table.columns:
        match = pattern.fullmatch(column.name.replace(" ", "_"))
        if match and not column.key.endswith(("uncertainty", "ratio")):
            first, *rest = match[1].split("_")
            unit = (
                f"{first} {' '.join(rest)}"
                if product or not rest
                else f"{first}/({' '.join(rest)})"
            )
            return replace(column, unit=column.unit or unit.strip())
    return None


def property_column(table: DataTable, name: str, unit: str, *aliases: str) -> Array | None:
    """Return a column of positive numbers in SI, or None if the table lacks it.

    The column's unit is in brackets, or follows its name.
    """
    names = (name, *aliases)
    column = table.find(*names) or _with_suffix(table, names, product=unit == "Pa s")
    if column is None:
        return None
    values = column.numbers(unit)
    if name == "temperature" and column.unit is None and values.min() < 200:
        raise InputError(
            'the temperatures look like Celsius. Head them "temperature [degC]" or "[K]".'
        )
    if values.min() <= 0:
        raise InputError(f"row {table.rows[values.argmin()]}: {name} must be positive. Correct it.")
    return values
