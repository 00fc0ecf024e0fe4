"""The names of columns, where a script has not printed them as a table has them."""

import re
from collections.abc import Sequence

from fv.core.errors import InputError
from fv.io.layout import split_line
from fv.io.loggers.cells import Kind
from fv.io.loggers.locating import Located, LogLine
from fv.io.loggers.preamble import is_setting
from fv.io.loggers.unit_names import is_unit


def commented_names(text: Sequence[str], found: Located) -> LogLine | None:
    """NumPy and gnuplot write the names in a comment."""
    for index in range(found.first.index - 1, max(found.first.index - 4, -1), -1):
        if text[index].startswith("#"):
            for delimiter in dict.fromkeys([found.delimiter, ",", " "]):
                line = LogLine(index, split_line(text[index].lstrip("# "), delimiter))
                cells = spaced(line, text, found).cells if delimiter == " " else line.cells
                if len(cells) == len(found.first.cells) and not is_setting(cells):
                    return LogLine(index, cells)
    return None


def labels_in_rows(found: Located) -> LogLine | None:
    """With no header, a word that every row repeats names the number after it."""
    block, last = found.block, found.block.scans[-1]
    cells = [""] * len(block.kinds)
    for index in block.values:
        word = last.cell(index - 1) if index and block.kinds[index - 1] is Kind.WORDS else ""
        if not is_unit(word) and all(line.cell(index - 1) == word for line in block.scans[-9:]):
            cells[index] = word
    return LogLine(last.index, cells) if any(cells) else None


def spaced(line: LogLine, text: Sequence[str], found: Located) -> LogLine:
    """Names may hold single spaces if wider ones part them, and units follow their names."""
    whole, width = text[line.index].strip("# "), len(found.first.cells)
    for gap in (r"\s{2,}|\t", r"\s+(?![\[(°])(?![^\[(]*[\])])"):
        cells = re.split(gap, whole[:5000])
        if (
            len(cells) in (width, width - found.block.spare, len(found.block.values))
            and '"' not in whole
        ):
            return LogLine(line.index, cells)
    return line


def aligned(line: LogLine, found: Located) -> LogLine:
    """With each name over its values, where a program printed them by other rules."""
    block, cells = found.block, line.cells
    used = [index for index, kind in enumerate(block.kinds) if kind is not Kind.EMPTY]
    stamps = [index for index in used if block.kinds[index] is Kind.STAMP]
    places = [used, [n for n in used if n not in stamps[1:]]]
    if found.delimiter == " ":  # A unit, or AM or PM, is a cell of its own.
        places += [[n for n in option if n in block.values] for option in places]
    fits = all(line.cell(index) for index in block.values[1:])
    if len(cells) >= len(block.kinds) and found.delimiter not in " \t":
        return line
    if fits and (found.delimiter != " " or len(cells) == len(used)):
        return line
    for option in places:
        shared = len(option) < len(used) and len(cells) < len(block.kinds)
        if len(option) == len(line.filled) and (shared or found.delimiter in " \t"):
            named = dict(zip(option, line.filled, strict=True))
            return LogLine(line.index, [named.get(n, "") for n in range(len(block.kinds))])
    if found.delimiter == " ":
        raise InputError(
            f"row {line.index + 1} has {len(cells)} names for {len(used)} columns. Put two spaces "
            "or a tab between names that hold spaces."
        )
    return line
