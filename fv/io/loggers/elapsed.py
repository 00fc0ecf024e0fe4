"""A column of numbers as seconds, in the unit that its heading or its numbers show."""

import re
from collections.abc import Sequence

import numpy as np

from fv.core import notes
from fv.core.arrays import Array
from fv.core.constants import DAY
from fv.core.errors import InputError
from fv.core.warning_codes import WarningCode
from fv.io.loggers.log_file import LogColumn, Reading, Timing
from fv.io.loggers.time_names import DATE
from fv.io.loggers.unit_names import seconds_in
from fv.io.loggers.values import values_of

_EPOCHS = {12: ("ms", 1e-3), 15: ("µs", 1e-6), 18: ("ns", 1e-9)}  # by the power of ten, today


def usual_step(values: Array) -> float:
    """Of the first values, which may repeat."""
    steps = np.abs(np.diff(values[np.isfinite(values)][:1000]))
    return float(np.median(steps) or steps.mean()) if steps.size else 0.0


def _counts_days(first: float, step: float) -> bool:
    """A spreadsheet counts days from 1900, in steps that are whole seconds or very small."""
    tens, thousandths = step * DAY / 10, step * 1000
    whole = abs(tens - round(tens)) < 0.02 < abs(thousandths - round(thousandths))
    return 3e4 < first < 7e4 and 0 < step < 0.1 and (step < 1e-3 - 1e-9 or whole)


def _like_milliseconds(values: Array, step: float) -> bool:
    """Whole numbers at the steps that a microcontroller's delays give."""
    near = step >= 98 and abs(step / (1000 if step > 980 else 50) % 1 - 0.5) > 0.45
    whole = not (values[np.isfinite(values)][:100] % 1).any()
    return near and whole and step not in (300, 600, 900, 1200) and values[0] < 1e9


def from_elapsed(column: LogColumn, reading: Reading, *, named: bool = True) -> Timing:
    """A column that is not `named` as a time is only taken for one, and the user is told."""
    values, unit = values_of(column)
    key, values = column.title.key, np.where(np.abs(values) < 1e19, values, np.nan)
    words = re.findall(r"[A-Z]?[a-zµ]+|[A-Z]+", key)
    unit = unit.strip("-") or next((word for word in words[::-1] if seconds_in(word)), "")
    first, step = next(iter(values[np.isfinite(values)]), 0.0), usual_step(values)
    scale = 60.0 if unit == "m" else seconds_in(unit)
    if unit and not scale:
        raise InputError(f'column "{key}": "{unit}" is no unit of time. Use s, min or h.')
    if scale:
        return Timing(values * scale, f'column "{key}", in {unit}', [column])
    if _counts_days(first, step) or (DATE.search(key) and 3e4 < first < 7e4 and step < 1):
        return Timing(np.round(values * DAY, 3), f'column "{key}", in days from 1900', [column])
    unit, scale = _EPOCHS.get(int(np.log10(max(first, 1))), ("s", 1.0))
    remedy = f'If that is wrong, head it as "Time (min)", or set {reading.settings["interval"]}.'
    if _like_milliseconds(values, step) and named:
        notes.warn(
            WarningCode.TIME_UNIT_ASSUMED,
            f'Column "{key}" is read as seconds, but steps by {step:g}. {remedy}',
        )
    elif not named:
        unit, scale = ("ms", 1e-3) if _like_milliseconds(values, step) else (unit, scale)
        notes.warn(
            WarningCode.TIME_COLUMN_ASSUMED,
            f'Column "{key}" rises evenly, and is taken for the time in {unit}. {remedy}',
        )
    return Timing(values * scale, f'column "{key}", taken to be in {unit}', [column])


def warn_of_other_times(time: LogColumn, columns: Sequence[LogColumn]) -> None:
    """Tables that stand side by side may each have their own."""
    own = values_of(time)[0]
    for twin in columns:
        alike = (twin.title.stem, twin.title.unit) == (time.title.stem, time.title.unit)
        if alike and (np.abs(values_of(twin)[0] - own) > usual_step(own)).any():
            notes.warn(
                WarningCode.OTHER_TIME_COLUMN,
                f'Column "{twin.title.key}" holds other times, which are not used.',
            )
