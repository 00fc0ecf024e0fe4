"""fv log: channels, bad readings and steady windows."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fv.io.loggers.screening import Channel
from fv.lab.logger import LogRecord
from fv.lab.synthetic import benchlink_text
from fv.lab.windows import SteadyCriterion, Window, average, steady_windows

# Written for this test, in the layout of a BenchLink export.
EXPORT = """Name:\tData 4/19/2024 14:37:37
Owner:\tLab
Acquisition Date:\t4/19/2024 2:37:37 PM\r
&Instrument:\t34972A\tAddress:\tUSB0\tModules:\t1\tSlot1:\t34901A
Total Channels:\t2
Channel\tName\tFunction\tRange\tResolution\tAdvSettings\tScale\tGain\tOffset\tLabel
101\t00\tTemp (Type K)\tNone\tC\tTemp (Type K)#1#0.016#Auto\tFalse\t1\t0\tC
121\t\tDC Current\tAuto\t5.5\tDC Current#1#0.016\tFalse\t1\t0\tADC
Scan  Control:\tStart Action:\tImmediately
Scan\tTime\t101 <00> (C)\tAlarm 101\t121 (ADC)\tAlarm 121
1\t4/19/2024 14:37:37:233\t20.5\t0\t0.012\t0
2\t4/19/2024 14:37:39:233\t-9.9E+37\t0\t0.012\t0
3\t4/19/2024 14:37:41:233\t21.5\t0\t9.9E+37\t0
"""


@pytest.fixture
def logged(command, tmp_path):
    """What `fv log --json` says of a text, or of columns of readings 5 s apart."""

    def log(content, *options, encoding="utf-8"):
        text = content if isinstance(content, str) else benchlink_text(content)
        (tmp_path / "log.csv").write_bytes(text.encode(encoding))
        done = command("log", tmp_path / "log.csv", "--json", *options)
        return json.loads(done.stdout) if done.returncode == 0 else done

    return log


def noisy(*levels, count=200, scatter=0.02):
    random = np.random.default_rng(1)
    return {
        f"{101 + n} (C)": level + random.normal(0, scatter, count) for n, level in enumerate(levels)
    }


def test_an_export_and_its_resaved_copy_agree(logged):
    found = logged(EXPORT, encoding="utf-16")
    padded = "".join(line.replace("\t", ";") + ";;;\n" for line in EXPORT.splitlines())
    assert logged(padded, encoding="cp1252") == found
    assert (found["scans"], found["interval_s"]) == (3, 2)
    figures = {k: (c["unit"], c["mean"], c["bad_readings"]) for k, c in found["channels"].items()}
    assert figures == {"101": ("C", 21.0, 1), "121": ("ADC", 0.012, 1)}


@pytest.mark.parametrize("tail", ["4", "4\t4/19/2024 14:3", "4\t4/19/2024 14:37:43:233\t2\n"])
def test_a_cut_off_last_line_is_dropped_with_a_warning(logged, tail):
    found = logged(EXPORT + tail)
    assert (found["scans"], found["channels"]["101"]["mean"]) == (3, 21.0)
    assert any("cut off" in warning for warning in found["warnings"])


def test_a_last_line_without_its_line_end_is_kept_unless_it_lost_digits(logged):
    text = "Time [s],T [°C]\n" + "".join(f"{n},25.125\n" for n in range(20))
    assert logged(text[:-1])["scans"] == 20
    assert logged(text[:-6])["scans"] == 19


def test_wild_readings_are_counted_and_never_averaged(logged):
    columns = noisy(20, 25, 30, 35)
    clean = np.delete(columns["102 (C)"], [0, 50, 51, 199]).mean()
    columns["102 (C)"][[0, 50, 51, 199]] = 1356.84, -17.364, -9.9e37, 60.0
    columns["103 (C)"][80:110] = 1356.84
    found = logged(columns)["channels"]
    assert found["102"]["left_out"] == {"overload": 1, "wild": 3}
    assert found["102"]["mean"] == pytest.approx(clean, abs=1e-3)
    assert (found["103"]["bad_readings"], round(found["103"]["mean"], 1)) == (30, 30.0)
    assert found["101"]["bad_readings"] == 0


@pytest.mark.parametrize(
    "readings",
    [
        np.full(200, -9.9e37),
        np.full(200, 1356.84),
        np.resize([-9.9e37, -17.364, -9.9e37], 200),
        np.resize([1356.84, -17.364, -9.9e37, 400.0, 22.0], 200),
        np.random.default_rng(2).uniform(-20, 90, 200),
    ],
)
def test_a_wild_sensor_has_no_mean_and_hides_no_window(logged, readings):
    found = logged(noisy(20, 25, 30) | {"120 (C)": readings})
    assert found["bad_sensors"] == ["120"]
    assert (found["channels"]["120"]["mean"], found["channels"]["120"]["bad_readings"]) == (
        None,
        200,
    )
    assert len(found["steady_windows"]) == 1


def test_steps_and_a_hot_sensor_are_good_readings(logged):
    columns = noisy(20, 25, 320) | {"306 (VAC)": np.repeat([0.0, 220.0], 100)}
    columns["102 (C)"][100:] += 60
    assert not any(channel["bad_readings"] for channel in logged(columns)["channels"].values())


def test_each_plateau_is_one_window_without_its_approach(logged):
    time = 5.0 * np.arange(300)
    level = np.concatenate([40 - 20 * np.exp(-time / 120), 50 - 10 * np.exp(-time / 120)])
    windows = logged(noisy(level, 20, count=600))["steady_windows"]
    assert len(windows) == 2
    for window, final in zip(windows, (40, 50), strict=True):
        held = level[window["first_scan"] - 1 : window["last_scan"]]
        assert held.size > 120
        assert np.abs(held - final).max() < 0.15


def test_a_ramp_is_steady_only_in_a_band_that_holds_it(logged):
    ramp = noisy(20 + 0.02 * np.arange(200), 20)
    found = logged(ramp)
    assert found["steady_windows"] == []
    assert "channel 101" in found["unsteady"]
    assert len(logged(ramp, "--temperature-band", "5 K")["steady_windows"]) == 1


def test_a_pause_parts_two_windows(logged):
    text = "time [min];T\n" + "".join(f"{n + 100 * (n > 9)};20\n" for n in range(20))
    spans = [(w["from_s"], w["to_s"]) for w in logged(text)["steady_windows"]]
    assert [start < 600 for start, _ in spans] == [True, False]
    assert spans[0][1] < 600


def test_readings_that_follow_each_other_count_for_fewer():
    random, means, errors = np.random.default_rng(3), [], []
    for _ in range(300):
        values = np.convolve(random.normal(0, 1, 440), 0.7 ** np.arange(41), "valid")
        found = average(Channel("1", "", "V", values), Window("1", 0, 400))
        means.append(found.mean)
        errors.append(found.error)
    assert np.mean(errors) == pytest.approx(np.std(means), rel=0.12)


@pytest.mark.parametrize(
    "text",
    [
        "Date;Time;T (°C)\n19.4.2024;23:59:50;1,5\n20.4.2024;0:00:00;2,5\n20.4.2024;0:00:10;2\n",
        "when,T [degC]\n2024-04-19 10:00:00,1.5\n2024-04-19 10:00:10,2.5\n2024-04-19 10:00:20,2\n",
        "time_ms,T,note\n0,1.5 °C,on\n10000,2.5 °C,\n20000,2 °C,off\n",
        "Time,T (C)\n45401.5,1.5\n45401.50011574,2.5\n45401.50023148,2\n",
        "Time,T (C)\n10:00:20,1.5\n10:00:10,2.5\n10:00:00,2\nMean,7\n",
    ],
)
def test_the_ways_to_give_the_time(logged, text):
    found = logged(text)
    assert (found["scans"], found["duration_s"]) == (3, 20)
    assert {k: (c["unit"], c["mean"]) for k, c in found["channels"].items()} == {"T": ("C", 2)}


def test_what_a_file_does_not_tell_is_an_option(logged):
    dates = "Time;T\n6/03/2023 23:59:58;1\n7/03/2023 00:00:03;2\n"
    refused = logged(dates)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "--dates" in refused.stderr
    assert logged(dates, "--dates", "day-first")["duration_s"] == 5
    commas = "a;b\n1,234;2\n1,236;2\n"
    assert "--decimal" in logged(commas).stderr
    found = logged(commas, "--decimal", ",", "--interval", "2 min")
    assert (found["channels"]["a"]["mean"], found["duration_s"]) == (pytest.approx(1.235), 120)
    assert logged(commas, "--dates", "soon").returncode == 2


def test_the_plain_listing(command, case_folder):
    shown = command("log", case_folder("logger-run") / "log.csv").stdout
    assert "252 (bad sensor)" in shown
    assert "Steady windows" in shown


def windows_of(values, step):
    record = LogRecord(step * np.arange(values.size), np.arange(values.size), [], None)
    return steady_windows(record, [Channel("T", "", "C", values)], SteadyCriterion())


coarse = {
    "count": st.sampled_from([1.0, 0.5, 0.25]),
    "scatter": st.sampled_from([0.0, 0.1, 0.3]),
    "step": st.sampled_from([1.0, 10.0, 30.0]),
    "seed": st.integers(0, 999),
}


def in_counts(level, count, scatter, seed):
    random = np.random.default_rng(seed)
    return count * np.round(
        (level + random.random() + random.normal(0, scatter, level.size)) / count
    )


@given(per_minute=st.floats(0.15, 3), sign=st.sampled_from([1, -1]), **coarse)
def test_a_slow_ramp_in_coarse_counts_is_never_steady(per_minute, sign, count, scatter, step, seed):
    level = 200 + sign * per_minute * np.arange(0, 3600, step) / 60
    assert windows_of(in_counts(level, count, scatter, seed), step) == []


@given(**coarse)
def test_each_steady_state_in_coarse_counts_is_found(count, scatter, step, seed):
    time = np.arange(0, 1500, step)
    level = np.concatenate([final - 10 * np.exp(-time / 60) for final in (30, 40, 50)])
    windows = windows_of(in_counts(level, count, scatter, seed), step)
    held = [level[window.first : window.stop].mean() for window in windows]
    assert {round(mean, -1) for mean in held} == {30, 40, 50}
    assert all(abs(mean - round(mean, -1)) < 0.5 for mean in held)


def test_a_reading_that_flickers_between_two_counts_is_steady():
    values = np.resize(np.repeat([40.0, 41.0], [9, 7]), 200)
    assert windows_of(values, 10.0) == [Window("1", 0, 200)]


def test_a_drift_is_named(logged):
    found = logged({"101 (C)": np.round(20 + np.arange(400) / 60)})
    assert "channel 101 drifts" in found["unsteady"]
