"""What a cell of a log holds, by its looks."""

import csv
import functools
import math
import re
from enum import Enum

from fv.io.columns import is_missing
from fv.io.numbers import NUMBER, tidy, to_number
from fv.io.timestamps import stamp_parts
from fv.io.unit_names import is_unit

COMMENT = ("#", "```")
_MOST_CELLS = 10000

MARK = re.compile(
    r"(?i)[+-]? ?(?:over|under)(?: ?(?:load|flow|range))?"
    r"|[+-]?(?:ovld?|ovr|ovf|o\.?l\.?|inf(?:inity)?|∞)"
    r"|open(?: ?(?:tc|circuit))?|[+-]?burn[ -]?out|no ?(?:probe|sensor)|disconnected"
    r"|err(?:or)?|fault|[+*#]{3,}|[-_]{3,}(?:\.-+)?|--\.-+"
)
"""What loggers write for an overload or an open circuit."""

_AS_ONES = str.maketrans("0123456789", "1" * 10)

CLOCK = re.compile(
    r"(?:(?:date|elapsed|scan|scan_sweep)[_/]?)?time(?:_?stamp)?(?:_(?:s|ms|min|h))?"
    r"|elapsed(?:_(?:s|ms|min|h))?|seconds|zeit|tempo|temps|hora|uhrzeit"
)
"""A column of this name is the time, whatever it holds."""

TIMELY = re.compile(
    r"(?i)time|zeit|elapsed|epoch|unix|clock|duration|tiempo|tempo\b|tijd|heure|czas|millis|micros"
    r"|时间|時間|時刻|^(?-i:t)$|^x_value$|^(?:sec(?:ond)?|minute|hour|day)s?$"
    r"|^(?-i:t)[ _/]+(?:[mu]?s|min|h)$"
)
"""A column with this in its name is a time if its numbers rise."""

DATE = re.compile(r"(?i)date|data|datum|fecha|日期|日付")
SCAN = re.compile(r"#|(?:scan|sweep|sample)(?:_?(?:number|no\.?|#))?|index")
"""A column of this name holds the numbers by which a case may name the scans."""

COUNTER = re.compile(
    r"(?i)(?:no|nr|n[°º]?|num(?:ber)?|rec(?:ord)?|reading|row|place|point|step|count(?:er)?|id|idx|i)"
    r"\.?(?:[ _]?(?:number|no\.?|#))?"
)


class Kind(Enum):
    """A reading is a number, perhaps with its unit. A gap stands in place of one."""

    EMPTY = 0
    WORDS = 1
    GAP = 2
    READING = 3
    STAMP = 4


VALUES = (Kind.GAP, Kind.READING, Kind.STAMP)


def number_and_unit(cell: str) -> tuple[str, str] | None:
    """The two parts of a cell such as "20.1 °C"."""
    cell = tidy(cell)
    number = NUMBER.match(cell)
    return (number[0], cell[number.end() :].strip()) if number else None


@functools.lru_cache(maxsize=8192)
def _kind_of_form(form: str) -> Kind:
    if not form:
        return Kind.EMPTY
    if is_missing(form) or MARK.fullmatch(form):
        return Kind.GAP
    number, unit = number_and_unit(form) or ("", "")
    sound = not number.endswith(",") and any(not math.isnan(to_number(number, g)) for g in ",.")
    if sound and not unit:
        return Kind.READING
    if stamp_parts(form):
        return Kind.STAMP
    return Kind.READING if sound and is_unit(unit.replace("H1O", "H2O")) else Kind.WORDS


@functools.lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    """Of a cell without spaces round it."""
    return _kind_of_form(cell[:80].translate(_AS_ONES))


def names_a_clock(cell: str) -> bool:
    """Whether a cell is the heading of a time, a date or a counter."""
    name = re.split(r" ?[\[(,]", cell[:80])[0]
    return bool(TIMELY.search(name) or DATE.fullmatch(name) or SCAN.fullmatch(name.casefold()))


def is_bare_clock(cell: str) -> bool:
    """Return whether a cell is just a word such as "Time" or "Scan", perhaps with its unit."""
    return bool(re.fullmatch(r"(?i)(?:scan|time|timestamp|date|elapsed|t)(?:\s*[\[(].*)?", cell))


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of a line, up to its last filled one. A comment has none."""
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
