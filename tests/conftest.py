import gc
import subprocess
import sys

import pytest
from hypothesis import settings

import fv
from fv.case.shipped import copy_case
from fv.cli.app import run_app
from fv.models import table

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs `fv` with these arguments in this process."""

    def run(*arguments):
        monkeypatch.setenv("AXIFV_DEBUG", "1")
        monkeypatch.setattr(sys, "argv", ["fv", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            run_app()
        return subprocess.CompletedProcess(arguments, stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def case_folder(tmp_path):
    """Copies a shipped case to a temporary folder."""

    def copy(name="laminar-pipe"):
        copy_case(name, tmp_path / name)
        return tmp_path / name

    return copy


@pytest.fixture(scope="session")
def solved():
    """Solves a shipped case with changes, whose dots are written as double underscores."""
    from fv.validation.check import shipped

    return lambda name, **changes: fv.solve(
        shipped(name, {k.replace("__", "."): v for k, v in changes.items()})
    )


@pytest.fixture(scope="session", autouse=True)
def _each_kernel_keeps_to_one_signature():
    """A second signature would be compiled in every run, because it spoils the cache's checksum."""
    yield
    import numba

    dispatcher = type(numba.njit(lambda: None))
    kernels = [item for item in gc.get_objects() if type(item) is dispatcher]
    ours = [k for k in kernels if hasattr(k, "signatures") and k.__module__.startswith("fv.")]
    assert not {kernel: kernel.signatures for kernel in ours if len(kernel.signatures) > 1}


@pytest.fixture(autouse=True)
def _forget_registered_models():
    yield
    table._registered.clear()
