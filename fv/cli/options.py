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
    """A case with its changes from the command line, and the folder for its results."""

    case: "Case"
    changes: dict[str, Any]
    folder: Path

    @classmethod
    def read(
        cls, case_folder: Path, settings: list[str] | None, output: Path | None = None
    ) -> "Job":
        """Load the case and apply the --set arguments."""
        from fv.case.loading import read_case
        from fv.case.overrides import parse_settings

        changes = parse_settings(settings or [])
        return cls(read_case(case_folder, changes), changes, results_folder(case_folder, output))

    def journal(self, command: str) -> Path:
        """Return the file in which an unfinished study keeps its points."""
        from fv.results.locking import companion

        return companion(self.folder.resolve(), command)

    def writing(self, command: str) -> "AbstractContextManager[Path]":
        """Provide a draft folder, whose files then replace this command's earlier ones."""
        from fv.case.loading import fingerprint
        from fv.results.folder import replacing

        return replacing(
            self.folder, command, {"case": fingerprint(self.case, command), "set": self.changes}
        )
