"""Hot loops as machine code, which is made once and kept in `fv.core.cache`.

Python calls a `kernel`, and a kernel calls `routine`s. Neither allocates: they work in arrays of
floats that they are given, without slices or negative indices. Numba takes longer to load than a
solve takes, so only `compiler` imports it, and a kernel from the cache is loaded by LLVM alone.
"""

import ctypes
import functools
import hashlib
import logging
import os
import struct
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from fv.core import cache, progress
from fv.numerics import machine
from fv.numerics.arguments import Arguments, Kinds, require_known_arrays

Function = TypeVar("Function", bound=Callable[..., Any])
Binder = Callable[[tuple[Any, ...], Arguments], Callable[[], Any]]

_PACKAGES_WITH_KERNELS = ("flow", "numerics")
_routines: list[Callable[..., Any]] = []
_binders: dict[Callable[..., Any], Callable[..., Callable[[], Any]]] = {}
_one_at_a_time = threading.RLock()


def routine(function: Function) -> Function:
    """Let kernels call a function. For any other caller it stays plain Python."""
    _routines.append(function)
    return function


@functools.cache
def _sources() -> str:
    """A hash of them all, since a kernel holds the routines and constants of other files."""
    digest = hashlib.sha256()
    for package in _PACKAGES_WITH_KERNELS:
        for path in sorted((Path(__file__).parents[1] / package).glob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _compile(function: Callable[..., Any], kinds: Kinds) -> bytes:
    progress.report(progress.COMPILING)
    from fv.numerics import compiler

    return compiler.object_code(function, kinds, _routines)


def _native(function: Callable[..., Any], given: Arguments) -> Binder:
    require_known_arrays()
    name, kinds = f"{function.__module__}.{function.__qualname__}", given.kinds
    key = f"kernel {_sources()} {name} {kinds} {machine.description()}"
    if (code := cache.load(key)) is None:
        cache.store(key, code := _compile(function, kinds))
    if not (address := machine.load(code)):
        raise RuntimeError(f"LLVM cannot load {name}")
    entry, layout = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)(address), given.layout()

    def bind(_: tuple[Any, ...], arguments: Arguments) -> Callable[[], int]:
        return functools.partial(arguments.lend, entry, struct.pack(layout, *arguments.slots))

    return bind


@functools.cache
def _say_that_nothing_is_cached(cause: str) -> None:
    logging.getLogger(__name__).warning(
        "The solver cannot be cached here (%s), so every run will start slowly. An earlier "
        "release of Numba may help.",
        cause,
    )


def _prepared(function: Callable[..., Any], given: Arguments) -> Binder:
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return lambda values, _: functools.partial(np.errstate(all="ignore")(function), *values)
    try:
        return _native(function, given)
    except Exception as error:  # The short way rests on Numba's internals.
        from fv.numerics import compiler

        _say_that_nothing_is_cached(type(error).__name__)
        progress.report(progress.COMPILING)
        plain = compiler.just_in_time(function, _routines)
        return lambda values, _: functools.partial(plain, *values)


def kernel(function: Function) -> Function:
    """Compile at the first call. It gives a count or None, and NaN keeps its IEEE meaning."""
    prepared: dict[Kinds, Binder] = {}

    def bind(*values: Any) -> Callable[[], Any]:
        arguments = Arguments(values)
        if arguments.kinds not in prepared:
            with _one_at_a_time:
                if arguments.kinds not in prepared:
                    prepared[arguments.kinds] = _prepared(function, arguments)
        return prepared[arguments.kinds](values, arguments)

    @functools.wraps(function)
    def call(*values: Any) -> Any:
        return bind(*values)()

    _binders[call] = bind
    return cast(Function, call)


def bound(compiled: Callable[..., Any], *values: Any) -> Callable[[], Any]:
    """A kernel with its arguments, for many calls in the same arrays. Each then costs far less."""
    return _binders[compiled](*values)
