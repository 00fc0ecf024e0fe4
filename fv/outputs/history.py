"""Records the history of a transient."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fv.assembly.builder import Assembly
from fv.core import notes
from fv.core.dotted_keys import flatten
from fv.core.errors import duration, located
from fv.outputs.checks import check_temperatures
from fv.outputs.fields import fields
from fv.outputs.monitor import TransientMonitor
from fv.results.fields import Fields
from fv.results.result import Result
from fv.transport.transient import TimeStepper

STEADY_DRIFT = 0.5 / 3600  # K/s
_LONG_TIME, _LEAST_CHANGE, _SETTLED_SHARE = 7200.0, 0.01, 0.02  # s, K, and a share of the change
# A summary gives the extremes of these results. Each has its worse sign, and the key of its time.
_EXTREMES = {
    "highest_wall_temperature_K": (1, "highest_wall_temperature_time_s"),
    "hoop_stress_Pa": (1, "hoop_stress_time_s"),
    "limit_margin": (-1, "limit_margin_time_s"),
    "least_volume_fraction": (-1, "least_volume_fraction_time_s"),
    "greatest_volume_fraction": (1, "greatest_volume_fraction_time_s"),
    "greatest_slip_m_s": (1, "greatest_slip_time_s"),
}
_VAPOUR_KEYS = ("vapour_heat_rate_W", "dry_length_m", "capillary_pressure_left_Pa", "lowest_limit")


@dataclass
class History:
    """The rows and frames of a transient."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    frames: list[tuple[float, Fields]] = field(default_factory=list)
    drifts: list[float] = field(default_factory=list)
    balance_error: float = math.nan
    moved: dict[str, float] = field(default_factory=dict)
    """The integral of each of the device's metered heat rates, in J."""

    def steady_time(self) -> float | None:
        """Return the time after which no cell changes by 0.5 K/h or more, or None.

        After two hours, the drift times the time must also be under 2 % of the whole change.
        """
        times = np.array([row["time_s"] for row in self.rows])
        middles, drifts = (times[1:] + times[:-1]) / 2, np.maximum(self.drifts, 1e-300)
        slow = (
            STEADY_DRIFT * middles / (_SETTLED_SHARE * max(drifts @ np.diff(times), _LEAST_CHANGE))
        )
        drifts = drifts * np.maximum(slow * (middles > _LONG_TIME), 1.0)
        drifting = np.flatnonzero(drifts >= STEADY_DRIFT)
        if not drifting.size:
            return 0.0
        if (last := drifting[-1]) == drifts.size - 1:
            return None
        share = math.log(drifts[last] / STEADY_DRIFT) / math.log(drifts[last] / drifts[last + 1])
        return float(middles[last] + share * (middles[last + 1] - middles[last]))

    def _extremes(self, outputs: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
        """Return the results with each extreme taken from the whole run, and its time added."""
        whole: dict[str, Any] = {}
        for key, value in outputs.items():
            column = prefix + key
            whole[key] = self._extremes(value, f"{column}.") if isinstance(value, dict) else value
            if key in _EXTREMES and column in self.rows[-1]:
                sign, time_key = _EXTREMES[key]
                known = [row for row in self.rows if not math.isnan(row[column])]
                row = max(known, key=lambda row: sign * row[column], default={})
                whole |= {key: row.get(column), time_key: row.get("time_s")}
                if key == "limit_margin" and row:
                    whole["lowest_limit"] = row["lowest_limit"]
        return whole

    def added_to(self, result: Result) -> Result:
        """Return the last instant's result, with the history and the whole run's extremes."""
        outputs = {
            "time_s": self.rows[-1]["time_s"],
            "time_steps": len(self.drifts),
            "steady_time_s": self.steady_time(),
            "energy_balance_error": self.balance_error,
            **self.moved,
        }
        numbers = [key for key, value in self.rows[-1].items() if not isinstance(value, str)]
        table = {key: np.array([row[key] for row in self.rows]) for key in numbers}
        return replace(
            result,
            summary=self._extremes(result.summary) | outputs,
            tables=result.tables | {"history": table},
            frames=self.frames,
        )


def _history_columns(outputs: Mapping[str, Any]) -> dict[str, Any]:
    """Select the temperatures, the state of a vapour, and the results that have an extreme."""
    endings = ("temperature_K", *_VAPOUR_KEYS, *_EXTREMES)
    return {key: value for key, value in flatten(outputs).items() if key.endswith(endings)}


def _inlet_columns(tube: Assembly) -> dict[str, float]:
    """Return the present inlet of each stream that follows a schedule."""
    prefixes = {tube.core: ""} | {own: f"jackets.{name}." for name, own in tube.jackets.items()}
    columns = {}
    for stream in tube.scheduled_inlets:
        columns[f"{prefixes[stream]}inlet_temperature_K"] = stream.inflow.temperature
        columns[f"{prefixes[stream]}mass_flow_kg_s"] = stream.inflow.mass_flow
    return columns


def record(
    tube: Assembly,
    steps: Iterable[TimeStepper],
    observe: Callable[[], Mapping[str, Any]],
    monitor: TransientMonitor,
) -> History:
    """Record a transient. At each step, `observe` checks the device and returns its results."""
    assert tube.case.time
    energy, frame_times, history = tube.energy, tube.case.time.frame_times, History()
    for stepper in steps:
        with monitor.at(stepper.time), located(f"at {duration(stepper.time)}"):
            check_temperatures(energy)
            row = {"time_s": stepper.time, **_history_columns(observe()), **_inlet_columns(tube)}
        with notes.collecting(muted=True):
            if history.rows:
                history.drifts.append(stepper.max_temperature_rate)
            flows = energy.boundary_heat_rates()
            row |= {"heat_in_W": flows[flows > 0].sum(), "heat_out_W": abs(flows[flows < 0].sum())}
            history.moved = dict(zip(tube.meters, stepper.metered.tolist(), strict=True))
            history.rows.append(
                row | {"stored_energy_J": energy.stored_energy().sum()} | history.moved
            )
            due = int(np.searchsorted(frame_times, stepper.time * (1 + 1e-8), "right"))
            if not history.frames or history.frames[-1][0] * (1 + 1e-8) < frame_times[due - 1]:
                history.frames.append((stepper.time, fields(energy)))
    heats = {law: law.scheduled_heat() for law in tube.laws.values()}
    history.balance_error = stepper.balance_error(
        {law: heat for law, heat in heats.items() if heat is not None}
    )
    return history
