"""Times a flat loop's curve of resistance against power, beside one solve of the heated pipe."""

import sys

import numpy as np
from timing import mean_seconds, report, solve_anew

import fv
from fv.validation.check import shipped


def curve_in_solves(name: str) -> float:
    """Time 100 points from 0.4 to 40 W, each changed and solved as a user would."""
    case, pipe = shipped(name), shipped("water-pipe")
    powers = [0.4 * step for step in range(1, 101)]
    jobs = (
        lambda: [fv.solve(fv.change(case, {"evaporator.power": power})) for power in powers],
        lambda: solve_anew(pipe),
    )
    # The two take turns, so that a drift in the machine's speed cancels. The first turn warms up.
    times = [[mean_seconds(job, 0.5) for job in jobs] for _ in range(9)]
    return float(np.divide(*np.mean(times[1:], axis=0)))


def main() -> bool:
    """Print the measurements, and return whether all meet their targets."""
    met = [
        report(f"100-point R(Q) of {name}, in water-pipe solves", curve_in_solves(name), most=3)
        for name in ("mthc-1.1", "mthc-2.2")
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
