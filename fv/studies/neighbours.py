"""Starts the solve of each point of a study from the states of nearby points.

The points are also put in an order in which each follows a close neighbour.
"""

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
    from fv.transport.warm_start import WarmStart

_STATES_KEPT, _MAX_CELLS = 6, 100_000
_MAX_OFFSET = 0.25  # A neighbour's numbers differ by at most this fraction.
_MAX_WEIGHT_SUM = 6.0  # This sum of absolute weights extrapolates by 2.5 steps.
_MAX_ORDERED_POINTS = 5000
# This matches a number and its unit, as the dictionary of a case holds them.
_QUANTITY = re.compile(r"(-?\d{1,20}(?:\.\d*)?(?:e[-+]?\d\d?)?)( .*)?")
_thread = threading.local()


class _Coordinates(NamedTuple):
    """The numbers of a point by key, and a `signature` of its other content, such as names."""

    numbers: dict[str, float]
    signature: str

    @classmethod
    def of(cls, point: Any) -> "_Coordinates":
        numbers, signature = {}, []
        for key, value in leaves(point):
            if match := _QUANTITY.fullmatch(str(value)):
                numbers[key], value = float(match[1]), match[2]
            signature += [f"{key} {value}"] * bool(value)
        return cls(numbers, " ".join(signature))

    def offset(self, other: "_Coordinates") -> Array:
        """Return the relative difference to the other point, for each of this point's numbers."""
        own = np.array(list(self.numbers.values()))
        theirs = np.array([other.numbers.get(*pair) for pair in self.numbers.items()])
        return (theirs - own) / np.where(own == 0, 1e-30, np.abs(own))


def in_nearest_order(points: Mapping[int, Any]) -> dict[int, Any]:
    """Group the points that differ only in numbers, and order each group by nearest neighbour."""
    if len(points) > _MAX_ORDERED_POINTS:
        return dict(points)
    groups: dict[str, dict[int, _Coordinates]] = defaultdict(dict)
    for index, point in points.items():
        coordinates = _Coordinates.of(point)
        groups[f"{coordinates.signature} {[*coordinates.numbers]}"][index] = coordinates
    order = []
    for group in groups.values():
        numbers = np.array([list(coordinates.numbers.values()) for coordinates in group.values()])
        numbers = numbers[:, np.ptp(numbers, axis=0) > 0]
        numbers /= np.abs(numbers).max(axis=0)
        indices, unvisited = list(group), np.ones(len(group), bool)
        distances = np.abs(numbers - numbers.min(axis=0)).sum(axis=1)
        for _ in indices:
            unvisited[nearest := np.flatnonzero(unvisited)[distances[unvisited].argmin()]] = False
            order.append(indices[nearest])
            distances = np.abs(numbers - numbers[nearest]).sum(axis=1)
    return {index: points[index] for index in order}


def _weights(offsets: Array) -> Array:
    """Return the weights that interpolate the neighbours' states to a new point.

    They are exact for a state that is linear in the numbers, and favour the nearest neighbours. If
    there are no such weights, the nearest neighbour is used alone.
    """
    distances = np.linalg.norm(offsets, axis=1)
    if (least := distances.min()) > 0:
        preference = (least / distances) ** 3
        terms = np.vstack([np.ones_like(distances), offsets.T / least])
        wanted = np.eye(len(terms))[0]
        weights = preference * np.linalg.lstsq(terms * preference, wanted, 1e-9)[0]
        if (
            np.allclose(terms @ weights, wanted, 0, 1e-6)
            and np.abs(weights).sum() < _MAX_WEIGHT_SUM
        ):
            return weights / weights.sum()
    return np.eye(len(distances))[distances.argmin()]


class _RecentStates:
    """The latest states that one thread has solved for one study.

    Only the last of them keeps its matrix factorisations.
    """

    def __init__(self, study: str) -> None:
        self.study = study
        self._solved: deque[tuple[_Coordinates, WarmStart]] = deque(maxlen=_STATES_KEPT)

    def start_at(self, coordinates: _Coordinates) -> "WarmStart | None":
        """Return a start that is interpolated from nearby states, or None if none is near."""
        solved = list(self._solved)
        if solved:
            self._solved[-1] = solved[-1][0], solved[-1][1].without_factors()
        alike = [
            (coordinates.offset(at), start)
            for at, start in solved
            if at.signature == coordinates.signature
        ]
        if not (near := [pair for pair in alike if np.abs(pair[0]).max() <= _MAX_OFFSET]):
            return None
        latest = near[-1][1]
        offsets, starts = zip(*(p for p in near if p[1].shapes() == latest.shapes()), strict=True)
        return latest.combined(starts, _weights(np.array(offsets)))

    def add(self, coordinates: _Coordinates, result: Result) -> None:
        """Keep the state of a result, unless it has none or its mesh is too large."""
        if result.state and result["mesh.cells"] <= _MAX_CELLS:
            self._solved.append((coordinates, result.state))


@contextmanager
def warm_starting(study: str) -> Iterator[None]:
    """Let the solves inside the block start from this thread's latest states of the same study."""
    if not (states := getattr(_thread, "states", None)) or states.study != study:
        states = _thread.states = _RecentStates(study)
    outer, _thread.active = getattr(_thread, "active", None), states
    try:
        yield
    finally:
        _thread.active = outer


def clear_states() -> None:
    """Free the states that this thread has kept."""
    _thread.states = None


def solve_from_neighbours(
    document: Mapping[str, Any], model_factors: Mapping[str, float] | None = None
) -> Result:
    """Solve a case that is given as a dictionary, from nearby states if there are any.

    `model_factors` only count in the distance between points. The caller must apply them.
    """
    states = getattr(_thread, "active", None) or _RecentStates("")
    coordinates = _Coordinates.of({"case": document, "factors": model_factors or {}})
    result = solve_from(build(document), states.start_at(coordinates))
    states.add(coordinates, result)
    return result
