"""Check that each damaged copy of a log gives a result or exit status 2, and never hangs.

    python benchmarks/damaged_logs.py [--count N] [--seed N] [FILE ...]

The logs are one invented table in every layout, and any files that are named.
"""

import argparse
import contextlib
import faulthandler
import io
import json
import random
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from pathlib import Path

import log_layouts as layouts
import numpy as np

from fv.cli.app import app
from fv.core.errors import InputError

SLOWEST = 10.0
_PIECES = (
    *(bytes([byte]) for byte in b'"\n\r,;\t #\0\xff[(:-.=0'),
    *(b"1e999", b"9" * 30, b"nan", b"-inf", b"OVER", b"\xff" * 4, b"\xff\xff\xff\x7f", b"\0" * 4),
    *(b"Time", b"Unit", b"X_Value", b"12:00", b"1/2/3", b"," * 300, b"\n" * 3, "°²٣".encode()),
)


def damaged(content: bytes, chance: random.Random) -> bytes:
    """Return a copy with up to four faults. An archive is mostly damaged inside its files."""
    if content.startswith(b"PK") and chance.random() < 0.7:
        archive, packed = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
        names = archive.namelist()
        cells = [name for name in names if "sheet1" in name or name == "content.xml"]
        victim = chance.choice(chance.choice([names, cells, cells]) or names)
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as copy:
            for name in names:
                part = archive.read(name)
                copy.writestr(name, damaged(part, chance) if name == victim else part)
        return packed.getvalue()
    for _ in range(chance.randint(1, 4)):
        at, lines = chance.randint(0, len(content)), content.split(b"\n")
        row, piece = chance.randrange(len(lines)), chance.choice(_PIECES)
        content = chance.choice(
            [
                content[:at],
                content[at:],
                content[:at] + piece + content[at:],
                content[:at] + piece + content[at + len(piece) :],
                content[:at] + chance.randbytes(1) + content[at + 1 :],
                content[:at] + content[at + chance.randint(1, 40) :],
                b"\n".join(lines[:row] + lines[row + 1 :]),
                b"\n".join([*lines[:row], chance.choice(lines), *lines[row:]]),
            ]
        )
    return content


def outcome(path: Path) -> str:
    """Return the outcome of `fv log`, which turns an InputError into exit status 2."""
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), warnings.catch_warnings(action="error"):
            app(["log", str(path), "--json", "--duration", "60 s"], standalone_mode=False)
        return "result" if json.loads(printed.getvalue())["duration_s"] >= 0 else "negative time"
    except InputError:
        return "exit 2"
    except Exception as error:
        place = next(
            f
            for f in traceback.extract_tb(error.__traceback__)[::-1]
            if "fv" in Path(f.filename).parts
        )
        return f"{Path(place.filename).name}:{place.lineno}: {error!r}"[:150]


def _originals(chance: random.Random) -> list[bytes]:
    table = layouts.Table(20 + np.random.default_rng(0).random((12, 3)))
    found = []
    for name in (*layouts.LAYOUTS, *[*layouts.WHOLE_FILES] * 2):
        choices = (layouts.ENCODINGS, ",;\t", ".,", layouts.DATES)
        found.append(layouts.written(name, table, layouts.Style(*map(chance.choice, choices))))
    return found + [layouts.written("HOBO", table, layouts.Style(), c) for c in layouts.CONTAINERS]


def main() -> bool:
    """Print how often each outcome occurred, and return whether all are allowed."""
    parser = argparse.ArgumentParser()
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    chance, outcomes, slowest = random.Random(given.seed), Counter[str](), 0.0
    originals = [path.read_bytes() for path in given.files] + _originals(chance)
    folder = Path(tempfile.mkdtemp())
    for number in range(given.count):
        (path := folder / str(number)).write_bytes(
            damaged(originals[number % len(originals)], chance)
        )
        faulthandler.dump_traceback_later(10 * SLOWEST, exit=True)
        start = time.perf_counter()
        outcomes[found := outcome(path)] += 1
        slowest = max(slowest, time.perf_counter() - start)
        if found not in ("result", "exit 2") and outcomes[found] == 1:
            print(f"{path}: {found}", file=sys.stderr)
        else:
            path.unlink()
    print(*(f"{count:6} {name}" for name, count in outcomes.most_common()), sep="\n")
    print(f"The slowest took {slowest:.1f} s.")
    return outcomes.keys() <= {"result", "exit 2"} and slowest < SLOWEST


if __name__ == "__main__":
    raise SystemExit(not main())
