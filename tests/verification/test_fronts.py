"""No temperature of a transient leaves the range that its sources allow, at any time step."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fv

WATER = {"density": 1000, "viscosity": 1e-3, "specific_heat": 4180, "conductivity": 0.6}
QUIET = WATER | {"viscous_heating": False}
WALL = {"outer_diameter": 0.012, "material": "copper"}


def temperatures(result):
    """Every temperature that a transient reports: in its history, and in each frame's cells."""
    history = result.tables["history"]
    columns = [values for key, values in history.items() if key.endswith("temperature_K")]
    cells = [frame["temperature"][frame.grid.active] for _, frame in result.frames]
    return np.concatenate([*columns, *cells, [result["highest_wall_temperature_K"]]])


def assert_within(result, one, other):
    found, slack = temperatures(result), 1e-3 * abs(one - other)
    assert found.min() > min(one, other) - slack
    assert found.max() < max(one, other) + slack
    assert result["energy_balance_error"] < 1e-6


def front(kind, reynolds, courant, start, entering, rows=24, steps=8):
    """A tube of 10 mm, whose step moves the fluid by `courant` mean cells."""
    length = 0.1 if kind == "expansion" else 1.0
    step = courant * length / rows / (reynolds * 1e-4)
    table = {
        "kind": "pipe",
        "tube": {"inner_diameter": 0.01, "length": length} | (WALL if kind != "bare" else {}),
        "fluid": {"name": "water", "viscous_heating": False} if kind == "water" else QUIET,
        "inlet": {"mass_flux": reynolds / 10, "temperature": entering},
        "time": {"end": steps * step, "step": step, "initial_temperature": start, "frames": steps},
        "mesh": {"axial": rows, "radial": 10 if reynolds < 2000 else 24, "wall": 2},
        "probes": {"inlet": 0.0, "early": 0.03 * length, "middle": length / 2, "outlet": length},
    }
    if kind == "general":
        table["solver"] = {"flow": "general"}
    if kind == "expansion":
        table["tube"]["inner_diameter"] = [[0, 0.006], [0.02, 0.006], [0.02, 0.01], [0.1, 0.01]]
        table["inlet"]["mass_flux"] /= 3
    if kind == "held":
        table["zone"] = [{"from": 0.3, "temperature": start}]
    if kind == "jacket":
        jacket = {"diameter": 0.02, "fluid": QUIET} | table["inlet"]
        table["zone"], table["inlet"]["temperature"] = [{"jacket": jacket}], start
    return table


@pytest.mark.slow
@settings(max_examples=30)
@given(
    kind=st.sampled_from(["bare", "wall", "water", "held", "jacket", "general", "expansion"]),
    reynolds=st.sampled_from([20, 300, 1000, 20000]),
    log_courant=st.floats(-1, 3),
    ends=st.permutations([290.0, 350.0]),
)
def test_a_random_front_keeps_within_its_bounds(kind, reynolds, log_courant, ends):
    courant = 10**log_courant
    steps = int(np.clip(40 / courant, 4, 20))
    assert_within(fv.solve(fv.build(front(kind, reynolds, courant, *ends, steps=steps))), *ends)


def ringing_front(entering="60 degC", **time):
    return fv.build(
        {
            "kind": "pipe",
            "tube": {"inner_diameter": "10 mm", "length": "2 m"},
            "fluid": "water",
            "inlet": {"velocity": "1 m/s", "temperature": entering},
            "time": {"end": "10 s", "initial_temperature": "20 degC", **time},
        }
    )


@pytest.mark.slow
@pytest.mark.parametrize(("entering", "time"), [(333.15, {}), (353.15, {"step": 0.5})])
def test_hot_water_into_a_cold_tube(entering, time):
    result = fv.solve(ringing_front(entering, **time))
    assert_within(result, 293.15, entering)
    assert result["outlet_temperature_K"] == pytest.approx(entering, abs=0.01)
    assert result["warnings"] == []


def test_a_weak_heater_does_not_let_a_front_overshoot():
    """One watt in the bare tube raises no place by more than the steady run's 0.3 K."""
    table = front("bare", 1000, 30, 290.0, 350.0) | {"zone": [{"power": 1}]}
    steady = fv.solve(fv.change(fv.build(table), {"time": None}))["highest_wall_temperature_K"]
    assert 350 < steady < 350.5
    assert temperatures(fv.solve(fv.build(table))).max() < steady + 0.06


@pytest.mark.parametrize("step", [5, 20, 100])
def test_a_heated_wall_does_not_pass_its_steady_temperature(step):
    table = front("wall", 1000, 1, 290.0, 290.0) | {"zone": [{"power": 100}]}
    steady = fv.solve(fv.change(fv.build(table), {"time": None}))["highest_wall_temperature_K"]
    result = fv.solve(fv.change(fv.build(table), {"time.step": step, "time.end": 500}))
    assert result["highest_wall_temperature_K"] - 290 == pytest.approx(steady - 290, rel=1e-3)


def test_a_ramp_of_power_keeps_its_integral_while_a_front_passes():
    table = front("wall", 1000, 30, 290.0, 350.0)
    table["zone"] = [{"power": [[0, 0], [table["time"]["end"], -20]]}]
    assert fv.solve(fv.build(table))["energy_balance_error"] < 1e-7


@pytest.mark.slow
def test_a_smooth_wave_keeps_second_order():
    """By Taylor and Aris, a slow wave travels with the mean flow, and D = α (1 + Pe²/192)."""
    speed, diffusivity, frequency = 1e-3, 1e-6, 2 * np.pi / 1000
    dispersion = diffusivity * (1 + (speed * 0.01 / diffusivity) ** 2 / 192)
    z, found = np.linspace(0.2, 0.8, 40), []
    for rows in (100, 200, 400):
        wave = [[t, 320 + 30 * np.sin(frequency * t)] for t in np.linspace(0, 1500, 2 * rows + 1)]
        table = {
            "kind": "pipe",
            "tube": {"inner_diameter": 0.01, "length": 1},
            "fluid": QUIET | {"conductivity": diffusivity * 4180e3},
            "inlet": {"velocity": speed, "temperature": wave, "profile": "developed"},
            "time": {"end": 1500, "step": 750 / rows, "initial_temperature": 320},
            "mesh": {"axial": rows, "radial": 12},
        }
        axial = fv.solve(fv.build(table)).tables["axial"]
        found.append(np.interp(z, axial["z_m"], axial["bulk_temperature_K"]))
    coarse, fine = np.sqrt(np.mean(np.diff(found, axis=0) ** 2, axis=1))
    assert np.log2(coarse / fine) > 1.9
    decay = (speed - np.sqrt(speed**2 + 4j * frequency * dispersion)) / (2 * dispersion)
    assert found[-1] == pytest.approx(
        320 + 30 * np.exp(1500j * frequency + decay * z).imag, abs=0.25
    )
