"""What every format's reader takes, and what it gives."""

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
from fv.io.cells import MARK, Kind, kind_of, number_and_unit
from fv.io.columns import Column, as_text, is_missing
from fv.io.loggers.headings import Title
from fv.io.table import DECIMAL_SETTING
from fv.io.timestamps import stamp_parts
from fv.io.unit_names import SCALES, is_unit, seconds_in, spelt, temperature_unit, without_ac_dc

_HEAD = 60
_CASE_SETTINGS = {
    "decimal": DECIMAL_SETTING,
    "dates": 'dates = "day-first", "month-first" or "year-first" under [files] in the case',
    "interval": "log.interval",
}


@dataclass(frozen=True)
class Reading:
    """What a file may not tell, and in `settings` how the user gives each."""

    decimal: str | None = None
    encoding: str | None = None
    dates: str | None = None
    interval: float | None = None
    units: Mapping[str, str] = field(default_factory=dict)  # by channel, in place of the file's
    usual_units: Mapping[str, str] = field(default_factory=dict)  # where the file has none
    settings: Mapping[str, str] = field(default_factory=lambda: _CASE_SETTINGS)


@dataclass(frozen=True, eq=False)
class LogColumn:
    """A column's cells by line number. A slow channel is `sampled` in some scans alone."""

    title: Title
    cells: Any
    decimal: str = "."
    sampled: Any = None

    @property
    def plain(self) -> Column:
        """As a column of any table."""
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
            " ".join(sorted(stamp_parts(cell))) if own is Kind.STAMP else "numbers"
            for cell in self.head
            if (own := kind_of(cell)) in (Kind.STAMP, Kind.READING)
        )
        if kinds["date time"] > kinds["date"] / 3:  # A spreadsheet drops the time at midnight.
            kinds["date time"] += kinds.pop("date", 0)
        kind, count = next(iter(kinds.most_common(1)), ("words", 0))
        return kind if 3 * count >= len(self.head) else "words"


@dataclass(frozen=True)
class Omission:
    """Rows that are left out for one cause."""

    cause: str
    count: int
    first_line: int


def omitted(cause: str, lines: Sequence[int]) -> list[Omission]:
    """The omission of these lines, if there are any."""
    return [Omission(cause, len(lines), int(min(lines)))] if len(lines) else []


def cut_off(line: int | None) -> list[Omission]:
    """The omission of a last line that was cut short, if there is one, with its warning."""
    if line:
        notes.warn(WarningCode.FILE_CUT_OFF, "The last line is cut off, and is dropped.")
    return omitted("cut off", [line] if line else [])


@dataclass(frozen=True)
class LogFile:
    """The columns of a log, and what its header says."""

    layout: str
    form: str  # how it is written, for a person who checks the reading
    columns: list[LogColumn]
    omissions: list[Omission] = field(default_factory=list)
    start: str | None = None
    interval: float | None = None
    # Where the format itself fixes the time of each scan: the seconds, and what they are from.
    clock: tuple[Array, str] | None = None


@dataclass(frozen=True)
class Timing:
    """The seconds of each row, NaN where it has none; what they are from; and the first stamp."""

    seconds: Array
    source: str
    used: Sequence[LogColumn] = ()
    start: str | None = None


def _conversion(unit: str, target: str) -> tuple[float, float]:
    """The scale and the offset, or NaN if a meter was turned to another quantity."""
    if unit in (target, ""):
        return 1.0, 0.0
    if unit in SCALES and target in SCALES:
        (scale, offset), (to_scale, to_offset) = SCALES[unit], SCALES[target]
        return scale / to_scale, (offset - to_offset) / to_scale
    if (size := seconds_in(unit)) and (to_size := seconds_in(target)):
        return size / to_size, 0.0
    if is_unit(unit) and is_unit(target) and not {unit, target} & SCALES.keys():
        try:
            return units.conversion(without_ac_dc(unit), without_ac_dc(target))
        except InputError:
            pass
    return np.nan, 0.0


def _in_one_unit(values: Array, own: list[str], counts: Array, target: str) -> tuple[Array, str]:
    """`own` is the unit of each value. Without a `target`, that is the unit of the most."""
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
    """The numbers and their unit. An overload is infinite, and any other cell is NaN."""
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
            numbers[index], own[index] = parts[0], spelt(parts[1])
        marked[index] = bool(MARK.fullmatch(text))
    unit = column.title.unit
    if numbers:
        bare = Column("", None, pd.Series(list(numbers.values()), dtype=object), column.decimal)
        values[list(numbers)] = bare.readings()
        values, unit = _in_one_unit(values, own, np.bincount(codes + 1)[1:].astype(float), unit)
    values[marked] = np.inf
    return np.append(values, np.nan)[codes], unit


def _unit_in(cell: str) -> str:
    """A handheld meter writes its probe before the unit, as in "T1 KTemp C"."""
    cell = cell.strip()
    return spelt(cell) if is_unit(cell) else temperature_unit(re.split("[ _]", cell)[-1]) or cell


def holds_units(column: LogColumn) -> bool:
    """Whether its cells name the unit of the reading before them."""
    head = [] if column.is_numeric else column.head
    named = re.search(r"(?i)unit|einheit|^col\d+$", column.title.key)
    return bool(named) and 2 * sum(is_unit(_unit_in(cell)) for cell in head) > len(head)


def with_units(values: Array, column: LogColumn) -> tuple[Array, str]:
    """In the commonest of the units in this column."""
    codes, found = column.cells.factorize()
    names = [*(_unit_in(str(cell)) for cell in found), ""]
    own = [names[code] for code in codes]
    converted, unit = _in_one_unit(values, own, np.ones(values.size), "")
    return np.where(np.isinf(values), values, converted), unit


def is_remark(column: LogColumn) -> bool:
    """Whether a column with no number holds words, and not a dead sensor's marks."""
    head = column.head
    marks = [cell for cell in head if MARK.fullmatch(cell) or cell.lower() == "nan"]
    return not marks or not all(cell in marks or is_missing(cell) for cell in head)
