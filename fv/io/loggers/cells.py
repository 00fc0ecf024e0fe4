"""What a cell of a log holds, by its looks."""

import functools
import math
import re
from enum import Enum

from fv.io.clock import stamp_parts
from fv.io.columns import is_missing
from fv.io.loggers.unit_names import is_unit
from fv.io.numbers import NUMBER, tidy, to_number

MARK = re.compile(
    r"(?i)[+-]? ?(?:over|under)(?: ?(?:load|flow|range))?"
    r"|[+-]?(?:ovld?|ovr|ovf|o\.?l\.?|inf(?:inity)?|∞)"
    r"|open(?: ?(?:tc|circuit))?|[+-]?burn[ -]?out|no ?(?:probe|sensor)|disconnected"
    r"|err(?:or)?|fault|[+*#]{3,}|[-_]{3,}(?:\.-+)?|--\.-+"
)
"""What loggers write for an overload or an open circuit."""

_AS_ONES = str.maketrans("0123456789", "1" * 10)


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
