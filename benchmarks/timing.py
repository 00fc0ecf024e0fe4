"""Holds what the benchmarks share. Every target is a ratio of times taken within one run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import fv
from fv.transport import conduction
from fv.validation.check import shipped


def mean_seconds(work: Callable[[], object], duration: float = 4.0) -> float:
    """Return the mean time of as many runs as fill `duration`.

    A shared machine's speed drifts within seconds, so a best time would flatter the shorter job.
    """
    start, count = time.perf_counter(), 0
    while not count or time.perf_counter() - start < duration:
        work()
        count += 1
    return (time.perf_counter() - start) / count


@contextmanager
def one_core() -> Iterator[None]:
    """Keep this process, and those that it starts, on a single core."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def process_usage(*arguments: object, environment: dict | None = None) -> tuple[str, float]:
    """Return what a Python process prints, and its peak memory in MB."""
    # A child inherits the peak of the process that starts it, so a small one must start it.
    parent = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", parent, sys.executable, *map(str, arguments)]
    printed, _, peak = (
        subprocess.check_output(command, text=True, env=environment).rstrip().rpartition("\n")
    )
    return printed, int(peak) / 1024


def solve_anew(case: fv.Case) -> fv.Result:
    """Solve a case and assemble its solids again, as for a new geometry."""
    conduction.assembled.cache_clear()
    return fv.solve(case)


def solve_seconds(name: str, changes: dict[str, object] | None = None) -> float:
    """Return the mean time of a warm `fv.solve` of a shipped case."""
    case = shipped(name, changes)
    fv.solve(case)
    return mean_seconds(lambda: solve_anew(case))


def report(
    name: str, value: float, *, most: float | None = None, least: float | None = None
) -> bool:
    """Print a measurement beside its target, and return whether it meets the target."""
    met = (most is None or value <= most) and (least is None or value >= least)
    target = f"at most {most:g}" if most is not None else f"at least {least:g}"
    print(f"{name:<66} {value:8.2f}  {target:<14} {'met' if met else 'MISSED'}", flush=True)
    return met
