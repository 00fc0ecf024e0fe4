"""A log's column as numbers in one unit."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from fv.core.arrays import Array
from fv.core.errors import InputError
from fv.io import units
from fv.io.columns import Column, is_missing
from fv.io.loggers.cells import MARK, number_and_unit
from fv.io.loggers.log_file import LogColumn
from fv.io.loggers.unit_names import SCALES, is_unit, seconds_in, spelt, temperature_unit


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
            return units.conversion(*(re.sub(r"(?i) ?(?:dc|ac)$", "", u) for u in (unit, target)))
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
