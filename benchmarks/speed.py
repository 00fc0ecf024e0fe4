"""Times axifv against tuned OpenFOAM, on the same cells and the same core."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import openfoam_run
from timing import mean_seconds, one_core, process_usage, report, solve_anew

import fv
from fv.case.loading import as_toml
from fv.case.shipped import copy_case
from fv.results.keys import result_values
from fv.validation.turbulent import peer_case

# For each refinement, the flow and heat iterations that bring OpenFOAM to about 0.1 % of its
# answer. Only hindsight can stop it so early. axifv runs to its full tolerance.
ITERATIONS = {1: (50, 110), 2: (100, 230)}


def command(*arguments: object) -> Callable[[], object]:
    line = [sys.executable, "-m", "fv", *map(str, arguments)]
    return lambda: subprocess.run(line, check=True, capture_output=True)


def first_run(case: Path) -> None:
    """Run a case with nothing compiled or tabulated yet."""
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, AXIFV_CACHE=cache):
        command("run", case)()


def default_to_sst() -> float:
    cases = [fv.change(peer_case(), {"turbulence.model": None}), peer_case()]
    fv.solve(cases[0])
    times = [[mean_seconds(partial(solve_anew, case), 0.5) for case in cases] for _ in range(10)]
    return float(np.divide(*np.mean(times, axis=0)))


def sweep_in_solves() -> tuple[float, float]:
    """Return a sweep's cost in single solves, and its largest departure from their results."""
    case, key = fv.load("water-pipe"), "zone.0.power"
    powers = np.linspace(2000, 2500, 100).tolist()
    singles, seconds, worst = [fv.change(case, {key: power}) for power in powers], np.zeros(2), 0.0
    for part in np.split(np.arange(100), 4):
        start = time.perf_counter()
        study = fv.sweep(case, {key: powers}, jobs=1)
        middle = time.perf_counter()
        results = [fv.solve(singles[row]) for row in part]
        seconds += (middle - start) / 4, (time.perf_counter() - middle) / 100
        for row, result in zip(part, results, strict=True):
            for name, value in result_values(result.summary).items():
                if isinstance(value, float) and value and name != "energy_balance_error":
                    worst = max(worst, abs(study[name][row] / value - 1))
    return seconds[0] / seconds[1], worst


def in_turn(folder: Path, factor: int, rounds: int, *others: Callable[[], object]) -> np.ndarray:
    """Return the mean seconds of OpenFOAM, of a warm solve and of the others, timed in turn."""
    wedge = openfoam_run.Wedge(folder / "openfoam", 200 * factor, 40 * factor, 8 * factor)
    case, (flow, heat) = fv.change(peer_case(), {"mesh.refinement": factor}), ITERATIONS[factor]
    converged, probe = wedge.run(3 * flow, 3 * heat)[1], fv.solve(case).summary["probes"]["last"]
    times = []
    for _ in range(rounds):
        seconds, results = wedge.run(flow, heat)
        ours = mean_seconds(lambda: solve_anew(case), min(seconds, 6))
        times.append([seconds, ours, *(mean_seconds(other, 0) for other in others)])
    means, error = np.mean(times, axis=0), 100 * np.abs(results / converged - 1).max()
    print(f"OpenFOAM: {means[0]:.2f} s, Nu {results[1]:.2f}, {error:.2f} % from converged")
    print(f"axifv: {means[1]:.3f} s, Nu {probe['nusselt']:.2f}")
    return means


def measure(folder: Path) -> list[bool]:
    (folder / "case.toml").write_text(as_toml(peer_case()))
    copy_case("water-pipe", folder / "water")
    peer, water = command("run", folder), command("run", folder / "water")
    peer(), water(), fv.solve(peer_case()), fv.solve(fv.load("water-pipe"))
    cost, departure = sweep_in_solves()
    met = [
        report(
            "fv --help / fv run water-pipe",
            mean_seconds(command("--help"), 2) / mean_seconds(water),
            most=0.25,
        ),
        report("Peak memory of fv run, MB", process_usage("-m", "fv", "run", folder)[1], most=300),
        report("200 × 48 cells: the default model / SST", default_to_sst(), most=1.2),
        report("A sweep of 100 powers, in solves of water-pipe", cost, most=55),
        report("Its largest departure from them, in millionths", 1e6 * departure, most=10),
    ]
    if not openfoam_run.installed():
        print("OpenFOAM is missing, so nothing is compared. On Debian: apt-get install openfoam")
        return met
    small = in_turn(folder, 1, 8, peer, water, partial(first_run, folder / "water"))
    large = in_turn(folder, 2, 3)
    for name, seconds in zip(("this case", "water-pipe", "with no cache"), small[2:], strict=True):
        print(f"The whole fv run, {name} / OpenFOAM on 200 × 48 cells: {seconds / small[0]:.2f}")
    return [
        *met,
        report("200 × 48 cells: OpenFOAM / a warm fv.solve", small[0] / small[1], least=20),
        report("400 × 96 cells: OpenFOAM / a warm fv.solve", large[0] / large[1], least=30),
    ]


def main() -> bool:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    with one_core(), tempfile.TemporaryDirectory() as folder:
        return all(measure(Path(folder)))


if __name__ == "__main__":
    sys.exit(not main())
