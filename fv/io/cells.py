"""Splits a line into cells, and tells from its text what a cell holds."""

import csv
import functools
import math
import re
from enum import Enum

from fv.io.columns import is_missing
from fv.io.numbers import NUMBER, normalize_number, to_number
from fv.io.timestamps import stamp_parts
from fv.io.unit_names import is_unit

COMMENT = ("#", "```")
_MOST_CELLS = 10000

OVERLOAD_TEXT = re.compile(
    r"(?i)[+-]? ?(?:over|under)(?: ?(?:load|flow|range))?"
    r"|[+-]?(?:ovld?|ovr|ovf|o\.?l\.?|inf(?:inity)?|∞)"
    r"|open(?: ?(?:tc|circuit))?|[+-]?burn[ -]?out|no ?(?:probe|sensor)|disconnected"
    r"|err(?:or)?|fault|[+*#]{3,}|[-_]{3,}(?:\.-+)?|--\.-+"
)
"""Loggers write these words for an overload or an open circuit."""

_AS_ONES = str.maketrans("0123456789", "1" * 10)

TIME_NAME = re.compile(
    r"(?:(?:date|elapsed|scan|scan_sweep)[_/]?)?time(?:_?stamp)?(?:_(?:s|ms|min|h))?"
    r"|elapsed(?:_(?:s|ms|min|h))?|seconds|zeit|tempo|temps|hora|uhrzeit"
)
"""A column of this name is the time, whatever it holds."""

TIME_WORD = re.compile(
    r"(?i)time|zeit|elapsed|epoch|unix|clock|duration|tiempo|tempo\b|tijd|heure|czas|millis|micros"
    r"|时间|時間|時刻|^(?-i:t)$|^x_value$|^(?:sec(?:ond)?|minute|hour|day)s?$"
    r"|^(?-i:t)[ _/]+(?:[mu]?s|min|h)$"
)
"""A column with this in its name is a time if its numbers rise."""

DATE_NAME = re.compile(r"(?i)date|data|datum|fecha|日期|日付")
SCAN_NAME = re.compile(r"#|(?:scan|sweep|sample)(?:_?(?:number|no\.?|#))?|index")
"""A column of this name holds the numbers by which a case may name the scans."""

COUNTER_NAME = re.compile(
    r"(?i)(?:no|nr|n[°º]?|num(?:ber)?|rec(?:ord)?|reading|row|place|point|step|count(?:er)?|id|idx|i)"
    r"\.?(?:[ _]?(?:number|no\.?|#))?"
)


class CellKind(Enum):
    """What a cell holds.

    A READING is a number, perhaps with its unit. A GAP stands in place of a reading, as "n/a" and
    "OVER" do. A STAMP is a date, a time, or both.
    """

    EMPTY = 0
    WORDS = 1
    GAP = 2
    READING = 3
    STAMP = 4


VALUE_KINDS = (CellKind.GAP, CellKind.READING, CellKind.STAMP)


def number_and_unit(cell: str) -> tuple[str, str] | None:
    """Split a cell such as "20.1 °C" in two, or return None if it starts with no number."""
    cell = normalize_number(cell)
    number = NUMBER.match(cell)
    return (number[0], cell[number.end() :].strip()) if number else None


@functools.lru_cache(maxsize=8192)
def _kind_of_form(form: str) -> CellKind:
    """Return the kind of a cell whose digits are all made 1, so that many cells share a result."""
    if not form:
        return CellKind.EMPTY
    if is_missing(form) or OVERLOAD_TEXT.fullmatch(form):
        return CellKind.GAP
    number, unit = number_and_unit(form) or ("", "")
    valid = not number.endswith(",") and any(not math.isnan(to_number(number, g)) for g in ",.")
    if valid and not unit:
        return CellKind.READING
    if stamp_parts(form):
        return CellKind.STAMP
    return CellKind.READING if valid and is_unit(unit.replace("H1O", "H2O")) else CellKind.WORDS


@functools.lru_cache(maxsize=4096)
def kind_of(cell: str) -> CellKind:
    """Return what a cell holds. The cell must have no spaces around it."""
    return _kind_of_form(cell[:80].translate(_AS_ONES))


def is_time_heading(cell: str) -> bool:
    """Return whether a cell is the heading of a time, a date or a scan number."""
    name = re.split(r" ?[\[(,]", cell[:80])[0]
    return bool(
        TIME_WORD.search(name) or DATE_NAME.fullmatch(name) or SCAN_NAME.fullmatch(name.casefold())
    )


def is_bare_time_heading(cell: str) -> bool:
    """Return whether a cell is just a word such as "Time" or "Scan", perhaps with its unit."""
    return bool(re.fullmatch(r"(?i)(?:scan|time|timestamp|date|elapsed|t)(?:\s*[\[(].*)?", cell))


def split_line(line: str, delimiter: str) -> list[str]:
    """Return the cells of a line, up to its last filled one. A comment line has no cells."""
    if line.lstrip('" ').startswith(COMMENT) and not re.match(r'"?# ?"? ?[,;\t][^,;\t]', line):
        return []
    try:
        line = line.replace("\t", " ") if delimiter == " " else line
        reader = csv.reader([line], delimiter=delimiter, skipinitialspace=delimiter != "\t")
        cells = list(map(str.strip, next(reader, [])[:_MOST_CELLS]))
    except csv.Error:
        return []
    while cells and not cells[-1]:
        cells.pop()
    return cells
