"""Defines the arguments and options that several commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from contextlib import AbstractContextManager

    from fv.case.base import Case

CaseFolder = Annotated[
    Path, typer.Argument(metavar="CASE_DIR", help="A folder with a case.toml.", show_default=False)
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key for this run. May be repeated."),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="DIR", help="The results folder, in place of CASE_DIR/results."
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        "-j",
        min=1,
        max=1024,
        help="The number of local processes. If no default is shown, it is one for each core.",
    ),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use this Dask scheduler's workers.")
]


def results_folder(case_folder: Path, output: Path | None) -> Path:
    """Return the folder of a case's results, which is `output` if that is given."""
    return output or (case_folder.parent if case_folder.is_file() else case_folder) / "results"


@dataclass(frozen=True)
class Job:
    """A command, its case with the changes from the command line, and the folder of its results."""

    command: str
    case: "Case"
    changes: dict[str, Any]
    folder: Path

    @classmethod
    def prepare(
        cls, command: str, case_folder: Path, settings: list[str] | None, output: Path | None
    ) -> "Job":
        """Load the case, apply the --set arguments, and check that the results can be written."""
        from fv.case.loading import input_files, read_case, reading_warnings
        from fv.case.overrides import parse_settings
        from fv.cli.terminal import print_warnings
        from fv.results.folder import check_folder
        from fv.results.names import file_names

        changes = parse_settings(settings or [])
        case, folder = read_case(case_folder, changes), results_folder(case_folder, output)
        check_folder(folder, command, file_names(command, case), input_files(case))
        if command != "run":  # A study solves copies of the case, which hold the files' rows.
            print_warnings(warning.message for warning in reading_warnings(case))
        return cls(command, case, changes, folder)

    @property
    def journal(self) -> Path:
        """The file in which an unfinished study keeps its points."""
        from fv.results.locking import companion

        return companion(self.folder.resolve(), self.command)

    def writing(self) -> "AbstractContextManager[Path]":
        """Provide a draft folder, whose files then replace this command's earlier ones."""
        from fv.case.loading import fingerprint, input_files
        from fv.results.folder import replacing

        origin = {"case": fingerprint(self.case, self.command), "set": self.changes}
        return replacing(self.folder, self.command, origin, input_files(self.case))
