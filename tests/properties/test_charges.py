"""Working fluids from thermo, and from a user's table."""

import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fv
from fv.properties import working_fluid
from fv.properties.saturation_table import COLUMNS, tabulated_fluid

# The normal boiling points on the makers' data sheets, in °C.
BOILING = {"acetone": 56.1, "Novec 649": 49, "FC-72": 56, "HFE-7100": 61, "R1233zd(E)": 18.3}
HEADINGS = [f"{name} [{unit}]" for name, (unit, *_) in COLUMNS.items()]


def rows_of(name, temperatures):
    return [[getattr(working_fluid(name).at(t), c) for c in COLUMNS] for t in temperatures]


@pytest.mark.parametrize(("name", "celsius"), BOILING.items())
def test_normal_boiling_points(name, celsius):
    assert working_fluid(name).temperature_at(101325) - 273.15 == pytest.approx(celsius, abs=1.3)


@pytest.mark.slow
@pytest.mark.parametrize("fluid", BOILING)
def test_a_new_fluid_runs_in_every_kind_and_names_its_source(solved, fluid):
    runs = [
        solved(name, charge__fluid=fluid, evaporator__power=10, **more)
        for name, more in (
            ("thermosyphon-5m", {}),
            ("loop-5m", {}),
            ("grooved-pipe", {"time": None}),
            ("mthc-2.1", {}),
        )
    ]
    runs.append(solved("condensing-pipe", vapour__fluid=fluid, vapour__other_end__power=500))
    for result in runs:
        assert result.summary["energy_balance_error"] < 1e-6
        assert "thermo" in " ".join(result.summary["sources"].values())


def test_acetone_in_a_thermosyphon_sheds_its_power():
    tube = {"inner_diameter": 0.014, "outer_diameter": 0.016, "length": 0.6, "material": "copper"}
    case = {
        "kind": "thermosyphon",
        "tube": tube,
        "charge": {"fluid": "acetone", "fill_ratio": 0.6},
        "evaporator": {"length": 0.2, "power": 60},
        "condenser": {"length": 0.25, "coefficient": 600, "ambient": 293.15},
    }
    wall = fv.solve(fv.build(case)).summary["condenser_wall_temperature_K"]
    assert wall == pytest.approx(293.15 + 60 / (600 * np.pi * 0.016 * 0.25))


@given(st.floats(280, 420), st.sampled_from(["water", "ethanol"]))
def test_a_table_gives_its_fluid_between_its_rows(temperature, name):
    rows = tuple(map(tuple, rows_of(name, range(280, 430, 10))))
    ours, theirs = tabulated_fluid(rows, 6e6).at(temperature), working_fluid(name).at(temperature)
    for column in COLUMNS:
        assert getattr(ours, column) == pytest.approx(getattr(theirs, column), rel=2e-3)


@pytest.fixture
def run_table(command, case_folder):
    """Runs a case with these lines as its charge's table."""

    def run(rows, headings=HEADINGS, *options):
        folder = case_folder("thermosyphon-5m")
        lines = [",".join(map(str, line)) for line in (headings, *rows)]
        (folder / "fluid.csv").write_text("\n".join(lines), encoding="utf-8")
        outcome = command("run", folder, "--set", "charge.table=fluid.csv", *options)
        shutil.rmtree(folder)
        return outcome

    return run


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [(1, 900, "row 4: pressure does not rise"), (6, 2000, "row 4: liquid_density is not above")],
)
def test_a_wrong_row_is_named(run_table, column, value, words):
    rows = rows_of("water", range(280, 400, 10))
    rows[2][column] = value
    outcome = run_table(rows)
    assert outcome.returncode == 2
    assert words in outcome.stderr


def test_a_missing_column_is_named(run_table):
    outcome = run_table([row[:-1] for row in rows_of("water", range(280, 400, 10))], HEADINGS[:-1])
    assert outcome.returncode == 2
    assert 'no column "surface_tension"' in outcome.stderr


@pytest.mark.parametrize("temperatures", [range(280, 301, 5), range(330, 400, 10)])
def test_a_state_outside_the_table_stops_the_run(run_table, temperatures):
    outcome = run_table(rows_of("water", temperatures))
    assert outcome.returncode == 3
    assert "leave the saturation table" in outcome.stderr
