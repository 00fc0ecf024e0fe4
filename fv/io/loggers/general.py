"""The general reader: a table with a row for each scan, under any header or none."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fv.core import notes
from fv.core.errors import InputError
from fv.core.warning_codes import WarningCode
from fv.io.columns import as_text
from fv.io.layout import FileLayout, decimal_mark, split_line
from fv.io.loggers.cells import Kind
from fv.io.loggers.header import Header, find_header
from fv.io.loggers.headings import Title, titles
from fv.io.loggers.locating import DELIMITERS, Located, LogLine
from fv.io.loggers.log_file import LogColumn, LogFile, Omission, Reading, cut_off, omitted
from fv.io.loggers.makers import Maker, maker_of
from fv.io.loggers.preamble import start_and_interval
from fv.io.numbers import tidy, to_number
from fv.io.rows import read_rows
from fv.io.text import FileText

_IGNORED = re.compile(r"(?i)alarm[ _]?(?:\d|out)|serial[ _](?:number|no\.?)$")


def _decimal(text: FileText, found: Located, names: Sequence[Title], reading: Reading) -> str:
    """A maker does not group digits, and no temperature runs into thousands."""
    if known := text.decimal or reading.decimal:
        return known
    sample = [line.cells for line in found.block.lines]
    try:
        return decimal_mark(sample, reading.settings["decimal"])
    except InputError:
        lines = text.lines[found.block.lines[-1].index + 1 :]
        sample += [split_line(line, found.delimiter) for line in lines]
    thermometers = [index for index, title in enumerate(names) if title.unit in ("C", "F")]
    commas = (line.cell(index) for line in found.block.scans for index in thermometers)
    if maker_of(text.lines) or any(re.search(r"\d\d,", cell) for cell in commas):
        return ","
    return decimal_mark(sample, reading.settings["decimal"])


def _up_to(pieces: Iterator[tuple[str, bool]], ending: str) -> Iterator[tuple[str, bool]]:
    for piece, last in pieces:
        if end := re.search(f"\n{ending}", piece):
            yield piece[: end.start() + 1], True
            return
        yield piece, last


def _same(cell: Any, name: str) -> bool:
    """pandas has read a heading such as 0001 as a number."""
    text = as_text(cell)
    return text == name or to_number(tidy(text), None) == to_number(name, None)


def _repeats(cells: dict[int, Any], header: Header, found: Located) -> list[int]:
    """The lines on which the header stands again. Another header is refused."""
    repeats = []
    for line in header.lines:
        first = line.cells.index(line.filled[0])
        if (
            first not in cells
            or cells[first].dtype.kind in "fiu"
            or first not in found.block.values
        ):
            continue
        decisive = line is header.names or re.fullmatch(r"(?i)units?", line.filled[0])
        for row in cells[first].index[cells[first].to_numpy(object, na_value="") == line.filled[0]]:
            own = {n: column.at[row] for n, column in cells.items() if line.cell(n)}
            if all(_same(cell, line.cells[index]) for index, cell in own.items()):
                repeats.append(row)
            elif decisive:
                raise InputError(
                    f"row {row} starts another table, with other names or units. Save each table "
                    "in a file of its own."
                )
    return repeats


def _short_rows(cells: dict[int, Any], found: Located) -> list[int]:
    """Between spaces an empty cell leaves no trace, so the others may stand in wrong columns."""
    last = cells.get(found.block.values[-1])
    return list(last.index[last.isna()]) if found.delimiter == " " and last is not None else []


def punctuation(delimiter: str, decimal: str) -> str:
    """In words."""
    mark = "commas" if decimal == "," else "points"
    return f"{DELIMITERS[delimiter]} between cells, decimal {mark}"


def _form(text: FileText, found: Located, header: Header, decimal: str) -> str:
    rows = sorted(line.index + 1 for line in header.lines)
    span = f"rows {rows[0]} to {rows[-1]}" if rows[1:] else f"row {rows[0]}" if rows else "no row"
    place = f'sheet "{text.sheet}"' if text.sheet else punctuation(found.delimiter, decimal)
    return f"{place}, header in {span}, scans from row {header.first_row + 1}"


def _left_before(found: Located, header: Header) -> tuple[int, list[Omission]]:
    """The first row to read, and the rows of readings above it."""
    first, omissions = header.first_row, []
    if found.earlier:
        lines = [line.index + 1 for line in found.earlier.scans]
        notes.warn(
            WarningCode.OTHER_TABLE,
            f"Rows {lines[0]} to {lines[-1]} hold another table, which is not read.",
        )
        omissions += omitted("another table", lines)
    elif not header.lines:
        # A capture of a serial port starts in the middle of a line.
        torn: list[LogLine] = [line for line in found.above[:1] if line.kinds[-1] is Kind.READING]
        torn = [
            line for line in torn if line.index == 0 and len(line.cells) < len(found.first.cells)
        ]
        if len(found.first.cells) <= found.block.values[-1]:
            torn, first = [found.first], first + 1
        omissions += omitted("cut off", [line.index + 1 for line in torn])
    return first, omissions


def read_scans(text: FileText, found: Located, reading: Reading) -> LogFile:
    """The columns of the table that was `found` in a text."""
    maker = maker_of(text.lines)
    setting = None if reading.decimal else reading.settings["decimal"]
    header = find_header(text.lines, found, setting)
    rules = maker or Maker("table" if header.lines else "table without a header", "")
    header = rules.amend(header, found) if rules.amend else header
    names = titles(header.headings)
    decimal = _decimal(text, found, names, reading)
    first, omissions = _left_before(found, header)
    kept = [
        index
        for index, heading in enumerate(header.headings)
        if not _IGNORED.match(heading.text) and not re.match(rules.ignored, heading.text)
    ]
    if not kept:
        raise InputError("found no channel. A log needs a column of readings beside its times.")
    # A scan with a quoted line break begins in the empty lines that stand for it.
    start = next((index + 1 for index in range(first)[::-1] if text.lines[index]), 0)
    layout = FileLayout(found.delimiter, [""] * len(names), start, [])
    pieces = text.pieces_from(start)
    pieces = _up_to(pieces, rules.ending) if rules.ending else pieces
    rows = read_rows(pieces, layout, decimal, kept, drop_cut_line=True)
    repeats = _repeats(rows.cells, header, found)
    if short := sorted({*_short_rows(rows.cells, found)} - {*repeats}):
        notes.warn(
            WarningCode.ROWS_LEFT_OUT,
            f"Rows with too few cells are left out: {len(short)}. The first is row {short[0]}.",
        )
    omissions += omitted("comment", rows.skipped) + omitted("header again", repeats)
    omissions += omitted("too few cells", short) + cut_off(rows.cut_line)
    gone = np.unique([*repeats, *short])
    columns = [
        LogColumn(names[index], cells.drop(gone) if gone.size else cells, decimal)
        for index, cells in rows.cells.items()
    ]
    preamble = min((line.index for line in header.lines), default=first)
    form = _form(text, found, replace(header, first_row=first), decimal)
    return LogFile(rules.name, form, columns, omissions, *start_and_interval(text.lines[:preamble]))
