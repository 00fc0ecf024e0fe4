"""Runs the main commands of the installed package in the current folder, and checks the answers."""

import csv
import datetime
import json
import os
import subprocess
from pathlib import Path

import nptdms
import openpyxl
from distributed import LocalCluster

from fv.cli.app import app
from fv.properties.named import named_fluid
from fv.studies import workers

RESULTS = Path("pipe/results")


def fv(*arguments: str, status: int = 0) -> str:
    run = subprocess.run(["fv", *arguments], capture_output=True, encoding="utf-8")
    assert run.returncode == status, f"fv {' '.join(arguments)}\n{run.stdout}{run.stderr}"
    return run.stdout + run.stderr


def read(name: str) -> dict:
    return json.loads((RESULTS / name).read_bytes())


def near(value: float, exact: float) -> bool:
    return abs(value / exact - 1) < 1e-3


def check_help() -> None:
    from typer.testing import CliRunner

    assert "Exit status" in fv("--help")
    assert "Missing argument" in fv("run", status=2)
    for command in app.registered_commands:
        shown = CliRunner().invoke(app, [command.name or command.callback.__name__, "--help"])
        assert "Example" in shown.output, shown.exception


def check_run() -> None:
    fv("new", "pipe", "--from", "laminar-pipe")
    fv("check", "pipe")
    printed = fv("run", "pipe")
    assert "4.36" in printed  # Laminar flow under a uniform flux has Nu = 48/11.
    assert "cannot be written" not in printed, printed
    assert "Compiling" not in fv("run", "pipe")  # The kernels come from the cache.
    assert "PyVista failed" not in fv("view", "pipe", "--revolve", "--screenshot", "scene.png")
    assert Path("scene.png").stat().st_size
    fv("new", "loop", "--from", "mthc-1.1")  # Its fluid comes from CoolProp.
    fv("run", "loop")


def check_glycols() -> None:
    # The densities are Melinder's (2010) at 30 % by mass, and ASHRAE's (2001) at 60 % by volume.
    for share, density in ((0.3, 1038), (0.625, 1086)):
        glycol = named_fluid("ethylene-glycol", glycol_fraction=share).at(293.15)
        assert near(glycol.density, density)


def check_studies() -> None:
    fv("converge", "pipe")
    assert near(read("convergence.json")["quantities"]["probes.last.nusselt"]["values"][0], 48 / 11)
    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as cluster:
        address = cluster.scheduler_address
        fv("sweep", "pipe", "--vary", "inlet.reynolds=50,100", "--scheduler", address)
    with (RESULTS / "sweep.csv").open(encoding="utf-8") as file:
        slow, fast = (float(row["pressure_drop_Pa"]) for row in csv.DictReader(file))
    assert near(fast, 2 * slow)  # Hagen-Poiseuille
    fv("uncertainty", "pipe", "--set", "uncertainty.inlet.reynolds=2 %", "--samples", "8")
    drop = read("uncertainty.json")["quantities"]["pressure_drop_Pa"]
    assert near(drop["inputs"], 0.02 * drop["value"])
    goals = "--maximise", "reynolds", "--require", f"pressure_drop_Pa<={slow}"
    fv("design", "pipe", "--vary", "inlet.reynolds=20:200", *goals)
    assert near(read("design.json")["best"]["inlet.reynolds"], 50)
    fv("report", "pipe")
    page = (RESULTS / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("Mesh convergence", "Sweep", "data:image/png"))
    assert sorted(path.name for path in RESULTS.parent.iterdir()) == ["case.toml", "results"]


def check_workers() -> None:
    workers._WORTH_A_POOL = 0
    cores = workers.LocalPool(2)
    found = dict(cores.run(lambda point: {"process": os.getpid()}, dict.fromkeys(range(4))))
    cores.close()
    assert found[3]["process"] != os.getpid()


def check_workbook() -> None:
    book = openpyxl.Workbook()
    book.active.append(["time", "wall [degC]"])
    for hours in range(26):
        book.active.append([datetime.timedelta(hours=hours), 20 + hours % 2 / 100])
    book.save("log.xlsx")
    assert json.loads(fv("log", "log.xlsx", "--json"))["duration_s"] == 25 * 3600


def check_tdms() -> None:
    with nptdms.TdmsWriter("log.tdms") as writer:
        writer.write_segment([nptdms.ChannelObject("Rig", "T", [20.5] * 4, {"wf_increment": 2.0})])
    assert json.loads(fv("log", "log.tdms", "--json"))["duration_s"] == 6


if __name__ == "__main__":
    for check in (
        check_help,
        check_workbook,
        check_tdms,
        check_workers,
        check_run,
        check_glycols,
        check_studies,
    ):
        check()
