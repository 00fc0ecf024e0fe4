"""Times a heated sudden expansion against tuned OpenFOAM, on as many cells and the same core.

    python benchmarks/separated_speed.py [PART ...] [--flow {laminar,sst}] [--factor N]

The parts are speed, memory and scaling. All times are CPU times.
"""

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import openfoam_run
from expansion_run import BORE, CELLS, DENSITY, EXPANSIONS, VISCOSITY
from timing import one_core, process_usage, report, solve_anew

import fv

PARTS = ("speed", "memory", "scaling")
TOLERANCES = {"tolerance 1e-4": {"solver.tolerance": 1e-4}, "default tolerance": {}}
# OpenFOAM must take at least this many times as long, for each of the tolerances.
TARGETS = {"laminar": (8, 2), "sst": (4, 2)}
ROUNDS = 5


def cases(flow: str, refinement: float) -> list[fv.Case]:
    """Return the expansion with each of the tolerances."""
    case = fv.change(EXPANSIONS[flow].case(), {"mesh.refinement": refinement})
    return [fv.change(case, changes) for changes in TOLERANCES.values()]


def matching_refinement(flow: str) -> float:
    """Return the refinement at which axifv has just more cells than OpenFOAM."""

    def cells(refinement: float) -> int:
        return fv.solve(cases(flow, refinement)[0])["mesh.cells"]

    refinement = 0.995 * (CELLS / cells(1)) ** 0.5
    while (count := cells(refinement)) < CELLS:
        refinement *= 1.004
    print(f"{flow}: {count} cells at mesh.refinement = {refinement:.3f}. OpenFOAM has {CELLS}.")
    return refinement


def results_of(case: fv.Case) -> np.ndarray:
    """Return the results that `Expansion.run` returns for OpenFOAM."""
    result = fv.solve(case)
    rise = result["probes.behind.pressure_Pa"] - result["probes.before.pressure_Pa"]
    bubble = result["reattachment_position_m"] - 3 * BORE
    dynamic = DENSITY / 2 * (VISCOSITY * case.inlet.reynolds / (DENSITY * BORE)) ** 2
    return np.array([bubble / (BORE / 2), rise / dynamic, result["probes.heated.nusselt"]])


def describe(name: str, seconds: float, results: np.ndarray) -> None:
    text = "reattachment {:.3f} H, pressure change {:.4f}, Nu at 15 H {:.4g}".format(*results)
    print(f"{name}: {seconds:.3f} s, {text}", flush=True)


def percent_apart(results: np.ndarray, converged: np.ndarray) -> float:
    return 100 * np.abs(results / converged - 1).max()


def cpu_seconds(case: fv.Case, duration: float = 2.0) -> float:
    """Return the mean CPU time of as many solves as fill `duration`."""
    start, count = time.process_time(), 0
    while not count or time.process_time() - start < duration:
        solve_anew(case)
        count += 1
    return (time.process_time() - start) / count


def in_turn(flow: str, both: list[fv.Case]) -> np.ndarray:
    """Return the mean seconds of OpenFOAM and of a warm solve of each case, timed in turn."""
    expansion, times = EXPANSIONS[flow], []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "openfoam"
        converged = expansion.run(folder, 3 * expansion.iterations[0], 15)[1]
        for _ in range(ROUNDS):
            seconds, results = expansion.run(folder, *expansion.iterations)
            times.append([seconds, *map(cpu_seconds, both)])
    means, error = np.mean(times, axis=0), percent_apart(results, converged)
    describe(f"OpenFOAM, {error:.2f} % from converged", means[0], results)
    return means


def measure_speed(flow: str, refinement: float) -> list[bool]:
    both = cases(flow, refinement)
    results = [results_of(case) for case in both]
    if openfoam_run.installed():
        peer, *ours = in_turn(flow, both)
    else:
        print("OpenFOAM is missing, so nothing is compared. On Debian: apt-get install openfoam")
        peer, ours = None, [cpu_seconds(case) for case in both]
    for name, seconds, values in zip(TOLERANCES, ours, results, strict=True):
        describe(f"axifv, {name}", seconds, values)
    error = percent_apart(*results)
    met = [report(f"{flow}, tolerance 1e-4: % from the default's results", error, most=0.5)]
    if peer:
        for name, seconds, least in zip(TOLERANCES, ours, TARGETS[flow], strict=True):
            what = f"{flow}, {name}: OpenFOAM / a warm fv.solve"
            met.append(report(what, peer / seconds, least=least))
    return met


def print_usage(flow: str, refinement: float) -> None:
    """Print the cells, the peak MB after one solve, and the warm seconds with each tolerance."""
    both = cases(flow, refinement)
    cells = fv.solve(both[-1])["mesh.cells"]
    print(cells, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, *map(cpu_seconds, both))


def usage_of(flow: str, refinement: float) -> np.ndarray:
    """Return what `print_usage` prints in a process of its own, and its final peak in MB."""
    printed, memory = process_usage(__file__, "--flow", flow, "--child", refinement)
    return np.array([*map(float, printed.split()), memory])


def measure_scaling(flow: str, refinement: float, factor: float) -> list[bool]:
    # The small mesh comes first and last, so that a drift in the machine's speed cancels.
    first, large, last = (usage_of(flow, refinement * size**0.5) for size in (1, factor, 1))
    (few, _, *short, _), (many, memory, *long, _) = (first + last) / 2, large
    print(f"{flow}: {many:.0f} cells, which is {many / few:.1f} times as many: {memory:.0f} MB")
    most = 25 ** np.log10(factor)  # This is the same power of the cells for every factor.
    return [
        report(f"{flow}, {name}: growth in time (to {after:.1f} s)", after / before, most=most)
        for name, before, after in zip(TOLERANCES, short, long, strict=True)
    ]


def measure(flow: str, parts: list[str], factor: float) -> list[bool]:
    refinement, met = matching_refinement(flow), []
    if "speed" in parts:
        met += measure_speed(flow, refinement)
    if "memory" in parts:
        _, once, *_, repeated = usage_of(flow, refinement)
        met.append(report(f"{flow}: peak memory of a process with one solve, MB", once, most=600))
        print(f"{flow}: after further solves in that process, {repeated:.0f} MB")
    if "scaling" in parts:
        met += measure_scaling(flow, refinement, factor)
    return met


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--flow", choices=EXPANSIONS, help="solve only this expansion")
    parser.add_argument("--factor", type=float, default=10, help="of the cells, for scaling")
    parser.add_argument("--child", type=float, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"{min(unknown)} is no part. Choose from {', '.join(PARTS)}.")
    if not given.factor > 1:
        parser.error("--factor must be more than 1.")
    if given.child:
        print_usage(given.flow, given.child)
        return True
    flows, parts = [given.flow] if given.flow else EXPANSIONS, given.parts or [*PARTS]
    with one_core():
        met = [each for flow in flows for each in measure(flow, parts, given.factor)]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
