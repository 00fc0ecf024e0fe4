"""The seconds of stamps that lie in one column or in several."""

import re
from collections.abc import Sequence

import numpy as np

from fv.core import notes
from fv.core.constants import DAY
from fv.core.warning_codes import WarningCode
from fv.io.clock import read_clock
from fv.io.loggers.log_file import LogColumn, Reading, Timing
from fv.io.loggers.time_names import DATE
from fv.io.loggers.unit_names import seconds_in
from fv.io.loggers.values import values_of

_FIELDS = ("year|yyyy|yr", "month|mon", "day|dd", "hour|hr|hh", "minute|min", "second|sec|ss")
_DAY, _HOUR = r"20\d\d[01]\d[0-3]\d", r"[0-2]\d[0-5]\d[0-5]\d"


def _digits(column: LogColumn, width: int) -> list[str]:
    return [f"{value:0{width}.0f}" for value in values_of(column)[0]]


def _stamped(
    stamps: list[str], used: list[LogColumn], columns: Sequence[LogColumn], reading: Reading
) -> Timing:
    """With what the column after them adds: AM or PM, or a part of the second."""
    last, after = used[-1], next(iter(columns[columns.index(used[-1]) + 1 :]), None)
    if after and after.holds == "words" and {*map(str.upper, after.head)} <= {"AM", "PM"}:
        stamps = list(map(" ".join, zip(stamps, after.plain.text(), strict=True)))
    said = " ".join([*last.title.aliases, last.title.unit]).lower()
    minutes = bool(re.search(r"(?<![h:\w])(?:mm?:ss?|min:s)", said))
    axis = read_clock(stamps, reading.dates, reading.settings["dates"], minutes_first=minutes)
    seconds, start = axis.seconds, stamps[int(np.isfinite(axis.seconds).argmax())]
    if axis.doubt:
        notes.warn(WarningCode.AMBIGUOUS_DATES, axis.doubt)
    if re.fullmatch(r"0?0:00", start) and not minutes and not re.search(r"hh?:m", said):
        notes.warn(
            WarningCode.TIME_UNIT_ASSUMED,
            f'Column "{last.title.key}" is read as hours and minutes. If it holds minutes and '
            'seconds, head it as "Time (mm:ss)".',
        )
    scale = after and seconds_in(after.title.key)
    if after and scale and scale <= 1 and after.holds == "numbers":
        part = values_of(after)[0] * scale
        # A few cells may be damaged, but a running count of milliseconds is no part of a second.
        if (sound := (part >= 0) & (part < 1)).mean() > 0.9 and (seconds % 1 > 0).mean() < 0.2:
            seconds, used = np.where(sound, seconds + part, np.nan), [*used, after]
    names = " and ".join(f'"{column.title.key}"' for column in used)
    order = f", {axis.order.replace('-', ' ')}" if axis.order else ""
    return Timing(seconds, f"stamps in {names}{order}", used, start)


def _joined(date: LogColumn, times: list[str]) -> list[str]:
    """A date may be written only where it changes."""
    stamps, day = [], ""
    for own, time in zip(date.plain.text(), times, strict=True):
        day = own.removesuffix(" 00:00:00") or day
        stamps.append(f"{day} {time}" if time else "")
    return stamps


def from_fields(columns: Sequence[LogColumn], reading: Reading) -> Timing | None:
    """Columns of hours, minutes and seconds, perhaps after those of the date."""
    year, month, day, hour, minute, second = (
        next((c for c in columns if re.fullmatch(f"(?i)(?:{names})s?", c.title.key)), None)
        for names in _FIELDS
    )
    if not (hour and minute) or (values_of(minute)[0] % 1 > 0).any():
        return None
    times = zip(*(_digits(column, 2) for column in (hour, minute)), strict=True)
    stamps = list(map(":".join, times))
    used = [hour, minute]
    if second:
        parts = zip(stamps, values_of(second)[0], strict=True)
        stamps, used = [f"{time}:{own:06.3f}" for time, own in parts], [*used, second]
    if year and month and day:
        dates = zip(_digits(year, 2), _digits(month, 2), _digits(day, 2), stamps, strict=True)
        stamps = [f"{'20' * (len(y) == 2)}{y}-{m}-{d} {time}" for y, m, d, time in dates]
        used = [year, month, day, *used]
    elif date := next((column for column in columns if column.holds == "date"), None):
        stamps, used = _joined(date, stamps), [date, *used]
    return _stamped(stamps, used, columns, reading)


def from_digits(time: LogColumn, columns: Sequence[LogColumn], reading: Reading) -> Timing | None:
    """Stamps that are numbers: 20240419 and 143737, or a spreadsheet's day and time."""
    if all(re.fullmatch(_DAY + _HOUR, cell) for cell in time.head):
        return _stamped(time.plain.text(), [time], columns, reading)
    date = next((c for c in columns if c is not time and DATE.fullmatch(c.title.key)), None)
    if date is None or time.title.unit or not date.head:
        return None
    hours = all(re.fullmatch(_HOUR, cell.zfill(6)) for cell in time.head) and len(time.head[0]) > 4
    if hours and re.fullmatch(_DAY, date.head[0]):
        return _stamped(_joined(date, _digits(time, 6)), [date, time], columns, reading)
    if re.fullmatch(r"[3-6]\d{4}", date.head[0]) and not (values_of(time)[0] >= 1).any():
        seconds = np.round((values_of(date)[0] + values_of(time)[0]) * DAY, 3)
        return Timing(seconds, f'"{date.title.key}" and "{time.title.key}", in days', [date, time])
    return None


def from_stamps(time: LogColumn, columns: Sequence[LogColumn], reading: Reading) -> Timing:
    """With the date from another column, if this one has none."""

    def is_date(column: LogColumn) -> bool:
        if column.holds == "date time":
            return all(cell.endswith(" 00:00:00") for cell in column.head[:3])
        return column.holds == "date"

    if is_date(time):
        time = next((column for column in columns if column.holds == "time"), time)
    date = next((column for column in columns if column is not time and is_date(column)), None)
    if date and time.holds != "date time":
        return _stamped(_joined(date, time.plain.text()), [date, time], columns, reading)
    return _stamped(time.plain.text(), [time], columns, reading)
