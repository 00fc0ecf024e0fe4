import math

import pytest
from CoolProp.CoolProp import PropsSI

import fv

HELD = {"condenser": {"length": 3.3, "temperature": "30 degC"}}


@pytest.mark.parametrize(
    "changes",
    [{}, {"condenser__jacket__direction": "down", "condenser__jacket__diameter": "60 mm"}],
)
def test_both_jackets_and_the_vapour_carry_the_same_heat(solved, changes):
    summary = solved("heat-recovery", **changes).summary
    hot, cold = (summary["jackets"][name] for name in ("evaporator", "condenser"))
    assert [-hot["heat_rate_W"], cold["heat_rate_W"]] == pytest.approx(
        [summary["vapour_heat_rate_W"]] * 2, rel=1e-6
    )
    drop = PropsSI("H", "T", 343.15, "P", 101325, "water") - PropsSI(
        "H", "T", hot["outlet_temperature_K"], "P", 101325, "water"
    )
    assert 0.3 * drop + hot["viscous_heating_W"] == pytest.approx(summary["heat_rate_W"], rel=1e-5)


def test_a_jacket_gives_the_same_heat_whichever_way_it_flows(solved):
    changes = {"condenser__model": 5000, "evaporator__power": 2000}
    up, down = (
        solved("heat-recovery", condenser__jacket__direction=way, **changes)
        for way in ("up", "down")
    )
    assert up.summary["vapour_temperature_K"] == pytest.approx(
        down.summary["vapour_temperature_K"], abs=0.05
    )
    assert up.fields["velocity"][..., 0].min() >= 0 >= down.fields["velocity"][..., 0].max()


def test_the_chain_adds_up_and_the_spread_holds_the_other_models(solved):
    summary = solved("heat-recovery").summary
    inside = [value for name, value in summary["resistances_K_W"].items() if "outside" not in name]
    assert sum(inside) == pytest.approx(summary["resistance_K_W"], rel=1e-9)
    worst = solved(
        "heat-recovery", evaporator__model="kutateladze", condenser__model="kaminaga"
    ).summary
    assert summary["spread"]["least_heat_rate_W"] == pytest.approx(worst["heat_rate_W"], rel=0.1)


def test_the_head_raises_the_wall_by_the_mean_rise_of_the_boiling_point(solved):
    changes = {
        "evaporator__model": 5000,
        "evaporator__power": 3000,
        "tube__material": {"conductivity": 5},
        **HELD,
    }
    without, with_head = (
        solved("thermosyphon-5m", charge__hydrostatic_head=on, **changes).summary
        for on in (False, True)
    )
    vapour = with_head["vapour_temperature_K"]
    pressure, density = (PropsSI(key, "T", vapour, "Q", 0, "water") for key in "PD")
    rises = [
        PropsSI("T", "P", pressure + density * 9.80665 * 0.34 * (n + 0.5) / 50, "Q", 0, "water")
        - vapour
        for n in range(50)
    ]
    rise = with_head["evaporator_wall_temperature_K"] - without["evaporator_wall_temperature_K"]
    assert rise == pytest.approx(0.2 * sum(rises) / 50, rel=0.01)


def test_gas_blocks_the_length_that_the_gas_law_gives(solved):
    result = solved("thermosyphon-5m", charge__gas="1e-3 mol")
    summary, axial = result.summary, result.tables["axial"]
    partial = summary["vapour_pressure_Pa"] - PropsSI("P", "T", 295.15, "Q", 0, "water")
    assert summary["blocked_condenser_length_m"] == pytest.approx(
        1e-3 * 8.314463 * 295.15 / (partial * math.pi * 0.016**2), rel=1e-4
    )
    assert axial["outer_wall_temperature_K"][-1] < 295.15 + 0.5


def test_natural_convection_carries_a_low_flux(solved):
    changes = {"evaporator__power": 2, "charge__hydrostatic_head": False}
    convecting, boiling = (
        solved("glass-evaporator", evaporator__natural_convection=on, **changes).summary
        for on in (True, False)
    )
    assert convecting["evaporator_regime"] == "natural convection"
    assert convecting["resistance_K_W"] < 0.6 * boiling["resistance_K_W"]


def test_a_nanofluid_charge_acts_through_its_properties_and_surface_factor(solved):
    """Imura's coefficient is proportional to k^0.3 μ^−0.1."""
    particles = {
        "material": "SiO2",
        "volume_fraction": 1e-6,
        "conductivity_ratio": 1.2,
        "viscosity_ratio": 1.5,
    }
    plain, mixed = (
        solved(
            "glass-evaporator", evaporator__model="imura", charge__hydrostatic_head=False, **changes
        ).summary["resistances_K_W"]["evaporation"]
        for changes in ({}, {"charge__particles": particles, "charge__surface_factor": 0.8})
    )
    assert plain / mixed == pytest.approx(0.8 * 1.2**0.3 * 1.5**-0.1, rel=1e-4)


def test_fins_with_a_given_coefficient(solved):
    """Short, thick copper fins are at the wall's temperature."""
    fins = {"height": "2 mm", "thickness": "2 mm", "pitch": "4 mm", "material": "copper"}
    summary = solved("thermosyphon-5m", condenser__fins=fins, condenser__coefficient=10).summary
    area = 3.3 * math.pi * (0.0381 / 2 + 0.0421 / 2 + (0.0421**2 - 0.0381**2) / (2 * 0.004))
    assert summary["resistances_K_W"]["condenser_outside"] == pytest.approx(
        1 / (10 * area), rel=1e-3
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"evaporator__temperature": "20 degC"}, "hotter"),
        ({"evaporator__temperature": "60 degC", "tube__inclination": "-90 deg"}, "below"),
        (
            {
                "evaporator__temperature": "32 degC",
                "charge__fill_ratio": 1.1,
                "charge__hydrostatic_head": True,
            },
            "head",
        ),
    ],
)
def test_conduction_alone_says_why(solved, changes, words):
    summary = solved("thermosyphon-5m", tube__length=7, **HELD, **changes).summary
    assert any(
        "conduction alone" in warning and words in warning for warning in summary["warnings"]
    )
    assert summary["vapour_heat_rate_W"] == 0
    assert summary["resistance_K_W"] == pytest.approx(
        2 / (50 * math.pi * (0.0381**2 - 0.032**2) / 4), rel=0.005
    )


def test_a_pool_that_hardly_boils_has_one_steady_state():
    """The wall conducts heat up to the film, so the heat rate rises evenly with the difference."""

    def heat_rate(difference):
        tube = {"inner_diameter": 0.04266, "outer_diameter": 0.05583, "material": "glass"}
        evaporator = {"length": 0.6448, "model": "cooper", "natural_convection": False}
        case = {
            "kind": "thermosyphon",
            "tube": tube | {"length": 1.0202},
            "charge": {"fluid": "ethanol", "fill_ratio": 1.06, "hydrostatic_head": True},
            "evaporator": evaporator | {"ambient": 279.67 + difference, "coefficient": 2500},
            "condenser": {"length": 0.3223, "model": "gross", "temperature": 279.67},
        }
        return fv.solve(fv.build(case)).summary["heat_rate_W"]

    found = [heat_rate(2.42 + 0.001 * step) for step in range(8)]
    even = [found[0] + (found[-1] - found[0]) * step / 7 for step in range(8)]
    assert found == pytest.approx(even, rel=1e-4)
    assert found[0] < found[-1] < 1.02 * found[0]


def test_power_above_a_limit_names_it(solved):
    summary = solved("thermosyphon-5m", evaporator__power=6000, **HELD).summary
    assert any("flooding-tien-chung limit" in warning for warning in summary["warnings"])
    assert summary["limit_margin"] < 1


@pytest.mark.parametrize("name", ["thermosyphon-5m", "loop-5m"])
def test_zero_power_is_a_valid_case(solved, name):
    summary = solved(name, evaporator__power=0).summary
    assert summary["vapour_temperature_K"] == pytest.approx(295.15, abs=1e-6)
    assert summary["resistance_K_W"] is None


@pytest.mark.parametrize("name", ["thermosyphon-5m", "loop-5m"])
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"condenser": {"length": 3.3}}, "no way out"),
        ({"evaporator__power": "20 kW"}, "critical point"),
        ({"condenser__temperature": "-30 degC"}, "triple point"),
    ],
)
def test_impossible_states(solved, name, changes, cause):
    with pytest.raises(fv.SolveError, match=cause):
        solved(name, **changes)


def test_the_loop_balances_and_its_vapour_line_is_poiseuilles(solved):
    summary = solved("loop-5m").summary
    budget, ends = (
        summary["pressure_budget_Pa"],
        (summary["vapour_temperature_K"], summary["condenser_vapour_temperature_K"]),
    )
    assert sum(budget.values()) == pytest.approx(0, abs=1e-6 * budget["liquid_column"])
    viscosity, density = (PropsSI(key, "T", sum(ends) / 2, "Q", 1, "water") for key in "VD")
    poiseuille = 128 * viscosity * 3.7 * summary["mass_flow_kg_s"] / (math.pi * density * 0.0075**4)
    assert -budget["vapour_friction"] == pytest.approx(poiseuille, rel=0.005)
    assert (
        summary["resistance_K_W"]
        > solved("thermosyphon-5m", evaporator__power=58.3).summary["resistance_K_W"]
    )


def test_past_the_gravity_limit_the_column_floods_the_condenser(solved):
    summary = solved("loop-5m", evaporator__power=400, charge__fill_ratio=0.9, **HELD).summary
    assert any("gravity limit" in warning for warning in summary["warnings"])
    assert summary["blocked_condenser_length_m"] == pytest.approx(
        summary["liquid_column_m"] - 0.17, abs=1e-5
    )
