"""Local workers: they do the work, cost only their own point if they die, and never linger."""

import importlib
import os
import subprocess
import sys
import time
from contextlib import closing

import loky
import psutil
import pytest

import fv
from fv.core import cache
from fv.studies import batch, workers
from fv.validation.check import shipped


@pytest.fixture(autouse=True)
def _always_a_pool(monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_A_POOL", 0)


def run(task, count, jobs=2):
    with closing(workers.LocalPool(jobs)) as cores:
        return dict(cores.run(task, dict(enumerate(range(count)))))


@pytest.mark.slow
def test_a_point_that_kills_its_process_costs_only_its_own_row():
    rows = run(lambda point: os._exit(9) if point == 3 else {"double": 2 * point}, 9)
    assert "died" in rows.pop(3)["error"]
    assert rows == {point: {"double": 2 * point} for point in range(9) if point != 3}


@pytest.mark.slow
def test_workers_last_for_all_rounds_and_get_what_the_disk_refused(monkeypatch):
    monkeypatch.setattr(cache, "unsaved", {"a table": b"kept"})

    def task(point):
        return {"process": os.getpid(), "table": cache.load("a table")}

    with closing(workers.LocalPool(2)) as cores:
        _, *rows = (row for _ in range(4) for _, row in cores.run(task, dict.fromkeys(range(3))))
    processes = {row["process"] for row in rows}
    assert len(processes) <= 2
    assert not any(map(psutil.pid_exists, processes))
    assert {row["table"] for row in rows} == {b"kept"}


def test_workers_die_with_a_killed_parent():
    program = """
import os, time
from fv.studies import workers
workers._WORTH_A_POOL = 0
def task(point):
    if point:
        os.write(1, b"%d\\n" % os.getpid())
        time.sleep(120)
list(workers.LocalPool(2).run(task, {0: 0, 1: 1, 2: 2}))
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as parent:
        assert len({int(parent.stdout.readline()) for _ in range(2)}) == 2
        parent.kill()
        assert parent.communicate(timeout=60)[0] == b""  # The pipe ends when all its writers do.


@pytest.mark.slow
def test_an_interrupt_does_not_wait_for_the_points_under_way():
    def task(point):
        time.sleep(3600 * (point > 1))
        return {"process": os.getpid()}

    with closing(workers.LocalPool(2)) as cores:
        rows = cores.run(task, {point: point for point in range(5)})
        _, (_, row) = next(rows), next(rows)
    assert not psutil.pid_exists(row["process"])


def test_windows_gets_at_most_61_workers_and_a_system_without_any_still_solves(monkeypatch, caplog):
    asked = []

    def refuse(size, **_):
        asked.append(size)
        raise OSError("no semaphores")

    monkeypatch.setattr(loky, "ProcessPoolExecutor", refuse)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        cores = workers.LocalPool(128)
    rows = dict(cores.run(lambda point: {"same": point}, dict(enumerate(range(200)))))
    assert rows == {point: {"same": point} for point in range(200)}
    assert asked == [61]
    assert "no semaphores" in caplog.text


@pytest.mark.slow
def test_workers_of_code_that_changed_on_disk_are_not_used(monkeypatch, caplog):
    monkeypatch.setattr(batch, "RELEASE", "as it was loaded")
    with batch.Batch(2) as evaluator:
        rows = dict(evaluator.run(lambda _: {"process": os.getpid()}, dict.fromkeys(range(3))))
    assert {row["process"] for row in rows.values()} == {os.getpid()}
    assert "has changed" in caplog.text


@pytest.mark.slow
def test_a_model_that_needs_a_module_of_this_process_alone_runs_here(tmp_path, monkeypatch):
    (tmp_path / "vanishing_rig.py").write_text("COEFFICIENT = 1000.0")
    monkeypatch.syspath_prepend(tmp_path)
    rig = importlib.import_module("vanishing_rig")
    (tmp_path / "vanishing_rig.py").unlink()
    fv.register("boiling", "mine", lambda: rig.COEFFICIENT)
    case = shipped("thermosyphon-5m", {"evaporator.model": "mine"})
    assert fv.sweep(case, {"evaporator.power": [1, 2, 3]}, jobs=2)["converged"] == [True] * 3
