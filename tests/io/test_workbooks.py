"""Workbooks of each kind: what their cells show, which sheet is read, and hostile sizes."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlwt
from log_layouts import Style, as_html, as_ods, as_xlsx

from fv.core.errors import InputError
from fv.io.table import read_table
from fv.lab.logger import read_log

ROWS = [["time [s]", "share [%]"], [0, 1.5], [10, 2.5]]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "book.xls").write_bytes(content)
        return tmp_path / "book.xls"

    return save


def edited(content, part, old, new):
    """A zip archive with a change in one of its files."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert old in archive.read(part)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as copy:
        for name in archive.namelist():
            copy.writestr(name, archive.read(name).replace(old, new if name == part else old))
    return packed.getvalue()


def xls_with_a_percentage_and_a_fault():
    sheet = (book := xlwt.Workbook()).add_sheet("Runs")
    for column, cells in enumerate([["time [s]", 0, 10], ["share [%]"]]):
        for row, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.write(1, 1, 0.015, xlwt.easyxf(num_format_str="0%"))
    sheet.row(2).set_cell_error(1, "#DIV/0!")
    book.save(packed := io.BytesIO())
    return packed.getvalue()


def ods_with_a_percentage_and_a_fault():
    cell = b'office:value-type="float" office:value="%s"'
    share = b'office:value-type="percentage" office:value="0.015"'
    fault = b'office:value-type="string" office:string-value="" calcext:value-type="error"'
    content = edited(as_ods(ROWS, Style()), "content.xml", cell % b"1.5", share)
    content = edited(content, "content.xml", cell % b"2.5", fault)
    return edited(content, "content.xml", b"2.5000", b"#DIV/0!")


def xlsx_with_a_percentage_and_a_fault():
    sheet = (book := openpyxl.Workbook()).active
    for row in (ROWS[0], [0, 0.015], [10, "#DIV/0!"]):
        sheet.append(row)
    sheet["B2"].number_format = "0.0%"
    book.save(packed := io.BytesIO())
    return packed.getvalue()


@pytest.mark.parametrize(
    "made",
    [
        xls_with_a_percentage_and_a_fault,
        ods_with_a_percentage_and_a_fault,
        xlsx_with_a_percentage_and_a_fault,
    ],
)
def test_a_percentage_keeps_its_size_and_a_failed_formula_is_no_empty_cell(saved, made):
    column = read_table(saved(made())).column("share")
    assert column.readings()[0] == 1.5
    with pytest.raises(InputError, match=r"row 3: .*#DIV/0!"):
        column.numbers("", gaps=True)


@pytest.mark.parametrize(
    "content",
    [
        b"time [s]\tshare [%]\r\n0\t1,5\r\n10\t2,5\r\n",
        as_html(ROWS, Style(decimal=",")),
        b'<?xml version="1.0"?><Workbook><Worksheet><Table><Row><Cell><Data>time [s]</Data></Cell>'
        b'<Cell ss:Index="3"><Data>share [%]</Data></Cell></Row>'
        + b"".join(
            b'<Row><Cell ss:MergeAcross="1"><Data ss:Type="Number">%d</Data></Cell>'
            b'<Cell><Data ss:Type="Number">%.3f</Data></Cell></Row>' % tuple(row)
            for row in ROWS[1:]
        )
        + b"</Table></Worksheet></Workbook>",
    ],
    ids=["text", "html", "xml"],
)
def test_text_that_is_only_named_xls(saved, content):
    assert read_table(saved(content)).column("share").numbers().tolist() == [1.5, 2.5]
    assert read_log(saved(content)).channels[0].values.tolist() == [1.5, 2.5]


def test_a_log_is_found_behind_a_sheet_that_sums_it_up(saved):
    book = openpyxl.Workbook()
    for row in (["Figure", "Wall", "Inlet"], ["Least", 20.5, 10.5], ["Greatest", 21.5, 11.5]):
        book.active.append(row)
    sheet = book.create_sheet("Readings")
    sheet.append(["Time", "Wall (°C)"])
    for hours in (23, 24, 25):  # as a time of day, which a sheet lets pass 24 h
        sheet.append([hours / 24, 21.0])
        sheet.cell(hours - 21, 1).number_format = "h:mm:ss"
    book.save(packed := io.BytesIO())
    record = read_log(saved(packed.getvalue()))
    assert (record.time.tolist(), '"Readings"' in record.form) == ([0, 3600, 7200], True)


def test_stamps_keep_their_milliseconds_across_midnight(saved):
    start = datetime.datetime(2023, 5, 8, 23, 59, 59, 750000)
    rows = [[start + datetime.timedelta(seconds=n / 4), 20.5] for n in range(3)]
    record = read_log(saved(as_xlsx([["Time", "T"], *rows], Style())))
    assert record.time.tolist() == [0, 0.25, 0.5]


SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("made", "part", "old", "new", "message"),
    [
        (as_xlsx, SHEET, b"</sheetData>", 60, "once unpacked: 60 MiB, where the limit is 50"),
        (as_xlsx, SHEET, b'r="B3"', b'r="XFD1048576"', "too many cells"),
        (as_xlsx, SHEET, b'r="B3"', b'r="BZ1000000"', "too many cells"),
        (as_xlsx, SHEET, b"</sheetData>", b"<", "damaged"),
        (
            as_ods,
            "content.xml",
            b"<table:table-row>",
            b'<table:table-row table:number-rows-repeated="900000000">',
            None,
        ),
    ],
)
def test_a_small_workbook_that_unpacks_to_a_huge_one(saved, capfd, made, part, old, new, message):
    new = b" " * new * 2**20 + old if isinstance(new, int) else new
    with pytest.raises(InputError, match=message or "too many cells"):
        read_table(saved(edited(made(ROWS, Style()), part, old, new)))
    assert capfd.readouterr().err == ""
