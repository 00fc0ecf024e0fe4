"""Compiles the hot loops with `numba.njit`, and keeps Numba's cache of them safe.

Python calls a `kernel`, and a kernel calls `routine`s. Numba is imported at the first call of a
kernel, because most commands need none.

Numba's cache notices an edit of a kernel's own file only, although the machine code also holds the
routines and constants of other files. Nor does it notice damage. So each kernel has a cache folder
that is named by a hash of all the kernels' sources, and that holds a checksum of its files.
"""

import functools
import hashlib
import logging
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from fv.core import cache, progress

Function = TypeVar("Function", bound=Callable[..., Any])

PACKAGES_WITH_KERNELS = ("flow", "numerics")
# Division by zero gives infinity, and NaN keeps its IEEE meaning, which the solvers test for.
_FAST_MATH = {"contract", "arcp", "nsz"}
_OPTIONS = {"error_model": "numpy", "fastmath": _FAST_MATH}
_LOCK_TIMEOUT = 300.0  # seconds for which to wait while another process compiles a kernel

_unregistered_routines: list[tuple[Callable[..., Any], dict[str, Any]]] = []
_first_calls = threading.RLock()


@functools.cache
def _numba() -> Any:
    try:
        import numba.extending
    except (ImportError, OSError) as error:
        raise ImportError(f"Numba, which compiles the solver, cannot run here: {error}") from error
    if numba.config.DISABLE_JIT:
        logging.getLogger(__name__).warning(
            "NUMBA_DISABLE_JIT is set, so the solver runs as plain Python, and very slowly."
        )
    return numba


def _digest(paths: list[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()


@functools.cache
def _source_digest() -> str:
    root = Path(__file__).parents[1]
    return _digest([path for name in PACKAGES_WITH_KERNELS for path in (root / name).rglob("*.py")])


def _cache_folder(function: Callable[..., Any]) -> Path:
    """Return a folder for this kernel, whose name changes whenever it must be compiled again."""
    numba, source = _numba(), Path(function.__code__.co_filename)
    settings = numba.__version__, numba.config.OPT, numba.config.BOUNDSCHECK
    key = ascii((_source_digest(), source, source.stat().st_mtime_ns, settings))
    name = f"{source.stem}.{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
    return cache.folder() / "kernels" / name


@contextmanager
def _verified(folder: Path) -> Iterator[bool]:
    """Lock a cache folder, empty it if it is damaged, and yield whether it holds a kernel.

    The checksum of what it holds afterwards is stored on the way out.
    """
    from filelock import FileLock

    def checksum() -> bytes:
        return _digest(list(folder.rglob("*.nb[ic]"))).encode()

    cache.folder().mkdir(parents=True, exist_ok=True, mode=0o700)
    stored = folder / "checksum"
    with FileLock(f"{folder}.lock", timeout=_LOCK_TIMEOUT):
        intact = stored.is_file() and stored.read_bytes() == checksum()
        if not intact and folder.exists():
            shutil.rmtree(folder)
        folder.mkdir(exist_ok=True)
        # Numba would silently use another folder in place of one that it cannot write.
        tempfile.TemporaryFile(dir=folder).close()
        yield intact
        if not intact or stored.read_bytes() != checksum():
            stored.write_bytes(checksum())


def _cached_njit(function: Callable[..., Any], folder: Path) -> Any:
    """Apply `numba.njit` with its cache in this folder, and leave Numba's settings as they were."""
    config = _numba().config
    ours = {"CACHE_DIR": str(folder), "CACHE_LOCATOR_CLASSES": ""}
    theirs = {name: getattr(config, name) for name in ours if hasattr(config, name)}
    try:
        for name in theirs:
            setattr(config, name, ours[name])
        return _numba().njit(cache=True, **_OPTIONS)(function)
    finally:
        for name, value in theirs.items():
            setattr(config, name, value)


def _report_compiling(function: Callable[..., Any]) -> None:
    progress.report(progress.COMPILING)
    progress.report(f"{progress.COMPILING_PART} {function.__name__.strip('_')}")


def _first_call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, Any]:
    """Load or compile a kernel by calling it, and return it with the result of that call."""
    numba = _numba()
    if numba.config.DISABLE_JIT:
        plain = np.errstate(all="ignore")(function)
        return plain, plain(*arguments)
    while _unregistered_routines:
        helper, options = _unregistered_routines.pop()
        numba.extending.register_jitable(**_OPTIONS | options)(helper)
    outcome = None
    try:
        with _verified(folder := _cache_folder(function)) as intact:
            if not intact:
                _report_compiling(function)
            compiled = _cached_njit(function, folder)
            outcome = compiled, compiled(*arguments)
    except OSError as error:
        cache.warn_unwritable(error)
    if outcome is None:
        _report_compiling(function)
        compiled = numba.njit(**_OPTIONS)(function)
        outcome = compiled, compiled(*arguments)
    return outcome


def routine(function: Function) -> Function:
    """Let kernels call a function, which is inlined. For any other caller it stays plain Python."""
    _unregistered_routines.append((function, {"forceinline": True}))
    return function


def large_routine(function: Function) -> Function:
    """Make a `routine` that is not inlined, because its copies would be slow to compile."""
    _unregistered_routines.append((function, {}))
    return function


def summing_routine(function: Function) -> Function:
    """Make a `large_routine` whose sums may be added up in any order, which vectorises them."""
    _unregistered_routines.append((function, {"fastmath": _FAST_MATH | {"reassoc"}}))
    return function


def kernel(function: Function) -> Function:
    """Compile a function at its first call, or load it from the cache.

    Always call it with the same types: contiguous arrays, and a float wherever one is declared.
    Other types work, but Numba compiles them anew, and that spoils the checksum of the cache.
    """
    compiled: Callable[..., Any] | None = None

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled is None:
            with _first_calls:
                if compiled is None:
                    compiled, result = _first_call(function, arguments)
                    return result
        return compiled(*arguments)

    return cast(Function, call)
