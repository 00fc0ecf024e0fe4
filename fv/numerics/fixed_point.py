"""Iterates coupled parts until none of them changes."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

import numpy as np

from fv.core.arrays import Array
from fv.numerics.anderson import Anderson

_WILD = 0.3  # a relative change so large that earlier iterates say nothing about the next
_PATIENCE = 6  # so many of those in a row are a cycle, which half steps break


class Part(Protocol):
    """Unknowns that an iteration changes."""

    def pack(self) -> Array:
        """The unknowns as a new vector."""

    def unpack(self, vector: Array) -> None:
        """Adopt a vector in the form of `pack`."""

    def weights(self) -> Array:
        """What turns a change of `pack` into a relative change."""


def iterate(parts: Sequence[Part], step: Callable[[], bool]) -> Iterator[list[float]]:
    """Take steps for as long as the caller asks, and give each part's largest change in each.

    `step` returns True if it has changed its own method, which restarts the acceleration.
    """
    anderson, wild = Anderson(depth=8), 0
    while True:
        before = [part.pack() for part in parts]
        altered = step()
        after = [part.pack() for part in parts]
        changes = [
            (new - old) * part.weights()
            for part, old, new in zip(parts, before, after, strict=True)
        ]
        sizes = [float(np.abs(change).max()) for change in changes]
        yield sizes
        wild = wild + 1 if max(sizes) > _WILD else 0
        if altered or wild:
            anderson.restart()
        proposal = anderson.propose(np.concatenate(after), np.concatenate(changes))
        if wild > _PATIENCE:
            proposal = (proposal + np.concatenate(before)) / 2
        ends = np.cumsum([vector.size for vector in after])
        for part, vector in zip(parts, np.split(proposal, ends[:-1]), strict=True):
            part.unpack(vector)
