"""Solves each point of a study from the states of its neighbours, in an order that has them."""

import re
import threading
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fv.case.loading import build
from fv.core.arrays import Array
from fv.core.dotted_keys import leaves
from fv.devices.running import solve_from
from fv.results.result import Result

if TYPE_CHECKING:
    from fv.transport.start import WarmStart

_REMEMBERED, _MOST_CELLS = 6, 100_000
_NEAR = 0.25  # of each number
_WILDEST = 6.0  # the sum of the sizes of the weights: an extrapolation by 2.5 steps
_MOST_ORDERED = 5000
_QUANTITY = re.compile(r"(-?\d{1,20}(?:\.\d*)?(?:e[-+]?\d\d?)?)( .*)?")  # as a document has it
_own = threading.local()


class _Place(NamedTuple):
    """A point's numbers by their keys, and all else that it says."""

    numbers: dict[str, float]
    words: str

    @classmethod
    def of(cls, point: Any) -> "_Place":
        numbers, words = {}, []
        for key, value in leaves(point):
            if match := _QUANTITY.fullmatch(str(value)):
                numbers[key], value = float(match[1]), match[2]
            words += [f"{key} {value}"] * bool(value)
        return cls(numbers, " ".join(words))

    def offset(self, other: "_Place") -> Array:
        """How far the other lies, as a share of each number that both have."""
        own = np.array(list(self.numbers.values()))
        theirs = np.array([other.numbers.get(*pair) for pair in self.numbers.items()])
        return (theirs - own) / np.where(own == 0, 1e-30, np.abs(own))


def in_order(points: Mapping[int, Any]) -> dict[int, Any]:
    """Those that differ in numbers alone come together, each next to its nearest."""
    if len(points) > _MOST_ORDERED:
        return dict(points)
    groups: dict[str, dict[int, _Place]] = defaultdict(dict)
    for index, point in points.items():
        place = _Place.of(point)
        groups[f"{place.words} {[*place.numbers]}"][index] = place
    order = []
    for group in groups.values():
        numbers = np.array([list(place.numbers.values()) for place in group.values()])
        numbers = numbers[:, np.ptp(numbers, axis=0) > 0]
        numbers /= np.abs(numbers).max(axis=0)
        indices, left = list(group), np.ones(len(group), bool)
        distances = np.abs(numbers - numbers.min(axis=0)).sum(axis=1)
        for _ in indices:
            left[nearest := np.flatnonzero(left)[distances[left].argmin()]] = False
            order.append(indices[nearest])
            distances = np.abs(numbers - numbers[nearest]).sum(axis=1)
    return {index: points[index] for index in order}


def _weights(offsets: Array) -> Array:
    """On the neighbours: exact for a state that is linear in the numbers, and most on the nearest.

    If the neighbours allow no such weights, the nearest has all.
    """
    distances = np.linalg.norm(offsets, axis=1)
    if (least := distances.min()) > 0:
        trust = (least / distances) ** 3
        terms = np.vstack([np.ones_like(distances), offsets.T / least])
        wanted = np.eye(len(terms))[0]
        weights = trust * np.linalg.lstsq(terms * trust, wanted, 1e-9)[0]
        if np.allclose(terms @ weights, wanted, 0, 1e-6) and np.abs(weights).sum() < _WILDEST:
            return weights / weights.sum()
    return np.eye(len(distances))[distances.argmin()]


class _Memory:
    """The latest states that one thread has solved for one study. The last has its factors."""

    def __init__(self, study: str) -> None:
        self.study = study
        self._solved: deque[tuple[_Place, WarmStart]] = deque(maxlen=_REMEMBERED)

    def start_at(self, place: _Place) -> "WarmStart | None":
        """None if no neighbour is near."""
        solved = list(self._solved)
        if solved:
            self._solved[-1] = solved[-1][0], solved[-1][1].without_factors()
        alike = [(place.offset(at), start) for at, start in solved if at.words == place.words]
        if not (near := [pair for pair in alike if np.abs(pair[0]).max() <= _NEAR]):
            return None
        latest = near[-1][1]
        offsets, starts = zip(*(p for p in near if p[1].shapes() == latest.shapes()), strict=True)
        return latest.combined(starts, _weights(np.array(offsets)))

    def add(self, place: _Place, result: Result) -> None:
        """Keep the state of a result, if it has one that is not too large."""
        if result.state and result["mesh.cells"] <= _MOST_CELLS:
            self._solved.append((place, result.state))


@contextmanager
def remembering(study: str) -> Iterator[None]:
    """Let the solves inside start from those that this thread last made for the same study."""
    if not (memory := getattr(_own, "memory", None)) or memory.study != study:
        memory = _own.memory = _Memory(study)
    outer, _own.active = getattr(_own, "active", None), memory
    try:
        yield
    finally:
        _own.active = outer


def forget() -> None:
    """Free this thread's states."""
    _own.memory = None


def solve_near(
    document: Mapping[str, Any], model_factors: Mapping[str, float] | None = None
) -> Result:
    """Solve a case's document, from its neighbours if it has some. `model_factors` help to place it."""
    memory = getattr(_own, "active", None) or _Memory("")
    place = _Place.of({"case": document, "factors": model_factors or {}})
    result = solve_from(build(document), memory.start_at(place))
    memory.add(place, result)
    return result
