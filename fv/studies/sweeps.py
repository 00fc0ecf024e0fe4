"""A parameter sweep: every combination of some keys' values, as the rows of a table."""

import copy
import itertools
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fv.case.base import Case
from fv.case.loading import change, setting
from fv.core.display import Overview
from fv.core.errors import InputError, choose
from fv.core.python_values import as_plain_python
from fv.io import units
from fv.results.files import FORMAT, Columns, write_csv, write_json
from fv.results.keys import figures_of, leading_first
from fv.results.study import StudyFiles
from fv.studies.batch import Batch, JournalPath, OnPoint, Outcome
from fv.studies.overlay import matching_runs
from fv.studies.parameters import cause
from fv.studies.ranges import MOST_POINTS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Sweep(StudyFiles, dict[str, list[Any]]):
    """The columns of sweep.csv: the varied keys in SI, the figures, and how each point ended."""

    command = "sweep"
    case: Case
    units: dict[str, str]
    """The SI unit of each varied key."""
    plotted: str | None = None
    """The figure that a plot shows, if not the usual one."""

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__("plotted" if name == "plot" else name, value)  # its released name

    def columns(self) -> Columns:
        """Itself."""
        return self

    def plot(self, name: str | None = None) -> "Figure":
        """One figure over the varied key, as a Matplotlib figure."""
        shown = copy.copy(self)
        if name not in (None, "sweep"):
            numbers = [k for k, cells in self.items() if any(type(c) is float for c in cells)]
            shown.plotted = choose(name, numbers, "figure")
        return StudyFiles.plot(shown)

    def _overview(self) -> Overview:
        figures = [key for key in leading_first(self) if key not in self.units][:3]
        notes = [
            f"Point {number}: {text}"
            for column in ("error", "warnings")
            for number, text in enumerate(self[column], 1)
            if text
        ]
        title = f"Sweep of {len(self['converged'])} points"
        return self._tabulated(title, notes, *self.units, *figures)

    def write_files(self, folder: Path) -> None:
        """Write the table, and what its plot needs, with any measurements that belong on it."""
        write_csv(folder / "sweep.csv", self)
        about = {
            "units": self.units,
            "plot": self.plotted,
            "runs": matching_runs(self.case, self.units),
        }
        write_json(folder / "sweep.json", {"format": FORMAT, **about})


def _cells(case: Case, outcome: Outcome) -> dict[str, Any]:
    """The figures of one point, or the reason why it has none."""
    if "error" in outcome:
        return {"error": cause(case, outcome["error"])}
    summary = outcome["summary"]
    return {"warnings": " | ".join(summary["warnings"]), **figures_of(summary)}


def _points(
    case: Case, vary: Mapping[str, Sequence[Any]]
) -> tuple[list[dict[str, Any]], dict[int, Case], dict[str, str]]:
    """The first cells of each row, the cases that are valid, and the unit of each varied key."""
    if not 0 < (count := math.prod(map(len, vary.values())) * bool(vary)) <= MOST_POINTS:
        raise InputError(
            f"a sweep has 1 to {MOST_POINTS} points, not {count}. Give --vary KEY=A,B,C."
        )
    rows, cases, unit_of, errors = [], {}, dict.fromkeys(vary, ""), []
    for index, values in enumerate(itertools.product(*vary.values())):
        row = dict(zip(vary, values, strict=True))
        try:
            cases[index] = change(case, row)
            for key in vary:
                row[key], unit_of[key] = setting(cases[index], key)
        except InputError as error:
            errors.append(error)
            row["error"] = cause(case, error)
        rows.append(row)
    if not cases:
        raise errors[0]
    for row, key in itertools.product(rows, vary):
        with suppress(InputError):
            if "error" in row and isinstance(row[key], str):
                row[key] = units.to_si(row[key], unit_of[key])
    return rows, cases, unit_of


def sweep(
    case: Case,
    vary: Mapping[str, Sequence[Any]],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: JournalPath = None,
    on_point: OnPoint = lambda finished, total: None,
) -> Sweep:
    """Solve every combination of the values, on `jobs` processes or a Dask `scheduler`.

    Finished points are kept in the file `journal`, if one is given, and are not solved again.
    `on_point` is called with the number of finished points, and of all.
    """
    rows, cases, unit_of = _points(case, as_plain_python(vary))
    refused = len(rows) - len(cases)
    with Batch(jobs, scheduler) as batch:
        outcomes = batch.outcomes(
            list(cases.values()), journal, lambda done, _: on_point(refused + done, len(rows))
        )
    for index, outcome in zip(cases, outcomes, strict=True):
        rows[index] = _cells(case, outcome) | rows[index]
    for row in rows:
        row["converged"] = "error" not in row
    first, last = [*vary, "converged"], ["warnings", "error"]
    figures = dict.fromkeys(key for row in rows for key in row if key not in first + last)
    study = Sweep({key: [row.get(key) for row in rows] for key in [*first, *figures, *last]})
    study.case, study.units = case, unit_of
    return study
