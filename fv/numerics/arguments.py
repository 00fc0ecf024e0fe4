"""A kernel's arguments as a row of 8-byte slots, which is how its machine code takes them."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np

from fv.core.arrays import Array

Kinds = tuple[Any, ...]
"""For each argument: an array's dimensions, `bool`, `int`, `float`, or the text of a `Fixed`.

A named tuple is its class and the kinds of its fields.
"""
DATA = object.__basicsize__ // 8
SHAPE = DATA + 2
"""The words of a NumPy array that point to its data and to its shape, in NumPy's C interface."""
_FLOAT = np.dtype(float)
_small: dict[int, tuple[Any, Any, list[float]]] = {}
"""The latest named tuples that hold no more than vectors, with their kinds and slots."""


class Fixed(int):
    """A number that is compiled into a kernel, so that the branches of its other values are not."""


def require_known_arrays() -> None:
    """Raise unless arrays are laid out in memory as the kernels read them."""
    array = np.empty((2, 3))
    words = (ctypes.c_int64 * (SHAPE + 1)).from_address(id(array))
    if words[DATA] != array.ctypes.data or words[DATA + 1] % 256 != array.ndim:
        raise RuntimeError("NumPy's arrays have changed")


class Arguments:
    """Arrays, numbers and named tuples of them. The slot of an array holds its own address."""

    def __init__(self, values: tuple[Any, ...]) -> None:
        self.slots: list[float] = []
        self._values = values  # The slots alone would not keep them alive.
        self._copies: list[tuple[Array, Array]] = []
        self.kinds = self._add(values)

    def _add(self, values: tuple[Any, ...]) -> Kinds:
        kinds: list[Any] = []
        for value in values:
            if isinstance(value, np.ndarray):
                if value.dtype is not _FLOAT or not value.flags.c_contiguous:
                    self._copies.append((value, value := np.empty(value.shape)))
                self.slots.append(id(value))
                kinds.append(value.ndim)
            elif isinstance(value, tuple):
                kinds.append(self._add_named(value))
            elif isinstance(value, Fixed):
                kinds.append(str(value))
            else:
                self.slots.append(value.item() if isinstance(value, np.generic) else value)
                kinds.append(type(self.slots[-1]))
        return tuple(kinds)

    def _add_named(self, value: tuple[Any, ...]) -> Any:
        if known := _small.get(id(value)):
            self.slots += known[2]
            return known[1]
        first, copies = len(self.slots), len(self._copies)
        kind = type(value), self._add(value)
        if len(self._copies) == copies and {*kind[1]}.isdisjoint(range(2, 6)):
            if len(_small) > 20:
                _small.clear()
            _small[id(value)] = value, kind, self.slots[first:]
        return kind

    def layout(self) -> str:
        """Of the slots, for `struct`."""
        return "=" + "".join("d" if isinstance(slot, float) else "q" for slot in self.slots)

    def lend(self, entry: Callable[[bytes], int], slots: bytes) -> int:
        """Call machine code, which works in copies of the arrays that are not contiguous floats."""
        for given, own in self._copies:
            own[...] = given
        count = entry(slots)
        for given, own in self._copies:
            if given.flags.writeable:
                given[...] = own
        return count
