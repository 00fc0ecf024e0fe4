"""Finds the table in a text: its delimiter, its header and its decimal mark."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fv.core.errors import InputError
from fv.io.numbers import NUMBER, plain_marks, tidy

COMMENT = ("#", "```")
_MOMENT = re.compile(r"\d{1,4}[-/.:]\d{1,2}[-/.:]\d.*")
_CLOCK = re.compile(r"(?i)(?:scan|time|timestamp|date|elapsed|t)(?:\s*[\[(].*)?")
_MOST_CELLS, _SCORED_CELLS = 10000, 20


@dataclass(frozen=True)
class FileLayout:
    """Where a table lies among the lines of its file."""

    delimiter: str
    header: list[str]
    first_row: int  # the index of the first line of data
    sample: list[list[str]]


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


def _is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or _MOMENT.fullmatch(cell) or NUMBER.fullmatch(tidy(cell)))


def _is_header(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    # A logger may name its channels by bare numbers.
    channels = len(filled) > 1 and bool(_CLOCK.fullmatch(filled[0]))
    return len(filled) > 1 and (channels or not any(map(_is_number, filled)))


def _with_units(names: list[str], units: list[str]) -> list[str]:
    """A unit in the row of units stands in place of one in the name. A dash is none."""
    headings = list(names)
    for index, cell in enumerate(units):
        unit = re.sub(r"^\[(.*)\]$|^\((.*)\)$", r"\1\2", cell)
        if unit.strip("-–") and (name := names[index]):
            headings[index] = f"{re.sub(r' ?[([].*', '', name)} [{unit}]"
    return headings


def holds_units(cells: list[str], above: list[str]) -> bool:
    """Whether a line of text holds the units of the names on the line above it."""
    filled = [cell for cell in cells if cell]
    names = [cell for cell in above if cell]
    short = sum(map(len, filled)) / len(filled) < sum(map(len, names)) / max(len(names), 1)
    symbols = any(
        re.fullmatch(r"\[.*\]|\(.*\)|[^\s.]*[/°%].*|deg.|[CKWVms]|mm|Pa|m?[AV][AD]C|mA|[-–]", c)
        for c in filled
    )
    marked = all(re.fullmatch(r"\[.*\]|\(.*\)", cell) for cell in filled)
    return _is_header(above) and len(above) >= len(cells) and (marked or (short and symbols))


def _layout(lines: list[str], delimiter: str) -> tuple[int, FileLayout] | None:
    """The header that is followed by the most rows of numbers, and how many cells those hold."""
    rows = [
        (index, cells) for index, line in enumerate(lines) if (cells := split_line(line, delimiter))
    ]
    scores: Counter[int] = Counter()
    header = None
    for position, (_, cells) in enumerate(rows):
        if _is_header(cells):
            # A remark among the data is narrower than the header above it.
            if header is None or not scores[header] or len(cells) >= len(rows[header][1]):
                header = position
            if [cell.casefold() for cell in cells[:2]] == ["scan", "time"]:
                header, scores = position, Counter()
        elif header is not None and len(cells) <= len(rows[header][1]):
            scores[header] += sum(map(_is_number, cells[:_SCORED_CELLS]))
    if not +scores:
        return None
    best = next(at for at in sorted(+scores) if rows[at][1] == rows[scores.most_common(1)[0][0]][1])
    index, names = rows[best]
    if best and holds_units(names, rows[best - 1][1]):
        names = _with_units(rows[best - 1][1], names)
    return scores.total(), FileLayout(
        delimiter, names, index + 1, [row for _, row in rows[best + 1 :]]
    )


def find_layout(lines: list[str]) -> FileLayout:
    """The table in the first lines of a file. Title rows, comments and empty rows are skipped."""
    if not any(map(str.strip, lines)):
        raise InputError("the file is empty. Check that it was saved.")
    present = [delimiter for delimiter in "\t;," if any(delimiter in line for line in lines)]
    found = [result for delimiter in present if (result := _layout(lines, delimiter))]
    if not found:
        raise InputError(
            "found no table. It needs a row of column names, then rows of numbers that are no "
            "longer than it, separated by commas, semicolons or tabs."
        )
    return max(found, key=lambda result: result[0])[1]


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
