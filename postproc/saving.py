"""Saves the pictures and the pages that a command leaves beside a study's own files."""

import importlib
from pathlib import Path

from fv.results.reader import ResultFiles
from postproc.style import Section, save_plots

STUDIES = {
    "uncertainty": "uncertainty",
    "converge": "convergence",
    "design": "design",
    "compare": "comparison",
    "sweep": "sweep",
    "estimate": "estimate",
    "reduce": "reduction",
}
"""The stem of each command's JSON file, which also names the module that presents the study."""


def study_section(command: str, files: ResultFiles) -> Section:
    """Return the section of a report that presents one study."""
    return importlib.import_module(f"postproc.{STUDIES[command]}").build_section(files)


def save_study(command: str, folder: Path) -> Section:
    """Save a study's plots beside its files, and return its section."""
    section = study_section(command, ResultFiles(folder))
    save_plots(section.plots, folder)
    return section


def save_reduction(folder: Path) -> None:
    """Save a reduction's plots, and a report of it."""
    from postproc.page import write_page

    document = ResultFiles(folder).document("reduction.json")
    title = document["title"] or document["log"]["file"]
    write_page(folder / "report.html", title, [save_study("reduce", folder)])


def save_validation(folder: Path) -> None:
    """Save a validation as a page of the manual, and as a report."""
    from postproc import validation
    from postproc.page import write_page

    study = ResultFiles(folder).document("validation.json")
    (folder / "validation.md").write_text(validation.markdown(study), encoding="utf-8")
    write_page(folder / "validation.html", "Validation of axifv", list(validation.sections(study)))
