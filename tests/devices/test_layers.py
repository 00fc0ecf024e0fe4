"""Layers round two-phase tubes, against series resistances and the cylinder-source solution."""

import math
import tomllib

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j1, y1

import fv
from fv.case.loading import as_toml

SOIL = {"conductivity": 2.0, "density": 1900, "specific_heat": 1200}
DAY = 86400


def probe(**changes):
    """A thin tube with given coefficients, whose lower 10 m lie in 6 m of soil."""
    foil = {"conductivity": 50, "density": 1, "specific_heat": 1}
    case = {
        "kind": "thermosyphon",
        "tube": {"inner_diameter": 0.079, "outer_diameter": 0.08, "length": 12, "material": foil},
        "layer": [{"thickness": 6, "material": SOIL, "to": 10}],
        "charge": {"fluid": "ammonia", "fill_ratio": 0.001, "hydrostatic_head": False},
        "evaporator": {"length": 10, "model": 5000, "temperature": 290},
        "condenser": {"length": 1, "model": 5000, "power": -200},
    }
    return fv.change(fv.build(case), {k.replace("__", "."): v for k, v in changes.items()})


def cylinder_source(fourier):
    """Carslaw and Jaeger's k ΔT/q′ on a cylinder that draws a constant heat from endless ground."""

    def integrand(logarithm):
        u = math.exp(logarithm)
        return -math.expm1(-fourier * u**2) / (u**2 * (j1(u) ** 2 + y1(u) ** 2))

    return 2 / math.pi**3 * quad(integrand, -20, 15, limit=400)[0]


@pytest.mark.parametrize("far_side", [{}, {"evaporator": {"length": 10, "model": 5000}}])
def test_a_probe_in_soil_meets_the_cylinder_source(far_side):
    result = fv.solve(probe(time={"end": 60 * DAY, "initial_temperature": 290}, **far_side))
    history = result.tables["history"]
    for time in (600, 3600, DAY, 10 * DAY, 60 * DAY):
        drop = 290 - np.interp(time, history["time_s"], history["evaporator_wall_temperature_K"])
        expected = 20 / 2.0 * cylinder_source(2.0 / (1900 * 1200) * time / 0.04**2)
        assert drop == pytest.approx(expected, rel=0.02)
    assert result["heat_delivered_J"] == pytest.approx(200 * 60 * DAY, rel=1e-6)
    assert result["heat_moved_J"] == pytest.approx(200 * 60 * DAY, rel=1e-4)
    assert result["steady_time_s"] is None
    assert "ground-freezes" not in result["warning_codes"]


def test_strata_and_grout_are_resistances_in_parallel_and_in_series():
    layers = [
        {"thickness": 0.05, "material": "grout", "to": 10, "contact_resistance": 0.01},
        {"thickness": 2, "material": "clay", "to": 4},
        {"thickness": 3, "material": "granite", "from": 4, "to": 10},
    ]
    result = fv.solve(probe(layer=layers))
    grout = 0.01 / 0.04 + math.log(0.09 / 0.04) / 0.72
    strata = ((4, math.log(2.09 / 0.09) / 1.3), (6, math.log(3.09 / 0.09) / 2.79))
    conductance = sum(2 * math.pi * length / (grout + own) for length, own in strata)
    assert result["resistances_K_W.evaporator_outside"] == pytest.approx(1 / conductance, rel=2e-3)
    again = fv.solve(fv.build(tomllib.loads(as_toml(result.case))))
    assert again["vapour_temperature_K"] == result["vapour_temperature_K"]


@pytest.mark.parametrize(
    ("name", "power"), [("thermosyphon-5m", 20), ("loop-5m", 20), ("sintered-pipe", 2)]
)
def test_insulation_on_half_a_condenser(name, power):
    case = fv.load(name)
    start, stop = case.span("condenser")
    radius, half = case["tube.outer_diameter"] / 2, (stop - start) / 2
    changes = {
        "evaporator.power": power,
        "condenser": {"length": stop - start, "coefficient": 50, "ambient": 300},
        "layer": [{"thickness": 0.02, "material": "rock-wool", "from": start + half, "to": stop}],
    }
    result = fv.solve(fv.change(case, changes))
    wool = math.log(1 + 0.02 / radius) / 0.04 + 1 / (50 * (radius + 0.02))
    conductance = 2 * math.pi * half * (50 * radius + 1 / wool)
    axial = result.tables["axial"]
    wall = np.interp(
        start + half * np.linspace(0, 1, 999), axial["z_m"], axial["outer_wall_temperature_K"]
    ).mean()
    assert (wall - 300) * conductance == pytest.approx(power, rel=0.02)


def test_a_heater_lies_under_its_insulation_which_stores_heat():
    changes = {"evaporator": {"length": 10, "model": 5000, "power": 200}}
    changes |= {"condenser__temperature": 290, "time": {"end": DAY, "initial_temperature": 290}}
    result = fv.solve(probe(layer=[{"thickness": 0.01, "material": "pvc", "to": 5}], **changes))
    rise = result["evaporator_wall_temperature_K"] - 290
    capacity = math.pi * (0.05**2 - 0.04**2) * 5 * 1380 * 1000
    assert 200 * DAY - result["heat_moved_J"] == pytest.approx(capacity * rise, rel=0.01)


def test_a_jacket_lies_on_the_layers():
    jacket = {"diameter": 0.11, "fluid": "water", "mass_flow": 2, "temperature": 280}
    sleeve = {"thickness": 0.005, "material": "ptfe", "from": 11}
    changes = {"evaporator__power": 100, "condenser__jacket": jacket}
    result = fv.solve(probe(layer=[sleeve], **changes))
    film = 1 / (result["jackets.condenser.mean_heat_transfer_coefficient_W_m2K"] * math.pi * 0.09)
    expected = math.log(0.045 / 0.04) / (2 * math.pi * 0.25) + film
    assert result["resistances_K_W.condenser_outside"] == pytest.approx(expected, rel=0.005)
    with pytest.raises(fv.InputError, match=r"layer\.0 covers only a part of the condenser"):
        probe(layer=[sleeve | {"from": 11.5}], **changes)


@pytest.mark.parametrize(
    ("layer", "message"),
    [({"from": 5, "to": 4}, "layer.0.to: the layer covers none"), ({"to": 13}, "layer.0.to")],
)
def test_a_layer_off_the_tube_is_refused(layer, message):
    with pytest.raises(fv.InputError, match=message):
        probe(layer=[{"thickness": 1, "material": "soil"} | layer])
