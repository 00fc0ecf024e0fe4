"""Measures the time and the solves that an uncertainty study and a design study take."""

import sys

import numpy as np
from timing import mean_seconds, report, solve_anew

import fv
from fv.studies.design.space import ranges_of
from fv.studies.parameters import with_values
from fv.transport import conduction

UNCERTAIN = {
    "water-pipe": {
        "tube.inner_diameter": "0.05 mm",
        "zone.0.power": "2 %",
        "inlet.mass_flow": "3 %",
    },
    "heat-recovery": {"evaporator.jacket.temperature": "0.5 K", "charge.fill_ratio": 0.02},
    "thermosyphon-5m": {"evaporator.power": "5 %", "condenser.ambient": "2 K"},
}
TARGETS = (
    ("double-pipe", "tube.length", "0.5:20 m", "outlet_temperature_K"),
    ("water-pipe", "inlet.mass_flow", "0.005:2 kg/s", "highest_wall_temperature_K"),
    ("water-pipe", "tube.inner_diameter", "5:30 mm", "pressure_drop_Pa"),
    ("thermosyphon-5m", "evaporator.power", "10:20000 W", "vapour_temperature_K"),
    ("loop-5m", "evaporator.power", "10:2000 W", "resistance_K_W"),
    ("sintered-pipe", "evaporator.power", "1:50 W", "highest_wall_temperature_K"),
    ("mthc-1.1", "evaporator.power", "1:5000 W", "evaporator_wall_temperature_K"),
    ("oil-circuit", "inlet.reynolds", "500:1e5", "cooler_area_m2"),
)


def run_uncached(study, case: fv.Case) -> object:
    conduction.assembled.cache_clear()
    return study(case, jobs=1)


def interval_cost(name: str) -> list[bool]:
    """Time a study on one core. A group of models that err together counts as one source."""
    case = fv.load(name, {"uncertainty": UNCERTAIN[name]})
    study = fv.uncertainty(case, jobs=1)
    sources = len(study["inputs"]) + len({model["group"] for model in study["models"].values()})
    allowed = mean_seconds(lambda: run_uncached(fv.converge, case), 8)
    allowed += 2 * sources * mean_seconds(lambda: solve_anew(case))
    taken = mean_seconds(lambda: run_uncached(fv.uncertainty, case), 8)
    return [
        report(
            f"{name}: time, relative to converge and 2 solves a source", taken / allowed, most=1
        ),
        report(f"{name}: solves, of {sources} sources", study["solves"], most=3 + 2 * sources),
    ]


def design_cost() -> list[bool]:
    """Count the solves that meet a target, which is the result at a random point of the range."""
    solves, misses, random = [], [], np.random.default_rng(1)
    for name, key, ends, target_key in TARGETS:
        case = fv.load(name)
        span = ranges_of(case, {key: ends})[key]
        for share in random.uniform(0.1, 0.9, 5):
            try:
                wanted = fv.solve(with_values(case, {key: (span.at(share), span.unit)}))[target_key]
            except (fv.InputError, fv.SolveError):
                continue
            found = fv.design(case, {key: ends}, {target_key: wanted}, jobs=1)
            datum = 293.15 * target_key.endswith("temperature_K")
            solves.append(found["solves"])
            misses.append(abs(found["summary"][target_key] - wanted) / (wanted - datum))
    print(f"{len(solves)} targets take {np.mean(solves):.1f} solves on average")
    return [
        report("The most solves for one target", max(solves), most=12),
        report(
            "The worst miss, in % of the target or of its rise above 20 °C",
            100 * max(misses),
            most=0.1,
        ),
    ]


if __name__ == "__main__":
    met = [*(each for name in UNCERTAIN for each in interval_cost(name)), *design_cost()]
    sys.exit(not all(met))
