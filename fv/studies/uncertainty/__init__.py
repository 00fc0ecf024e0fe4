"""An interval for every figure, from its inputs, mesh and models, after ASME V&V 20."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from fv.case.base import Case
from fv.core import notes
from fv.core.arrays import Array
from fv.core.display import Overview
from fv.core.errors import located
from fv.core.warning_codes import WarningCode
from fv.devices.running import resolve
from fv.results.files import FORMAT, Columns, plain, write_csv
from fv.results.keys import leading_first
from fv.results.study import Study
from fv.studies.batch import Batch, JournalPath
from fv.studies.uncertainty.agreement import agreement, measured_here
from fv.studies.uncertainty.inputs import by_sensitivities, uncertain_inputs
from fv.studies.uncertainty.mesh import mesh_influence
from fv.studies.uncertainty.models import model_influences
from fv.studies.uncertainty.parts import Influence, interval, shares
from fv.studies.uncertainty.record import model_error, shipped_records
from fv.studies.uncertainty.sampling import base_count, by_sampling
from fv.studies.uncertainty.solving import CURVES, Runs

_PARTS = ("inputs", "mesh", "model")
_UP_TO_ONE = ("effectiveness", "intermittency", "bejan_number", "_share", "porosity", "pass_factor")
_LISTED_FAILURES = 100


class Intervals(Study):
    """What uncertainty.json holds."""

    command, stem = "uncertainty", "uncertainty"

    def columns(self) -> Columns:
        """A row for each figure."""
        keys = leading_first(self["quantities"])
        found = [self["quantities"][key] for key in keys]
        columns: dict[str, Any] = {"quantity": keys, "value": [each["value"] for each in found]}
        for side, name in enumerate(("low_95", "high_95")):
            columns[name] = [each["interval_95"][side] for each in found]
        return columns | {part: [each[part] for each in found] for part in _PARTS}

    def _overview(self) -> Overview:
        return self._tabulated(f"Uncertainty, from {self['solves']} solves", self["warnings"])

    def write_files(self, folder: Path) -> None:
        """Write that file, and the same as a table."""
        super().write_files(folder)
        write_csv(folder / "uncertainty.csv", self.columns())


def _bands(runs: Runs, low: Array, high: Array) -> Iterator[tuple[str, dict[str, Any]]]:
    for table, along in CURVES.items():
        if places := runs.along(table):
            yield (
                table,
                {along: places}
                | {
                    key.removeprefix(f"{table}."): {
                        "value": runs.nominal[place],
                        "interval_95": [low[place], high[place]],
                    }
                    for key, place in runs.places.items()
                    if key.startswith(f"{table}.")
                },
            )


def _bounds(key: str) -> tuple[float, float]:
    """Those that no sum of causes may pass."""
    if key.endswith(_UP_TO_ONE):
        return 0.0, 1.0
    return 0.0 if key.endswith(("length_m", "time_s")) else -math.inf, math.inf


def _quantities(
    runs: Runs, parts: Mapping[str, Mapping[str, Influence]], low: Array, high: Array
) -> dict[str, dict[str, Any]]:
    quantities = {}
    for n, key in enumerate(runs.figures):
        variances = {
            part: {name: float(cause.variance[n]) for name, cause in causes.items()}
            for part, causes in parts.items()
        }
        quantities[key] = {
            "value": runs.nominal[n],
            **{part: math.sqrt(sum(found.values())) for part, found in variances.items()},
            "interval_95": np.clip([low[n], high[n]], *_bounds(key)).tolist(),
            "shares": shares(variances["inputs"]),
            "model_shares": shares(variances["model"]),
        }
    if unknown := [key for n, key in enumerate(runs.figures) if np.isnan(low[n])]:
        notes.warn(
            WarningCode.NO_INTERVAL,
            f"Some solves do not give {', '.join(unknown[:5])}, so no interval is known.",
        )
    return quantities


def _study(case: Case, samples: int | None, batch: Batch, journal: JournalPath) -> dict[str, Any]:
    resolved, measured = resolve(case), measured_here(case)
    inputs = uncertain_inputs(resolved)
    moving = {key: own for key, own in inputs.items() if own.deviation}
    count = None if samples is None else base_count(samples, len(moving))
    if count and not moving:
        notes.warn(
            WarningCode.NO_UNCERTAIN_INPUT,
            "No input is uncertain, so nothing is sampled. Add a table [uncertainty].",
        )
    runs = Runs(case, batch, journal)
    indices: dict[str, Array] = {}
    if count and moving:
        together, indices = by_sampling(runs, moving, count)
        of_inputs = {"all": together}
    else:
        of_inputs = by_sensitivities(runs, resolved, inputs)
    errors = {use.subject: model_error(use, shipped_records()) for use in runs.uses}
    of_models = model_influences(runs, resolved, errors)
    runs.pass_on_warnings()
    parts = {"inputs": of_inputs, "mesh": {"mesh": mesh_influence(runs)}, "model": of_models}
    low, high = interval(runs.nominal, [c for causes in parts.values() for c in causes.values()])
    quantities = _quantities(runs, parts, low, high)
    for key, rows in indices.items():
        first, total = (
            dict.fromkeys(inputs, 0.0) | dict(zip(moving, r, strict=True)) for r in rows
        )
        quantities[key] |= {"shares": shares(total), "first_order": first, "total_order": total}
    return {
        "format": FORMAT,
        "method": "sampling" if indices else "sensitivities",
        "samples": count if indices else None,
        "solves": runs.solves,
        "failed": len(runs.failures),
        "failures": runs.failures[:_LISTED_FAILURES],
        "inputs": {key: asdict(own) for key, own in inputs.items()},
        "models": errors,
        "quantities": quantities,
        "measurements": list(agreement(measured, quantities)),
        "bands": dict(_bands(runs, low, high)),
        "warnings": runs.summary["warnings"],
    }


def uncertainty(
    case: Case,
    samples: int | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: JournalPath = None,
) -> Intervals:
    """Each figure's uncertainty by its inputs, its mesh and its models, and its 95 % interval.

    The inputs act by sensitivities, or together in `samples` quasi-random base samples. The solves
    run on `jobs` processes or a Dask `scheduler`. Those in the file `journal` are not made again.
    """
    with (
        located(getattr(case, "source", None)),
        notes.collecting() as noted,
        Batch(jobs, scheduler) as batch,
    ):
        study = _study(case, samples, batch, journal)
    study["warnings"] = [*noted.messages, *study["warnings"]]
    return Intervals(plain(study))
