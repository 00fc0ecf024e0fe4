"""Reads a table with named columns, from delimited text or a workbook."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from fv.core.errors import InputError
from fv.io.columns import Column, DataTable
from fv.io.layout import FileLayout, decimal_mark, find_layout
from fv.io.markup import is_markup, markup_sheets
from fv.io.numbers import narrow
from fv.io.rows import read_rows
from fv.io.text import FileText, decode, opened, text_pieces
from fv.io.workbook import is_workbook, workbook_sheets

DECIMAL_SETTING = 'decimal = "," or "." under [files] in the case'
LONGEST_HEADING = 300
HEADING = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\))")


def texts_in(
    file: BinaryIO, decimal: str | None, encoding: str | None, setting: str
) -> Iterator[FileText]:
    """The text of a file, or of each sheet in it. `setting` is how a user gives the `decimal`."""
    start = file.read(4096)
    if is_workbook(start):
        yield from workbook_sheets(start + file.read(), decimal, setting)
    elif is_markup(start):
        yield from markup_sheets(decode(start + file.read(), encoding))
    else:
        yield FileText(text_pieces(file, encoding))


def first_cause(faults: Sequence[InputError]) -> InputError:
    """Why no sheet could be read. An empty one tells least."""
    return min(faults, key=lambda fault: "is empty" in str(fault))


def _first_table(texts: Iterator[FileText]) -> tuple[FileText, FileLayout]:
    faults = []
    for text in texts:
        try:
            return text, find_layout(text.lines)
        except InputError as fault:
            faults.append(fault)
    raise first_cause(faults)


def _column(heading: str, cells: Any, decimal: str) -> Column:
    heading = " ".join(narrow(heading[:LONGEST_HEADING]).split())
    if match := HEADING.fullmatch(heading):
        return Column(match[1], (match[2] or match[3] or "").strip() or None, cells, decimal)
    return Column(heading, None, cells, decimal)


def read_table(path: Path, *, decimal: str | None = None, encoding: str | None = None) -> DataTable:
    """Read a file's table. That of a workbook is on the first sheet that has one."""
    with opened(path) as file:
        text, layout = _first_table(texts_in(file, decimal, encoding, DECIMAL_SETTING))
        decimal = text.decimal or decimal or decimal_mark(layout.sample, DECIMAL_SETTING)
        named = [index for index, name in enumerate(layout.header) if name]
        rows = read_rows(text.pieces_from(layout.first_row), layout, decimal, named)
    return DataTable([_column(layout.header[n], rows.cells[n], decimal) for n in named])
