"""Proves the warnings about flow that runs backward, and the others where the bore changes."""

import re

import pytest

import fv

FLUID = {"density": 1000, "viscosity": 1e-3, "specific_heat": 4000, "conductivity": 0.8}
STEP = 0.03


def solve(reynolds, length, bores=(0.01, 0.02), **changes):
    """Solves a tube whose bore has one step."""
    first, second = bores
    rows = [[0, first], [STEP, first], [STEP, second], [length, second]]
    case = {
        "kind": "pipe",
        "tube": {"length": length, "inner_diameter": [[f"{z} m", bore] for z, bore in rows]},
        "fluid": FLUID,
        "inlet": {"reynolds": reynolds, "temperature": "20 degC", "profile": "developed"},
        "mesh": {"refinement": 0.3},
    }
    return fv.solve(fv.change(fv.build(case), {k.replace("__", "."): changes[k] for k in changes}))


def test_a_bubble_that_is_longer_than_the_tube(prove):
    """Behind a 1:2 expansion, the flow reattaches after 0.0438 Re bores (Cantwell et al. 2010)."""

    def shown(share):
        return solve(200, STEP + share * 0.0438 * 200 * 0.01)["warnings"]

    assert "near z = 0.03 m" in prove("bubble-at-outlet", shown, raised_by=0.85, not_by=1.15)


def test_a_laminar_jet_above_the_limit_of_stability(prove):
    message = prove(
        "unstable-jet", lambda n: solve(n, 0.2)["warnings"], raised_by=1420, not_by=1380
    )
    assert "Re 1420" in message


def test_the_eddy_before_a_contraction_is_no_jet():
    assert not solve(1500, 0.06, bores=(0.012, 0.01))["warnings"]


@pytest.mark.parametrize(
    ("inclination", "onset", "place"),
    [("90 deg", 2553, "on the axis"), ("-90 deg", 418, "at the wall")],
)
def test_buoyancy_that_reverses_a_straight_flow(prove, inclination, onset, place):
    """Hallman's (1956) developed flow stops at these values of Gr_q/Re, which is 4 Ra."""

    def shown(share):
        flux = share * onset * 50 * 0.8 * 1e-12 / (9.80665 * 1e-3 * 1e-8)
        case = {
            "kind": "pipe",
            "tube": {"length": 0.5, "inner_diameter": 0.01, "inclination": inclination},
            "fluid": FLUID | {"expansion": 1e-3},
            "inlet": {"reynolds": 50, "temperature": "20 degC", "profile": "developed"},
            "zone": [{"heat_flux": flux}],
            "mesh": {"axial": 24, "radial": 24},
        }
        return fv.solve(fv.build(case))["warnings"]

    assert place in prove("buoyant-reversal", shown, raised_by=1.1, not_by=0.9)


@pytest.mark.slow
def test_the_bubble_of_a_step_is_not_put_down_to_slight_buoyancy(prove):
    def shown(flux):
        heating = {"zone": [{"from": STEP, "heat_flux": flux}], "fluid__expansion": 1e-3}
        return solve(100, 0.15, tube__inclination="90 deg", **heating)["warnings"]

    prove("buoyant-reversal", shown, raised_by=300, not_by=3)


def test_a_laminar_model_is_wrong_where_only_the_narrow_bore_is_turbulent(prove):
    def shown(reynolds):
        return solve(reynolds, 0.06, turbulence__model="laminar")["warnings"]

    assert "narrow parts" in prove("wrong-regime", shown, raised_by=4100, not_by=3900)


@pytest.mark.slow
def test_a_throat_cavitates_although_the_pressure_recovers():
    """By Bernoulli's equation, water that speeds up from 4 to 16 m/s loses 120 kPa."""
    rows = [[0, 0.01], [0.02, 0.01], [0.05, 0.005], [0.055, 0.005], [0.12, 0.01], [0.13, 0.01]]
    changes = {"tube__inner_diameter": [[f"{z} m", bore] for z, bore in rows], "fluid": "water"}
    result = solve(40_000, 0.13, **changes)
    (message,) = (text for text in result["warnings"] if "cavitate" in text)
    loss, position = map(
        float, re.search(r"loses (\S+) kPa on its way to z = (\S+)", message).groups()
    )
    assert result["pressure_drop_Pa"] < 60e3
    assert 120 < loss < 160
    assert 0.049 < position < 0.057
