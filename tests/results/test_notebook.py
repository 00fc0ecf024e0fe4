"""Results as a notebook meets them: shown, looked up, converted, and read back."""

import json
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import fv
from fv.core.display import Overview

ROOT = Path(__file__).parents[2]
SMALL = {"mesh": {"axial": 24, "radial": 24, "wall": 2}}
CASES = {
    "laminar-pipe": SMALL | {"probes": {"a.b": 1}},
    "heat-recovery": SMALL,
    "loop-5m": {"mesh.axial": 24},
    "grooved-pipe": {"mesh.axial": 24, "time.end": 10, "time.step": 5, "time.frames": 2},
    "mthc-1.1": {},
    "oil-circuit": {},
}


@pytest.fixture(scope="module")
def pipe():
    return fv.solve(fv.load("laminar-pipe", CASES["laminar-pipe"] | {"title": "<b>$x$\x1b"}))


def test_dir_lists_the_interface():
    assert {*fv.__all__, "correlations", "properties"} <= set(dir(fv))
    assert set(fv.correlations.__all__) <= set(dir(fv.correlations))


def test_a_path_comes_before_a_shipped_case(tmp_path, monkeypatch, case_folder):
    monkeypatch.chdir(tmp_path)
    assert fv.load("water-pipe").kind == "pipe"
    case_folder("mthc-1.1").rename("water-pipe")
    assert fv.load("water-pipe").kind == "flat-loop"


@pytest.mark.slow
def test_views_are_short_and_keep_text_as_text(pipe):
    sweep = fv.sweep(fv.load("mthc-1.1"), {"title": ["<b>$x$"] * 400}, jobs=1)
    for shown in (pipe, pipe.case, sweep):
        assert len(repr(shown)) < 1500 and "\x1b" not in str(shown)
        assert "&lt;b&gt;$x$" in shown._repr_html_() and "<b>" not in shown._repr_html_()


def test_a_notebook_table_escapes_its_headings_and_keeps_long_cells():
    page = Overview("<i>", ["<u>", "<u>"], [["<b>", "x" * 60]] * 25, ["<s>"]).to_html()
    assert not [tag for tag in ("<i>", "<u>", "<b>", "<s>") if tag in page]
    assert (page.count("&lt;u&gt;"), page.count("x" * 60)) == (4, 25)
    assert "<table" in Overview("No rows", ["a"], []).to_html()


def test_dotted_look_up(pipe):
    assert pipe["probes.a.b.nusselt"] == pipe.summary["probes"]["a.b"]["nusselt"]
    assert (pipe["regions.1.name"], pipe.case["zone.0.heat_flux"]) == ("wall", 500)
    assert "reynolds" in pipe and "renolds" not in pipe
    with pytest.raises(KeyError, match='Did you mean "reynolds"'):
        pipe["renolds"]


def test_tables_plots_and_pyvista(pipe):
    assert list(pipe.table("axial")["nusselt"]) == list(pipe.tables["axial"]["nusselt"])
    assert pipe.table("probes").loc["a.b", "position_m"] == 1
    line = pipe.plot("temperatures").axes[0].lines[2]
    assert line.get_ydata() + 273.15 == pytest.approx(pipe.tables["axial"]["bulk_temperature_K"])
    plane = pipe.to_pyvista()
    assert plane.area == pytest.approx(3 * 0.0055)
    assert plane["temperature"].max() == pipe.fields["temperature"].max()
    with pytest.raises(fv.InputError, match="no mesh"):
        fv.solve(fv.load("mthc-1.1")).to_pyvista()


@pytest.mark.parametrize("name", CASES)
def test_a_result_is_read_back_whole(name, tmp_path):
    result = fv.solve(fv.load(name, CASES[name]))
    result.write(first := tmp_path / "results")
    read = fv.Result.read(tmp_path)
    read.write(tmp_path / "again")
    for path in first.rglob("*.*"):
        assert path.read_bytes() == (tmp_path / "again" / path.relative_to(first)).read_bytes()
    assert read.tables.keys() == result.tables.keys()
    if result.fields:
        grid, active = read.fields.grid, result.fields.grid.active
        assert grid.regions == result.fields.grid.regions
        assert np.array_equal(grid.volume[active], result.fields.grid.volume[active])


def test_released_results_are_read():
    folders = [path.parent for path in (ROOT / "tests/released").rglob("residuals.csv")]
    assert len(folders) >= 6
    for folder in folders:
        result = fv.Result.read(folder)
        assert result.summary == json.loads((folder / "summary.json").read_bytes())
        assert not result.fields or result.fields.grid.active.sum() == result["mesh.cells"]


@pytest.mark.parametrize("name", ["summary.json", "axial.csv", "fields.vtu", "case.resolved.toml"])
def test_a_damaged_result_is_refused(pipe, name, tmp_path):
    pipe.write(tmp_path)
    data = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(data[: data.rindex(b"\n", 0, len(data) // 4) + 1])
    with pytest.raises(fv.InputError, match=name):
        fv.Result.read(tmp_path)


def test_an_equation_of_one_s_own_in_fipy():
    """A solute that the wall releases evenly has the Sherwood number 48/11, as heat has."""
    result = fv.solve(fv.load("laminar-pipe", {"inlet.profile": "uniform"}))
    mesh, fields = result.to_fipy("fluid")
    import fipy

    flux, radius = fields["mass_flux"], 0.005
    assert 2 * np.pi * mesh.cellVolumes.sum() == pytest.approx(np.pi * radius**2 * 3)
    assert np.abs(flux.divergence.value).max() < 1e-6
    solute = fipy.CellVariable(mesh)
    wall = (mesh.facesRight * mesh.faceNormals).divergence
    leaving = fipy.ImplicitSourceTerm((mesh.facesTop * flux).divergence)
    equation = fipy.UpwindConvectionTerm(flux) + leaving == fipy.DiffusionTerm(1e-3) + wall
    equation.solve(solute, solver=fipy.LinearLUSolver())
    row = solute.value.reshape(-1, mesh.nx)[-10]
    flows = (fields["velocity"][1].value * mesh.cellVolumes).reshape(-1, mesh.nx)[-10]
    surface = row[-1] + (radius - mesh.x.value[mesh.nx - 1]) / 1e-3
    assert 2 * radius / (1e-3 * (surface - row @ flows / flows.sum())) == pytest.approx(
        48 / 11, 0.01
    )


def test_fipy_s_mesh_of_a_jacket_and_of_a_loop():
    result = fv.solve(fv.load("double-pipe", SMALL))
    mesh, fields = result.to_fipy("shell jacket")
    assert 2 * np.pi * mesh.cellVolumes.sum() == pytest.approx(np.pi * (0.01**2 - 0.006**2) * 2)
    areas = 2 * np.pi * mesh._faceAreas * mesh.facesBottom.value
    assert fields["mass_flux"][1].value @ areas == pytest.approx(-0.25, rel=1e-3)
    assert result.to_fipy().mesh.numberOfCells == result["mesh.cells"]
    with pytest.raises(fv.InputError, match="Name a region: evaporator wall, condenser wall"):
        fv.solve(fv.load("loop-5m", CASES["loop-5m"])).to_fipy()


@pytest.mark.slow
def test_the_example_notebook_runs(tmp_path):
    notebook = nbformat.read(ROOT / "docs/notebook.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert {"text/html", "image/png"} <= {kind for o in outputs for kind in o.get("data", ())}
    assert "95 %" in outputs[-1]["text"]
