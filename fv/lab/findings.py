"""What the reduction of one window gives, whatever the rig."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from fv.case.base import Case
from fv.case.loading import change
from fv.case.log import Log, WallSensor
from fv.case.parts import OuterCondition
from fv.core import notes
from fv.core.arrays import Array, Values
from fv.core.errors import InputError, SolveError
from fv.core.warning_codes import WarningCode
from fv.devices.running import solve
from fv.lab.uncertainty import Figure
from fv.lab.windows import Window
from fv.results.result import Result

Place = int | None
"""The index of a wall sensor in the case, or None for the rig as a whole."""

SIMULATION = "simulation"
_LARGE_IMBALANCE = 0.1
_WILD_FACTOR = 3.0


@dataclass
class Findings:
    """Measured figures, and by model the predictions of them, each by place and key."""

    figures: dict[tuple[Place, str], Figure]
    predictions: dict[tuple[Place, str], dict[str, float]] = field(default_factory=dict)
    profile: dict[str, Array] = field(default_factory=dict)  # the simulation along the tube

    def value(self, key: str, place: Place = None) -> float:
        """Of a measured figure."""
        return self.figures[place, key].value

    def places(self, key: str) -> list[int]:
        """The sensors that have this figure."""
        return [place for place, name in self.figures if name == key and place is not None]

    def predict(self, model: str, key: str, value: Any, place: Place = None) -> None:
        """Set a model's value beside a figure, if that was measured."""
        if (place, key) in self.figures and value is not None:
            self.predictions.setdefault((place, key), {})[model] = float(value)


class Rig(Protocol):
    """The reduction for one kind of case."""

    def heat(self, window: Window) -> float:
        """The nominal heat rate, by which idle windows are told."""

    def prepare(self, windows: Sequence[Window]) -> dict[str, Any]:
        """Do what all the windows share, and give what there is to report of it."""

    def reduce(self, window: Window, simulate: bool) -> Findings:
        """The figures of a window, beside the models."""


def by_place(
    overall: Mapping[str, Values], local: Mapping[int, Mapping[str, Values]]
) -> dict[tuple[Place, str], Values]:
    """The figures of the whole rig and of each sensor, in one table."""
    tables: list[tuple[Place, Mapping[str, Values]]] = [(None, overall), *local.items()]
    return {(place, key): value for place, table in tables for key, value in table.items()}


def steady_power(outer: OuterCondition, area: float) -> float:
    """The constant heat that a case imposes on a surface of this area, or else zero."""
    given = outer.power or outer.heat_flux
    return given * (1.0 if outer.power else area) if isinstance(given, float) else 0.0


def refuse_keys(log: Log, kind: str, *keys: str) -> None:
    """Insist on none of these keys of the log, which belong to another kind of case."""
    for key in log.given(*keys):
        raise InputError(f"log.{key}: has no use in a {kind} case. Remove it.")


def require_on_tube(log: Log, length: float) -> None:
    """Insist that every sensor, heater and tap lies on the tube."""
    places = {f"wall.{n}.position": sensor.position for n, sensor in enumerate(log.wall)}
    places |= {f"heater.{n}.to": heater.end or 0.0 for n, heater in enumerate(log.heater)}
    for key, position in (places | {"taps": log.taps[1] if log.taps else 0.0}).items():
        if position > length * (1 + 1e-9):
            raise InputError(
                f"log.{key}: {position:g} m lies outside the tube. Give a position from 0 to "
                f"{length:g} m."
            )


def leave_out(sensor: WallSensor, window: Window, reason: str) -> None:
    """Report a wall sensor that a window does without."""
    notes.warn(
        WarningCode.CHANNEL_LEFT_OUT,
        f"Channel {sensor.channel} is left out of window {window.name}: {reason}.",
    )


def far_from_the_rest(resistances: Mapping[int, float], low: float) -> list[int]:
    """Sensors whose resistance to the fluid is many times the median, or under `low` times it."""
    if len(resistances) < 3 or (usual := float(np.median(list(resistances.values())))) <= 0:
        return []
    return [place for place, own in resistances.items() if not low < own / usual < _WILD_FACTOR]


def shares_of_length(positions: Sequence[float], start: float, end: float) -> Array:
    """The part of a stretch that is nearest to each position. Those at one place share theirs."""
    places, index, counts = np.unique(positions, return_inverse=True, return_counts=True)
    edges = np.clip(np.concatenate([[start], (places[1:] + places[:-1]) / 2, [end]]), start, end)
    return (np.diff(edges) / counts)[index] / (end - start)


def check_balance(findings: Findings, window: Window) -> None:
    """Warn if the heat that enters and the heat that leaves are far apart."""
    deviation = findings.figures.get((None, "balance_deviation"))
    if deviation and not abs(deviation.value) <= _LARGE_IMBALANCE:
        notes.warn(
            WarningCode.ENERGY_IMBALANCE,
            f"The energy balance of window {window.name} is off by {deviation.value:+.0%}. Check "
            "the flow, the heaters and the insulation.",
        )


def simulated(case: Case, changes: Mapping[str, Any], window: Window) -> Result | None:
    """The case as it was run in a window, or None with a warning if that cannot be solved."""
    try:
        result = solve(change(case, {"log": None, "time": None, **changes}))
    except (InputError, SolveError) as error:
        reason = str(error).removeprefix(f"{case.source}: ")
        notes.warn(
            WarningCode.SIMULATION_FAILED, f"Window {window.name} could not be simulated: {reason}"
        )
        return None
    # The windows of a log give the same kinds of warning, so each is reported for the first alone.
    # One window may have several warnings of one kind, such as one for each stream.
    seen = Counter[str]()
    for code, warning in zip(
        result.summary["warning_codes"], result.summary["warnings"], strict=True
    ):
        seen[code] += 1
        notes.warn(
            WarningCode.SIMULATION_WARNING,
            f"Simulating window {window.name}: {warning}",
            subject=f"{code} {seen[code]}",
        )
    for model, source in result.summary["sources"].items():
        notes.cite(model, source)
    return result
