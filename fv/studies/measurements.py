"""Steady measurements of a rig: a row for each run.

A column named as a case key holds a setting of the run. One named as a summary key holds what
was measured, and "KEY uncertainty" its uncertainty. A row with a `flag` is shown but not fitted.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fv.case.base import Case
from fv.core.arrays import Array
from fv.core.errors import InputError, located
from fv.io.columns import Column, is_missing
from fv.io.numbers import NUMBER
from fv.io.table import read_table
from fv.results.keys import NAMED, is_absolute, is_temperature, spelt, unit_of

FILE_NAME = "measurements.csv"
_UNCERTAINTY = "_uncertainty"
_REMARKS = ("label", "flag", "note", "notes", "comment", "remarks", "source", "date")


@dataclass(frozen=True)
class Run:
    """One row: its settings as changes to the case, and its figures in SI by summary key."""

    label: str
    changes: dict[str, Any]
    measured: dict[str, float]
    uncertainty: dict[str, float]
    flag: str


def _setting(value: float, text: str, unit: str | None) -> Any:
    """A cell as a case file would hold it, or None if it is empty."""
    if np.isnan(value):
        return None if is_missing(text) else {"true": True, "false": False}.get(text.lower(), text)
    if unit:
        return f"{value!r} {unit}"
    return int(value) if value.is_integer() else value


def _settings(column: Column) -> list[Any]:
    cells = list(zip(column.readings().tolist(), column.text(), strict=True))
    for line, (value, text) in zip(column.cells.index, cells, strict=True):
        if column.unit and np.isnan(value) and not (is_missing(text) or NUMBER.match(text)):
            raise InputError(
                f'row {line}: column "{column.name}" holds "{text[:40]}". Give a number.'
            )
    return [_setting(value, text, column.unit) for value, text in cells]


def _holds_numbers(column: Column) -> bool:
    """A column of words is a remark. An empty one may be a figure that nobody measured."""
    filled = [text for text in column.text() if not is_missing(text)]
    return not filled or bool(column.unit) or any(NUMBER.match(text) for text in filled)


def _figure_key(name: str, case: Case) -> str:
    """A summary key typed in any letter case, spelt as the summary spells it."""
    parts = name.strip().split(".")
    key = [spelt(part) for part in parts]
    if key[0] in NAMED and key[2:]:
        name = ".".join(parts[1:-1])
        known = (
            getattr(case, "probes", {}) if key[0] == "probes" else getattr(case, "zones", key[1:2])
        )
        alike = (other for other in known if other.casefold() == name.casefold())
        key[1:-1] = [name if name in known else next(alike, name)]
    return ".".join(key)


def _is_setting(column: Column, case: Case) -> bool:
    """probes.NAME is a position, and probes.NAME.KEY a figure."""
    top, *rest = column.key.split(".")
    return top in type(case).model_fields and (top != "probes" or len(rest) == 1)


def _figures(columns: list[Column], case: Case) -> tuple[dict[str, Array], dict[str, Array]]:
    """What was measured, and its uncertainty, which may be given in per cent of it."""
    measured: dict[str, Array] = {}
    spreads: dict[str, Array] = {}
    for column in sorted(columns, key=lambda column: column.key.endswith(_UNCERTAINTY)):
        spread = column.key.endswith(_UNCERTAINTY)
        key = _figure_key(column.name[: -len(_UNCERTAINTY)] if spread else column.name, case)
        if key in (spreads if spread else measured):
            raise InputError(f'two columns are named "{column.name}". Rename one.')
        if not spread:
            measured[key] = column.numbers(unit_of(key), gaps=True, difference=not is_absolute(key))
        elif key not in measured:
            raise InputError(f'column "{column.name}" has no column "{key}" beside it. Add one.')
        elif column.unit == "%":
            spreads[key] = np.abs(column.numbers("", gaps=True) * measured[key])
        else:
            spreads[key] = np.abs(column.numbers(unit_of(key), gaps=True, difference=True))
        if is_temperature(key) and not column.unit and (measured[key] < 200).any() and not spread:
            raise InputError(
                f'column "{column.name}" looks like Celsius. Head it "{key} [degC]" or "[K]".'
            )
    if not measured:
        raise InputError(
            'no column is named as a summary key, such as "outlet_temperature_K". Add one.'
        )
    return measured, spreads


def read_runs(path: Path, case: Case) -> list[Run]:
    """The runs in a file of measurements."""
    with located(path):
        table = read_table(path, decimal=case.files.decimal, encoding=case.files.encoding)
        texts = {key: column.text() for key in _REMARKS if (column := table.find(key))}
        rest = [column for column in table.columns if column.key not in texts]
        settings = {
            column.key: _settings(table.column(column.key))
            for column in rest
            if _is_setting(column, case)
        }
        measured, spreads = _figures(
            [c for c in rest if c.key not in settings and _holds_numbers(c)], case
        )

    def row_of(figures: dict[str, Array], row: int) -> dict[str, float]:
        return {key: float(v[row]) for key, v in figures.items() if np.isfinite(v[row])}

    labels, flags = (texts.get(key, [""] * len(table.rows)) for key in ("label", "flag"))
    return [
        Run(
            labels[row] or f"row {line}",
            {key: values[row] for key, values in settings.items() if values[row] is not None},
            row_of(measured, row),
            row_of(spreads, row),
            "" if is_missing(flags[row]) else flags[row],
        )
        for row, line in enumerate(table.rows)
        if labels[row].casefold() not in ("total", "totals", "sum")
    ]


def runs_of(case: Case) -> list[Run]:
    """The runs in the measurements.csv beside a case, if it has one."""
    path = case.source.with_name(FILE_NAME) if case.source else None
    return read_runs(path, case) if path and path.exists() else []
