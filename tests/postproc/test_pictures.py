"""The report, the plots and the scenes, as the commands make them."""

import math
import re

import numpy as np
import pytest
import pyvista

import postproc
from postproc import viewer

HOSTILE = "<script>alert(1)</script>$\\x{$"


@pytest.mark.parametrize(
    ("name", "volume"),
    [("laminar-pipe", math.pi * 0.0055**2 * 3), ("loop-5m", math.pi * (0.01905**2 - 0.016**2) * 5)],
)
def test_pyvista_opens_the_plane_and_the_revolved_mesh(solved, tmp_path, name, volume):
    solved(name).write(tmp_path / "results")
    plane = pyvista.read(tmp_path / "results/fields.vtu").compute_cell_sizes()
    assert {"temperature", "velocity", "pressure", "region"} <= set(plane.cell_data)
    assert 2 * math.pi * plane["Area"] @ plane.cell_centers().points[:, 1] == pytest.approx(volume)
    postproc.export_revolved(tmp_path / "results", tmp_path / "solid.vtu", 12)
    volumes = pyvista.read(tmp_path / "solid.vtu").compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(volume)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["water-pipe", "heat-recovery", "loop-5m", "mthc-2.1", "glass-evaporator"]
)
def test_the_report_stands_alone_and_text_stays_text(command, case_folder, name):
    folder = case_folder(name)
    probe = ["--set", f"probes.{HOSTILE}=0.2 m"] * (name != "mthc-2.1")
    assert command("run", folder, "--set", f"title={HOSTILE}", *probe).returncode == 0
    assert command("report", folder).returncode == 0
    page = (folder / "results/report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert {source[:15] for source in re.findall(r'src="([^"]*)', page)} == {"data:image/png;"}
    for plot, figure in postproc.plots(folder / "results").items():
        labels = [
            text for axes in figure.axes for text in (axes.get_xlabel(), axes.get_ylabel()) if text
        ]
        assert all(label.endswith(")") for label in labels), plot


def test_the_profile_in_wall_units_and_the_measured_curve(command, case_folder):
    folder = case_folder("water-pipe")
    command("run", folder)
    command("sweep", folder, "--vary", "inlet.mass_flow=0.1,0.12", "--plot", "probes.last.nusselt")
    plots = postproc.plots(folder / "results")
    y_plus, u_plus = plots["profiles"].axes[0].lines[0].get_data()
    assert np.interp([1, 100], y_plus, u_plus) == pytest.approx(
        [1, np.log(100) / 0.41 + 5.2], rel=0.05
    )
    assert plots["sweep"].axes[0].containers[0].lines[0].get_xydata().tolist() == [
        [0.117326, 80.12]
    ]


@pytest.mark.slow
def test_the_report_shows_the_mesh_error_of_its_own_run_alone(command, case_folder):
    folder = case_folder()
    for arguments in (["converge"], ["run"], ["report"]):
        command(*arguments, folder)
    assert "Mesh error" in (folder / "results/report.html").read_text(encoding="utf-8")
    command("run", folder, "--set", "inlet.reynolds=300")
    assert not (folder / "results/report.html").exists()
    command("report", folder)
    assert "Mesh error" not in (folder / "results/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("verb", [["report"], ["view", "--screenshot", "x.png"]])
def test_missing_stale_and_damaged_results_name_the_command(
    command, case_folder, monkeypatch, verb
):
    folder = case_folder()
    monkeypatch.chdir(folder)

    def complaint():
        run = command(*verb, folder)
        assert (run.returncode, "`fv run" in run.stderr) == (2, True)
        return run.stderr

    complaint()
    for name in ("summary.json", "fields.vtu"):
        command("run", folder)
        (folder / "results" / name).write_bytes((folder / "results" / name).read_bytes()[:500])
        assert "damaged" in complaint()
    (folder / "case.toml").write_text((folder / "case.toml").read_text().replace("3 m", "4 m"))
    assert "stale" in complaint()


@pytest.mark.slow
def test_view_without_a_display_or_opengl(command, case_folder, monkeypatch):
    folder = case_folder()
    command("run", folder)
    assert (
        command("view", folder, "--revolve", "--screenshot", folder / "scene.png").returncode == 0
    )
    monkeypatch.setattr(viewer, "_render", lambda *arguments: False)
    assert "--screenshot" in command("view", folder).stderr
    assert "no OpenGL" in command("view", folder, "--screenshot", folder / "plane.png").stdout
    assert all(
        (folder / name).read_bytes().startswith(b"\x89PNG") for name in ("scene.png", "plane.png")
    )
    assert "temperature" in command("view", folder, "--field", "colour").stderr
