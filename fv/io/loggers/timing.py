"""Finds the time of each scan among a log's columns, by their names and by what they hold."""

import re
from collections.abc import Sequence

import numpy as np

from fv.io.loggers.elapsed import from_elapsed, usual_step, warn_of_other_times
from fv.io.loggers.headings import THERMOMETER
from fv.io.loggers.log_file import LogColumn, Reading, Timing
from fv.io.loggers.stamps import from_digits, from_fields, from_stamps
from fv.io.loggers.time_names import CLOCK, COUNTER, TIMELY
from fv.io.loggers.unit_names import is_unit, seconds_in
from fv.io.loggers.values import values_of


def _rises(column: LogColumn) -> bool:
    values = values_of(column)[0]
    steps = np.diff(values[np.isfinite(values)])
    return bool(steps.size and (steps > 0).mean() > 0.75)


def _is_named(column: LogColumn) -> bool:
    """Whether its name says that it is the time, beyond doubt."""
    name, key, unit = column.plain.key, column.title.key, column.title.unit
    short = re.fullmatch(r"t[ _](?:s|ms|min|h)", key) or (name == "t" and seconds_in(unit))
    return bool(CLOCK.fullmatch(name) or short)


def is_clock(column: LogColumn) -> bool:
    """Whether a column tells the time in any way, and so is no channel."""
    key, unit = column.title.key, column.title.unit
    if _is_named(column) or key.casefold() == "date":
        return True
    if (kind := column.holds) != "numbers":
        return kind != "words"
    unit = unit if column.is_numeric else values_of(column)[1]
    # A bare "s", "h" or "d" may be any quantity.
    by_name = TIMELY.search(key) or (len(key) > 1 and seconds_in(key))
    by_unit = seconds_in(unit) and (by_name or not THERMOMETER.search(key))  # T1 (min) is none.
    timely = by_unit if is_unit(unit) else by_name
    return bool(timely) and _rises(column)


def _is_unnamed_time(column: LogColumn) -> bool:
    """A first column with no heading that rises evenly, as no warm-up does."""
    if column.title.unit or not re.fullmatch(r"col[12]", column.title.key) or not _rises(column):
        return False
    values = values_of(column)[0]
    step, first = usual_step(values), values[np.isfinite(values)][0]
    even = (np.abs(np.diff(values) - step) < 0.25 * step).mean() > 0.75
    return bool(even and (abs(first) <= 20 * step or step >= 0.5 or first > 1e4))


def is_counter(column: LogColumn) -> bool:
    """Whether it holds whole numbers that rise by one."""
    if column.title.unit or column.holds != "numbers" or not all(map(str.isdigit, column.head[:3])):
        return False
    values = values_of(column)[0]
    steps = np.abs(np.diff(values[np.isfinite(values)]))
    likely = COUNTER.fullmatch(column.title.key) or values[0] <= 1
    return bool((likely or steps.size > 5) and (steps == 1).sum() >= 0.75 * steps.size)


def _is_empty(column: LogColumn) -> bool:
    if column.is_numeric:
        return bool(np.isnan(column.cells.to_numpy()[:1000]).all())
    return not column.head


def _from_numbers(time: LogColumn, columns: Sequence[LogColumn], reading: Reading) -> Timing:
    warn_of_other_times(time, columns)
    return from_digits(time, columns, reading) or from_elapsed(time, reading)


def time_columns(columns: Sequence[LogColumn], reading: Reading) -> Timing | None:
    """From the first of these: a column named as the time, stamps, and other rising times."""
    filled = [column for column in columns if not _is_empty(column)]
    named = [column for column in filled if _is_named(column)]
    stamps = [column for column in filled if column.holds not in ("numbers", "words")]
    if not any("time" in c.holds for c in stamps) and (fields := from_fields(filled, reading)):
        return fields
    if named and named[0].holds == "numbers":
        return _from_numbers(named[0], filled, reading)
    if times := [c for c in (*named, *stamps) if c in stamps and "time" in c.holds] + named[:1]:
        return from_stamps(times[0], filled, reading)
    if rising := next((c for c in filled if c not in stamps and is_clock(c) and _rises(c)), None):
        return _from_numbers(rising, filled, reading)
    if stamps:
        return from_stamps(stamps[0], filled, reading)
    # T_s may be a surface's temperature, and is the time only in the place of one.
    if filled and re.fullmatch(r"t_(?:s|ms|min|h)", filled[0].plain.key) and _rises(filled[0]):
        return from_elapsed(filled[0], reading)
    unnamed = [column for column in filled[:2] if not is_counter(column)][:1]
    if unnamed and len(filled) > 1 and _is_unnamed_time(unnamed[0]):
        return from_elapsed(unnamed[0], reading, named=False)
    return None
