"""One reader serves a folder and a result in memory."""

import io
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

import fv
import postproc
from fv.results import keys
from postproc.labels import describe

RELEASED = Path(__file__).parents[1] / "released/1753656/small"
TRANSIENT = {"mesh.axial": 12, "time.end": 10, "time.step": 5, "time.frames": 2}
PIPE = {"mesh.axial": 12, "mesh.radial": 12, "uncertainty.inlet.reynolds": "2 %"}
RESULTS = {
    "run": lambda: fv.solve(fv.load("grooved-pipe", TRANSIENT)),
    "converge": lambda: fv.converge(fv.load("laminar-pipe", PIPE), jobs=1),
    "uncertainty": lambda: fv.uncertainty(fv.load("laminar-pipe", PIPE), jobs=1),
    "sweep": lambda: fv.sweep(fv.load("mthc-2.1"), {"evaporator.power": [5, -1, 20]}, jobs=1),
    "design": lambda: fv.design(
        fv.load("mthc-2.1"),
        {"evaporator.power": "1:100 W"},
        {"evaporator_wall_temperature_K": "60 degC"},
    ),
    "estimate": lambda: fv.estimate(fv.load(RELEASED / "sensors")),
}


def pixels(figure):
    figure.savefig(buffer := io.BytesIO(), format="raw")
    return buffer.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize("command", RESULTS)
def test_a_plot_needs_no_files_and_equals_that_of_the_folder(command, tmp_path, monkeypatch):
    result = RESULTS[command]()
    result.write(tmp_path / "results")
    from_folder = postproc.plots(tmp_path / "results")
    assert from_folder
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "no-such-folder"))
    for name, figure in from_folder.items():
        assert pixels(result.plot(name)) == pixels(figure), name


@pytest.mark.slow
def test_plotting_leaves_the_result_as_it_was():
    result = RESULTS["run"]()
    before = {stem: {k: np.copy(v) for k, v in t.items()} for stem, t in result.tables.items()}
    temperature = result.fields["temperature"].copy()
    result.plot()
    np.testing.assert_equal(result.tables, before)
    np.testing.assert_equal(result.fields["temperature"], temperature)


def drop_last_row(path):
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:-1]))


def from_a_later_release(path):
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"format": 2}))


@pytest.mark.parametrize(
    ("name", "spoil", "words"),
    [
        ("history.csv", drop_last_row, "rows, and not"),
        ("axial.csv", drop_last_row, "rows, and not"),
        ("fields.vtu", Path.unlink, "missing"),
        ("case.resolved.toml", Path.unlink, "missing"),
        ("summary.json", from_a_later_release, "later release"),
    ],
)
def test_reading_and_drawing_refuse_the_same_files(name, spoil, words, tmp_path):
    fv.Result.read(RELEASED / "heat-pipe").write(folder := tmp_path / "results")
    spoil(folder / name)
    for read in (fv.Result.read, postproc.plots):
        with pytest.raises(postproc.ResultsError, match=f"{name}: .*{words}.*`fv run`") as caught:
            read(folder)
        assert isinstance(caught.value, fv.InputError)


def test_a_damaged_study_names_its_own_command(tmp_path):
    (tmp_path / "convergence.json").write_text('{"format": 1}')
    with pytest.raises(postproc.ResultsError, match=r"damaged.*`fv converge`"):
        postproc.plots(tmp_path)


def test_a_table_that_a_spreadsheet_has_saved_is_read(tmp_path):
    result = fv.Result.read(RELEASED / "pipe")
    result.write(folder := tmp_path / "results")
    lines = (folder / "axial.csv").read_text().splitlines()
    (folder / "axial.csv").write_text("".join(f"{line},,\n\n" for line in lines), "utf-8-sig")
    np.testing.assert_equal(fv.Result.read(folder).tables, result.tables)
    assert "temperatures" in postproc.plots(folder)


@pytest.mark.slow
def test_drawing_does_not_import_the_solver():
    code = (
        "import sys, postproc; postproc.plots(sys.argv[1]); "
        "sys.exit(bool({'fipy', 'numba', 'pydantic', 'CoolProp'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", code, RELEASED / "pipe/results"], check=True)


@pytest.mark.parametrize(
    ("key", "unit", "shown"),
    [
        ("resistance_K_W", "K/W", "K/W"),
        ("contact_resistance_m2K_W", "m^2 K/W", "m² K/W"),
        ("properties.density_kg_m3", "kg/m^3", "kg/m³"),
        ("limits_W.sonic", "W", "W"),
        ("probes.at_1_m.nusselt", "", ""),
    ],
)
def test_studies_and_labels_read_the_same_unit_from_a_key(key, unit, shown):
    assert (keys.unit_of(key), keys.unit_of(key.lower()), describe(key)[1]) == (unit, unit, shown)
