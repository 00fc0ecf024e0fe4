"""Defines the commands `fv validate` and `fv schema`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from fv.cli.options import Jobs, Scheduler, Settings
from fv.cli.terminal import print_text_table, printable, showing_progress
from fv.core.errors import SolveError


def validate(
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="GROUP", help="Run this group alone. May be repeated."),
    ] = None,
    quick: Annotated[
        bool,
        typer.Option(
            "--quick", help="Leave out the long groups: turbulent separation and reversal."
        ),
    ] = False,
    tables: Annotated[
        bool,
        typer.Option("--tables", help="Also compare the models with each other. Takes minutes."),
    ] = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the report.")
    ] = Path("validation"),
) -> None:
    """Compare predictions with the shipped exact solutions, correlations and measurements.

    Known misses are listed with their causes. The exit status is 3 if a check that was met is
    missed, or a known miss has grown.

    \b
    Examples:
      fv validate
      fv validate --quick
      fv validate --only test-section --set turbulence.model=k-omega-sst
    """
    from fv.case.overrides import parse_settings
    from fv.results.folder import check_folder, replacing
    from fv.results.names import file_names
    from fv.validation import suite
    from postproc import validation as shown
    from postproc.saving import save_validation

    changes = parse_settings(settings or [])
    check_folder(output, "validate", file_names("validate"))
    with showing_progress():
        study = suite.validate(
            only or (), changes, quick=quick, tables=tables, jobs=jobs, scheduler=scheduler
        )
    for group in study["groups"]:
        print_text_table(shown.checks_table(group))
        print(*(f"  {line}" for line in shown.remarks(group)), sep="\n", end="\n\n")
    print_text_table(shown.counts_table(study))
    print(*map(printable, [*shown.changes_from_record(study), shown.verdict(study)]), sep="\n")
    with replacing(output, study.command) as draft:
        study.write_files(draft)
        save_validation(draft)
    print(f"The report is {printable(str(output / 'validation.html'))}")
    if not study["passed"]:
        raise SolveError(
            "the checks do worse than their record of known misses. See the list above."
        )


def schema() -> None:
    """Print the JSON Schema of the case file, with which editors complete its keys.

    \b
    Example:
      fv schema > case.schema.json
    """
    from fv.case.json_schema import json_schema

    print(json.dumps(json_schema(), indent=1))
