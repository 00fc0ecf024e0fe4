"""Reads numbers with either decimal mark, and with their digits in groups."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from fv.core.errors import InputError

NUMBER = re.compile(r"[+\-−]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+(?:\{other}\d*)?")
    for mark, other in (",.", ".,")
}
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[\s'’]\d{3})+(?:[.,]\d*)?")
_HALF_WIDTH = {0xFF01 + n: 0x21 + n for n in range(94)} | dict.fromkeys(map(ord, "−–"), ord("-"))


def to_half_width(text: str) -> str:
    """Replace full-width characters and typographic minus signs by their ASCII forms."""
    return text if text.isascii() else text.translate(_HALF_WIDTH)


def normalize_number(cell: str) -> str:
    """Return a cell in half-width characters, without spaces or apostrophes in its number."""
    cell = to_half_width(cell).strip().lstrip("'")
    if cell[1:2] == " " and cell[0] in "+-":
        cell = cell[0] + cell[1:].lstrip()
    return re.sub(r"[\s'’]", "", cell) if _SPACED.fullmatch(cell) else cell


def decimal_mark_votes(cells: Iterable[str]) -> Counter[str]:
    """Count the cells that show beyond doubt that "." or "," is the decimal mark."""
    votes: Counter[str] = Counter()
    for cell in cells:
        mark = max(",.", key=cell.rfind)
        if cell.count(mark) == 1 and NUMBER.fullmatch(cell) and not _GROUPED[mark].fullmatch(cell):
            votes[mark] += 1
    return votes


def to_number(cell: str, group: str | None) -> float:
    """Return the value of a normalized cell, or NaN. `group` is its thousands separator, if any."""
    if not NUMBER.fullmatch(cell):
        return math.nan
    if group and _GROUPED[group].fullmatch(cell):
        cell = cell.replace(group, "")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def decimal_mark(sample: Sequence[Sequence[str]], setting: str) -> str:
    """Return the decimal mark that the numbers show.

    If they are ambiguous, the message tells the user to give `setting`.
    """
    if not any("," in "".join(row) for row in sample):
        return "."
    cells = [normalize_number(cell) for row in sample for cell in row if "," in cell or "." in cell]
    numbers = [cell for cell in cells if NUMBER.fullmatch(cell)]
    doubtful = next((number for number in numbers if number.count(",") == 1), None)
    if doubtful is None:
        return "."
    if votes := decimal_mark_votes(numbers):
        return votes.most_common(1)[0][0]
    raise InputError(
        f'"{doubtful[:40]}" is ambiguous: the comma may mark decimals or thousands. Set {setting}.'
    )
