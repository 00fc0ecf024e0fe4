"""Reads the files of a run back."""

import csv
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from fv.case.loading import read_case
from fv.core.arrays import Array
from fv.core.errors import InputError
from fv.mesh.grid import Grid, Region
from fv.results.fields import Fields
from fv.results.files import FORMAT
from fv.results.folder import read_manifest, recover

_TABLES = ("axial", "residuals", "limits", "history")
_TEXTS = ("pipe/case.toml",)


@contextmanager
def _reading(path: Path) -> Iterator[Path]:
    try:
        yield path
    except InputError:
        raise
    except Exception as error:  # The readers of these formats raise errors of many types.
        state = f"damaged ({str(error)[:80]})" if os.path.lexists(path) else "missing"
        raise InputError(f"{path}: this result is {state}. Solve the case again.") from None


def _summary(path: Path) -> dict[str, Any]:
    with _reading(path):
        summary = dict(json.loads(path.read_text(encoding="utf-8-sig")))
        if summary["format"] != FORMAT:
            raise InputError(
                f"{path}: format {summary['format']!r} is of a later release. Upgrade axifv."
            )
        return summary | {key: summary[key] for key in ("kind", "warnings")}


def _table(path: Path, count: int | None) -> dict[str, Array]:
    with _reading(path), path.open(newline="", encoding="utf-8-sig") as file:
        header, *rows = filter(None, csv.reader(file))
        if len(rows) != (count or len(rows)):
            raise ValueError(f"it has {len(rows)} rows, and not {count}")
        numbers = np.array([[float(cell or "nan") for cell in row] for row in rows])
        columns = zip(map(str.strip, header), numbers.T.copy(), strict=True)
        return {k: v.astype(int) if k == "iteration" else v for k, v in columns if k}


def _fields(path: Path, names: Sequence[str]) -> Fields:
    """The cells lie row by row, and each row's start at the grid's first column."""
    import meshio

    with _reading(path):
        mesh = meshio.vtu.read(path)
        corners = mesh.points[mesh.cells[0].data]
        z = np.unique(corners[:, :, 0])
        row = np.searchsorted(z, corners[:, 0, 0])
        column = np.arange(row.size) - np.searchsorted(row, row)
        shape = z.size - 1, int(column.max()) + 1
        widest = corners[row == row[column.argmax()]]
        r = np.tile(np.append(widest[0, 0, 1], widest[:, 2, 1]), (shape[0], 1))
        r[row, column + 1] = corners[:, 2, 1]
        data = {name: blocks[0] for name, blocks in mesh.cell_data.items()}
        index, regions, values = data.pop("region"), [], {}
        for number, name in enumerate(names):
            places = row[index == number], column[index == number]
            regions.append(Region(name, *(slice(int(p.min()), int(p.max()) + 1) for p in places)))
        for name, cells in data.items():
            values[name] = np.zeros(shape + cells.shape[1:])
            values[name][row, column] = cells
        return Fields(Grid(z, r, tuple(regions)), values)


def _frames(folder: Path, names: Sequence[str]) -> list[tuple[float, Fields]]:
    with _reading(folder / "fields.pvd") as path:
        times = [float(e.attrib["timestep"]) for e in ElementTree.parse(path).iter("DataSet")]
    return [(t, _fields(folder / f"frames/fields_{n:04}.vtu", names)) for n, t in enumerate(times)]


def read_run(folder: Path) -> dict[str, Any]:
    """The parts of a `Result`, from a folder of results or from the case folder that holds one."""
    if not (folder / "summary.json").exists():
        recover(folder / "results")
        folder = folder / "results" if (folder / "results").is_dir() else folder
    recover(folder)
    summary = _summary(folder / "summary.json")
    with _reading(folder / "case.resolved.toml") as path:
        path.stat()
    listed = read_manifest(folder).get("run", {}).get("files")

    def written(name: str) -> bool:
        return name in listed if listed else (folder / name).exists()

    with _reading(folder / "summary.json"):
        names = [region["name"] for region in summary.get("regions", ())]
        counts = {"axial": summary["mesh"]["rows"]} if names else {}
        counts |= {"history": summary["time_steps"] + 1} if "time_steps" in summary else {}
    texts = {}
    for name in filter(written, _TEXTS):
        with _reading(folder / name):
            texts[name] = (folder / name).read_text(encoding="utf-8")
    return {
        "case": read_case(path),
        "summary": summary,
        "tables": {
            name: _table(folder / f"{name}.csv", counts.get(name))
            for name in _TABLES
            if name in counts or written(f"{name}.csv")
        },
        "fields": _fields(folder / "fields.vtu", names) if names else None,
        "frames": _frames(folder, names) if "history" in counts else (),
        "texts": texts,
    }
