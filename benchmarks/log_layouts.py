"""Writes one table of invented temperatures as each logger would, for the tests and benchmarks."""

import csv
import datetime
import html
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

Rows = list[list[Any]]
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
DATES = (
    *("%d/%m/%Y", "%m/%d/%Y", "%Y-%m-%d", "%d.%m.%y", "%m/%d/%y", "%y/%m/%d"),
    *("%d-%b-%Y", "%b %d %Y"),
)


@dataclass(frozen=True)
class Table:
    """Readings in °C, with a row for each scan."""

    values: Any
    step: float = 20.0
    start: datetime.datetime = datetime.datetime(2023, 5, 8, 23, 58)

    @property
    def names(self) -> list[str]:
        return [f"Wall {number}" for number in range(1, self.values.shape[1] + 1)]

    def scans(self) -> Iterator[tuple[int, float, datetime.datetime, list[float]]]:
        """Yield each scan's number, elapsed seconds, date and time, and readings."""
        for index, readings in enumerate(self.values.tolist()):
            seconds = index * self.step
            yield index + 1, seconds, self.start + datetime.timedelta(seconds=seconds), readings


@dataclass(frozen=True)
class Style:
    """The regional settings with which a computer writes a file."""

    encoding: str = "utf-8"
    delimiter: str = ","
    decimal: str = "."
    dates: str = "%Y-%m-%d"
    line_end: str = "\r\n"

    def cell(self, value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.4f}".replace(".", self.decimal)
        if isinstance(value, datetime.datetime):
            return value.strftime(f"{self.dates} %H:%M:%S")
        return value.strftime(self.dates) if isinstance(value, datetime.date) else str(value)


def _benchlink(table: Table) -> Rows:
    headings = (
        cell
        for n, name in enumerate(table.names, 101)
        for cell in (f"{n} <{name}> (C)", f"Alarm {n}")
    )
    return [
        ["Name:", "Rig"],
        ["Total Channels:", len(table.names)],
        ["Channel", "Name", "Function", "Gain", "Offset"],
        *([n, name, "Temp (Type K)", 1, 0] for n, name in enumerate(table.names, 101)),
        ["Scan", "Time", *headings],
        *([n, at, *(c for v in own for c in (v, 0))] for n, _, at, own in table.scans()),
    ]


def _benchvue(table: Table) -> Rows:
    headings = (f"{n} (°C)- {name}" for n, name in enumerate(table.names, 101))
    head = [["Model", "DAQ970A"], [], ["Scan Sweep Time (Sec)", "Scan Number", *headings]]
    return [*head, *([at, n, *own] for n, _, at, own in table.scans())]


def _campbell(table: Table) -> Rows:
    count = len(table.names)
    return [
        ["TOA5", "Rig", "CR6", "1000", "CR6.Std.05", "CPU:rig.CR6", "1234", "Fast"],
        ["TIMESTAMP", "RECORD", *(f"TC({n + 1})" for n in range(count))],
        ["TS", "RN", *["Deg C"] * count],
        ["", "", *["Avg"] * count],
        *([at, n - 1, *own] for n, _, at, own in table.scans()),
    ]


def _yokogawa(table: Table) -> Rows:
    count = len(table.names)
    return [
        ["YREC"],
        ["Measure Data", "Version 1.01.03"],
        ["Sampling Interval", table.step, "s"],
        ["Ch", *(f"{n + 1:04}" for n in range(count)), "Message"],
        ["Tag", *table.names],
        ["Unit", *["°C"] * count],
        ["Type", *["Meas"] * count, "Message"],
        ["Kind", *["Inst"] * count, "Count"],
        ["Sampling Data"],
        *([at, *own, 0] for _, _, at, own in table.scans()),
        ["Message Data"],
        [table.start, "START", "Key"],
    ]


def _graphtec(table: Table) -> Rows:
    channels = [f"CH{n + 1}" for n in range(len(table.names))]
    settings = zip(channels, table.names, strict=True)
    return [
        ["Vendor", "GRAPHTEC Corporation"],
        ["Start time", table.start.date(), table.start.time()],
        ["CH", "Signal name", "Input", "Range", "Filter", "Span"],
        *([ch, name, "TEMP", "TC_K", "Off", 100.0, 0.0, "degC"] for ch, name in settings),
        ["Data"],
        ["Number", "Date&Time", "ms", *channels, "Alarm1-10"],
        ["NO.", "Time", "ms", *["degC"] * len(channels), "A1234567890"],
        *([n, at, 250, *own, "LLLLLLLLLL"] for n, _, at, own in table.scans()),
    ]


def _hobo(table: Table) -> Rows:
    headings = (f"Temp, °C (LGR S/N: 1000, SEN S/N: {n})" for n, _ in enumerate(table.names, 2000))
    head = [
        ["Plot Title: rig"],
        ["#", "Date Time, GMT+02:00", *headings, "Stopped (LGR S/N: 1000)"],
    ]
    return [*head, *([n, at, *own, ""] for n, _, at, own in table.scans())]


def _tinytag(table: Table) -> Rows:
    count = len(table.names)
    return [
        ["", "Time", *range(1, count + 1)],
        ["S/N", "", *[111111] * count],
        ["Description", "", *table.names],
        ["Property", "", *["Temperature"] * count],
        *([n, at, *own] for n, _, at, own in table.scans()),
    ]


def _picolog(table: Table) -> Rows:
    head = ["", *(f"{name} Ave. (C)" for name in table.names)]
    return [head, *([datetime.timedelta(seconds=s), *own] for _, s, _, own in table.scans())]


def _meter(table: Table) -> Rows:
    head = ["Place", "Date", "Time", *["Value", "Unit"] * len(table.names)]
    scans = (
        [n, at.date(), at.time(), *(c for v in own for c in (v, "DEGREE C"))]
        for n, _, at, own in table.scans()
    )
    return [head, *scans]


def _row_of_units(table: Table) -> Rows:
    head = [["Trial 3"], ["Elapsed", *table.names], ["ms", *["oC"] * len(table.names)]]
    return [*head, *([round(1000 * s), *own] for _, s, _, own in table.scans())]


def _interval(table: Table) -> Rows:
    head = [["Start", table.start], ["Interval", table.step, "s"], []]
    return [*head, ["No.", *(f"{name} [°C]" for name in table.names)]] + [
        [n, *own] for n, _, _, own in table.scans()
    ]


def _no_header(table: Table) -> Rows:
    return [[at, *own] for _, _, at, own in table.scans()]


def _labview(columns: str, packet: int | None = None) -> Callable[[Table], Rows]:
    """Return a layout with "No", "One" or "Multi" time columns, and segments of `packet` scans."""

    def rows(table: Table) -> Rows:
        def tag(name: str, value: Any) -> list[Any]:
            return [name, *[value, *[""] * (columns == "Multi")] * len(table.names)]

        def with_times(time: Any, cells: list[Any]) -> list[Any]:
            each = [own for cell in cells for own in (time, cell)]
            return each if columns == "Multi" else [time, *cells]

        lines: Rows = [["LabVIEW Measurement", ""], ["Writer_Version", 2], ["X_Columns", columns]]
        lines += [["***End_of_Header***", ""]]
        size = packet or len(table.values)
        for number, seconds, moment, own in table.scans():
            if (number - 1) % size == 0:
                lines += [["", ""], ["Channels", len(own)], tag("Samples", size)]
                lines += [tag("Date", moment.strftime("%Y/%m/%d")), tag("Time", moment.time())]
                lines += [tag("Y_Unit_Label", "Deg C"), tag("X0", 0.0), tag("Delta_X", table.step)]
                lines += [["***End_of_Header***"], [*with_times("X_Value", table.names), "Comment"]]
            lines.append(with_times("" if columns == "No" else seconds % (size * table.step), own))
        return lines

    return rows


LAYOUTS: dict[str, Callable[[Table], Rows]] = {
    "BenchLink": _benchlink,
    "BenchVue": _benchvue,
    "Campbell": _campbell,
    "Yokogawa": _yokogawa,
    "Graphtec": _graphtec,
    "HOBO": _hobo,
    "Tinytag": _tinytag,
    "PicoLog": _picolog,
    "meter": _meter,
    "row of units": _row_of_units,
    "interval": _interval,
    "no header": _no_header,
    **{f"LabVIEW {columns}": _labview(columns) for columns in ("No", "One", "Multi")},
    **{f"LabVIEW {columns}, segments": _labview(columns, 5) for columns in ("No", "One", "Multi")},
}
WITHOUT_UNITS = ("Tinytag", "no header")


def as_text(rows: Rows, style: Style) -> bytes:
    writer = csv.writer(
        text := io.StringIO(), delimiter=style.delimiter, lineterminator=style.line_end
    )
    writer.writerows(map(style.cell, row) for row in rows)
    return text.getvalue().encode(style.encoding)


def as_html(rows: Rows, style: Style) -> bytes:
    cells = ("".join(f"<td>{html.escape(style.cell(c))}</td>" for c in row) for row in rows)
    body = style.line_end.join(f"<tr>{row}</tr>" for row in cells)
    return f"<html><body><table>{body}</table></body></html>".encode(style.encoding)


def as_xlsx(rows: Rows, style: Style) -> bytes:
    import openpyxl

    sheet = (book := openpyxl.Workbook(write_only=True)).create_sheet()
    for row in rows:
        sheet.append([None if cell == "" else cell for cell in row])
    book.save(packed := io.BytesIO())
    return packed.getvalue()


def as_xls(rows: Rows, style: Style) -> bytes:
    import xlwt

    sheet = (book := xlwt.Workbook()).add_sheet("Log")
    formats = {
        datetime.datetime: "yyyy-mm-dd hh:mm:ss",
        datetime.date: "yyyy-mm-dd",
        datetime.time: "hh:mm:ss",
        datetime.timedelta: "[h]:mm:ss",
    }
    styles = {kind: xlwt.easyxf(num_format_str=text) for kind, text in formats.items()}
    for line, row in enumerate(rows):
        for place, cell in enumerate(row):
            value = cell.total_seconds() / 86400 if isinstance(cell, datetime.timedelta) else cell
            sheet.write(line, place, value, styles.get(type(cell), xlwt.Style.default_style))
    book.save(packed := io.BytesIO())
    return packed.getvalue()


def as_ods(rows: Rows, style: Style) -> bytes:
    from odf import opendocument, table, text

    def typed(cell: Any) -> dict[str, Any]:
        if isinstance(cell, datetime.date):
            return {"valuetype": "date", "datevalue": cell.isoformat()}
        if isinstance(cell, datetime.time):
            return {"valuetype": "time", "timevalue": cell.strftime("PT%HH%MM%SS")}
        number = isinstance(cell, int | float)
        return {"valuetype": "float", "value": cell} if number else {"valuetype": "string"}

    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="Log"))
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row:
            line.addElement(own := table.TableCell(**typed(cell)))
            own.addElement(text.P(text=style.cell(cell)))
    book.write(packed := io.BytesIO())
    return packed.getvalue()


CONTAINERS = {"text": as_text, "html": as_html, "xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}


def _tdms(table: Table, style: Style) -> bytes:
    from nptdms import ChannelObject, TdmsWriter

    known = {"wf_increment": table.step, "wf_start_time": table.start, "unit_string": "Deg C"}
    with TdmsWriter(packed := io.BytesIO()) as writer:
        for part in np.array_split(table.values, 2):
            columns = zip(table.names, part.T.copy(), strict=True)
            writer.write_segment([ChannelObject("Rig", *column, known) for column in columns])
    return packed.getvalue()


def _labelled(table: Table, style: Style) -> bytes:
    lines = []
    for _, _, moment, own in table.scans():
        pairs = (f"{n}: {style.cell(v)} °C" for n, v in zip(table.names, own, strict=True))
        lines.append(f"{moment.time()}.120 -> {(style.delimiter + ' ').join(pairs)}")
    return style.line_end.join([*lines, ""]).encode(style.encoding)


def _aligned(table: Table, style: Style) -> bytes:
    head = ["Time", *(f"{name} (°C)" for name in table.names)]
    rows = [head, *([s, *own] for _, s, _, own in table.scans())]
    lines = ("".join(f"{style.cell(cell):>16}" for cell in row) for row in rows)
    return style.line_end.join([*lines, ""]).encode(style.encoding)


WHOLE_FILES = {"TDMS": _tdms, "labelled": _labelled, "aligned": _aligned}


def written(layout: str, table: Table, style: Style, container: str = "text") -> bytes:
    """Return the bytes of the file. A layout in `WHOLE_FILES` has no other container."""
    if layout in WHOLE_FILES:
        return WHOLE_FILES[layout](table, style)
    return CONTAINERS[container](LAYOUTS[layout](table), style)
