"""Dissipation and the work of pressure, against the first law and Brinkman's solution."""

import math
import tomllib

import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

import fv
from fv.case.loading import as_toml

OIL = {"density": 880, "viscosity": 0.25, "specific_heat": 1900, "conductivity": 0.13}
AIR = {"density": 1.177, "viscosity": 1.85e-5, "specific_heat": 1006, "conductivity": 0.026}
SOLVERS = pytest.mark.parametrize("solver", ["auto", "general"])


def line(fluid=OIL, **changes):
    """An insulated line that loses 32 μ U L/D², which for the oil is 8 MPa."""
    case = {
        "kind": "pipe",
        "tube": {"inner_diameter": "6 mm", "length": "12 m"},
        "fluid": fluid,
        "inlet": {"velocity": "3 m/s", "temperature": "30 degC", "profile": "developed"},
    }
    return fv.change(fv.build(case), {k.replace("__", "."): v for k, v in changes.items()})


def rise(result):
    return result["outlet_temperature_K"] - 303.15


def liquid_rise(result):
    capacity = result["properties.density_kg_m3"] * result["properties.specific_heat_J_kgK"]
    return result["total_pressure_loss_Pa"] / capacity


@SOLVERS
def test_an_insulated_oil_line_warms_by_the_pressure_that_it_loses(solver):
    result = fv.solve(line(solver__flow=solver))
    assert result["outlet_temperature_K"] == pytest.approx(307.93, abs=0.01)
    assert result["viscous_heating_W"] == pytest.approx(8e6 * 3 * math.pi * 0.003**2, rel=2e-3)
    assert (result["heat_rate_W"], result["mean_nusselt"], result["warnings"]) == (0, None, [])
    assert result["energy_balance_error"] < 1e-6


@SOLVERS
@pytest.mark.parametrize("brinkman", [-0.1, 0.05, 1.0])
def test_developed_laminar_nusselt_number(solver, brinkman):
    flux = 0.25 * 3**2 / (brinkman * 0.006)
    changes = {"zone": [{"heat_flux": flux}], "probes": {"far": 10}, "solver__flow": solver}
    result = fv.solve(line(OIL | {"conductivity": 5.0}, **changes))
    assert result["probes.far.nusselt"] == pytest.approx(48 / (11 + 48 * brinkman), rel=5e-3)
    assert result["heat_rate_W"] == pytest.approx(flux * math.pi * 0.006 * 12, rel=1e-5)


def test_a_periodic_pitch_meets_it_too():
    case = line(
        OIL | {"conductivity": 5.0},
        inlet__profile="periodic",
        tube__length=None,
        zone=[{"heat_flux": 0.25 * 3**2 / (0.5 * 0.006)}],
    )
    assert fv.solve(case)["mean_nusselt"] == pytest.approx(48 / (11 + 24), rel=5e-3)


@SOLVERS
@pytest.mark.parametrize("fluid", ["air", {"name": "air", "properties_at": 303.15}, AIR])
@pytest.mark.parametrize("velocity", [3, 40])
def test_insulated_air_keeps_its_temperature(solver, fluid, velocity):
    changes = {"inlet__velocity": velocity, "tube__length": 1, "mesh__axial": 24}
    result = fv.solve(line(fluid, solver__flow=solver, **changes))
    assert abs(rise(result)) < 0.02 * liquid_rise(result)


def test_air_that_speeds_up_cools_by_its_kinetic_energy():
    """From a plug to a parabola, the flow's kinetic energy doubles."""
    result = fv.solve(line(AIR, inlet__profile="uniform", tube__length=1))
    assert rise(result) == pytest.approx(-(3**2) / 2 / 1006, rel=0.01)


def test_air_that_rises_cools_at_the_adiabatic_lapse_rate():
    result = fv.solve(line(AIR, tube__inclination="90 deg"))
    assert rise(result) == pytest.approx(-9.80665 * 12 / 1006, rel=1e-3)


@pytest.mark.parametrize(("name", "pressure"), [("water", 5e6), ("toluene", 5e6), ("CO2", 4e6)])
def test_a_real_fluid_is_throttled_at_constant_enthalpy(name, pressure):
    result = fv.solve(line({"name": name, "pressure": pressure}, tube__length=2))
    enthalpy = PropsSI("H", "T", 303.15, "P", pressure, name)
    outlet = PropsSI("T", "H", enthalpy, "P", pressure - result["pressure_drop_Pa"], name)
    assert rise(result) == pytest.approx(outlet - 303.15, rel=0.01)


@pytest.mark.slow
@settings(max_examples=12)
@given(st.floats(0, 4.5), st.floats(0.5, 2), st.sampled_from(["uniform", "developed"]))
def test_a_liquid_in_any_bore_gains_what_it_loses_in_total_pressure(log_re, ratio, profile):
    bores = [["0 m", 0.006], ["0.02 m", 0.006], ["0.02 m", 0.006 * ratio], ["0.2 m", 0.006 * ratio]]
    changes = {"inlet__reynolds": 10**log_re, "inlet__profile": profile, "mesh__refinement": 0.5}
    fluid = OIL | {"viscosity": 0.01}
    result = fv.solve(line(fluid, tube={"inner_diameter": bores, "length": 0.2}, **changes))
    assert rise(result) == pytest.approx(liquid_rise(result), rel=0.01)


def test_a_jacket_warms_by_its_own_friction():
    jacket = {"diameter": 0.012, "fluid": OIL, "velocity": 2, "temperature": 303.15}
    zone = {"jacket": jacket, "contact_resistance": 1e3}
    shell = fv.solve(line(zone=[zone]))["jackets.zone0"]
    expected = shell["total_pressure_loss_Pa"] / (880 * 1900)
    assert shell["outlet_temperature_K"] - 303.15 == pytest.approx(expected, rel=5e-3)


@pytest.mark.slow
def test_a_transient_warms_to_the_same_outlet():
    result = fv.solve(line(time={"end": 3000, "initial_temperature": "30 degC"}))
    assert result["outlet_temperature_K"] == pytest.approx(307.93, abs=0.01)
    assert result["energy_balance_error"] < 1e-6


def test_a_resolved_case_from_before_this_heat_repeats_its_results():
    text = as_toml(fv.solve(line()).case)
    older = fv.solve(fv.build(tomllib.loads(text.replace("viscous_heating = true", ""))))
    assert rise(older) == pytest.approx(0, abs=1e-9)
    assert older["warning_codes"] == ["viscous-heating"]
    assert rise(fv.solve(fv.build(tomllib.loads(text)))) == pytest.approx(4.785, abs=0.01)


def test_a_supersonic_gas_is_still_solved_and_warned_of():
    result = fv.solve(line("air", inlet__velocity=3000, tube__length=0.1, inlet__profile="uniform"))
    assert "fast-gas" in result["warning_codes"]
    assert result["viscous_heating_W"] == 0


@pytest.mark.slow
def test_the_interval_of_a_warmed_outlet_is_not_cut_at_the_inlet():
    study = fv.uncertainty(line(uncertainty={"fluid.viscosity": "10 %"}), jobs=1)
    low, high = study["quantities.outlet_temperature_K.interval_95"]
    assert (low - 303.15, high - 303.15) == pytest.approx((0.804 * 4.785, 1.196 * 4.785), rel=0.02)


@pytest.mark.slow
def test_the_error_of_turbulent_friction_carries_to_its_heat():
    case = line(OIL | {"viscosity": 1e-3}, inlet__velocity=10, mesh={"axial": 24})
    study = fv.uncertainty(case, jobs=1)["quantities"]
    loss, outlet = study["total_pressure_loss_Pa"], study["outlet_temperature_K"]
    expected = [303.15 + end / (880 * 1900) for end in loss["interval_95"]]
    assert outlet["interval_95"] == pytest.approx(expected, abs=0.1 * (expected[1] - expected[0]))
