import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

import fv
from fv.core.dotted_keys import flatten


@pytest.mark.slow
@pytest.mark.parametrize("name", ["water-pipe", "laminar-pipe", "oil-pipe"])
def test_the_default_mesh_is_within_one_percent_of_a_far_finer_one(solved, name):
    default, fine = (flatten(solved(name, mesh__refinement=factor).summary) for factor in (1, 4))
    for key in (
        "pressure_drop_Pa",
        "mean_nusselt",
        "probes.last.nusselt",
        "probes.last.friction_factor",
    ):
        assert default[key] == pytest.approx(fine[key], rel=0.01)


def test_heat_reaches_the_fluid_upstream_through_a_thick_copper_wall(solved):
    """The wall is a fin there, whose excess decays over √(k A/(h P))."""
    axial = solved("water-pipe", tube__material="copper", tube__outer_diameter="40 mm").tables[
        "axial"
    ]
    flux = np.interp([1.10, 1.13], axial["z_m"], axial["wall_heat_flux_W_m2"])
    film = np.interp(1.115, axial["z_m"], axial["heat_transfer_coefficient_W_m2K"])
    decay = math.sqrt(401 * (0.04**2 - 0.0158**2) / (4 * 0.0158 * film))
    assert 0.03 / math.log(flux[1] / flux[0]) == pytest.approx(decay, rel=0.1)
    assert np.interp(1.16, axial["z_m"], axial["bulk_temperature_K"]) > 299.62 + 0.005


def test_varying_properties_act_back_on_the_flow(solved):
    """Petukhov's (1970) friction factor of a heated liquid is f (7 − μb/μw)/6."""
    heated = solved("oil-pipe").summary["probes"]["last"]
    plain = solved("oil-pipe", fluid__properties_at=heated["bulk_temperature_K"]).summary["probes"][
        "last"
    ]
    oil = fv.properties.named_fluid("thermal-oil")
    bulk, wall = oil.at(
        np.array([heated["bulk_temperature_K"], heated["inner_wall_temperature_K"]])
    ).viscosity
    assert heated["friction_factor"] / plain["friction_factor"] == pytest.approx(
        (7 - bulk / wall) / 6, rel=0.06
    )


def test_the_outlet_has_the_enthalpy_of_the_balance(solved):
    summary = solved("water-pipe").summary
    inlet_pressure = 101325 + summary["pressure_drop_Pa"]
    enthalpy = PropsSI("H", "T", 299.62, "P", inlet_pressure, "water") + 2251.88 / 0.117326
    assert summary["outlet_temperature_K"] == pytest.approx(
        PropsSI("T", "H", enthalpy, "P", 101325, "water"), abs=1e-4
    )


def test_heating_cools_no_cell(solved):
    assert solved("water-pipe", zone__0__from=0).fields["temperature"].min() > 299.62 - 1e-6


def test_a_heater_under_insulation_loses_what_the_series_resistance_passes(solved):
    zones = [{"power": 50, "under_layers": True}, {"coefficient": 10, "ambient": "20 degC"}]
    result = solved(
        "laminar-pipe", layer=[{"thickness": "20 mm", "material": "rock-wool"}], zone=zones
    )
    resistance = math.log(25.5 / 5.5) / (2 * math.pi * 0.04) + 1 / (10 * 2 * math.pi * 0.0255)
    excess = (
        result.tables["axial"]["outer_wall_temperature_K"] - 293.15
    ) @ result.fields.grid.lengths
    assert 50 - result.summary["heat_rate_W"] == pytest.approx(excess / resistance, rel=1e-4)


@settings(max_examples=15)
@given(st.lists(st.tuples(st.floats(0.01, 0.4), st.floats(-5, 5)), min_size=1, max_size=6))
def test_zone_edges_are_faces_and_all_power_arrives(solved, pieces):
    edges = np.cumsum([0.1, *(length for length, _ in pieces)])
    zones = [
        {"from": a, "to": b, "power": power}
        for a, b, (_, power) in zip(edges, edges[1:], pieces, strict=False)
    ]
    result = solved("laminar-pipe", zone=zones)
    assert np.abs(result.fields.grid.z[:, None] - edges).min(axis=0).max() < 1e-12
    assert result.summary["heat_rate_W"] == pytest.approx(
        sum(power for _, power in pieces), abs=1e-5
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("water-pipe", {"zone__0__power": "30 kW"}, "boiling point"),
        ("oil-pipe", {"inlet__temperature": "290 degC"}, "has the range"),
        ("water-pipe", {"inlet__reynolds": 2800, "zone__0__power": 100}, "transitional"),
        ("water-pipe", {"inlet__reynolds": 300, "zone__0__power": 200}, "Buoyancy"),
        ("water-pipe", {"inlet__reynolds": 1e5, "mesh__radial": 12}, "y+"),
        ("water-pipe", {"turbulence__model": "k-omega-sst", "mesh__radial": 14}, "too coarse"),
        ("water-pipe", {"turbulence__model": "laminar"}, "would be turbulent"),
        (
            "water-pipe",
            {"inlet__temperature": "120 degC", "inlet__reynolds": 2e4, "zone": []},
            "as a vapour",
        ),
    ],
)
def test_warnings(solved, name, changes, words):
    assert any(words in warning for warning in solved(name, **changes).summary["warnings"])
    assert solved(name).summary["warnings"] == []


def test_without_heat_there_is_no_nusselt_number(solved):
    summary = solved("water-pipe", zone=[]).summary
    assert summary["probes"]["last"]["nusselt"] is None
    assert (summary["mean_nusselt"], summary["heat_rate_W"]) == (None, 0)
    throttled = PropsSI("H", "T", 299.62, "P", 101325 + summary["total_pressure_loss_Pa"], "water")
    rise = PropsSI("T", "H", throttled, "P", 101325, "water") - 299.62
    assert summary["outlet_temperature_K"] - 299.62 == pytest.approx(rise, rel=0.01)
    assert summary["energy_balance_error"] < 1e-6


@pytest.mark.parametrize(
    "model", ["laminar", "mixing-length", "k-omega-sst", "k-epsilon-akn", "k-epsilon-pipe"]
)
def test_in_a_developed_annulus_pressure_balances_the_wall_shear(solved, model):
    changes = {"tube__core_diameter": "6 mm", "turbulence__model": model, "inlet__reynolds": 2e4}
    summary = solved("laminar-pipe", **changes).summary
    expected = (
        summary["probes"]["last"]["friction_factor"]
        * 3
        / 0.004
        * 1000
        * summary["mean_velocity_m_s"] ** 2
        / 2
    )
    assert summary["pressure_drop_Pa"] == pytest.approx(expected, rel=1e-6)


def test_a_condensing_pipe_takes_the_power_of_the_other_end(solved):
    for changes in (
        {},
        {
            "fluid__particles": {
                "material": "CuO",
                "volume_fraction": 0.01,
                "diameter": 3e-8,
                "model": "mixture",
            }
        },
    ):
        summary = solved("condensing-pipe", **changes).summary
        direct = solved("water-pipe", zone__0__power=2000, **changes).summary
        assert summary["heat_rate_W"] == pytest.approx(2000, rel=1e-6)
        assert summary["outlet_temperature_K"] - 299.62 == pytest.approx(
            direct["outlet_temperature_K"] - 299.62, rel=1e-6
        )


@pytest.mark.parametrize(
    ("role", "inlet", "wall"), [("condenser", 300, 330), ("evaporator", 350, 320)]
)
def test_an_other_end_with_a_wall_temperature_closes_the_balance(solved, role, inlet, wall):
    end = {"area": 0.2, "model": 3000, "temperature": wall}
    changes = {"zone__0__phase_change": role, "zone__0__model": None, "vapour__other_end": end}
    summary = solved("condensing-pipe", inlet__temperature=inlet, **changes).summary
    assert summary["heat_rate_W"] == pytest.approx(
        600 * (wall - summary["vapour_temperature_K"]), rel=1e-6
    )
    backwards = solved("condensing-pipe", inlet__temperature=2 * wall - inlet, **changes).summary
    assert backwards["heat_rate_W"] == pytest.approx(0, abs=1e-5)
    assert any("No vapour" in warning for warning in backwards["warnings"])
