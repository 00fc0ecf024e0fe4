"""Kernels give what their Python gives, and run whatever goes wrong with their cache."""

from typing import NamedTuple

import numpy as np
import pytest

from fv.core import cache, progress
from fv.numerics import arguments, compiled, compiler, machine
from fv.numerics.arguments import Fixed


class Line(NamedTuple):
    form: int
    slope: float
    offsets: np.ndarray


@compiled.routine
def along(line, x, j):
    return line.slope * x + (line.offsets[j] if line.form > 0 else 0.0)


def fill(line, values, out):
    for i in range(out.shape[0]):
        row = out[i]
        for j in range(row.shape[0]):
            row[j] = along(line, values[i, j], j)
    return out.shape[0] * out.shape[1]


VALUES = np.arange(6.0).reshape(2, 3)
LINE = Line(Fixed(1), 3.0, np.array([0.5, -1, 2]))


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("AXIFV_CACHE", str(tmp_path))
    monkeypatch.setattr(cache, "unsaved", {})
    compiled._say_that_nothing_is_cached.cache_clear()


def is_compiled_anew():
    messages, out = [], np.empty((2, 3))
    with progress.listening(messages.append):
        assert compiled.kernel(fill)(LINE, VALUES, out) == 6
    assert out.tolist() == (3 * VALUES + LINE.offsets).tolist()
    return progress.COMPILING in messages


def test_the_short_way_works_with_the_installed_numba(caplog):
    assert [is_compiled_anew(), is_compiled_anew()] == [True, False]
    assert not caplog.text


def test_each_fixed_value_has_its_own_code_and_other_values_share_it(tmp_path):
    run, out = compiled.kernel(fill), np.empty((2, 3))
    for line, offsets, entries in (
        (LINE, LINE.offsets, 1),
        (LINE._replace(slope=np.float64(-2)), LINE.offsets, 1),
        (LINE._replace(form=Fixed(0)), 0, 2),
    ):
        run(line, VALUES, out)
        assert out.tolist() == (line.slope * VALUES + offsets).tolist()
        assert len(list(tmp_path.iterdir())) == entries


def test_arrays_that_are_strided_or_read_only_or_of_whole_numbers(tmp_path):
    whole, offsets = np.zeros((3, 4)), np.broadcast_to(1.0, 3)
    compiled.kernel(fill)(LINE._replace(offsets=offsets), VALUES.astype(int)[::-1], whole.T[::2])
    assert whole[:, ::2].T.tolist() == (3 * VALUES[::-1] + 1).tolist()
    assert not whole[:, 1::2].any()


@pytest.mark.parametrize("step", [1, 2])
def test_a_bound_kernel_sees_what_its_arrays_hold_at_each_call(step):
    values, out = np.zeros((2, 3 * step))[:, ::step], np.empty((2, 3))
    run = compiled.bound(compiled.kernel(fill), LINE._replace(offsets=np.ones(3)), values, out)
    for factor in (1, -2):
        values[:], _ = factor * VALUES, [np.full(3, 7.0) for _ in range(9)]  # in any freed memory
        assert (run(), out.tolist()) == (6, (3 * values + 1).tolist())


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.setattr(compiler, "_translation", None),
        lambda patch: patch.setattr(machine, "_FROM_C", ("a function that C lacks",)),
        lambda patch: patch.setattr(arguments, "DATA", 0),
    ],
    ids=["Numba's internals change", "a function is missing", "NumPy's arrays change"],
)
def test_numbas_public_way_takes_over_and_says_so_once(monkeypatch, caplog, change):
    change(monkeypatch)
    assert [is_compiled_anew(), is_compiled_anew()] == [True, True]
    assert caplog.text.count("cannot be cached") == 1


def test_another_processor_does_not_take_this_ones_code(monkeypatch):
    is_compiled_anew()
    monkeypatch.setattr(machine, "description", lambda: "another")
    assert is_compiled_anew()


def test_a_damaged_entry_is_made_again(tmp_path):
    is_compiled_anew()
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(entry.read_bytes()[:-9])
    assert [is_compiled_anew(), is_compiled_anew()] == [True, False]


@pytest.mark.parametrize("home", ["in a file", "unknown"])
def test_a_cache_that_cannot_be_written_says_so_once(tmp_path, monkeypatch, caplog, home):
    (tmp_path / "file").touch()
    usual = str(tmp_path / "file/cache") if home == "in a file" else "~/.cache"
    monkeypatch.delenv("AXIFV_CACHE")
    monkeypatch.setattr(cache.platformdirs, "user_cache_dir", lambda name: usual)
    monkeypatch.chdir(tmp_path)
    assert [is_compiled_anew(), is_compiled_anew()] == [True, False]
    cache.store("more", b"")
    assert caplog.text.count("Set AXIFV_CACHE") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
