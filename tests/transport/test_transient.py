import math
import xml.etree.ElementTree as xml

import numpy as np
import pytest

import fv
from fv.validation.check import shipped
from fv.validation.heat_pipes import cylinder_surface_rise, heated_cylinder


def test_the_order_in_time_is_two():
    exact = 300 + cylinder_surface_rise(4)
    runs = [heated_cylinder(4, step, cells=1500) for step in (0.5, 0.25)]
    coarse, fine = (abs(run["evaporator_wall_temperature_K"] - exact) for run in runs)
    assert math.log2(coarse / fine) >= 1.9
    assert fine < 2e-3
    assert all(run["energy_balance_error"] < 1e-6 for run in runs)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "end", "key"),
    [
        ("grooved-pipe", 8000, "evaporator_wall_temperature_K"),
        ("thermosyphon-5m", 20000, "evaporator_wall_temperature_K"),
        ("laminar-pipe", 3000, "outlet_temperature_K"),
        ("condensing-pipe", 200, "vapour_temperature_K"),
    ],
)
def test_a_long_transient_ends_at_the_steady_solution(solved, name, end, key):
    coarse = {"mesh__refinement": 0.5}
    summary = solved(name, time={"end": end, "initial_temperature": "22 degC"}, **coarse).summary
    assert summary[key] == pytest.approx(solved(name, time=None, **coarse).summary[key], abs=2e-3)
    assert summary["energy_balance_error"] < 1e-6
    assert 0 < summary["steady_time_s"] < end


def test_an_insulated_pipe_stores_the_integral_of_its_power_table(solved, tmp_path):
    table = [[0, 0], [10, 50], ["20 s", 50], [20, 10], ["0.5 min", 0]]
    result = solved(
        "grooved-pipe",
        evaporator__power=table,
        condenser={"length": 0.3},
        time__end=100,
        charge__transition_temperature=None,
    )
    history = result.tables["history"]
    assert history["stored_energy_J"][-1] == pytest.approx(250 + 500 + 50, rel=1e-6)
    capacity = (math.pi * (0.01**2 - 0.00675**2) - 25 * 1.23e-6) * 8933 * 385 + 35e-6 * 997.7 * 4183
    assert result.summary["vapour_temperature_K"] - 295.15 == pytest.approx(
        800 / capacity, rel=2e-3
    )
    result.write(tmp_path / "results")
    frames = xml.parse(tmp_path / "results/fields.pvd").findall(".//DataSet")
    assert [float(frame.get("timestep")) for frame in frames] == pytest.approx(
        np.linspace(0, 100, 21)
    )
    assert all((tmp_path / "results" / frame.get("file")).exists() for frame in frames)


@pytest.mark.slow
def test_the_condenser_waits_for_the_front(solved):
    result = solved("grooved-pipe", time__end=300)
    history = result.tables["history"]
    early = history["time_s"] < result.summary["startup_time_s"]
    assert history["probes.condenser.outer_wall_temperature_K"][early].max() < 295.15 + 1
    assert result.summary["steady_time_s"] is None
    assert solved("grooved-pipe", time__end=50).summary["startup_time_s"] is None


def test_the_vapour_may_follow_a_measured_history(solved):
    """Between the ends the wall lags a ramp by its own time constant."""
    ramp = {"temperature": [[0, 295.15], [200, 335.15]]}
    history = solved(
        "grooved-pipe",
        vapour=ramp,
        time__end=200,
        condenser__model=2000,
        charge__transition_temperature=None,
    ).tables["history"]
    lag = (
        history["vapour_temperature_K"][-1] - history["probes.middle.outer_wall_temperature_K"][-1]
    )
    assert lag == pytest.approx(0.2 * 628.5 / (2000 * math.pi * 0.0158), rel=0.01)


@pytest.mark.slow
def test_start_up_is_the_same_whatever_the_step_and_whenever_the_power_comes(solved):
    """With ever finer steps and cells it tends to 128 s."""
    usual, stepped, late = (
        solved("grooved-pipe", mesh={"axial": 40, "wall": 2}, **changes)
        for changes in ({}, {"time__step": 40}, {"evaporator__power": [[1000, 0], [1000, 125]]})
    )
    assert usual.summary["startup_time_s"] == pytest.approx(128, abs=1)
    assert stepped.summary["startup_time_s"] == pytest.approx(128, abs=1)
    assert late.summary["startup_time_s"] == pytest.approx(1128, abs=1)
    key = "probes.condenser.outer_wall_temperature_K"
    after = [
        np.interp(delay + 250, run.tables["history"]["time_s"], run.tables["history"][key])
        for run, delay in ((usual, 0), (late, 1000))
    ]
    assert after[1] == pytest.approx(after[0], abs=0.2)


@pytest.mark.slow
def test_a_study_of_the_mesh_finds_the_start_up():
    study = fv.converge(fv.change(shipped("grooved-pipe"), {"mesh": {"axial": 40, "wall": 4}}))
    assert study["quantities"]["startup_time_s"]["values"] == pytest.approx([128] * 3, rel=0.02)


@pytest.mark.slow
def test_a_heat_pipe_is_its_own_mirror_image(solved):
    """Heated at its condenser and tilted the other way, it starts and is limited alike."""
    heated = {"length": 0.1, "power": 125, "model": "chi"}
    cooled = {"length": 0.3, "coefficient": 103, "ambient": 295.15, "model": "chi"}
    forward, backward = (
        solved(
            "grooved-pipe", evaporator=first, condenser=last, tube__inclination=tilt, time__end=300
        ).summary
        for first, last, tilt in ((heated, cooled, -0.005), (cooled, heated, 0.005))
    )
    for key in ("startup_time_s", "vapour_temperature_K", "limit_margin", "limits_W"):
        assert backward[key] == pytest.approx(forward[key], rel=1e-3), key
    assert backward["vapour_heat_rate_W"] == pytest.approx(-forward["vapour_heat_rate_W"], rel=1e-3)
