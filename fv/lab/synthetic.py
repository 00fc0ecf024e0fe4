"""Makes the log that a rig's logger would record if a simulation were the truth.

`python -m fv.lab.synthetic DIR` writes the log of the shipped case `logger-run` into DIR.
"""

import datetime
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from fv.assembly import media
from fv.case.loading import change
from fv.case.log import Signal
from fv.core.arrays import Array
from fv.core.constants import ZERO_CELSIUS
from fv.devices.pipe.schema import PipeCase
from fv.devices.running import solve
from fv.io.loggers.screening import OVERLOAD
from fv.lab.tube_state import heated_zones
from fv.lab.uncertainty import COVERAGE
from fv.results.result import Result
from fv.validation.check import shipped

INTERVAL = 5.0
RUNS = ((0.11733, 2251.88), (0.09993, 2217.82), (0.06055, 2174.8))
"""The mass flow and the power of each run of the shipped log."""

_FIRST_HEATER = 3
_NOISE = {"C": 0.02, "VAC": 0.05, "ADC": 1e-5}
_SETTLING = 20.0


def simulate(case: PipeCase, flow: float, power: float) -> Result:
    """Solve the rig with its last heaters at one heat flux, and a probe at each wall sensor."""
    assert case.log
    changes = {
        "inlet.mass_flow": flow,
        "zone": [{"from": case.log.heater[_FIRST_HEATER].start, "power": power}],
        "probes": {sensor.channel: sensor.position for sensor in case.log.wall},
    }
    return solve(change(case, changes))


def _loop_current(meter: Signal | None, value: float) -> float:
    assert meter and meter.range
    return 0.004 + 0.016 * (value - meter.range[0]) / (meter.range[1] - meter.range[0])


def readings(
    result: Result, contacts: Mapping[str, float], errors: Mapping[str, float]
) -> dict[str, float]:
    """Return each channel's steady reading. `errors` are multiples of the uncertainties."""
    case, summary = result.case, result.summary
    assert isinstance(case, PipeCase) and case.log
    log = case.log
    assert log.inlet and log.outlet and log.volume_flow and log.pressure_drop
    kelvin = {
        name: probe["outer_wall_temperature_K"]
        + probe["wall_heat_flux_W_m2"] * contacts.get(name, 0)
        for name, probe in summary["probes"].items()
    }
    kelvin[log.inlet.channel] = case.inlet.at(0.0).temperature
    kelvin[log.outlet.channel] = summary["outlet_temperature_K"]
    found = {
        f"{name} (C)": value - ZERO_CELSIUS + log.uncertainty.thermometer * errors.get(name, 0)
        for name, value in sorted(kelvin.items())
    }
    start, end, power = heated_zones(case)[0]
    power *= 1 + log.uncertainty.heater * errors.get("heater", 0)
    for number, heater in enumerate(log.heater):
        share = (
            ((heater.end or 0) - (heater.start or 0)) / (end - start) * (number >= _FIRST_HEATER)
        )
        found[f"{heater.channel} (VAC)"] = (power * share * (heater.resistance or 0)) ** 0.5
    water = media.medium(case.fluid, case.inlet.at(0.0).temperature).at(
        case.inlet.at(0.0).temperature
    )
    for meter, value in (
        (log.volume_flow, summary["mass_flow_kg_s"] / float(water.density)),
        (log.pressure_drop, summary["pressure_drop_Pa"]),
    ):
        error = (meter.uncertainty or log.uncertainty.signal) * errors.get(meter.channel, 0)
        found[f"{meter.channel} (ADC)"] = _loop_current(meter, value * (1 + error))
    return found


def instrument_errors(case: PipeCase, random: np.random.Generator) -> dict[str, float]:
    """Return one random draw of the offset or the gain error of each instrument."""
    assert case.log
    names = ["heater", *(sensor.channel for sensor in case.log.sensors().values())]
    return {name: random.standard_normal() / COVERAGE for name in names}


def scans(
    levels: Sequence[Mapping[str, float]], count: int, random: np.random.Generator
) -> dict[str, Array]:
    """Return `count` noisy scans at each level, settling from cold or from the last level."""
    fading, columns = np.exp(-INTERVAL * np.arange(count) / _SETTLING), {}
    cold = min(value for heading, value in levels[0].items() if heading.endswith("(C)"))
    for heading in levels[0]:
        unit, held = heading.partition("(")[2][:-1], [level[heading] for level in levels]
        before = [cold, *held[:-1]] if unit == "C" else held
        clean = np.concatenate([b + (a - b) * fading for a, b in zip(before, held, strict=True)])
        columns[heading] = clean + random.normal(0, _NOISE[unit], clean.size)
    return columns


def benchlink_text(columns: Mapping[str, Array]) -> str:
    """Return the scans as BenchLink exports them, with an alarm column after each channel."""
    start = datetime.datetime(2024, 4, 19, 14, 0)
    head = [
        "Name:,SYNTHETIC log made by fv.lab.synthetic",
        "Owner:,",
        "Comments:,Simulated readings with noise and sensor offsets. Not a measurement.",
        f"Total Channels:,{len(columns)}",
        "Scan,Time," + ",".join(f"{name},Alarm {name.split()[0]}" for name in columns),
    ]
    cells = ",".join("%.5G,0" for _ in columns)
    rows = [
        f"{scan + 1},{start + datetime.timedelta(seconds=INTERVAL * scan):%m/%d/%Y %H:%M:%S}:000,"
        + cells % tuple(values)
        for scan, values in enumerate(np.column_stack(list(columns.values())).tolist())
    ]
    return "\n".join([*head, *rows, ""])


def shipped_log() -> str:
    """Return a log of three runs of seven minutes, with one broken sensor and one spike."""
    case, random = shipped("logger-run"), np.random.default_rng(2013)
    assert isinstance(case, PipeCase) and case.log
    contacts = {sensor.channel: random.uniform(5e-5, 2e-4) for sensor in case.log.wall}
    errors = instrument_errors(case, random)
    columns = scans([readings(simulate(case, *run), contacts, errors) for run in RUNS], 84, random)
    columns["114 (C)"][:] = -1.1 * OVERLOAD
    columns["105 (C)"][150] = 1356.84
    return benchlink_text(columns)


if __name__ == "__main__":
    (Path(sys.argv[1]) / "log.csv").write_text(shipped_log(), encoding="utf-8")
