"""Measures how time and memory grow with the cells. Each size runs in a process of its own."""

import sys
from itertools import pairwise

import numpy as np
from timing import mean_seconds, process_usage, report, solve_anew

import fv
from fv.validation.turbulent import peer_case

CELLS = (10_000, 100_000, 1_000_000)


def solve(model: str, cells: int) -> None:
    """Print the seconds and the iterations of a warm solve. With no cells, only load the solver."""
    case = fv.change(peer_case(), {"turbulence.model": model})
    fv.solve(fv.change(case, {"mesh.axial": 8}))
    if cells:
        case, counts = fv.change(case, {"mesh.refinement": (cells / 9600) ** 0.5}), []
        print(mean_seconds(lambda: counts.append(solve_anew(case)["iterations"]), 20), counts[0])


def usage_of(model: str, cells: int) -> list[float]:
    """Return the seconds, the iterations and the peak memory in MB."""
    printed, memory = process_usage(__file__, model, cells)
    return [*map(float, printed.split()), memory]


def measure(model: str) -> list[bool]:
    print(model)
    loaded = process_usage(__file__, model, 0)[1]
    # Up the sizes and down again, so that a drift in the machine's speed cancels.
    runs = np.array([usage_of(model, cells) for cells in (*CELLS, *reversed(CELLS))])
    usage = dict(zip(CELLS, (runs + runs[::-1]) / 2, strict=False))
    met = [report("A million cells, peak memory in GB", usage[CELLS[-1]][2] / 1024, most=4)]
    for (few, many), most in zip(pairwise(CELLS), (15, 13), strict=True):
        (short, before, little), (long, after, much) = usage[few], usage[many]
        what = f"{few} to {many} cells: "
        time = f"time ({long:.1f} s; {before:.0f} to {after:.0f} iterations)"
        met.append(report(what + time, long / short, most=most))
        memory = (much - loaded) / (little - loaded)
        met.append(report(what + "memory beyond the libraries'", memory, most=15))
    return met


if __name__ == "__main__":
    if sys.argv[1:]:
        solve(sys.argv[1], int(sys.argv[2]))
    else:
        sys.exit(not all([*measure("k-omega-sst"), *measure("k-epsilon-pipe")]))
