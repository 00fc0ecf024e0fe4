"""Times this checkout against release 1753656, turn by turn on one core.

That release compiled its kernels with a compiler of its own. The targets bound what plain Numba
may cost in its place. The release is taken from this repository's history.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
from timing import one_core, process_usage, report

RELEASE = "1753656"
CHECKOUT = Path(__file__).resolve().parents[1]
PROCESSES = 4  # The same code can run a tenth faster in one process than in the next.
Side = tuple[Path, Path]  # The folders of a source and of its cache.
SOLVER = """
import sys, time, fv
from timing import solve_anew
from fv.validation.turbulent import peer_case

for line in sys.stdin:
    model, refinement = line.split()
    case = fv.change(peer_case(), {"turbulence.model": model, "mesh.refinement": int(refinement)})
    start = time.process_time()
    solve_anew(case)
    print(time.process_time() - start, flush=True)
"""


def environment(source: Path, cache: Path) -> dict[str, str]:
    """Return the environment in which Python imports this source, and caches in this folder."""
    inherited = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    return inherited | {
        "PYTHONPATH": os.pathsep.join([str(source), str(source / "benchmarks")]),
        "PYTHONSAFEPATH": "1",
        "AXIFV_CACHE": str(cache),
    }


def run_seconds(source: Path, cache: Path | None) -> float:
    """Return the seconds that `fv run` takes for `water-pipe`. No cache means an empty one."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "fv", "run", source / "cases/water-pipe", "-o", "results"]
        settings, start = environment(source, cache or Path(folder, "cache")), time.perf_counter()
        subprocess.run(command, env=settings, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start


def solve_seconds(solver: subprocess.Popen, model: str, refinement: int) -> float:
    print(model, refinement, file=solver.stdin, flush=True)
    return float(solver.stdout.readline())


def in_turn(timers: list[Callable[[], float]], rounds: int) -> np.ndarray:
    """Return the mean time of each."""
    return np.mean([[timer() for timer in timers] for _ in range(rounds)], axis=0)


def warm_seconds(sides: list[Side], model: str, refinement: int) -> np.ndarray:
    """Return each side's mean time for a warm solve, in a new process."""
    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        solvers = [
            stack.enter_context(
                subprocess.Popen([sys.executable, "-c", SOLVER], env=environment(*side), **pipes)
            )
            for side in sides
        ]
        timers = [partial(solve_seconds, solver, model, refinement) for solver in solvers]
        in_turn(timers, 1)
        return in_turn(timers, 50 // refinement)


def compare(name: str, seconds: np.ndarray, most: float) -> bool:
    """Report the ratio of this checkout's time to the release's."""
    ours, theirs = seconds
    return report(f"{name} ({ours:.3g} s and {theirs:.3g} s)", ours / theirs, most=most)


def measure(folder: Path) -> list[bool]:
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=CHECKOUT)
    subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
    sides = [(CHECKOUT, folder / "our-cache"), (folder, folder / "their-cache")]
    cached = [partial(run_seconds, *side) for side in sides]
    in_turn(cached, 1)
    met = []
    for model in ("k-epsilon-pipe", "k-omega-sst"):
        for refinement, most in ((1, 1.15), (2, 1.05)):
            seconds = [warm_seconds(sides, model, refinement) for _ in range(PROCESSES)]
            name = f"A warm solve, {model}, {9600 * refinement**2} cells"
            met.append(compare(name, np.mean(seconds, axis=0), most))
    met.append(compare("fv run with a full cache", in_turn(cached, 12), 2))
    run = "-m", "fv", "run", CHECKOUT / "cases/water-pipe", "-o", folder / "results"
    peak = process_usage(*run, environment=environment(*sides[0]))[1]
    met.append(report("Peak memory of that run, MB", peak, most=300))
    first = [partial(run_seconds, source, None) for source, _ in sides]
    return [*met, compare("fv run with an empty cache", in_turn(first, 5), 3)]


if __name__ == "__main__":
    with one_core(), tempfile.TemporaryDirectory() as scratch:
        sys.exit(not all(measure(Path(scratch))))
