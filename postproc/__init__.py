"""Plots, scenes and the report, made from result files alone.

The functions import Matplotlib and PyVista only when they are called.
"""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fv.results.reader import ResultFiles, ResultsError
from postproc.errors import ViewError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["ResultsError", "ViewError", "export_revolved", "plots", "view", "write_report"]

Where = str | os.PathLike[str]


def plots(results: Where) -> dict[str, "Figure"]:
    """Every plot that the files in a results folder allow, by name."""
    from postproc.report import plots_by_name

    return plots_by_name(ResultFiles(Path(results)))


def write_report(
    results: Where,
    target: Where | None = None,
    *,
    measured: Sequence[Mapping[str, Any]] = (),
    leave_out: Sequence[str] = (),
    notices: Sequence[str] = (),
) -> Path:
    """Write the report, by default as report.html among the results.

    `measured` runs are drawn over the prediction. The results of the commands in `leave_out` are
    left out, and `notices` join the warnings.
    """
    from postproc import page, report

    files = ResultFiles(Path(results))
    path = Path(target) if target else files.folder / "report.html"
    page.write_page(path, report.title(files), report.sections(files, measured, leave_out), notices)
    return path


def view(
    results: Where,
    field: str = "temperature",
    *,
    revolve: bool = False,
    stretch: float | None = None,
    screenshot: Where | None = None,
) -> list[str]:
    """Open a window on a field, or save a screenshot. Gives any warnings."""
    from postproc import viewer

    return viewer.view(
        Path(results), field, revolve, stretch, Path(screenshot) if screenshot else None
    )


def export_revolved(results: Where, target: Where, segments: int = 36) -> None:
    """Write the fields, revolved about the axis, as a VTU file of solid cells."""
    from postproc import fields, revolve

    revolve.write(fields.read_plane(ResultFiles(Path(results))), Path(target), segments)
