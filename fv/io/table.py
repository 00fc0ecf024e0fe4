"""Reads a table with named columns from delimited text or a workbook."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from fv.core.errors import InputError
from fv.io.cells import split_line
from fv.io.columns import Column, DataTable
from fv.io.data_block import EMPTY_FILE, locate_table
from fv.io.header import Header, Heading, find_header
from fv.io.markup import is_markup, markup_sheets
from fv.io.numbers import decimal_mark, to_half_width
from fv.io.rows import RowLayout, read_rows
from fv.io.text import FileText, decode, read_bytes
from fv.io.unit_names import unbracketed
from fv.io.workbook import is_workbook, workbook_sheets

DECIMAL_SETTING = 'decimal = "," or "." under [files] in the case'
LONGEST_HEADING = 300
HEADING = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\))")


def read_texts(
    content: bytes, decimal: str | None, encoding: str | None, setting: str
) -> Iterable[FileText]:
    """Return the text of a file, or of each sheet in it.

    `setting` tells the user how to give the `decimal` mark, where that is ambiguous.
    """
    if is_workbook(content):
        return workbook_sheets(content, decimal, setting)
    text = decode(content, encoding)
    return markup_sheets(text) if is_markup(text) else [FileText(text)]


def most_useful_error(faults: Sequence[InputError]) -> InputError:
    """Return the error that best says why no sheet was read. An empty sheet says least."""
    return min(faults, key=lambda fault: str(fault) == EMPTY_FILE)


def _first_table(texts: Iterable[FileText]) -> tuple[FileText, str, Header]:
    """Return the first text that holds a table, with the table's delimiter and header."""
    faults = []
    for text in texts:
        try:
            found = locate_table(text.lines)
            return text, found.delimiter, find_header(text.lines, found, None)
        except InputError as fault:
            faults.append(fault)
    raise most_useful_error(faults)


def _column(heading: Heading, cells: Any, decimal: str) -> Column:
    """Return a column with its name and unit. A row of units overrides a unit in the name."""
    text = heading.text
    unit = unbracketed(heading.unit)
    if unit.strip("-–"):
        text = f"{re.sub(r' ?[([].*', '', text)} [{unit}]"
    text = " ".join(to_half_width(text[:LONGEST_HEADING]).split())
    if match := HEADING.fullmatch(text):
        return Column(match[1], (match[2] or match[3] or "").strip() or None, cells, decimal)
    return Column(text, None, cells, decimal)


def read_table(path: Path, *, decimal: str | None = None, encoding: str | None = None) -> DataTable:
    """Read the table in a file. In a workbook, read the first sheet that has one.

    Parameters
    ----------
    path
        Delimited text, a workbook, or an HTML table. The content decides, not the file's name.
    decimal
        The decimal mark, "." or ",". It is needed only if the numbers are ambiguous.
    encoding
        The code page of a file that is not Unicode. The default is Windows-1252.

    Returns
    -------
    DataTable
        The columns that have a name. `Column.numbers` converts one to an SI unit.
    """
    texts = read_texts(read_bytes(path), decimal, encoding, DECIMAL_SETTING)
    text, delimiter, header = _first_table(texts)
    layout = RowLayout(delimiter, [heading.text for heading in header.headings], header.first_row)
    sample = [split_line(line, delimiter) for line in text.lines[header.first_row :]]
    decimal = text.decimal or decimal or decimal_mark(sample, DECIMAL_SETTING)
    named = [index for index, name in enumerate(layout.header) if name]
    rows = read_rows(text.pieces_from(header.first_row), layout, decimal, named)
    return DataTable([_column(header.headings[n], rows.cells[n], decimal) for n in named])
