"""Rewrites the known misses, the record of model errors, and the manual's tables of both.

Run it in a clone after a change that moves a result, and read the diff. It runs the long groups
too, which the tests leave out:

    python tests/validation/rewrite.py
"""

import math
import re
import sys
from pathlib import Path

from fv.results.files import write_csv
from fv.studies.uncertainty.error_record import RECORD, half_width, shipped_records
from fv.validation import misses, model_errors, suite
from postproc import validation as shown
from postproc.style import TextTable

ROOT = Path(__file__).parents[2]
REGIMES = {
    "smooth-nusselt": "Nu of any turbulent stream. Those below add to it",
    "smooth-friction": "Its friction",
    "centre-velocity": "Its velocity on the axis",
    "rough-friction": "Friction on a rough wall",
    "rough-nusselt": "Nu on a rough wall",
    "transition-friction": "Friction in transition",
    "buoyant": "Nu and friction above a Jackson's parameter of 2e-6",
    "supercritical": "Both, where density differs twofold across it, or 20 % if near critical",
    "annulus": "Both, in an annulus",
    "separated-nusselt": "Nu where a turbulent flow separates",
    "separated-pressure": "Its loss of pressure",
    "separated-length": "The length of its eddy or its jet",
    "ribbed-nusselt": "Nu of turbulent flow over ribs",
    "ribbed-friction": "Its friction",
    "reversed-nusselt": "Nu of a laminar flow that buoyancy reverses",
    "thermosyphon": "Boiling and the head in a closed tube. Measured under 10 kW/m²",
    "loop": "The same in a loop, and its vapour line",
    "flat-starting": "A flat loop's resistance under 10 W: water, upright, cooled at 12 to 32 °C",
    "flat-working": "The same from 10 W",
    "flat-other": "Any other flat loop",
    "flat-metal": "Its metal alone",
    "grooves": "Grooves' coefficients",
    "start-up": "A heat pipe's start-up time",
    "screen": "A screen's conductivity",
}


def records():
    rows = [
        (f"`{name}`", REGIMES[name], str(len(found)), f"{math.exp(half_width(found)):.2f}")
        for name, found in shipped_records().items()
    ]
    return TextTable("", ("Record", "Holds for", "Points", "95 % factor"), rows)


def pages(study):
    """Yield each page with its tables updated. A table follows a comment that holds its name."""
    tables = {
        ROOT / "README.md": {"headline": shown.headline_table(study)},
        ROOT / "docs/validation.md": shown.summary_tables(study),
        ROOT / "docs/uncertainty.md": {"records": records()},
    }
    for path, named in tables.items():
        text = path.read_text(encoding="utf-8")
        for name, table in named.items():
            mark = f"<!-- table: {name} -->\n\n"
            before, after = text.split(mark)
            text = (
                before
                + mark
                + shown.markdown_table(table)
                + "\n"
                + re.sub(r"\A(\|.*\n)*", "", after)
            )
        yield path, text


def main():
    study = suite.validate()
    print(*shown.changes_from_record(study), sep="\n")
    if any(group["failure"] for group in study["groups"]):
        sys.exit("Nothing is written, as a group could not be finished.")
    misses.write(study["groups"])
    write_csv(RECORD, model_errors.as_columns(study["groups"]))
    if misses.UNEXPLAINED in misses.RECORD.read_text(encoding="utf-8"):
        sys.exit(f'Put a cause for each "{misses.UNEXPLAINED}" in {misses.RECORD}, and run again.')
    for path, text in pages(study):
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
