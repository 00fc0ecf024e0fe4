"""The JSON and CSV files of results."""

import csv
import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fv.core.arrays import Array

FORMAT = 1
Columns = Mapping[str, Array | Sequence[Any]]
"""A table, by the heading of each column."""


def plain(value: Any) -> Any:
    """The same data in the types of strict JSON: a number that is not finite becomes None."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_json(path: Path, data: Mapping[str, Any]) -> None:
    """Write strict JSON."""
    path.write_text(json.dumps(plain(data), indent=2, allow_nan=False) + "\n", encoding="utf-8")


def _cell(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula; an apostrophe keeps it text."""
    if isinstance(value, str) and (
        value.lstrip()[:1] in tuple("=+-@") or value[:1] in tuple("\t\r")
    ):
        return f"'{value}"
    return str(value).lower() if isinstance(value, bool) else value


def write_csv(path: Path, columns: Columns) -> None:
    """Write a table. A value that does not exist is an empty cell."""
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        rows = [list(columns), *zip(*map(plain, columns.values()), strict=True)]
        csv.writer(file).writerows([_cell(value) for value in row] for row in rows)
