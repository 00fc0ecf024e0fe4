"""Shortens the time for which `fv run` loads its libraries."""

import gc
import importlib.util
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

_SELDOM_USED = ("f2py", "polynomial", "random", "testing")
_FOR_FIPY = ("scipy.sparse.linalg", "scipy.io")


class _Deferred(ModuleType):
    """Stands for a module, which is imported when something in it is first asked for."""

    def __getattr__(self, name: str) -> Any:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(importlib.import_module(self.__name__), name)


class _Forwarding(ModuleType):
    """Stands for a module of functions, which is imported when one of them is first called."""

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda *given, **named: getattr(importlib.import_module(self.__name__), name)(
            *given, **named
        )


def load_fipy() -> None:
    """Without SciPy's solvers and files, which it imports and a run never calls."""
    importlib.import_module("scipy.sparse")
    absent = [name for name in _FOR_FIPY if name not in sys.modules]
    sys.modules.update({name: _Forwarding(name) for name in absent})
    try:
        importlib.import_module("fv.transport.conduction")
    finally:
        for name in absent:
            del sys.modules[name]


@contextmanager
def loading_quickly() -> Iterator[None]:
    """Libraries make many objects and no garbage, so the collector would only waste time.

    And SciPy asks NumPy for every name that it has, which would import all its subpackages.
    """
    gc.disable()
    try:
        import numpy

        for name in _SELDOM_USED:
            vars(numpy).setdefault(name, _Deferred(f"numpy.{name}"))
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def writing_vtu_alone() -> Iterator[None]:
    """meshio would load thirty other formats. Whoever imports it afterwards gets them all."""
    if "meshio" in sys.modules or not (spec := importlib.util.find_spec("meshio")):
        yield
        return
    for package in Path(str(spec.origin)).parent.glob("*/__init__.py"):
        if (name := f"meshio.{package.parent.name}") != "meshio.vtu":
            sys.modules[name] = _Deferred(name)
    try:
        yield
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == "meshio"]:
            del sys.modules[name]
