import json
import math

import fluids
import ht
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

import fv
from fv.correlations.exchanger import zukauskas
from fv.devices.circuit import cooler

PLAIN = {"density": 1000, "viscosity": 0.02, "specific_heat": 2000, "conductivity": 0.2}


def test_a_laminar_circuit_by_hand(solved):
    summary = solved(
        "oil-circuit",
        fluid=PLAIN,
        inlet__reynolds=1000,
        tube__inner_diameter=0.02,
        piping__loss_coefficient=2,
    ).summary
    flow = 1000 * 0.02 * math.pi * 0.02 / 4
    assert summary["mass_flow_kg_s"] == pytest.approx(flow)
    assert summary["heat_rate_W"] == pytest.approx(flow * 2000 * 20)
    assert summary["cooling_water_kg_s"] == pytest.approx(flow * 2000 * 20 / (4180 * 8), rel=1e-3)
    poiseuille = 32 * 0.02 * 1.0 / 0.02**2
    losses = summary["pressure_losses"]
    assert (losses["tube_Pa"], losses["piping_Pa"]) == pytest.approx(
        (5 * poiseuille, 10 * poiseuille)
    )
    bend = 800 / 1000 + 0.4 * (1 + 0.0254 / 0.02)
    assert losses["fittings_Pa"] == pytest.approx((3 * bend + 7 * 0.08 + 2) * 500)
    assert summary["pump_head_m"] == pytest.approx(sum(losses.values()) / 9806.65)
    flux = flow * 2000 * 20 / (math.pi * 0.02 * 5)
    assert summary["estimated_inner_wall_temperature_K"] - 443.15 == pytest.approx(
        flux * 0.02 / (4.364 * 0.2), rel=1e-3
    )


def test_a_turbulent_circuit_has_the_friction_of_a_rough_tube(solved):
    summary = solved("oil-circuit", fluid=PLAIN, tube__inner_diameter=0.02).summary
    friction = fluids.Colebrook(1e4, 0.042 / 20)
    assert summary["pressure_losses"]["tube_Pa"] == pytest.approx(friction * 250 * 500 * 10**2)


@pytest.mark.parametrize(("tubes", "pitch"), [(1, 0.05), (200, 0.021), (3, 0.015)])
def test_the_coolers_coefficients_by_hand(solved, tubes, pitch):
    """The water is turbulent in a few tubes, and laminar in 200."""
    sizes = {"inner_diameter": 0.01, "outer_diameter": 0.014, "pitch": pitch, "rows": 20}
    sizes |= {"tubes_per_pass": tubes, "shell_inlet_diameter": 0.03, "fouling": 2e-4}
    summary = solved(
        "oil-circuit",
        fluid=PLAIN,
        inlet__reynolds=2500,
        cooler=sizes | {"material": {"conductivity": 16}},
    ).summary
    sized, flow = summary["cooler"], summary["mass_flow_kg_s"]
    viscosity, conductivity, prandtl = (
        PropsSI(key, "T", 302.15, "P", 101325, "water") for key in ("V", "L", "Prandtl")
    )
    reynolds = 4 * summary["cooling_water_kg_s"] / (tubes * math.pi * 0.01 * viscosity)
    nusselt = (
        ht.turbulent_Gnielinski(reynolds, prandtl, (1.82 * math.log10(reynolds) - 1.64) ** -2)
        if tubes < 200
        else ht.laminar_T_const()
    )
    inside = nusselt * conductivity / 0.01
    nozzle = flow / (1000 * math.pi * 0.015**2)
    fastest = nozzle * pitch / (pitch - 0.014)
    crossing = fastest * 0.014 / 2e-5
    shell = 0.27 * crossing**0.63 * 200**0.36 * 0.2 / 0.014
    overall = 1 / (1 / shell + 2e-4 + 0.007 * math.log(1.4) / 16 + 1.4 / inside)
    assert sized["water_side_coefficient_W_m2K"] == pytest.approx(inside, rel=2e-3)
    assert sized["shell_side_coefficient_W_m2K"] == pytest.approx(shell)
    assert sized["overall_coefficient_W_m2K"] == pytest.approx(overall, rel=2e-3)


def test_the_shell_side_feels_the_oil_at_the_tubes_temperature(solved):
    sized = solved("oil-circuit", cooler__rows=20).summary["cooler"]
    shell, oil = sized["shell_side_coefficient_W_m2K"], fv.properties.named_fluid("thermal-oil")
    wall = 433.15 - (433.15 - 302.15) * sized["overall_coefficient_W_m2K"] / shell
    bulk, reynolds = oil.at(433.15), sized["shell_side_reynolds"]
    nusselt = 0.27 * reynolds**0.63 * bulk.prandtl**0.61 / oil.at(wall).prandtl ** 0.25
    assert shell == pytest.approx(nusselt * bulk.conductivity / 0.01372)


@pytest.mark.parametrize(("speed", "tubes"), [(1.96, 1), (2.04, 2)])
def test_the_default_tubes_keep_the_water_under_two_metres_a_second(solved, speed, tubes):
    power = speed * 996 * math.pi * 0.00994**2 / 4 * 4180 * 8
    inlet = {"mass_flow": power / (2000 * 20), "temperature": 400}
    sized = solved("oil-circuit", fluid=PLAIN, inlet=inlet).summary["cooler"]
    assert sized["tubes"] == 2 * tubes
    assert sized["water_velocity_m_s"] == pytest.approx(speed / tubes, rel=1e-3)


@given(
    rise=st.floats(0.003, 80),
    mismatch=st.sampled_from([0, 1e-12, 1.5e-7, 1e-3, -0.5]),
    passes=st.sampled_from([1, 2, 4]),
)
def test_the_balance_closes_where_both_streams_change_alike(solved, rise, mismatch, passes):
    water = {"water_inlet": 280, "water_outlet": 280 + min(rise, 40) * (1 + mismatch)}
    summary = solved(
        "oil-circuit",
        fluid=PLAIN,
        temperature_rise=rise,
        inlet__temperature=320,
        cooler=water | {"passes": passes},
    ).summary
    assert summary["energy_balance_error"] < 1e-9
    assert summary["cooler"]["multi_pass_factor"] < 1 + 1e-12


@pytest.mark.parametrize("part", ["_multi_pass_factor", "log_mean", "_water_flow"])
def test_the_balance_shows_a_cooler_that_is_wrongly_sized(solved, monkeypatch, part):
    right = getattr(cooler, part)
    monkeypatch.setattr(cooler, part, lambda *given: 1.1 * right(*given))
    summary = solved("oil-circuit", fluid=PLAIN, inlet__temperature="40 degC").summary
    assert summary["energy_balance_error"] > 0.01


@pytest.mark.parametrize(
    ("changes", "words", "remedies"),
    [
        (
            {"temperature_rise": 0.1},
            "pump's work",
            [{"temperature_rise": 1}, {"inlet__reynolds": 3000}],
        ),
        (
            {"temperature_rise": 8, "inlet__temperature": "32 degC"},
            "multi-pass factor",
            [{"cooler__passes": 1}, {"cooler__water_outlet": "32 degC"}],
        ),
    ],
)
def test_warnings_and_their_remedies(solved, changes, words, remedies):
    runs = [solved("oil-circuit", **changes | remedy) for remedy in ({}, *remedies)]
    assert [words in " ".join(run.summary["warnings"]) for run in runs] == [True, False, False]


@pytest.mark.parametrize("rise", [20, 8])
@pytest.mark.parametrize("passes", [1, 2])
def test_the_cooler_does_its_duty_by_the_effectiveness_method(solved, passes, rise):
    changes = {"cooler__passes": passes, "temperature_rise": rise, "inlet__temperature": "40 degC"}
    summary = solved("oil-circuit", fluid=PLAIN, **changes).summary
    least, ratio = summary["heat_rate_W"] / rise, 8 / rise
    units = summary["cooler"]["overall_coefficient_W_m2K"] * summary["cooler_area_m2"] / least
    if passes == 2:
        root = math.hypot(1, ratio)
        effectiveness = 2 / (1 + ratio + root / math.tanh(units * root / 2))
    elif ratio == 1:
        effectiveness = units / (1 + units)
    else:
        fading = math.exp(-units * (1 - ratio))
        effectiveness = (1 - fading) / (1 - ratio * fading)
    assert effectiveness == pytest.approx(rise / (40 + rise - 25), rel=1e-4)


def test_the_tube_bank_has_the_published_constants():
    assert zukauskas(1e4, 7, 20, 7) == pytest.approx(0.27 * 1e4**0.63 * 7**0.36)
    assert zukauskas(500, 7, 20, 14) == pytest.approx(0.52 * 500**0.5 * 7**0.36 * 0.5**0.25)


def test_the_written_pipe_case_has_the_sized_flow_and_rise(command, case_folder):
    folder = case_folder("oil-circuit")
    assert command("run", folder).returncode == 0
    sized = json.loads((folder / "results/summary.json").read_text())
    pipe = fv.solve(fv.load(folder / "results/pipe", {"fluid.viscous_heating": False})).summary
    assert pipe["reynolds"] == pytest.approx(10000, rel=1e-5)
    assert pipe["outlet_temperature_K"] == pytest.approx(443.15, abs=1e-4)
    assert fv.solve(fv.load(folder / "results/case.resolved.toml")).summary == sized


def test_the_default_cooler_suits_a_cold_fluid(solved):
    result = solved(
        "oil-circuit", cooler=None, piping=None, fluid="water", inlet__temperature=298.15
    )
    assert result.case.cooler.water_inlet == pytest.approx(283.15)
    assert result.summary["cooling_water_kg_s"] == pytest.approx(
        result.summary["mass_flow_kg_s"] * 20 / 8, rel=0.01
    )
    colder = solved("oil-circuit", cooler=None, fluid="water", inlet__temperature="11 degC").case
    assert (colder.cooler.water_inlet, colder.cooler.water_outlet) == pytest.approx(
        (274.15, 280.15)
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"inlet__temperature": "22 degC"}, "cooler.water_inlet: water at 25.0 °C cannot cool"),
        ({"cooler__water_outlet": "20 degC"}, "cooler.water_outlet: must lie between"),
        ({"inlet__temperature": "26 degC"}, "cooler.water_outlet: one shell"),
        ({"cooler__water_outlet": "101 degC"}, "cooler.water_outlet: water is not liquid"),
        ({"cooler__passes": 3}, "cooler.passes"),
        ({"cooler__pitch": "10 mm"}, "cooler.pitch"),
        ({"temperature_rise": "-5 K"}, "temperature_rise: must be positive"),
        ({"tube__roughness": "4 mm"}, "tube.roughness"),
    ],
)
def test_bad_input(solved, changes, message):
    with pytest.raises(fv.InputError, match=message):
        solved("oil-circuit", **changes)
