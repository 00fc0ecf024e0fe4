import subprocess
import sys

import pytest

import fv


def test_new_never_overwrites(command, tmp_path):
    assert command("new", tmp_path / "demo").returncode == 0
    (tmp_path / "demo/case.toml").write_text("mine")
    assert command("new", tmp_path / "demo", "--from", "oil-pipe").returncode == 2
    assert (tmp_path / "demo/case.toml").read_text() == "mine"
    assert "oil-pipe" in command("new", tmp_path / "other", "--from", "oil-pip").stderr


def test_run_prints_the_nusselt_number_and_names_stay_text(command, case_folder, tmp_path):
    run = command(
        "run", case_folder(), "--set", "probes.[bold]x\x1b=2 m", "--output", tmp_path / "out"
    )
    assert "4.36" in run.stdout
    assert "Probe [bold]x" in run.stdout
    assert "\x1b" not in run.stdout
    assert (tmp_path / "out/axial.csv").exists()


def test_list_version_and_a_missing_case(command, tmp_path):
    listed = command("list").stdout
    assert all(
        word in listed
        for word in ("water-pipe", "thermal-oil", "Ethanol", "copper", "Fe3O4", "rohsenow")
    )
    assert fv.__version__ in command("--version").stdout
    assert "fv new" in command("run", tmp_path / "nothing").stderr


def imported_by(*arguments):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "fv", *map(str, arguments)],
        capture_output=True,
        text=True,
        check=True,
    )
    return {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}


@pytest.mark.slow
def test_slow_libraries_stay_unloaded(command, case_folder):
    assert not imported_by("--help") & {"numpy", "pydantic"}
    folder = case_folder("water-pipe")
    command("run", folder)
    modules = imported_by("run", folder)
    assert "fipy" in modules
    assert not modules & {"CoolProp", "pint", "pandas", "pyvista", "matplotlib.pyplot"}
    assert "numba" not in imported_by("check", folder)
