"""Proves the warnings of banks of thermosyphons."""

import fv

SMALL = {"bank.rows": 1, "mesh.refinement": 0.4}


def varying(name, key, changes):
    case = fv.load(name, SMALL | changes)
    return lambda value: fv.solve(fv.change(case, {key: value}))["warnings"]


def test_water_that_freezes_on_the_evaporators(prove):
    changes = {
        "charge.fluid": "ammonia",
        "cold.temperature": "-25 degC",
        "hot.temperature": "5 degC",
    }
    shown = varying("plume-bank", "hot.relative_humidity", changes)
    prove("frost", shown, raised_by="90 %", not_by="5 %")
    shown = varying("plume-bank", "cold.temperature", changes)
    prove("frost", shown, raised_by="-10 degC", not_by="0 degC")


def test_fins_in_line_take_the_pressure_drop_of_staggered_ones(prove):
    shown = varying("air-preheater", "bank.layout", {})
    assert "staggered bank" in prove(
        "correlation-range", shown, raised_by="in-line", not_by="staggered"
    )


def test_a_gas_that_loses_much_of_its_pressure(prove):
    shown = varying("air-preheater", "cold.mass_flow", {})
    prove("gas-pressure-drop", shown, raised_by=90, not_by=30)
