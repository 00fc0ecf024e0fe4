"""Each kind of file, saved in the ways in which people save it, gives the same values."""

import csv
import io
from dataclasses import dataclass

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fv
from fv.case.shipped import shipped_cases
from fv.core.errors import InputError
from fv.io.table import read_table
from fv.lab.logger import LogOptions, read_log
from fv.lab.overview import overview
from fv.lab.windows import SteadyCriterion
from fv.properties.named import property_columns
from fv.studies.measurements import read_runs

ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
LINE_ENDS = ("\n", "\r\n", "\r")


@dataclass(frozen=True)
class Form:
    encoding: str
    line_end: str
    delimiter: str
    decimal: str
    title: bool
    empty_rows: bool
    upper_case: bool
    quoted: bool
    workbook: bool

    def save(self, path, header, rows):
        header = [name.upper().replace("Μ", "µ") if self.upper_case else name for name in header]
        gap = [[""] * len(header), []] * self.empty_rows
        lines = [*[["Ensaio nº 3, térmico"], *gap] * self.title, header, rows[0], *gap, *rows[1:]]
        if self.workbook:
            book = openpyxl.Workbook()
            for line in lines:
                book.active.append(line)
            book.save(path)
            return path
        text, quoting = io.StringIO(), csv.QUOTE_ALL if self.quoted else csv.QUOTE_MINIMAL
        writer = csv.writer(
            text, delimiter=self.delimiter, lineterminator=self.line_end, quoting=quoting
        )
        for line in lines:
            writer.writerow(
                f"{cell:.4f}".replace(".", self.decimal) if isinstance(cell, float) else cell
                for cell in line
            )
        path.write_bytes(text.getvalue().encode(self.encoding))
        return path


forms = st.builds(
    Form,
    *map(st.sampled_from, (ENCODINGS, LINE_ENDS, ",;\t", ".,")),
    *[st.booleans()] * 4,
    st.sampled_from([False] * 5 + [True]),
)


def decimals(least, most):
    return st.integers(round(least * 1e4), round(most * 1e4)).map(lambda count: count / 1e4)


def tables(*cells):
    return st.lists(st.tuples(*cells).map(list), min_size=2, max_size=4)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("forms") / "file.csv"


@given(
    form=forms, rows=tables(decimals(-1e5, 1e5), decimals(0, 100), decimals(0, 9), decimals(0, 9))
)
def test_a_table_gives_the_same_values_in_si(path, form, rows):
    header = ["temperature [°C]", "size (µm)", "area [m²]", "share [%]"]
    table, expected = read_table(form.save(path, header, rows)), np.array(rows).T
    assert table.column("temperature").numbers("K") == pytest.approx(expected[0] + 273.15)
    assert table.column("size").numbers("m") == pytest.approx(expected[1] * 1e-6)
    assert table.column("area").numbers("m^2") == pytest.approx(expected[2])
    assert table.column("share").numbers("") == pytest.approx(expected[3] / 100)


@pytest.mark.slow
@given(form=forms, rows=tables(decimals(1, 300), *[decimals(0.01, 2000)] * 4))
def test_a_property_table(path, form, rows):
    header = ["T [°C]", "rho [kg/m³]", "viscosity_mPa_s", "cp [kJ/(kg·K)]", "conductivity_W_m_K"]
    found = property_columns(read_table(form.save(path, header, rows)))
    expected = np.array(rows) * [1, 1, 1e-3, 1e3, 1] + [273.15, 0, 0, 0, 0]
    assert np.column_stack(found) == pytest.approx(expected)


@given(
    form=forms,
    rows=tables(st.just("ensaio à 50 %"), decimals(1, 99), decimals(1, 99), decimals(1, 9)),
)
def test_measurements(path, form, rows):
    header = ["label", "inlet.temperature [°C]", "probes.last.nusselt", "pressure_drop_Pa [kPa]"]
    case = fv.load(shipped_cases()["water-pipe"])
    runs = read_runs(form.save(path, header, rows), case)
    assert len(runs) == len(rows)
    for run, (label, inlet, nusselt, drop) in zip(runs, rows, strict=True):
        assert run.label == label
        assert fv.change(case, run.changes).inlet.temperature == pytest.approx(inlet + 273.15)
        assert run.measured == pytest.approx(
            {"probes.last.nusselt": nusselt, "pressure_drop_Pa": 1000 * drop}
        )


@pytest.mark.slow
@given(form=forms, rows=tables(decimals(20, 22), decimals(-300, 300)))
def test_a_log(path, form, rows):
    header = ["Scan", "Time", "101 <inlet> (°C)", "Alarm 101", "306 (VAC)", "Alarm 306"]
    scans = [
        [n + 1, f"4/19/2024 14:37:{5 * n:02}:250", temperature, 0, volts, 0]
        for n, (temperature, volts) in enumerate(rows)
    ]
    record = read_log(form.save(path, header, scans))
    assert record.time.tolist() == [5.0 * n for n in range(len(rows))]
    assert [(c.key, c.unit) for c in record.channels] == [("101", "C"), ("306", "VAC")]
    assert np.column_stack([c.values for c in record.channels]) == pytest.approx(np.array(rows))


@given(
    encoding=st.sampled_from(ENCODINGS),
    line_end=st.sampled_from(LINE_ENDS),
    decimal=st.sampled_from(".,"),
    upper_case=st.booleans(),
)
@settings(max_examples=30)
def test_a_case(path, encoding, line_end, decimal, upper_case):
    source = shipped_cases()["silica-pipe"] / "case.toml"
    text = source.read_text(encoding="utf-8").replace("26.09 degC", f"26{decimal}09 °C")
    text = text.replace("22 nm", "0.022 µm").replace("= 0.0573", f'= "5{decimal}73 %"')
    text = text.replace("[tube]", "[TUBE]").replace("length", "Length") if upper_case else text
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert fv.load(path) == fv.load(source)


SAMPLE = b"Name:,x\nScan,Time,101 (C),Alarm 101,T [K]\n" + b"".join(
    b"%d,4/19/2024 14:37:%02d:233,16.2%d,0,300\n" % (n, 2 * n, n) for n in range(8)
)
FRAGMENTS = st.sampled_from(
    [
        b'"',
        b"\n",
        b"\r",
        b",",
        b";",
        b"\t",
        b"#",
        b"\0",
        b"\xff",
        b"1e999",
        b"9" * 30,
        b"[",
        b":",
        b"-",
    ]
)


@st.composite
def damaged(draw):
    content = SAMPLE
    for _ in range(draw(st.integers(1, 4))):
        at, cut = draw(st.integers(0, len(content))), draw(st.integers(0, 12))
        content = content[:at] + draw(FRAGMENTS | st.binary(max_size=3)) + content[at + cut :]
    return content


@pytest.mark.slow
@given(
    content=damaged()
    | st.binary(max_size=200)
    | st.builds(bytes.__add__, st.sampled_from([b"PK\x03\x04", b"\xff\xfe"]), st.binary())
)
@settings(max_examples=250)
def test_any_bytes_are_read_or_refused_with_the_name_of_the_file(path, content):
    path.write_bytes(content)
    case = fv.load(shipped_cases()["water-pipe"])
    readers = (
        lambda: overview(path, LogOptions(), SteadyCriterion(8.0))["scans"],
        lambda: len(read_runs(path, case)),
        lambda: fv.load(path).format,
        lambda: len(fv.change(case, {"fluid": {"table": str(path)}}).fluid.table),
    )
    for read in readers:
        try:
            assert read() >= 1
        except InputError as error:
            assert path.name in str(error)
