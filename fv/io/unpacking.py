"""Unpacks a workbook. This program runs in a process of its own, and imports none of fv.

It takes the workbook on its input and the index of a sheet as its argument. For that sheet and
those after it, up to the first long one, it prints a line of JSON: the name and the cells as text.
"""

import csv
import datetime
import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from typing import Any

MOST_CELLS = 50_000_000
LONG_SHEET = 30

DisplayedCells = dict[tuple[int, int], str]
"""Cells that are percentages or failed formulas. calamine gives a bare number or nothing."""

_DAY_ZERO = datetime.datetime(1899, 12, 31)
_ODS_CELL = re.compile(
    rb'<table:table-cell\b[^<>]*(?:"percentage"|value-type="error")[^<>]*>(?:\s*<text:p>([^<"]*))?'
)


def _percent(value: float) -> str:
    return f"{100 * value:.15g}%"


def _text(value: Any) -> Any:
    """Return a cell's value as text. An apostrophe marks a number that is stored as text."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, str):
        text = " ".join(value.split()).lstrip("'")
        return (
            f"'{text}" if re.fullmatch(r"[+\-−–]? ?[\d.,][\d.,'’ ]*([eE][+-]?\d+)?", text) else text
        )
    if isinstance(value, datetime.date) and value.year <= 1900:  # This is a time past 24 h.
        value = datetime.datetime.fromisoformat(value.isoformat()) - _DAY_ZERO
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return value


def _shown_in_xlsx(content: bytes, name: str) -> DisplayedCells:
    import openpyxl

    sheet = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)[name]
    sheet.reset_dimensions()  # Some programs state a wrong size.
    return {
        (cell.row - 1, cell.column - 1): cell.value if failed else _percent(cell.value)
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None
        and (
            (failed := cell.data_type == "e")
            or (isinstance(cell.value, int | float) and cell.number_format.endswith("%"))
        )
    }


def _shown_in_xls(content: bytes, name: str) -> DisplayedCells:
    import xlrd

    shown: DisplayedCells = {}
    with suppress(Exception):  # xlrd refuses some loggers' files, which have no formats.
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        formats = [book.format_map[style.format_key].format_str for style in book.xf_list]
        for row, cells in enumerate(book.sheet_by_name(name).get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    shown[row, column] = xlrd.error_text_from_code[cell.value]
                elif cell.ctype == xlrd.XL_CELL_NUMBER and formats[cell.xf_index].endswith("%"):
                    shown[row, column] = _percent(cell.value)
    return shown


def _needs_openpyxl(archive: zipfile.ZipFile) -> bool:
    """Return whether a workbook has a percentage or a failed formula. openpyxl is slow."""
    names = archive.namelist()
    styles = archive.read("xl/styles.xml") if "xl/styles.xml" in names else b""
    used = re.search(rb"(?s)cellXfs.*cellXfs", styles)
    sheets = (archive.read(name) for name in names if re.match(r"xl/worksheets/.*xml$", name))
    return bool(
        (used and re.search(rb'numFmtId="(?:9|10)"', used[0]))
        or re.search(rb'formatCode="[^"]*%"', styles)
        or any(b' t="e"' in sheet for sheet in sheets)
    )


def _ods_as_shown(content: bytes, archive: zipfile.ZipFile) -> bytes:
    """Return the same document with its percentages and failed formulas turned into text."""

    def as_text(cell: re.Match[bytes]) -> bytes:
        number = re.search(rb'office:value="([^"]+)"', cell[0])
        text = _percent(float(number[1])).encode() if number and b"percent" in cell[0] else cell[1]
        rest = re.sub(rb'\s(?:office|calcext):[\w-]+="[^"]*"', b"", cell[0][17:])
        return b'<table:table-cell office:string-value="%s"%s' % (text or b"#N/A", rest)

    cells, count = _ODS_CELL.subn(as_text, archive.read("content.xml"))
    if not count:
        return content
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, cells if name == "content.xml" else archive.read(name))
    return packed.getvalue()


def main(content: bytes, first: int) -> None:
    """Print the sheets, starting at the index `first`."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    ask, most = None, MOST_CELLS
    if not content.startswith(b"PK"):
        ask = _shown_in_xls
    elif "content.xml" in (archive := zipfile.ZipFile(io.BytesIO(content))).namelist():
        content = _ods_as_shown(content, archive)
        # A few bytes can repeat a row a million times.
        most = min(most, 500_000 + archive.getinfo("content.xml").file_size)
    elif _needs_openpyxl(archive):
        ask = _shown_in_xlsx
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for name in names[first:]:
        sheet = book.get_sheet_by_name(name)
        if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > most:
            sys.exit("Cell limit exceeded")
        rows = sheet.to_python(skip_empty_area=False)
        for (row, column), text in (ask(content, name) if ask else {}).items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = text
        buffer = io.StringIO()
        writer = csv.writer(buffer, delimiter="\t", lineterminator="\n")
        writer.writerows(map(_text, row) for row in rows)
        print(json.dumps([name, buffer.getvalue(), name == names[-1]]), flush=True)
        if len(rows) >= LONG_SHEET:
            break


if __name__ == "__main__":
    main(sys.stdin.buffer.read(), int(sys.argv[1]))
