"""No step passes over a change in a schedule, and stored heat is the schedule's own integral."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fv.transport import schedule

COARSE = {"mesh": {"axial": 12, "wall": 2}}
INSULATED = {
    "grooved-pipe": {"condenser": {"length": 0.3}, "charge__transition_temperature": None},
    "thermosyphon-5m": {"condenser": {"length": 3.3}},
}
schedules = st.lists(
    st.tuples(st.integers(0, 120), st.integers(0, 200)), min_size=2, max_size=6
).map(lambda rows: sorted(rows, key=lambda row: row[0]))


def area_under(rows, end):
    """By whole seconds, within which a schedule of whole seconds is a line."""
    times, values = np.transpose(rows)
    return sum(np.interp(second + 0.5, times, values) for second in range(end))


@given(schedules)
def test_a_schedule_is_straight_between_its_stops(rows):
    clock = schedule.Clock()
    clock.follow(rows)
    assert schedule.integral(rows, 100) == pytest.approx(area_under(rows, 100))
    for start, stop in pairwise([0, *clock.stops([100])]):
        first, *rest = (
            schedule.value_at(rows, time) for time in np.linspace(start + 1e-6, stop, 9)
        )
        assert rest == pytest.approx(np.linspace(first, rest[-1], 9)[1:], abs=1e-6)


@pytest.mark.slow
@settings(max_examples=12)
@given(rows=schedules, name=st.sampled_from(list(INSULATED)), step=st.sampled_from([None, 37.0]))
def test_an_insulated_tube_stores_the_integral(solved, rows, name, step):
    time = {"end": 100, "initial_temperature": 300} | ({"step": step} if step else {})
    result = solved(name, evaporator__power=rows, time=time, **INSULATED[name], **COARSE)
    stored = result.tables["history"]["stored_energy_J"][-1]
    assert stored == pytest.approx(area_under(rows, 100), rel=1e-6, abs=1e-5)
    assert result.summary["energy_balance_error"] < 1e-6


@pytest.mark.slow
@settings(max_examples=6)
@given(rows=schedules, under=st.booleans())
def test_a_pipe_that_barely_flows_stores_the_integral(solved, rows, under):
    zone = {"from": 0.5, "to": 1.0, "heat_flux": rows, "under_layers": under}
    result = solved(
        "laminar-pipe",
        zone=[zone],
        layer=[{"thickness": 1e-3, "material": "copper"}],
        inlet__reynolds=0.01,
        time={"end": 100, "initial_temperature": "20 degC"},
        mesh={"axial": 30, "wall": 2, "radial": 6},
    )
    expected = area_under(rows, 100) * math.pi * (0.011 if under else 0.013) * 0.5
    stored = result.tables["history"]["stored_energy_J"][-1]
    assert stored == pytest.approx(expected, rel=1e-4, abs=1e-5)
    assert result.summary["energy_balance_error"] < 1e-6


PULSE = [[second, 500 * (1015 <= second <= 1019)] for second in range(2001)]


@pytest.mark.parametrize(
    ("rows", "end"),
    [(PULSE, 2000), ([[1e6, 0], [1e6 + 1e-4, 500], [1e6 + 5, 500], [1e6 + 5.0001, 0]], 2e6)],
)
def test_a_short_pulse_in_a_long_record(solved, rows, end):
    changes = INSULATED["grooved-pipe"] | COARSE
    result = solved("grooved-pipe", evaporator__power=rows, time__end=end, **changes)
    assert result.tables["history"]["stored_energy_J"][-1] == pytest.approx(2500, rel=1e-6)
    assert result.summary["time_steps"] < 300


def test_the_balance_shows_a_pulse_that_was_stepped_over(solved, monkeypatch):
    monkeypatch.setattr(schedule, "breakpoints", lambda rows: [])
    changes = INSULATED["grooved-pipe"] | COARSE
    result = solved("grooved-pipe", evaporator__power=PULSE, time__end=2000, **changes)
    assert result.summary["energy_balance_error"] > 0.1


@pytest.mark.parametrize(
    ("key", "usual", "brief"),
    [("evaporator__wetted_share", 1, 0.1), ("vapour__temperature", 340, 360)],
)
def test_steps_end_on_the_corners_of_every_schedule(solved, key, usual, brief):
    rows = [[3001, usual], [3001, brief], [3004, brief], [3004, usual]]
    result = solved("grooved-pipe", **{key: rows}, **COARSE)
    assert {3001, 3004} <= set(result.tables["history"]["time_s"])
    assert result.summary["highest_wall_temperature_time_s"] == 3004
