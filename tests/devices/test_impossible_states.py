"""A state that cannot be gets the right physics, or a stop that names the cause."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

import fv

WALL = 50 * math.pi * (0.0381**2 - 0.032**2) / 4  # k A of the 5 m tube
HELD = {"length": 3.3, "temperature": "30 degC", "model": 5000}


def said(result, words):
    return any(words in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize("fill", [2.0, 2.9])
def test_a_flooded_length_does_not_condense(solved, fill):
    result = solved(
        "thermosyphon-5m", charge__fill_ratio=fill, condenser=HELD, evaporator__wetting="full"
    )
    summary, axial, level = result.summary, result.tables["axial"], 1.7 * fill
    assert summary["blocked_condenser_length_m"] == pytest.approx(level - 1.7)
    flooded = (axial["z_m"] > 1.7) & (axial["z_m"] < level - 0.05)
    lengths = np.gradient(axial["z_m"])[flooded]
    convected = -(axial["wall_heat_flux_W_m2"][flooded] @ lengths) * math.pi * 0.032
    coefficients = axial["heat_transfer_coefficient_W_m2K"][flooded]
    assert 50 < np.median(coefficients) < 500  # that of the film is 5000
    film = 1 / (5000 * math.pi * 0.032) + math.log(38.1 / 32) / (2 * math.pi * 50)
    assert summary["vapour_temperature_K"] - 303.15 == pytest.approx(
        (summary["vapour_heat_rate_W"] - convected) * film / (5 - level), rel=0.05
    )
    assert said(result, f"floods {level - 1.7:.3g} m")


def test_liquid_that_expands_to_fill_the_tube(solved):
    def density(temperature):
        return PropsSI("D", "T", temperature, "Q", 0, "water")

    full = brentq(lambda t: density(t) - density(293.15) * 4.93 / 5, 300, 400) - 273.15
    with pytest.raises(fv.SolveError, match=r"fill the whole tube.* floods 3\.23 m") as stop:
        solved("thermosyphon-5m", charge__fill_ratio=2.9, condenser__ambient="80 degC")
    assert float(str(stop.value).split(" at ")[1].split()[0]) == pytest.approx(full, abs=0.3)
    warm = solved("thermosyphon-5m", charge__fill_ratio=2.9, condenser=HELD)
    assert said(warm, "has expanded")


@pytest.mark.parametrize("inclination", ["-90 deg", "0 deg"])
@pytest.mark.parametrize("time", [None, {"end": 3e6, "initial_temperature": 300}])
def test_a_given_vapour_does_not_lift_the_liquid(solved, inclination, time):
    result = solved(
        "thermosyphon-5m",
        tube__length=7,
        tube__inclination=inclination,
        evaporator__temperature="60 degC",
        condenser=HELD,
        vapour__temperature="45 degC",
        time=time,
    )
    assert result.summary["heat_rate_W"] == pytest.approx(WALL * 30 / 2, rel=0.005)
    assert said(result, "gravity cannot return the liquid")


def test_heat_has_no_way_to_a_given_vapour_that_it_cannot_reach(solved):
    with pytest.raises(fv.SolveError, match="no way out"):
        solved(
            "thermosyphon-5m", tube__inclination=0, condenser={"length": 3}, vapour__temperature=300
        )


def test_an_evaporator_alone_says_when_it_is_not_upright(solved):
    assert said(solved("glass-evaporator", tube__inclination="-90 deg"), "does not stand upright")


def test_gas_that_overfills_the_condenser_blocks_the_wall_below_it(solved):
    """Heat is conducted through what the gas fills of the adiabatic length, and little else."""
    partial = PropsSI("P", "T", 333.15, "Q", 0, "water") - PropsSI(
        "P", "T", 303.15, "Q", 0, "water"
    )
    moles = partial * math.pi * 0.016**2 * (3.3 + 1.0) / (8.314463 * 303.15)
    result = solved(
        "thermosyphon-5m",
        tube__length=7,
        evaporator={"length": 1.7, "temperature": "60 degC", "model": 5000},
        condenser=HELD,
        charge__gas=moles,
    )
    assert result.summary["heat_rate_W"] == pytest.approx(WALL * 30 / 1.0, rel=0.04)
    assert result.summary["blocked_condenser_length_m"] == pytest.approx(3.3)
    assert said(result, "blocks the whole condenser")


def test_the_adiabatic_wall_evaporates_no_more_than_runs_down_to_it(solved):
    """Where little condenses, the film is a trickle, and a hot wall below it stays hot."""
    result = solved(
        "thermosyphon-5m",
        tube__length=7,
        charge__fill_ratio=1,
        evaporator__temperature="20 degC",
        condenser={"length": 3.3, "temperature": "20 degC", "model": 1},
        time={"end": 100, "initial_temperature": "80 degC"},
    )
    axial = result.tables["axial"]
    heat = axial["wall_heat_flux_W_m2"] * result.fields.grid.lengths * math.pi * 0.032
    condensed = -heat[axial["z_m"] > 3.7].sum()
    assert condensed > 0.1
    assert heat[(axial["z_m"] > 1.7) & (axial["z_m"] < 3.7)].sum() == pytest.approx(
        condensed, rel=1e-3
    )
    assert np.interp(2.5, axial["z_m"], axial["outer_wall_temperature_K"]) > 353


def test_a_heat_pipe_with_more_liquid_than_its_grooves_hold(solved):
    """The grooves hold 30.75 mL, and the condenser's core 42.9 mL."""
    assert not said(solved("grooved-pipe", time=None), "more than the grooves")
    assert said(solved("grooved-pipe", time=None, charge__volume="45.06 mL"), "fill 0.1 m of")
    with pytest.raises(fv.SolveError, match=r"floods the whole condenser.* hold 30\.[78] mL"):
        solved("grooved-pipe", time=None, charge__volume="74 mL")


def test_a_gas_that_loses_much_of_its_pressure(solved):
    changes = {"tube__inner_diameter": "2 mm", "inlet": {"velocity": 70, "temperature": 300}}
    thin = solved("water-pipe", fluid={"name": "air"}, zone=[], **changes)
    lost = thin.summary["pressure_drop_Pa"]
    assert said(thin, f"loses {lost / 1e3:.3g} kPa, which is {lost / 1013.25:.0f} %")
    changes["inlet"] = {"mass_flow": thin.summary["mass_flow_kg_s"], "temperature": 300}
    dense = solved("water-pipe", fluid={"name": "air", "pressure": "6 bar"}, zone=[], **changes)
    assert not said(dense, "Compressibility")
