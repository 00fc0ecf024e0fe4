"""Kernels run, and give the right answer, whatever is wrong with their cache or with Numba."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pytest

import fv
from fv.core import cache, progress
from fv.numerics import compiled


@compiled.routine
def tripled(x):
    return 3.0 * x


def last_tripled(values):
    return tripled(values[-1])


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("AXIFV_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "_warned", False)


def messages_of_a_first_call():
    messages = []
    with progress.listening(messages.append):
        assert compiled.kernel(last_tripled)(np.arange(5.0)) == 12
    return messages


def is_compiled_anew():
    return progress.COMPILING in messages_of_a_first_call()


def python(script, folder, **environment):
    return subprocess.run(
        [sys.executable, "-c", script],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )


def test_a_kernel_is_compiled_once_and_says_so(caplog):
    assert messages_of_a_first_call() == [progress.COMPILING, "Compiling last_tripled"]
    assert messages_of_a_first_call() == []
    assert not caplog.text


def test_of_two_first_calls_at_once_one_compiles():
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda _: is_compiled_anew(), range(2))) == [False, True]


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 4] ^= 1
    path.write_bytes(content)


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["*.nbc", "*.nbi", "checksum"])
@pytest.mark.parametrize("damage", [flip_a_bit, lambda path: path.write_bytes(b""), Path.unlink])
def test_a_damaged_cache_is_compiled_again(tmp_path, pattern, damage):
    is_compiled_anew()
    (path,) = tmp_path.rglob(pattern)
    damage(path)
    assert [is_compiled_anew(), is_compiled_anew()] == [True, False]


@pytest.mark.parametrize("home", ["in a file", "unknown"])
def test_a_cache_that_cannot_be_written_says_so_once(tmp_path, monkeypatch, caplog, home):
    (tmp_path / "file").touch()
    usual = str(tmp_path / "file/cache") if home == "in a file" else "~/.cache"
    monkeypatch.delenv("AXIFV_CACHE")
    monkeypatch.setattr(cache, "unsaved", {})
    monkeypatch.setattr(cache.platformdirs, "user_cache_dir", lambda name: usual)
    monkeypatch.chdir(tmp_path)
    assert [is_compiled_anew(), is_compiled_anew()] == [True, True]
    cache.store("more", b"kept in memory")
    assert cache.load("more") == b"kept in memory"
    assert caplog.text.count("Set AXIFV_CACHE") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
    assert not list(Path(__file__).parent.rglob("*.nb[ic]"))


def test_a_disk_that_fills_while_numba_saves_costs_only_time(monkeypatch, caplog):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert is_compiled_anew()
    assert "No space left on device" in caplog.text


def test_the_hosts_numba_settings_are_neither_used_nor_changed(tmp_path, monkeypatch):
    theirs = {"CACHE_DIR": str(tmp_path / "theirs"), "CACHE_LOCATOR_CLASSES": "NoSuchLocator"}
    for name, value in theirs.items():
        monkeypatch.setattr(numba.config, name, value, raising=False)
    assert [is_compiled_anew(), is_compiled_anew()] == [True, False]
    assert {name: getattr(numba.config, name) for name in theirs} == theirs
    assert not (tmp_path / "theirs").exists()


def test_code_that_checks_its_bounds_is_cached_apart_from_the_fast_code(monkeypatch):
    is_compiled_anew()
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    assert is_compiled_anew()


def test_the_hash_of_the_sources_covers_every_file_with_a_kernel():
    root = Path(fv.__file__).parent
    users = [p for p in root.rglob("*.py") if "numerics.compiled" in p.read_text("utf-8")]
    assert {path.relative_to(root).parts[0] for path in users} == {*compiled.PACKAGES_WITH_KERNELS}


EDDY_VISCOSITY = """
import numpy as np
from fv.flow import closures, geometry, march, turbulence
section, model = geometry.section(np.linspace(0, 1, 5)), closures.MODELS["k-epsilon-akn"]
lagged = np.ones((1, turbulence.LAGGED_ROWS, 5))
print(march.eddy_viscosity(model, section, np.ones((1, 4, 4)), lagged)[0, 2])
"""


@pytest.mark.slow
def test_a_kernel_follows_a_constant_that_is_edited_in_another_file(tmp_path):
    copy = shutil.copytree(Path(fv.__file__).parent, tmp_path / "fv") / "flow/closures.py"
    before = float(python(EDDY_VISCOSITY, tmp_path).stdout)
    copy.write_text(copy.read_text("utf-8").replace("C_MU = 0.09", "C_MU = 0.180"), "utf-8")
    assert float(python(EDDY_VISCOSITY, tmp_path).stdout) == pytest.approx(2 * before, 1e-12)
    assert before > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "failure", ["ImportError('NumPy is too new')", "OSError('NumPy is too new')"]
)
def test_where_numba_cannot_run_the_message_says_so(tmp_path, failure):
    (tmp_path / "numba.py").write_text(f"raise {failure}")
    run = "import sys, fv.cli; sys.argv[1:] = {}; fv.cli.main()"
    case = Path(fv.__file__).parents[1] / "cases/laminar-pipe"
    done = python(run.format(["run", str(case), "--output", "results"]), tmp_path)
    assert done.returncode == 1
    assert "Numba, which compiles the solver, cannot run here: NumPy is too new" in done.stderr
    assert "Traceback" not in done.stderr
