"""One table, written in every layout and style, is read back as it was."""

import datetime
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from log_layouts import DATES, ENCODINGS, LAYOUTS, WHOLE_FILES, WITHOUT_UNITS, Style, Table, written

from fv.core import notes
from fv.core.errors import InputError
from fv.lab.logger import LogOptions, read_log

styles = st.builds(
    Style, *map(st.sampled_from, (ENCODINGS, ",;\t", ".,", DATES, ("\n", "\r\n", "\r")))
)


@st.composite
def tables(draw):
    """Smooth, so that no reading is a spike. Half of them pass midnight."""
    count, channels = draw(st.integers(3, 14)), draw(st.integers(1, 4))
    random = np.random.default_rng(draw(st.integers(0, 999)))
    values = np.round(random.uniform(-40, 300, channels) + random.random((count, channels)), 4)
    step, day = draw(st.sampled_from([1.0, 20.0, 900.0])), draw(st.integers(0, 9000))
    before = step * draw(st.integers(1, 2 * count))
    midnight = datetime.datetime(2005, 1, 1) + datetime.timedelta(day)
    return Table(values, step, midnight - datetime.timedelta(seconds=before))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("layouts") / "log"


def check(path, layout, table, style, container="text"):
    path.write_bytes(written(layout, table, style, container))
    with notes.collecting():
        record = read_log(path)
    assert record.time.tolist() == [table.step * n for n in range(len(table.values))]
    assert np.column_stack([c.values for c in record.channels]) == pytest.approx(table.values)
    assert {c.unit for c in record.channels} == {"" if layout in WITHOUT_UNITS else "C"}


@pytest.mark.slow
@pytest.mark.parametrize("layout", [*LAYOUTS, *WHOLE_FILES])
@given(table=tables(), style=styles)
@settings(max_examples=12)
def test_any_text(path, layout, table, style):
    check(path, layout, table, style)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("layout", "container"), list(zip(LAYOUTS, itertools.cycle(["xlsx", "xls", "ods", "html"])))
)
def test_any_workbook(path, layout, container):
    values = np.round(20 + np.random.default_rng(0).random((12, 2)), 4)
    check(path, layout, Table(values), Style(decimal=",", dates="%y/%m/%d"), container)


@given(dates=st.sampled_from(DATES), day=st.integers(0, 9000), pause=st.integers(1, 70))
def test_across_a_pause_the_dates_are_read_rightly_or_asked_for(path, dates, day, pause):
    first = datetime.datetime(2005, 1, 1, 10) + datetime.timedelta(day)
    seconds = [0, 5, 86400 * pause, 86400 * pause + 5]
    stamps = (Style(dates=dates).cell(first + datetime.timedelta(seconds=s)) for s in seconds)
    path.write_text("Time;T\n" + "".join(f"{stamp};20\n" for stamp in stamps), encoding="utf-8")
    try:
        record = read_log(path)
    except InputError as error:
        assert "dates are ambiguous" in str(error)
        order = {"d": "day", "m": "month", "y": "year"}[dates[1]]
        record = read_log(path, LogOptions(dates=f"{order}-first"))
    assert record.time.tolist() == seconds
