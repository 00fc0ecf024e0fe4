"""Time the reading of logs against pandas and a released axifv, and as the rows grow tenfold.

    python benchmarks/logger.py [COMMIT]

It needs the git history, from which it takes the commit: by default that of the first release.
"""

import io
import statistics
import subprocess
import sys
import tarfile
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
from log_layouts import Style, Table, written
from timing import report

from fv.core import notes
from fv.lab.logger import read_log
from fv.lab.synthetic import benchlink_text

ROOT = Path(__file__).parents[1]
SCANS, CHANNELS = 100_000, 40
# The scans of the shorter log. Each has 8 channels.
GROWTH = {
    ("Campbell", "text"): 50_000,
    ("LabVIEW One", "text"): 50_000,
    ("LabVIEW Multi, segments", "text"): 10_000,
    ("labelled", "text"): 10_000,
    ("TDMS", "text"): 100_000,
    ("HOBO", "xlsx"): 10_000,
}
_READER = """
import sys, time, warnings
from pathlib import Path
from fv.lab.logger import read_log
warnings.simplefilter("ignore")
for line in sys.stdin:
    start = time.perf_counter()
    read_log(Path(line.strip()))
    print(time.perf_counter() - start, flush=True)
"""


def _text(scans: int) -> str:
    """Return a BenchLink export with a change of level every 5000 scans, overloads and spikes."""
    random = np.random.default_rng(0)
    level = 30.0 + 5 * (np.arange(scans) // 5000 % 4)
    columns = {f"{101 + n} (C)": level + random.normal(n, 0.02, scans) for n in range(CHANNELS)}
    columns["103 (C)"][::997] = -9.9e37
    columns["107 (C)"][500::1009] = 1356.84
    return benchlink_text(columns)


def _saved(path: Path, layout: str, container: str, scans: int) -> Path:
    table = Table(np.round(np.random.default_rng(0).normal(30, 0.02, (scans, 8)), 3), step=1.0)
    path.write_bytes(written(layout, table, Style(delimiter="\t"), container))
    return path


def _reading(path: Path) -> Callable[[], object]:
    """Return a function that reads a log, parses its time stamps and screens its readings."""

    def read() -> object:
        with notes.collecting():
            return read_log(path)

    return read


@contextmanager
def _reader(source: Path) -> Iterator[Callable[[Path], float]]:
    """Yield a function that times the axifv in this folder, in a process of its own."""
    command, pipe = [sys.executable, "-c", _READER], subprocess.PIPE
    with subprocess.Popen(command, cwd=source, stdin=pipe, stdout=pipe, text=True) as process:

        def seconds(path: Path) -> float:
            print(path, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield seconds


def _seconds_in_turn(*works: Callable[[], object]) -> list[float]:
    """Return the median time of each. They take turns, so that other load affects all alike."""
    rounds = [[timeit.timeit(work, number=1) for work in works] for _ in range(6)]
    return [statistics.median(times) for times in zip(*rounds[1:], strict=True)]


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _growth(name: str, short: Path, long: Path) -> list[bool]:
    fewer, more = _seconds_in_turn(_reading(short), _reading(long))
    memory = _peak_bytes(_reading(long)) / _peak_bytes(_reading(short))
    return [
        report(f"{name}, ten times the scans: time", more / fewer, most=12),
        report(f"{name}, ten times the scans: traced memory", memory, most=12),
    ]


def _against(commit: str, folder: Path, logs: dict[str, Path]) -> list[bool]:
    packed = subprocess.check_output(["git", "archive", commit, "fv"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder / "released", filter="data")
    met = []
    with _reader(ROOT) as ours, _reader(folder / "released") as released:
        for name, path in logs.items():
            ratios = [ours(path) / released(path) for _ in range(12)][1:]
            met.append(report(f"{name} / {commit}", statistics.median(ratios), most=1))
    return met


def main(commit: str = "4c73703") -> bool:
    """Print each measurement beside its target, and return whether all targets are met."""
    with tempfile.TemporaryDirectory() as name:
        folder, text, size = Path(name), _text(SCANS), f"{SCANS} scans × {CHANNELS} channels"
        bare, plain, wide, long, small = (folder / n for n in ("bare", "8", "16", "long", "small"))
        bare.write_text(text[text.index("Scan,Time") :], encoding="utf-8")
        plain.write_text(text, encoding="utf-8")
        wide.write_text(text, encoding="utf-16")
        small.write_text(_text(1000), encoding="utf-8")
        table, utf8, utf16 = _seconds_in_turn(
            lambda: pd.read_csv(bare), *map(_reading, (plain, wide))
        )
        met = [
            report(f"Log of {size} / pandas.read_csv", utf8 / table, most=3),
            report("The same in UTF-16 / pandas.read_csv in UTF-8", utf16 / table, most=3),
        ]
        logs = {
            "That log": plain,
            "In UTF-16": wide,
            "Its first 1000 scans": small,
            "A table of 8 channels": _saved(folder / "table", "BenchVue", "text", SCANS),
            "A workbook": _saved(folder / "book", "BenchVue", "xlsx", 5000),
        }
        met += _against(commit, folder, logs)
        long.write_text(_text(10 * SCANS), encoding="utf-8")
        met += _growth("BenchLink", plain, long)
        for (layout, container), scans in GROWTH.items():
            pair = (_saved(folder / str(n), layout, container, n * scans) for n in (1, 10))
            met += _growth(layout if container == "text" else container, *pair)
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main(*sys.argv[1:]))
