"""Estimating coefficients from measurements."""

from pathlib import Path
from typing import Any

from fv.case.base import Case
from fv.core import notes
from fv.core.display import Overview
from fv.core.dotted_keys import leaves
from fv.core.errors import InputError, located
from fv.results.files import FORMAT, Columns, plain, write_csv, write_json
from fv.results.study import StudyFiles
from fv.studies.batch import Batch

_UNSHOWN = ("format", "warnings")


class Estimation(StudyFiles, tuple[dict[str, Any], dict[str, Any]]):
    """A pair: what estimate.json holds, and the columns of estimate.csv."""

    command = "estimate"

    def columns(self) -> Columns:
        """The second of the pair."""
        return self[1]

    def _overview(self) -> Overview:
        figures = dict(self[0])
        rows = [row for row in leaves(figures.get("fitted", figures)) if row[0] not in _UNSHOWN]
        return Overview("Estimate", (), rows, figures["warnings"])

    def write_files(self, folder: Path) -> None:
        """Write both."""
        write_json(folder / "estimate.json", self[0])
        write_csv(folder / "estimate.csv", self[1])


def estimate(case: Case, *, jobs: int | None = 1, scheduler: str | None = None) -> Estimation:
    """Estimate what the case asks for. A fit solves on `jobs` processes or a Dask `scheduler`."""
    with notes.collecting() as noted, located(case.source):
        if case.estimate is None:
            raise InputError(
                'estimate: is missing. Add [estimate] with fit = ["a.key"], or with sensors.'
            )
        if case.estimate.fit:
            from fv.studies.estimation.constants import fit_constants

            with Batch(jobs, scheduler) as batch:
                figures, columns = fit_constants(case, case.estimate, batch)
        else:
            from fv.studies.estimation.coefficients import follow_coefficients

            figures, columns = follow_coefficients(case, case.estimate)
    warnings = noted.messages
    return Estimation((plain({"format": FORMAT, **figures, "warnings": warnings}), columns))
