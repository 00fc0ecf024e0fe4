"""Results are replaced whole or not at all."""

import errno
import json
import multiprocessing
import os
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fv
from fv.results import files, folder, locking
from fv.results.folder import recover, replacing

NAMES = [f"{number}.txt" for number in range(12)]


def contents(path):
    return {
        item.relative_to(path).as_posix(): item.read_bytes()
        for item in path.rglob("*")
        if item.is_file()
    }


def write_forever(path):
    while True:
        with replacing(path, "run") as draft:
            mark = os.urandom(8)
            for name in NAMES:
                (draft / name).write_bytes(mark)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs fork")
def test_two_writers_that_are_killed_at_any_moment_leave_whole_results(tmp_path):
    results, seen = tmp_path / "results", set()
    for attempt in range(20):
        writers = [
            multiprocessing.get_context("fork").Process(target=write_forever, args=(results,))
            for _ in range(2)
        ]
        for writer in writers:
            writer.start()
        while not results.exists():
            time.sleep(0.005)
        time.sleep(0.02 + 0.003 * attempt)
        for writer in writers:
            assert writer.is_alive()
            writer.kill()
            writer.join()
        (mark,) = {(results / name).read_bytes() for name in NAMES}
        seen.add(mark)
    assert len(seen) > 1
    with replacing(results, "run") as draft:
        (draft / "new.txt").touch()
    assert set(contents(tmp_path)) == {"results/new.txt", "results/manifest.json"}


def write(path, mark):
    with replacing(path, "run") as draft:
        (draft / "frames").mkdir()
        for name in ("summary.json", "frames/0.vtu", f"only-{mark}.csv"):
            (draft / name).write_text(mark)


def visible(path):
    return {name: data for name, data in contents(path).items() if not name.startswith(".")}


@pytest.mark.parametrize("way", ["one swap", "two renames", "file by file"])
def test_a_kill_before_any_step_leaves_the_old_results_or_the_new(tmp_path, monkeypatch, way):
    """The disk is copied before each change to it, which is what a kill there would leave."""
    name = "documents" if way == "file by file" else "results"
    live, kills = tmp_path / "live", []
    (live / name).mkdir(parents=True)
    (live / name / "notes.txt").write_text("mine")
    if way == "two renames":
        monkeypatch.setattr(folder, "_exchange", lambda *folders: False)
    write(live / name, "old")
    old, copying = contents(live / name), []

    def after_a_copy(step):
        def call(*arguments, **keywords):
            if not copying:
                copying.append(True)
                kills.append(Path(shutil.copytree(live, tmp_path / str(len(kills)))) / name)
                copying.clear()
            return step(*arguments, **keywords)

        return call

    with monkeypatch.context() as patch:
        for step in ("mkdir", "rmdir", "rename", "replace", "link", "unlink"):
            patch.setattr(os, step, after_a_copy(getattr(os, step)))
        patch.setattr(folder, "_exchange", after_a_copy(folder._exchange))
        write(live / name, "new")
    new, seen = contents(live / name), []
    for left in kills:
        assert not {b"old", b"new"} <= {*visible(left).values()}
        if way == "one swap" and sys.platform != "win32":
            assert contents(left) in (old, new)
        again = Path(shutil.copytree(left.parent, f"{left.parent}-again")) / name
        recover(left)
        seen.append([old, new].index(visible(left)))
        write(again, "new")
        assert (contents(again), [*again.parent.iterdir()]) == (new, [again])
        assert not [*again.glob(".*")]
    assert seen == sorted(seen)
    assert {*seen} == {0, 1}


@pytest.mark.slow
def test_report_finds_results_that_a_killed_run_had_set_aside(command, case_folder):
    case = case_folder()
    command("run", case)
    (case / "results").rename(case / ".results.previous")
    assert command("report", case).returncode == 0
    assert sorted(path.name for path in case.iterdir()) == ["case.toml", "results"]


def test_the_lock_admits_one_at_a_time_and_leaves_no_file(tmp_path):
    inside, crowds = [], []

    def enter(_):
        with locking.locked(tmp_path / "results"):
            inside.append(1)
            time.sleep(0.001)
            crowds.append(len(inside))
            inside.pop()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(enter, range(120)))
    assert crowds == [1] * 120
    assert [*tmp_path.iterdir()] == []


def test_a_file_system_without_locks(tmp_path, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", no_locks)
    write(tmp_path / "results", "new")
    assert [path.name for path in tmp_path.iterdir()] == ["results"]


@pytest.mark.parametrize(
    ("name", "held"),
    [("results", "results/summary.json"), ("documents", "documents/summary.json"), ("results", "")],
)
def test_a_second_run_under_the_rules_of_windows(tmp_path, monkeypatch, name, held):
    """No folder is renamed onto another, and none that holds an open file. Here that is an earlier
    result in a spreadsheet, or else a new one in a virus scanner."""
    results, real, is_open = tmp_path / name, os.replace, [False]
    results.mkdir()
    (results / "notes.txt").write_text("mine")

    def replace(source, target):
        busy = (tmp_path / held).is_relative_to(source) if held else "draft" in source.name
        if (is_open[0] and busy) or Path(target).is_dir():
            raise PermissionError(errno.EACCES, "Access is denied")
        real(source, target)

    def is_mount(path):
        raise NotImplementedError

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(Path, "is_mount", is_mount)
    monkeypatch.setattr(folder, "sys", type("Windows", (), {"platform": "win32"}))
    monkeypatch.setattr(folder, "_RETRIES", 1)
    write(results, "old")
    before, is_open[0] = contents(tmp_path), True
    with pytest.raises(fv.InputError, match=r"Earlier results are kept\. Close any program"):
        write(results, "new")
    assert contents(tmp_path) == before
    monkeypatch.setattr(time, "sleep", lambda _: is_open.insert(0, False))  # It closes meanwhile.
    write(results, "new")
    assert (results / "summary.json").read_text() == "new"


def test_a_failed_run_or_a_full_disk_leaves_earlier_results(command, case_folder, monkeypatch):
    case = case_folder()
    assert command("run", case).returncode == 0
    before = contents(case)
    unconverged = command("run", case, "--set", "solver.max_iterations=1")
    assert (unconverged.returncode, "did not converge" in unconverged.stderr) == (3, True)

    def full(*arguments):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr("fv.results.files.write_fields", full)
    assert "No space left" in command("run", case, "--set", "inlet.reynolds=50").stderr
    assert contents(case) == before


@pytest.mark.parametrize("exchange", [True, False])
@pytest.mark.parametrize("name", ["results", "documents"])
def test_other_files_are_kept(tmp_path, monkeypatch, name, exchange):
    if not exchange:
        monkeypatch.setattr(folder, "_exchange", lambda *folders: False)
    (tmp_path / name / "mine").mkdir(parents=True)
    (tmp_path / name / "mine/notes.txt").write_text("mine")
    for verb, written in (
        ("run", "old.csv"),
        ("sweep", "sweep.csv"),
        ("report", "report.html"),
        ("run", "new.csv"),
    ):
        with replacing(tmp_path / name, verb) as draft:
            (draft / written).touch()
    assert set(contents(tmp_path / name)) == {
        "mine/notes.txt",
        "sweep.csv",
        "new.csv",
        "manifest.json",
    }


def test_a_manifest_cannot_name_files_outside_its_folder(tmp_path, monkeypatch):
    (tmp_path / "precious").touch()
    (tmp_path / "out").mkdir()
    (tmp_path / "out/manifest.json").write_text(
        json.dumps({"commands": {"run": {"files": ["../precious"]}}})
    )
    monkeypatch.chdir(tmp_path / "out")
    with replacing(Path(), "run") as draft:
        (draft / "new").touch()
    assert (tmp_path / "precious").exists()
    assert Path("new").exists()


def test_text_in_a_table_is_never_a_formula(tmp_path):
    files.write_csv(
        tmp_path / "t.csv", {"=name": ["=1+1", " @x", "plain"], "value": [-1.0, float("nan"), 2]}
    )
    assert (tmp_path / "t.csv").read_text().splitlines() == [
        "'=name,value",
        "'=1+1,-1.0",
        "' @x,",
        "plain,2",
    ]
