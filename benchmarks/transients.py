"""Measures what transients cost, in solves of a plain pipe."""

import sys

from timing import mean_seconds, report, solve_anew, solve_seconds

import fv
from fv.validation.check import shipped

HOT_FRONT = {
    "kind": "pipe",
    "tube": {"inner_diameter": "10 mm", "length": "2 m"},
    "fluid": "water",
    "inlet": {"velocity": "1 m/s", "temperature": "60 degC"},
    "time": {"end": "10 s", "initial_temperature": "20 degC"},
}
JACKET_STEP = {
    "zone.0.jacket.temperature": [["5 s", "20 degC"], ["5 s", "60 degC"]],
    "time": {"end": "60 s", "initial_temperature": "20 degC"},
}
JACKET = {"diameter": "30 mm", "fluid": "water", "mass_flow": 0.05, "temperature": "40 degC"}
COLD_START = {
    "condenser.jacket": JACKET,
    "time": {"end": "600 s", "initial_temperature": "20 degC"},
}


def cost(case: fv.Case) -> float:
    """The case's time, divided by the mean of `water-pipe`'s before and after it."""
    solve_anew(case)
    before = solve_seconds("water-pipe")
    own = mean_seconds(lambda: solve_anew(case), 8)
    return 2 * own / (before + solve_seconds("water-pipe"))


def main() -> bool:
    met = [
        report("A front of 40 K in a bare tube", cost(fv.build(HOT_FRONT)), most=30),
        report(
            "A step of 40 K in double-pipe's jacket",
            cost(shipped("double-pipe", JACKET_STEP)),
            most=100,
        ),
        report("grooved-pipe", cost(shipped("grooved-pipe")), most=10),
    ]
    print(f"sintered-pipe with a jacket: {cost(shipped('sintered-pipe', COLD_START)):.0f}")
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
