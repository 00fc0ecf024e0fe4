"""Thermosyphons at the edges of their range: deep, tilted, blocked, flooded and starved."""

import math

import numpy as np
import pytest
import random_cases
from CoolProp.CoolProp import PropsSI
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import fv


def tube(sizes, material, fluid, fill, evaporator, condenser, **changes):
    inner, outer, length = sizes
    case = {
        "kind": "thermosyphon",
        "tube": {"inner_diameter": inner, "outer_diameter": outer, "length": length},
        "charge": {"fluid": fluid, "fill_ratio": fill},
        "evaporator": evaporator,
        "condenser": condenser,
    }
    case["tube"]["material"] = material
    return fv.change(fv.build(case), {k.replace("__", "."): v for k, v in changes.items()})


def deep_probe(**changes):
    ground = {"length": 180, "coefficient": 5, "ambient": "10 degC"}
    top = {"length": 15, "temperature": "6 degC"}
    return tube((0.08, 0.089, 200), "carbon-steel", "CO2", 0.22, ground, top, **changes)


def test_the_vapour_s_weight_raises_its_temperature_with_depth():
    """Against dp/dz = ρ g along CoolProp's saturation line, from the middle of the condenser."""
    result = fv.solve(deep_probe())
    assert result["heat_rate_W"] == pytest.approx(606, rel=0.02)
    top = PropsSI("P", "T", result["vapour_temperature_K"], "Q", 1, "CO2")
    column = solve_ivp(
        lambda _, p: [9.80665 * PropsSI("D", "P", p[0], "Q", 1, "CO2")], (0, 92.5), [top]
    )
    axial = result.tables["axial"]
    rise = np.interp(100, axial["z_m"], axial["vapour_temperature_K"])
    assert rise == pytest.approx(PropsSI("T", "P", column.y[0, -1], "Q", 1, "CO2"), abs=0.01)
    assert fv.solve(deep_probe(charge__vapour_weight=False))["heat_rate_W"] > 840


def tilted(**changes):
    ends = {"length": 1, "power": 600}, {"length": 0.8, "temperature": "40 degC"}
    changes = {"tube__inclination": "30 deg"} | changes
    return fv.solve(tube((0.035, 0.038, 2), "stainless-304", "water", 0.3, *ends, **changes))


def test_the_hot_spot_of_a_dry_arc():
    assert tilted()["highest_wall_temperature_K"] - 273.15 == pytest.approx(73, abs=2)


def test_no_dry_arc_passes_the_temperature_of_its_source():
    held = tilted(evaporator__temperature=325)
    assert held["highest_wall_temperature_K"] == pytest.approx(325, abs=1e-6)
    in_oil = tilted(evaporator__coefficient=2000, evaporator__ambient=325)
    assert in_oil["evaporator_wall_temperature_K"] + 1 < in_oil["highest_wall_temperature_K"] < 325


def test_a_cold_wet_wall_takes_heat_from_the_pool():
    ends = {"length": 0.15, "power": 30}, {"length": 0.15, "temperature": "20 degC"}
    result = fv.solve(
        tube((0.01, 0.013, 0.3), "carbon-steel", "water", 0.9, *ends, charge__gas=4e-4)
    )
    axial = result.tables["axial"]
    cold = axial["inner_wall_temperature_K"] < axial["vapour_temperature_K"] - 0.01
    in_pool = cold & (axial["z_m"] < 0.15)
    assert in_pool.any() and (axial["wall_heat_flux_W_m2"][in_pool] < 0).all()
    assert result["resistances_K_W.evaporation"] > 0
    assert "gas-blocks-condenser" in result["warning_codes"]


def test_a_flooded_condenser_cools_the_pool_by_natural_convection():
    ends = {"length": 0.2, "power": 200}, {"length": 0.7, "temperature": 350}
    changes = {"evaporator__model": 5000, "charge__hydrostatic_head": False}
    result = fv.solve(tube((0.02, 0.0202, 1), "glass", "water", 3.0, *ends, **changes))
    axial, sat = result.tables["axial"], fv.properties.working_fluid("water")
    row = np.searchsorted(axial["z_m"], 0.45)
    drop = result["vapour_temperature_K"] - axial["inner_wall_temperature_K"][row]
    expected = fv.correlations.natural_convection(sat.at(result["vapour_temperature_K"]), drop, 0.3)
    assert -axial["wall_heat_flux_W_m2"][row] == pytest.approx(expected * drop, rel=1e-3)


def test_a_starved_wall_is_dry_below_the_reach_of_its_film():
    """Nusselt's film, δ³ = 3 μ Γ/(ρ² g), holds the charge where the wall is wet."""
    changes = {"charge.fill_ratio": 0.016, "evaporator.temperature": "70 degC"}
    result = fv.solve(fv.load("thermosyphon-5m", changes))
    sat = fv.properties.working_fluid("water").at(result["vapour_temperature_K"])
    rate = result["heat_rate_W"] / (sat.latent_heat * math.pi * 0.032)
    film = math.cbrt(3 * sat.liquid_viscosity * rate / (sat.liquid_density**2 * 9.80665))
    middle = 5 - 1.7 - result.case["condenser.length"]
    held = 0.016 * 1.7 * 0.032 / 4 / film - middle - 0.8 * result.case["condenser.length"]
    axial = result.tables["axial"]
    first_wet = axial["z_m"][np.flatnonzero(axial["wetted_share"] > 0)[0]]
    assert first_wet == pytest.approx(1.7 - held / 0.75, abs=0.1)
    assert not axial["wall_heat_flux_W_m2"][axial["z_m"] < first_wet - 0.01].any()


@pytest.mark.slow
def test_a_tube_far_past_dry_out_has_a_far_higher_resistance():
    healthy, starved = (
        fv.solve(fv.load("thermosyphon-5m", {"charge.fill_ratio": fill})) for fill in (0.1, 0.005)
    )
    assert starved["resistance_K_W"] > 3 * healthy["resistance_K_W"]
    assert starved["dry_length_m"] > 0.98 * 1.7


def test_a_sintered_wick_takes_alexander_s_conductivity_unless_the_bound_is_named():
    best = fv.solve(fv.load("sintered-pipe"))
    assert best["wick.conductivity_W_mK"] == pytest.approx(43, rel=0.1)  # measured on such a wick
    assert best["warnings"] == []
    bound = fv.solve(fv.load("sintered-pipe", {"wick.conductivity_model": "maxwell"}))
    assert bound["wick.conductivity_W_mK"] == pytest.approx(401 * 0.4, rel=0.01)


def held_like(case):
    """The results of a power through an isothermal wall, and of that wall's temperature."""
    powered = fv.solve(case)
    wall = powered["evaporator_wall_temperature_K"]
    changes = {"evaporator.temperature": wall, "evaporator.isothermal": None}
    return powered, fv.solve(fv.change(case, changes))


def test_a_power_and_its_own_wall_give_one_state_in_a_deep_pool():
    heater = {"length": 0.3075, "power": 10.66, "isothermal": True}
    air = {"length": 1.464, "coefficient": 189.5, "ambient": 294.88}
    sizes = 0.01031, 0.010987, 1.8696
    case = tube(sizes, "copper", "water", 2.253, heater, air, tube__inclination="57.2 deg")
    assert held_like(case)[1]["heat_rate_W"] == pytest.approx(10.66, rel=1e-4)


@pytest.mark.slow
@settings(max_examples=30)
@given(st.integers(0, 1000))
def test_a_power_and_its_own_wall_give_one_state_or_a_warning(seed):
    table = random_cases.thermosyphon(random_cases.Dice(seed))
    assume("power" in table["evaporator"])
    table["evaporator"]["isothermal"] = True
    try:
        powered, held = held_like(fv.build(table))
    except fv.SolveError as stop:
        assert any(cause in str(stop) for cause in random_cases.PHYSICAL)
        return
    if "second state" not in str(powered["warnings"]):
        assert held["heat_rate_W"] == pytest.approx(powered["heat_rate_W"], rel=2e-3)


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(0, 1000), st.sampled_from([random_cases.thermosyphon, random_cases.loop]))
def test_no_flux_runs_against_its_temperature_difference(seed, draw):
    try:
        result = fv.solve(fv.build(draw(random_cases.Dice(seed))))
    except fv.SolveError:
        return
    axial = result.tables["axial"]
    flux = axial["wall_heat_flux_W_m2"]
    superheat = axial["inner_wall_temperature_K"] - axial["vapour_temperature_K"]
    assert not (flux * superheat < -1e-6 * np.nanmax(np.abs(flux))).any()
    if "evaporator_regime" in result.summary:
        in_pool = axial["z_m"] < min(result.case.pool_length, result.case.span("evaporator")[1])
        assert (flux[in_pool & (superheat < -0.01)] < 0).all()


@pytest.mark.slow
def test_a_year_of_seasons_is_told_in_days_and_is_never_steady():
    days = np.linspace(0, 365, 13)
    air = [[day * 86400, 267.15 + 20 * math.cos(2 * math.pi * day / 365)] for day in days]
    ends = {"length": 7, "coefficient": 12, "ambient": 272.15}, {"length": 2, "coefficient": 200}
    ends[1]["ambient"] = 290
    time = {"end": "365 day", "initial_temperature": 272.15, "tolerance": 0.02}
    case = tube((0.078, 0.089, 10), "carbon-steel", "ammonia", 0.15, *ends, time=time)
    result = fv.solve(fv.change(case, {"mesh.refinement": 0.5, "condenser.ambient": air}))
    assert (result["steady_time_s"], result["evaporator_regime"]) == (None, "idle")
    assert "e+0" not in "".join(result["warnings"]) and " days" in "".join(result["warnings"])
    assert result.plot("history").axes[-1].get_xlabel() == "Time (days)"
    history = result.tables["history"]
    rates = history["vapour_heat_rate_W"]
    carried = np.sum((rates[1:] + rates[:-1]) / 2 * np.diff(history["time_s"]))
    assert result["heat_moved_J"] == pytest.approx(carried, rel=0.02)
