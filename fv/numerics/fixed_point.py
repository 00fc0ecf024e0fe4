"""Iterates coupled sets of unknowns, with Anderson acceleration."""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import Protocol

import numpy as np

from fv.core.arrays import Array
from fv.numerics.anderson import Anderson

_LARGE_CHANGE = 0.3  # After such a relative change, earlier iterates say nothing about the next.
_CYCLE_LENGTH = 6  # More large changes in a row are a cycle, which half steps break.


class Unknowns(Protocol):
    """A set of unknowns that an iteration changes."""

    def pack(self) -> Array:
        """Return the unknowns as a new vector."""

    def unpack(self, vector: Array) -> None:
        """Adopt a vector in the form of `pack`."""

    def weights(self) -> Array:
        """Return the factors that turn a change of `pack` into a relative change."""


def iterate(
    parts: Sequence[Unknowns], step: Callable[[], bool], left_alone: Container[Unknowns] = ()
) -> Iterator[list[float]]:
    """Take steps for as long as the caller asks, and yield each part's largest change in each.

    `step` returns True if it has changed its own method, which restarts the acceleration. The
    parts that are `left_alone` are measured, but not accelerated.
    """
    anderson, large_changes = Anderson(depth=8), 0
    mixed = [index for index, part in enumerate(parts) if part not in left_alone]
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
        if not mixed:
            continue
        before, after, changes = (
            [own[index] for index in mixed] for own in (before, after, changes)
        )
        large_changes = large_changes + 1 if max(sizes) > _LARGE_CHANGE else 0
        if altered or large_changes:
            anderson.restart()
        proposal = anderson.propose(np.concatenate(after), np.concatenate(changes))
        if large_changes > _CYCLE_LENGTH:
            proposal = (proposal + np.concatenate(before)) / 2
        ends = np.cumsum([vector.size for vector in after])
        for index, vector in zip(mixed, np.split(proposal, ends[:-1]), strict=True):
            parts[index].unpack(vector)
