"""Writes the result files of a reduction."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fv.results.files import write_csv, write_json


def _flat(entry: Mapping[str, Any]) -> dict[str, Any]:
    """Return an entry as one row, with each quantity's uncertainty and predictions."""
    row = {key: value for key, value in entry.items() if not isinstance(value, dict | list)}
    for key, estimate in entry.get("figures", {}).items():
        row |= {key: estimate["value"], f"{key} uncertainty": estimate["uncertainty"]}
        row |= {f"{key} {model}": value for model, value in estimate.get("predicted", {}).items()}
    return row


def _write_rows(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    if rows:
        headings = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
        write_csv(path, {key: [row.get(key) for row in rows] for key in headings})


def write_reduction(document: Mapping[str, Any], folder: Path) -> None:
    """Write reduction.json and its tables."""
    write_json(folder / "reduction.json", document)
    windows = document["windows"]
    _write_rows(folder / "reduction_windows.csv", [_flat(window) for window in windows])
    _write_rows(
        folder / "reduction_stations.csv",
        [{"window": w["name"]} | _flat(station) for w in windows for station in w["stations"]],
    )
    _write_rows(
        folder / "reduction_channels.csv",
        [
            {"window": window["name"], "channel": channel, **readings}
            for window in windows
            for channel, readings in window["channels"].items()
        ],
    )
    sensors = document.get("calibration", {}).get("sensors", [])
    _write_rows(folder / "calibration.csv", [_flat(sensor) for sensor in sensors])
