"""What every format's reader takes, and what it gives."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fv.core import notes
from fv.core.arrays import Array
from fv.core.warning_codes import WarningCode
from fv.io.clock import stamp_parts
from fv.io.columns import Column, as_text
from fv.io.loggers.cells import Kind, kind_of
from fv.io.loggers.headings import Title
from fv.io.table import DECIMAL_SETTING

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
