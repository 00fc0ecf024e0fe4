"""Measures what the other models and the studies cost, in solves of a plain pipe."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import mean_seconds, report, solve_seconds

import fv
from fv.validation.check import shipped

WICKED = (
    ("screen-pipe", "", {}, 2),
    ("sintered-pipe", "", {}, 2),
    ("screen-pipe", " with a dry end", {"evaporator.power": 160, "condenser.power": -160}, 5),
    (
        "sintered-pipe",
        " with a dry end",
        {"evaporator.power": 60, "condenser.coefficient": 2000},
        5,
    ),
)


def estimate_seconds(samples: int) -> float:
    """Time an estimate from the shipped record, whose steady part is repeated as needed."""
    case = shipped("grooved-estimation")
    _, header, *rows = case.file("synthetic-sensors.csv").read_text().splitlines()
    readings = [row.partition(",")[2] for row in rows[:280] + rows[240:280] * samples]
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "data.csv"
        data.write_text(
            "\n".join([header, *(f"{5 * n},{readings[n]}" for n in range(samples + 1))])
        )
        longer = fv.change(case, {"estimate.data": str(data)})
        return mean_seconds(lambda: fv.estimate(longer), 8)


def sweep_seconds() -> float:
    start = time.perf_counter()
    fv.sweep(shipped("water-pipe"), {"zone.0.power": np.linspace(2000, 2500, 100).tolist()}, jobs=2)
    return time.perf_counter() - start


def main() -> bool:
    pipe, single = (
        solve_seconds("water-pipe"),
        solve_seconds("alumina-mixture", {"fluid.particles.model": "single-phase"}),
    )
    published = solve_seconds("water-pipe", {"turbulence.model": "k-epsilon-akn"})
    upright = solve_seconds("water-pipe", {"tube.inclination": "90 deg"})
    print(f"water-pipe: {pipe:.3f} s")
    short = estimate_seconds(500)
    before, sweep, after = solve_seconds("water-pipe"), sweep_seconds(), solve_seconds("water-pipe")
    met = [
        report(
            "alumina-mixture / its single-phase form",
            solve_seconds("alumina-mixture") / single,
            most=3,
        ),
        report("water-pipe / the same with k-epsilon-akn", pipe / published, most=1.3),
        report("water-pipe upright / level with k-epsilon-akn", upright / published, most=2),
        report("heat-recovery / water-pipe", solve_seconds("heat-recovery") / pipe, most=4),
        *(
            report(f"{name}{how} / water-pipe", solve_seconds(name, changes) / pipe, most=most)
            for name, how, changes, most in WICKED
        ),
        report("An estimate from 500 samples / water-pipe", short / pipe, most=30),
        report("5000 samples / 500", estimate_seconds(5000) / short, most=12),
        report(
            "A sweep of 100 points on 2 cores / water-pipe",
            2 * sweep / (before + after),
            most=65,
        ),
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
