"""Defines the options and the result that all log formats share, and reads a column's numbers."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fv.core import notes
from fv.core.arrays import Array
from fv.core.errors import InputError
from fv.core.warning_codes import WarningCode
from fv.io import units
from fv.io.cells import OVERLOAD_TEXT, CellKind, kind_of, number_and_unit
from fv.io.columns import Column, as_text, is_missing
from fv.io.loggers.headings import Title
from fv.io.table import DECIMAL_SETTING
from fv.io.timestamps import stamp_parts
from fv.io.unit_names import (
    TEMPERATURE_SCALES,
    canonical_unit,
    is_unit,
    seconds_in,
    temperature_unit,
    without_ac_dc,
)

_HEAD = 60
_CASE_SETTINGS = {
    "decimal": DECIMAL_SETTING,
    "dates": 'dates = "day-first", "month-first" or "year-first" under [files] in the case',
    "interval": "log.interval",
}


@dataclass(frozen=True)
class LogOptions:
    """What the user says about a log, where the file may not tell.

    `settings` holds the words that tell the user how to give each option, for use in messages.
    """

    decimal: str | None = None
    encoding: str | None = None
    dates: str | None = None
    interval: float | None = None
    units: Mapping[str, str] = field(default_factory=dict)  # These override the file's units.
    usual_units: Mapping[str, str] = field(default_factory=dict)  # These fill in missing units.
    settings: Mapping[str, str] = field(default_factory=lambda: _CASE_SETTINGS)


@dataclass(frozen=True, eq=False)
class LogColumn:
    """A column's cells by line number. `sampled` masks the scans of a slow channel."""

    title: Title
    cells: Any
    decimal: str = "."
    sampled: Any = None

    @property
    def plain(self) -> Column:
        """The same cells as a column of a plain table."""
        return Column(self.title.key, self.title.unit or None, self.cells, self.decimal)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether pandas has read all its cells as numbers."""
        return self.cells.dtype.kind in "fiu"

    @cached_property
    def head(self) -> list[str]:
        """The first filled cells, as text."""
        cells = self.cells.iloc[: 4 * _HEAD].dropna()
        cells = self.cells.dropna() if cells.size < min(_HEAD, self.cells.size) else cells
        return list(filter(None, map(as_text, cells.iloc[:_HEAD].tolist())))

    @cached_property
    def holds(self) -> str:
        """What its first cells mostly are: "numbers", "date", "time", "date time" or "words"."""
        if self.is_numeric:
            return "numbers"
        kinds = Counter(
            " ".join(sorted(stamp_parts(cell))) if own is CellKind.STAMP else "numbers"
            for cell in self.head
            if (own := kind_of(cell)) in (CellKind.STAMP, CellKind.READING)
        )
        if kinds["date time"] > kinds["date"] / 3:  # A spreadsheet drops the time at midnight.
            kinds["date time"] += kinds.pop("date", 0)
        kind, count = next(iter(kinds.most_common(1)), ("words", 0))
        return kind if 3 * count >= len(self.head) else "words"


@dataclass(frozen=True)
class SkippedRows:
    """Rows that are left out for one cause."""

    cause: str
    count: int
    first_line: int


def skipped_for(cause: str, lines: Sequence[int]) -> list[SkippedRows]:
    """Return a record of these skipped lines, or no record if there are none."""
    return [SkippedRows(cause, len(lines), int(min(lines)))] if len(lines) else []


def skipped_cut_line(line: int | None) -> list[SkippedRows]:
    """Warn of a last line that was cut short, if there is one, and return its record."""
    if line:
        notes.warn(WarningCode.FILE_CUT_OFF, "The last line is cut off, and is dropped.")
    return skipped_for("cut off", [line] if line else [])


@dataclass(frozen=True)
class LogFile:
    """The columns of a log, and what its header says of the start and the interval."""

    layout: str
    form: str  # How the file is written, for a person who checks how it was read.
    columns: list[LogColumn]
    skipped_rows: list[SkippedRows] = field(default_factory=list)
    start: str | None = None
    interval: float | None = None
    # If the format itself gives the time of each scan, these are the seconds and their source.
    clock: tuple[Array, str] | None = None


@dataclass(frozen=True)
class Timing:
    """Each row's time in seconds or NaN, the source of the times, and the first time stamp."""

    seconds: Array
    source: str
    used: Sequence[LogColumn] = ()
    start: str | None = None


def _conversion(unit: str, target: str) -> tuple[float, float]:
    """Return the scale and offset between two units. The scale is NaN if they differ in kind."""
    if unit in (target, ""):
        return 1.0, 0.0
    if unit in TEMPERATURE_SCALES and target in TEMPERATURE_SCALES:
        (scale, offset), (to_scale, to_offset) = (
            TEMPERATURE_SCALES[unit],
            TEMPERATURE_SCALES[target],
        )
        return scale / to_scale, (offset - to_offset) / to_scale
    if (size := seconds_in(unit)) and (to_size := seconds_in(target)):
        return size / to_size, 0.0
    if is_unit(unit) and is_unit(target) and not {unit, target} & TEMPERATURE_SCALES.keys():
        try:
            return units.conversion(without_ac_dc(unit), without_ac_dc(target))
        except InputError:
            pass
    return np.nan, 0.0


def _in_one_unit(values: Array, own: list[str], counts: Array, target: str) -> tuple[Array, str]:
    """Convert values from their `own` units to `target`, or else to the most common unit."""
    if not target:
        votes: Counter[str] = Counter()
        for unit, count in zip(own, counts * np.isfinite(values), strict=True):
            votes[unit] += count
        ranked = [unit for unit, count in votes.most_common() if count]
        agreed = len(ranked) == 1 and re.fullmatch(r"[^\W\d][\w/ ^·]*", ranked[0])
        target = ranked[0] if agreed or (ranked and is_unit(ranked[0])) else ""
    known = {unit: _conversion(unit, target) for unit in set(own)}
    scales, offsets = np.array([known[unit] for unit in own]).reshape(-1, 2).T
    return values * scales + offsets, target


def values_of(column: LogColumn) -> tuple[Array, str]:
    """Return a column's numbers and their unit. An overload is infinite, and other text is NaN."""
    import pandas as pd

    if column.is_numeric:
        return column.plain.readings(), column.title.unit
    codes, found = column.cells.factorize()
    cells = pd.Series(found, dtype=object)
    values = np.array(replace(column.plain, cells=cells).readings())
    marked, own = np.zeros(values.size, bool), [""] * values.size
    numbers: dict[int, str] = {}
    for index in np.flatnonzero(np.isnan(values)).tolist():
        text = str(found[index]).strip()[:80]
        if parts := number_and_unit(text):
            numbers[index], own[index] = parts[0], canonical_unit(parts[1])
        marked[index] = bool(OVERLOAD_TEXT.fullmatch(text))
    unit = column.title.unit
    if numbers:
        bare = Column("", None, pd.Series(list(numbers.values()), dtype=object), column.decimal)
        values[list(numbers)] = bare.readings()
        values, unit = _in_one_unit(values, own, np.bincount(codes + 1)[1:].astype(float), unit)
    values[marked] = np.inf
    return np.append(values, np.nan)[codes], unit


def _unit_in(cell: str) -> str:
    """Return the unit in a cell. A handheld meter writes its probe first, as in "T1 KTemp C"."""
    cell = cell.strip()
    return (
        canonical_unit(cell)
        if is_unit(cell)
        else temperature_unit(re.split("[ _]", cell)[-1]) or cell
    )


def holds_units(column: LogColumn) -> bool:
    """Return whether a column's cells name the unit of a neighbouring column of readings."""
    head = [] if column.is_numeric else column.head
    named = re.search(r"(?i)unit|einheit|^col\d+$", column.title.key)
    return bool(named) and 2 * sum(is_unit(_unit_in(cell)) for cell in head) > len(head)


def with_units(values: Array, column: LogColumn) -> tuple[Array, str]:
    """Convert values to the most common of the units that this column gives for them."""
    codes, found = column.cells.factorize()
    names = [*(_unit_in(str(cell)) for cell in found), ""]
    own = [names[code] for code in codes]
    converted, unit = _in_one_unit(values, own, np.ones(values.size), "")
    return np.where(np.isinf(values), values, converted), unit


def is_remark(column: LogColumn) -> bool:
    """Return whether a column with no numbers holds words, and not a dead sensor's overloads."""
    head = column.head
    marks = [cell for cell in head if OVERLOAD_TEXT.fullmatch(cell) or cell.lower() == "nan"]
    return not marks or not all(cell in marks or is_missing(cell) for cell in head)
