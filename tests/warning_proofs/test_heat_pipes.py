"""Proves the warnings of heat pipes. The thresholds are worked out from CoolProp's water."""

import math

import pytest
from CoolProp.CoolProp import PropsSI

import fv

SINK, LENGTH, GRAVITY = 333.15, 0.3, 9.80665
CORE, WICK = math.pi * 0.003**2, math.pi * (0.0035**2 - 0.003**2)  # These are areas.
TUBE = {"inner_diameter": 0.007, "outer_diameter": 0.008, "length": LENGTH, "material": "copper"}
PORES = {"thickness": 5e-4, "porosity": 0.5, "permeability": 1e-10, "pore_radius": 1e-4}
PIPE = {
    "kind": "heat-pipe",
    "tube": TUBE,
    "wick": PORES | {"conductivity": 40},
    "charge": {"fluid": "water"},
    "evaporator": {"length": 0.05, "power": 1},
    "condenser": {"length": 0.1, "temperature": SINK},
    "mesh": {"axial": 24, "wall": 2},
}
GROOVES = {"wick": None, "grooves": {"count": 20, "depth": 5e-4, "width": 5e-4}}
BRIEF = {"end": 0.4, "step": 0.04, "initial_temperature": SINK, "frames": 1}
ALSO_IN_TIME = pytest.mark.parametrize("time", [None, BRIEF], ids=["steady", "transient"])


def varying(key, changes=None):
    """Return a function that gives the warnings of a run, for a value of this key."""
    case = fv.build(PIPE)
    return lambda value: fv.solve(fv.change(case, (changes or {}) | {key: value}))["warnings"]


def water(output, quality=0, temperature=SINK):
    return PropsSI(output, "T", temperature, "Q", quality, "Water")


def capillary_limit(length, rise=0.0):
    """Return Chi's limit in W for an effective length, with the heated end this much higher."""
    drive = 2 * water("I") / 1e-4 - water("D") * GRAVITY * (rise + 0.006)
    liquid = water("V") / water("D") / (1e-10 * WICK)
    vapour = 8 * math.pi * water("V", 1) / water("D", 1) / CORE**2
    return drive * (water("H", 1) - water("H")) / (liquid + vapour) / length


@ALSO_IN_TIME
def test_a_heat_rate_above_the_capillary_limit(prove, time):
    shown, limit = varying("evaporator.power", {"time": time}), capillary_limit(0.225)
    prove("dry-out", shown, raised_by=1.05 * limit, not_by=0.95 * limit)
    assert "capillary" in prove(
        "limit-exceeded", shown, raised_by=1.05 * limit, not_by=0.95 * limit
    )


def test_dry_out_with_gravity_s_help_says_that_the_real_pipe_may_carry_more(prove):
    limit = capillary_limit(0.225, -LENGTH * math.sin(0.1))
    shown = varying("evaporator.power", {"tube.inclination": 0.1})
    assert "may carry more" in prove("dry-out", shown, raised_by=1.05 * limit, not_by=0.95 * limit)


@ALSO_IN_TIME
def test_a_raised_tip_that_dries_before_the_evaporator(prove, time):
    limit = capillary_limit(0.175, LENGTH * math.sin(0.3))
    changes = {"time": time, "evaporator.from": 0.05, "tube.inclination": -0.3}
    shown = varying("evaporator.power", changes)
    prove("dry-tip", shown, raised_by=1.1 * limit, not_by=0.95 * limit)


@ALSO_IN_TIME
def test_an_evaporator_wholly_above_the_wick_s_lift(prove, time):
    """The evaporator's lower edge is 0.25 m from the other end."""
    lift = 2 * water("I") / 1e-4 / (water("D") * GRAVITY) - 0.005
    shown, tilt = varying("tube.inclination", {"time": time}), -math.asin(lift / 0.25)
    prove("wick-cannot-lift", shown, raised_by=1.03 * tilt, not_by=0.97 * tilt)


@ALSO_IN_TIME
def test_unheated_tips_that_give_a_tenth_of_the_drive(prove, time):
    lift = 2 * water("I") / 1e-4 / (water("D") * GRAVITY)
    shown = varying("evaporator.from", {"time": time, "tube.inclination": "90 deg"})
    tip = 0.1 * (LENGTH + lift)
    prove("gravity-in-tips", shown, raised_by=1.03 * tip, not_by=0.97 * tip)


def test_a_charge_that_does_not_fill_the_wick(prove):
    shown, pores = varying("charge.volume"), 0.5 * WICK * LENGTH
    prove("wick-undercharged", shown, raised_by=0.94 * pores, not_by=0.96 * pores)


@pytest.mark.parametrize(
    ("tilt", "end", "length"), [(0, "condenser", 0.1), (1, "evaporator", 0.05)]
)
def test_a_charge_that_fills_a_fifth_of_an_end_s_core(prove, tilt, end, length):
    shown, pores = varying("charge.volume", {"tube.inclination": tilt}), 0.5 * WICK * LENGTH
    more, less = (pores + share * CORE * length for share in (0.21, 0.19))
    assert end in prove("wick-overcharged", shown, raised_by=more, not_by=less)


def test_a_sintered_wick_that_takes_its_upper_bound(prove):
    wick = {"type": "sintered", "particle_diameter": 1e-4, "porosity": 0.5, "thickness": 5e-4}
    shown = varying("wick")
    prove(
        "sintered-conductivity-bound",
        shown,
        raised_by=wick | {"conductivity_model": "maxwell"},
        not_by=wick,
    )


@ALSO_IN_TIME
def test_a_vapour_beyond_the_laminar_range(prove, time):
    changes = {"time": time, "wick.permeability": 1e-7, "wick.pore_radius": 5e-4}
    per_reynolds = math.pi * 0.006 / 4 * water("V", 1) * (water("H", 1) - water("H"))
    shown = varying("evaporator.power", changes)
    prove("turbulent-vapour", shown, raised_by=2600 * per_reynolds, not_by=2100 * per_reynolds)


@ALSO_IN_TIME
def test_a_thin_vapour_whose_friction_cools_it(prove, time):
    """By Poiseuille and Clapeyron, 20 W cool it by 0.18 K at 295 K, and by 0.04 K at 310 K."""

    def shown(sink):
        changes = {"evaporator.power": 20, "wick.permeability": 1e-8}
        changes["time"] = time and time | {"initial_temperature": sink}
        return varying("condenser.temperature", changes)(sink)

    prove("vapour-temperature-drop", shown, raised_by=295, not_by=310)


def test_a_start_that_never_reaches_its_transition(prove):
    time = BRIEF | {"end": 20, "step": 4}
    shown = varying("charge.transition_temperature", {"time": time, "evaporator.power": 0.2})
    prove("start-up-unfinished", shown, raised_by=SINK + 2, not_by=SINK + 0.05)


@ALSO_IN_TIME
def test_jakob_s_law_for_another_fluid(prove, time):
    time = time and time | {"end": 4, "step": 1}
    changes = {"time": time, "evaporator.model": "jakob", "evaporator.power": 60}
    changes |= GROOVES | {"tube.inclination": 0.3, "tube.material": "stainless-304"}
    shown = varying("charge.fluid", changes)
    prove("jakob-for-water", shown, raised_by="methanol", not_by="water")


def test_jakob_s_law_above_two_bars(prove):
    changes = GROOVES | {"evaporator.power": 60, "condenser.power": -60}
    shown = varying("vapour.temperature", changes | {"condenser.temperature": None})
    edge = PropsSI("T", "P", 2e5, "Q", 0, "Water")
    assert "jakob" in prove("correlation-range", shown, raised_by=edge + 1, not_by=edge - 1)
