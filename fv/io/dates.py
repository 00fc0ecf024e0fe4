"""From the dates of a log to days, in the order that the log's own steps show."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array
from fv.core.constants import DATE_ORDERS, DAY
from fv.core.errors import InputError

# In English, German, French, Spanish, Portuguese, Italian and Dutch. A "?" is any accented letter.
_MONTH_NAMES = (
    "jan ene gen",
    "feb fev f?v",
    "mar m?r mrz mrt maa",
    "apr abr avr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug ago ao?",
    "sep set",
    "oct okt out ott",
    "nov",
    "dec dez d?c dic",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_FIELD = re.compile(r"\d+|[a-z][a-z?]+")


@dataclass(frozen=True)
class Dating:
    """The number of each date, NaN if it is none; the order, if it matters; and any doubt."""

    days: Array
    order: str | None = None
    doubt: str | None = None


def _day_number(date: str, order: str) -> float:
    """A year of four digits that comes first, or a month's name, overrides the `order`."""
    parts = _FIELD.findall(date)
    parts = [date[:4], date[4:6], date[6:]] if len(parts) == 1 else parts
    if len(parts) != 3:
        return np.nan
    if not parts[0].isdigit():
        month, day, year = parts
    elif len(parts[0]) == 4 or (order == "year-first" and len(parts[0]) == 2):
        year, month, day = parts
    elif order == "year-first":
        return np.nan
    elif order == "month-first" and parts[1].isdigit():
        month, day, year = parts
    else:
        day, month, year = parts
    try:
        number = int(month) if month.isdigit() else MONTHS.get(month[:4]) or MONTHS[month[:3]]
        return datetime.date(int(year) + 2000 * (len(year) < 3), number, int(day)).toordinal()
    except (ValueError, KeyError):
        return np.nan


def _merit(days: Array, codes: NDArray[np.int_], times: Array) -> tuple[int, ...]:
    """How well an order fits, by tests of falling weight."""
    changes = np.flatnonzero(np.diff(codes))
    within, steps = np.delete(np.diff(times), changes), np.diff(times)[changes]
    steps = steps + DAY * (days[codes[changes + 1]] - days[codes[changes]])
    if within.size and (within <= 0).all() and within.any():  # The newest scan comes first.
        within, steps = -within, -steps
    usual = np.abs(steps) <= min(10 * np.abs(within).max(initial=-1.0), 2 * DAY)
    daily = not within.size and steps.size > 2 and np.abs(steps).max() < 15 * DAY
    return (
        int(usual.sum()),
        int(np.isfinite(days).sum()),
        -int((np.abs(steps) > 360 * DAY).sum()),
        -int((steps < 0).sum()) if within.size else 0,
        int(daily),
    )


def read_dates(
    dates: Sequence[str], codes: NDArray[np.int_], times: Array, order: str | None, setting: str
) -> Dating:
    """Of distinct `dates`, given each scan's index among them and its time of day."""
    known = {way: np.array([_day_number(date, way) for date in dates]) for way in DATE_ORDERS}
    valid = {way: np.isfinite(days) for way, days in known.items()}
    if all(np.array_equal(d, known["day-first"], equal_nan=True) for d in known.values()):
        return Dating(known["day-first"])
    if order:
        best = max(valid.values(), key=np.sum)
        if valid[order].sum() < best.sum():
            wrong = dates[int((best & ~valid[order]).argmax())]
            raise InputError(f'"{wrong}" is no {order} date. Correct {setting}.')
        return Dating(known[order], order)
    timed = np.isfinite(times) & (codes > 0)
    merits = {way: _merit(days, codes[timed], times[timed]) for way, days in known.items()}
    first, *rivals = (way for way in DATE_ORDERS if merits[way] == max(merits.values()))
    days = known[first]
    for rival in rivals:
        if np.unique((known[rival] - days)[valid[first]]).size > 1:
            date = dates[int(((known[rival] != days) & valid[first]).argmax())]
            fields = " or the ".join(way.removesuffix("-first") for way in (first, rival))
            raise InputError(
                f'the dates are ambiguous: "{date}" may have the {fields} first. Set {setting}.'
            )
    if "month-first" in rivals and (differs := np.abs(known["month-first"] - days) > 0).any():
        doubt = (
            f'The date "{dates[int(differs.argmax())]}" may have the day or the month first. '
            f"No figure depends on it; to say which, set {setting}."
        )
        return Dating(days, None, doubt)
    return Dating(days, None if rivals else first)
