"""Checks that the intervals of random cases are bounded, continuous and as wide as their record.

It also checks on the shipped cases that every result without an interval is exact.

    python benchmarks/interval_properties.py [GROUP [FIRST_SEED [COUNT]]]
"""

import math
import re
import sys
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import random_cases
from random_cases import Dice, Table

import fv
from fv.case.loading import as_document
from fv.case.shipped import shipped_cases
from fv.case.table import contents
from fv.core.model_errors import ModelUse
from fv.results.keys import is_temperature, result_values, temperature_spread
from fv.studies.uncertainty import Intervals
from fv.studies.uncertainty.error_record import half_width, model_error, shipped_records
from fv.studies.uncertainty.variants import solve_sample

EXACT = {
    "given, or a size of the case": (
        r"(vapour|condenser_wall)_temperature_K|vapour_pressure_Pa|\w+_volume_m3|cooler\.tubes",
        r"hoop_stress_Pa",  # It follows from a given vapour's pressure.
        r"separation_position_m",  # A flow leaves its wall at the edge of a step.
        r"wick\.(porosity|thickness_m|permeability_m2)|grooves\.(aspect_ratio|priming_factor|permeability_m2)",
    ),
    "a balance of heat or of volume": (
        r"(\w+_)?heat_rate_W|\w+_heat_flux_W_m2|(outlet|bulk)_temperature_K|cooling_water_kg_s",
        r"mass_flow_kg_s|\w+_velocity_m_s(?<!settling_velocity_m_s)|condenser_flooded_share",
    ),
    "a definition, with tabulated properties": (
        r"(\w+_)?reynolds|prandtl|intermittency|properties\.\w+|log_mean_difference_K",
        r"multi_pass_factor|hydrostatic_pressure_Pa|head_(along|across)",
    ),
    "conduction, or a given coefficient": (r"resistances_K_W\.(\w+_wall|condenser_outside)",),
    "at a bound that no solve leaves": (
        r"pool_level_m|wick_wet_share|greatest_volume_fraction|bejan_number",
        r"highest_wall_temperature_time_s",
    ),
}
"""The ends of the keys of results that may have no interval, by the reason why they are exact.

A result of zero needs no entry: it says that something, such as dry-out, happens in no solve.
"""
MAGNITUDES = re.compile(
    r"resistance_K_W|mean_nusselt|mean_heat_transfer|conduct|limit|_length_m|_level_m|area|pump_"
)
SHARES = re.compile(r"_share|effectiveness|intermittency|porosity|bejan|volume_fraction")
LEAST_RECORD = {
    "thermosyphon": ("The boiling coefficient", "thermosyphon"),
    "loop-thermosyphon": ("The boiling coefficient", "loop"),
    "flat-loop": ("The loop's resistance", "flat-working"),
}
"""The model of a kind, and the record whose error it has at least, however far from the rig."""
LOADS = re.compile(r"(reynolds|mass_flux|\.power|heat_flux|roughness|volume_fraction)$")


def circuit(dice: Dice) -> Table:
    """The shipped circuit, from laminar to turbulent flow, and with piping of another bore."""
    changes = {
        "inlet.reynolds": dice.between(500, 5e4),
        "temperature_rise": dice.between(2, 40),
        "piping.inner_diameter": dice.between(0.01, 0.06),
    }
    return as_document(fv.load("oil-circuit", changes), defaults=False)


GROUPS = {
    "pipes": (random_cases.pipe, 60),
    "supercritical": (random_cases.supercritical, 5),
    "thermosyphons": (random_cases.thermosyphon, 60),
    "loops": (random_cases.loop, 30),
    "grooves": (random_cases.heat_pipe, 30),
    "wicks": (random_cases.wicked_pipe, 30),
    "flat-loops": (random_cases.flat_loop, 100),
    "circuits": (circuit, 50),
    "transients": (random_cases.transient, 10),
}


def without_reason(study: Intervals) -> list[str]:
    """Return the results that are known to four digits, and are not listed as exact."""
    patterns = [pattern for listed in EXACT.values() for pattern in listed]
    exact = re.compile(rf"(.*\.)?({'|'.join(patterns)})")
    values = {key: own["value"] for key, own in study["quantities"].items()}
    return [
        key
        for key, own in study["quantities"].items()
        if np.ptp(own["interval_95"])
        <= 1e-4 * (temperature_spread(values) if is_temperature(key) else abs(own["value"]))
        and own["value"]
        and not exact.fullmatch(key)
    ]


def _source_range(table: Table) -> tuple[float, float]:
    """Return the range of the temperatures that a case gives, open where it imposes heat."""
    numbers = {
        key: np.array(value, ndmin=2)[:, -1]
        for key, value in table.items()
        if key.endswith(("temperature", "ambient", "power", "heat_flux"))
        and not key.endswith(("allowed_temperature", "transition_temperature"))
    }
    sources = np.hstack([v for k, v in numbers.items() if k.endswith(("temperature", "ambient"))])
    heats = np.hstack([0, *(v for k, v in numbers.items() if k.endswith(("power", "heat_flux")))])
    return (
        sources.min() if heats.min() >= 0 else 0.0,
        sources.max() if heats.max() <= 0 and table["kind"] != "circuit" else math.inf,
    )


def _frictional_rise(study: Intervals) -> float:
    """Return how far friction may warm a pipe's wall: its stream's rise, and Pr U²/cp."""
    value = {key: own["value"] for key, own in study["quantities"].items()}
    if not value.get("viscous_heating_W"):
        return 0.0
    work = abs(value["viscous_heating_W"]) / value["mass_flow_kg_s"]
    recovered = value["prandtl"] * value["mean_velocity_m_s"] ** 2
    return float((work + recovered) / value["properties.specific_heat_J_kgK"])


def out_of_bounds(table: Table, study: Intervals) -> Iterator[str]:
    """Yield the key of each interval or band that lacks its value, or passes a physical bound.

    `table` holds the case's values in SI, by their dotted keys.
    """
    coldest, hottest = _source_range(table)
    hottest += _frictional_rise(study)
    found = dict(study["quantities"])
    for name, curves in study["bands"].items():
        found |= {f"{name}.{k}": own for k, own in curves.items() if isinstance(own, dict)}
    for key, own in found.items():
        value, (low, high) = (np.array(own[k], dtype=float) for k in ("value", "interval_95"))
        least, most = -math.inf, math.inf
        if is_temperature(key):
            least, most = coldest - 1e-3, hottest + 1e-3
        elif SHARES.search(key):
            least, most = 0.0, 1.0
        elif MAGNITUDES.search(key):
            least = 0.0
            most = table["tube.length"] if key.endswith("dry_length_m") else math.inf
        # A value that is itself out of bounds is no fault of its interval.
        is_sound = (least <= value) & (value <= most)
        if np.any((low > value) | (high < value) | is_sound & ((low < least) | (high > most))):
            yield key


def model_errors(case: fv.Case) -> tuple[dict[str, np.ndarray], dict[str, float]]:
    """Return the logarithms of each model's factors, and the case's results."""
    point = {"case": as_document(case, defaults=False), "factors": {}}
    outcome = solve_sample(point | {"record_models": True, "curves": False})
    errors = {
        use["subject"]: np.log(model_error(ModelUse(**use), shipped_records())["factors_95"])
        for use in outcome["models"]
    }
    return errors, result_values(outcome["summary"])


def narrower_than_record(table: Table, study: Intervals) -> bool:
    """Return whether a model's error is less than it is on the rig that tested it."""
    subject, record = LEAST_RECORD.get(table["kind"], ("", ""))
    if subject not in study["models"]:
        return False
    extents = np.abs(np.log(study["models"][subject]["factors_95"]))
    return extents.min() < half_width(shipped_records()[record]) * (1 - 1e-9)


def greatest_jump(case: fv.Case, key: str, low: float, high: float, halvings: int = 12) -> float:
    """Return the change in a model's factor that is left after halving a range of one input.

    The half with the greater change is kept, so a jump remains while a slope shrinks. The answer is
    zero if the solution itself jumps there, as where a flow reverses or a device starts.
    """

    def change(first: tuple, second: tuple) -> float:
        one, other = first[1][0], second[1][0]
        return max(np.abs(one.get(k, 0) - other.get(k, 0)).max() for k in one | other)

    left, right = ((x, model_errors(fv.change(case, {key: x}))) for x in (low, high))
    for _ in range(halvings):
        x = (left[0] + right[0]) / 2
        middle = x, model_errors(fv.change(case, {key: x}))
        keeps_left = change(left, middle) > change(middle, right)
        left, right = (left, middle) if keeps_left else (middle, right)
    one, other = left[1][1], right[1][1]
    main = one.keys() & {"mean_nusselt", "pressure_drop_Pa", "resistance_K_W", "pump_pressure_Pa"}
    is_smooth = all(math.isclose(one[k] or 0, other[k] or 0, rel_tol=0.02) for k in main)
    return change(left, right) if is_smooth else 0.0


def faults(table: Table, dice: Dice, halvings: int = 12) -> Iterator[str]:
    """Yield what is wrong with the intervals of a case, and of those along one of its loads."""
    case = fv.build(table)
    study, table = fv.uncertainty(case, jobs=1), {"kind": case.kind} | contents(case)
    yield from (f"{key} is out of bounds" for key in out_of_bounds(table, study))
    if narrower_than_record(table, study):
        yield "a model's error is less than its record"
    loads = [(k, v) for k, v in table.items() if LOADS.search(k) and isinstance(v, float) and v]
    if loads and "time" not in table:
        key, value = dice.pick(*loads)
        with suppress(fv.SolveError):
            if (jump := greatest_jump(case, key, value / 3, value, halvings)) > 0.5**halvings * 20:
                yield f"a model's factor jumps by {jump:.1%} with {key}"


def run(group: str, first: int = 0, count: int = 0) -> bool:
    if group == "shipped":
        found = {
            name: without_reason(fv.uncertainty(fv.load(name), jobs=1)) for name in shipped_cases()
        }
        print(f"Without an interval or a reason: { {k: v for k, v in found.items() if v} }")
        return not any(found.values())
    (draw, usual), checked, wrong = GROUPS[group], 0, 0
    for seed in range(first, first + (count or usual)):
        with suppress(fv.SolveError):
            found = list(faults(draw(dice := Dice(seed)), dice))
            checked, wrong = checked + 1, wrong + bool(found)
            if found:
                print(f"{group}, seed {seed}: {'; '.join(found)}", flush=True)
    print(f"{group}: {wrong} of {checked} cases have a fault", flush=True)
    return not wrong


if __name__ == "__main__":
    numbers = [int(number) for number in sys.argv[2:]]
    met = [run(group, *numbers) for group in sys.argv[1:2] or [*GROUPS, "shipped"]]
    sys.exit(not all(met))
