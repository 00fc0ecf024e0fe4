"""Numbers as people write them: with either decimal mark, and with their digits in groups."""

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
_NARROW = {0xFF01 + n: 0x21 + n for n in range(94)} | dict.fromkeys(map(ord, "−–"), ord("-"))


def narrow(text: str) -> str:
    """With a plain minus sign, and ASCII in place of full-width characters."""
    return text if text.isascii() else text.translate(_NARROW)


def tidy(cell: str) -> str:
    """Narrow, and without the spaces that pad a sign, or spaces or apostrophes between digits."""
    cell = narrow(cell).strip().lstrip("'")
    if cell[1:2] == " " and cell[0] in "+-":
        cell = cell[0] + cell[1:].lstrip()
    return re.sub(r"[\s'’]", "", cell) if _SPACED.fullmatch(cell) else cell


def plain_marks(cells: Iterable[str]) -> Counter[str]:
    """How many of these cells show each of "." and "," to be a decimal mark, beyond doubt."""
    votes: Counter[str] = Counter()
    for cell in cells:
        mark = max(",.", key=cell.rfind)
        if cell.count(mark) == 1 and NUMBER.fullmatch(cell) and not _GROUPED[mark].fullmatch(cell):
            votes[mark] += 1
    return votes


def to_number(cell: str, group: str | None) -> float:
    """The value of a tidy cell, or NaN. `group` is the mark that may group its digits."""
    if not NUMBER.fullmatch(cell):
        return math.nan
    if group and _GROUPED[group].fullmatch(cell):
        cell = cell.replace(group, "")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def decimal_mark(sample: Sequence[Sequence[str]], setting: str) -> str:
    """The decimal mark that the numbers show. `setting` is how a user decides a doubtful case."""
    if not any("," in "".join(row) for row in sample):
        return "."
    cells = [tidy(cell) for row in sample for cell in row if "," in cell or "." in cell]
    numbers = [cell for cell in cells if NUMBER.fullmatch(cell)]
    doubtful = next((number for number in numbers if number.count(",") == 1), None)
    if doubtful is None:
        return "."
    if votes := plain_marks(numbers):
        return votes.most_common(1)[0][0]
    raise InputError(
        f'"{doubtful[:40]}" is ambiguous: the comma may mark decimals or thousands. Set {setting}.'
    )
