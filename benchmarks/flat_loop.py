"""Times a flat loop's curve of resistance against power, beside one solve of the heated pipe."""

import sys

from timing import mean_seconds, report, solve_seconds

import fv
from fv.validation.check import shipped


def curve_seconds(name: str) -> float:
    """Time 100 points from 0.4 to 40 W, each changed and solved as a user would."""
    case = shipped(name)
    powers = [0.4 * step for step in range(1, 101)]
    return mean_seconds(
        lambda: [fv.solve(fv.change(case, {"evaporator.power": power})) for power in powers]
    )


def main() -> bool:
    """Print the measurements, and return whether all meet their targets."""
    pipe = solve_seconds("water-pipe")
    met = [
        report(
            f"100-point R(Q) of {name}, in water-pipe solves", curve_seconds(name) / pipe, most=3
        )
        for name in ("mthc-1.1", "mthc-2.2")
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
