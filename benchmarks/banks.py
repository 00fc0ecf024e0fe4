"""Measures what a bank costs, in solves of one of its tubes."""

import sys

from timing import mean_seconds, report, solve_anew

import fv
from fv.case.loading import as_document
from fv.validation.check import shipped


def first_tube(case: fv.Case) -> fv.Case:
    """Return a tube of the first row, with that row's coefficients and streams outside."""
    rows, table = fv.solve(case).tables["rows"], as_document(case, defaults=False)
    for end, name in (("evaporator", "hot"), ("condenser", "cold")):
        table[end]["ambient"] = rows[f"{name}_inlet_temperature_K"][0]
        table[end]["coefficient"] = rows[f"{name}_heat_transfer_coefficient_W_m2K"][0]
    kept = ("tube", "charge", "evaporator", "condenser")
    return fv.build({"kind": "thermosyphon"} | {key: table[key] for key in kept})


def seconds(case: fv.Case) -> float:
    solve_anew(case)
    return mean_seconds(lambda: solve_anew(case))


def main() -> bool:
    met = []
    for name in ("air-preheater", "plume-bank"):
        few, many = (shipped(name, {"bank.rows": rows}) for rows in (8, 80))
        tube, own = seconds(first_tube(few)), seconds(few)
        met += [
            report(f"{name} with 8 rows, in solves of one tube", own / tube, most=25),
            report("80 rows, divided by 8", seconds(many) / own, most=12),
        ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
