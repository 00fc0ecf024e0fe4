"""True readings are kept where a log gives no basis for calling them wild."""

import numpy as np
import pytest

from fv.io.loggers.screening import Channel
from fv.lab.logger import LogOptions
from fv.lab.overview import overview
from fv.lab.windows import SteadyCriterion, Window, average

NOISE = np.random.default_rng(0).normal(0, 0.03, 200)
WARM_START = [44.0, 31.0, 30.1, 30.5, 31.1, 31.8, 32.0, 31.7, 30.0, 28.0]


@pytest.fixture
def logged(tmp_path):
    def look(readings, interval, unit="degC"):
        rows = "".join(f"{n * interval},{value}\n" for n, value in enumerate(readings))
        (tmp_path / "log.csv").write_text(f"time [s],x [{unit}]\n{rows}")
        return overview(tmp_path / "log.csv", LogOptions(), SteadyCriterion())

    return look


def test_a_warm_first_reading_is_kept_and_nothing_is_steady(logged):
    found = logged(WARM_START, 600)
    assert found["channels"]["x"]["mean"] == pytest.approx(32.02)
    assert (found["warnings"], found["steady_windows"]) == ([], [])


@pytest.mark.parametrize("order", [1, -1], ids=["forward", "backward"])
@pytest.mark.parametrize(
    ("readings", "interval", "unit"),
    [
        ([20, 21, 45, 22, 21, 20], 1, "degC"),
        ([20, 60, 35, 70, 25, 55, 30, 65], 3600, "degC"),
        (30 + 14 * (np.arange(200) == 0) + NOISE, 600, "degC"),
        (30 + 60 * np.exp(-np.arange(200) / 2) + NOISE, 1, "degC"),
        (np.resize([0.2] * 9 + [0.3], 200), 1, "V"),
        (np.resize([0.00488] * 9 + [0.00977], 200), 1, "V"),
    ],
    ids=["short", "short cycles", "slow", "quench", "last decimal", "one count"],
)
def test_true_readings_are_kept(logged, readings, interval, unit, order):
    channel = logged(readings[::order], interval, unit)["channels"]["x"]
    assert channel["mean"] == pytest.approx(np.mean(readings))
    assert channel["bad_readings"] == 0


@pytest.mark.parametrize(
    ("size", "place", "reading", "interval"),
    [(200, 0, 85, 1), (200, 100, 85, 600), (20, 10, 85, 1), (10, 5, 1356.8, 600)],
)
def test_a_spike_is_left_out_where_the_log_shows_it(logged, size, place, reading, interval):
    readings = np.where(np.arange(size) == place, reading, 30 + NOISE[:size])
    assert logged(readings, interval)["channels"]["x"]["left_out"] == {"wild": 1}


def test_a_flicker_of_one_degree_is_no_outlier():
    channel = Channel("T", "", "C", np.resize([30.0] * 9 + [31.0], 100))
    assert average(channel, Window("1", 0, 100)).mean == pytest.approx(30.1)
