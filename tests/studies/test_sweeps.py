import csv
import os
import signal

import pytest

import fv
from fv.studies import batch
from fv.studies.ranges import parse_values
from fv.validation.check import shipped

VARY = {"inlet.reynolds": [50, 100, -1, 200], "zone.0.heat_flux": ["100 W/m^2", "0.2 kW/m^2"]}


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,2 kW,3 W", ["1 W", "2 kW", "3 W"]),
        ("10:30:3 W", ["10 W", "20 W", "30 W"]),
        ("20 degC:30 degC:2", ["20 degC", "30 degC"]),
        ("1:100:3:log", [1, 10, 100]),
        ("water,R134a", ["water", "R134a"]),
        ("true,false", [True, False]),
    ],
)
def test_lists_and_ranges(text, values):
    assert parse_values(text) == values


@pytest.mark.parametrize(
    "text", ["", "1,,2", "1:2", "1:2:0.5", "1 m:2 s:3", "0:1:3:log", "1:2:1e9"]
)
def test_bad_lists(text):
    with pytest.raises(fv.InputError):
        parse_values(text)


def test_a_failed_point_is_a_row_with_its_reason(command, case_folder):
    folder = case_folder()
    run = command(
        "sweep",
        folder,
        "--vary",
        "inlet.reynolds=50,-1,200",
        "--vary",
        "zone.0.power=1,-1e6 W",
        "--vary",
        "title==SUM(A1)",
    )
    assert run.returncode == 0
    with (folder / "results/sweep.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["converged"] for row in rows] == [
        "true",
        "false",
        "false",
        "false",
        "true",
        "false",
    ]
    assert ("absolute zero" in rows[1]["error"], "positive" in rows[2]["error"]) == (True, True)
    assert float(rows[4]["pressure_drop_Pa"]) == pytest.approx(19.2, rel=2e-3)
    assert rows[0]["title"] == "'=SUM(A1)"
    assert command("sweep", folder, "--vary", "inlet.reynold=1,2").returncode == 2


def test_an_interrupted_sweep_resumes(tmp_path, monkeypatch):
    case, journal, real, calls = (
        shipped("laminar-pipe"),
        tmp_path / "journal",
        batch.solve_point,
        [],
    )

    def interrupt(finished, total):
        if finished == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fv.sweep(case, VARY, jobs=1, journal=journal, on_point=interrupt)
    journal.write_bytes(journal.read_bytes() + b'\n["cut off')
    whole = fv.sweep(case, VARY, jobs=1)
    monkeypatch.setattr(batch, "solve_point", lambda document: calls.append(1) or real(document))
    assert fv.sweep(case, VARY, jobs=1, journal=journal) == whole
    assert len(calls) == 3


def test_points_of_another_release_are_not_resumed(tmp_path, monkeypatch):
    case, vary, seen = shipped("laminar-pipe"), {"inlet.reynolds": [50]}, []
    for release in ("first", "first", "second"):
        monkeypatch.setattr(batch, "RELEASE", release)
        fv.sweep(case, vary, journal=tmp_path / "journal", on_point=lambda n, _: seen.append(n))
    assert seen == [0, 1, 1, 0, 1]


@pytest.mark.slow
def test_a_dask_cluster_survives_the_death_of_a_worker():
    from distributed import LocalCluster

    case, killed = shipped("laminar-pipe"), []
    vary = VARY | {"tube.length": [3, 4, 5]}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as cluster:

        def kill_one(finished, total):
            if finished == 8 and not killed:
                killed.append(cluster.workers[0].pid)
                os.kill(killed[0], signal.SIGTERM)

        rows = fv.sweep(case, vary, scheduler=cluster.scheduler_address, on_point=kill_one)
    assert killed
    assert rows == fv.sweep(case, vary, jobs=1)
