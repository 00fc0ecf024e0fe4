"""Checks the FDA's benchmark nozzle against the mean of three laboratories' measurements.

The data are in the public domain: Hariharan et al. (2011) and Stewart et al. (2012),
doi:10.17917/C78G69. Positions are in mm from the step.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fv.core.arrays import Array
from fv.devices.running import solve
from fv.results.result import Result
from fv.validation.check import Check, Group, shipped
from fv.validation.evidence import LENGTH, Series
from fv.validation.shaped import SHAPED_MODEL

_STEP = 0.12  # This is its position in the shipped case, in m.
_JET = 0, 8, 16, 24, 32, 40, 48, 60, 80
_UPSTREAM = -88, -64, -48, -42, -20, -8
# These give the velocity on the axis in m/s, by the Reynolds number of the throat.
_LAMINAR = (
    *(0.0871, 0.0878, 0.1995, 0.3786, 0.6805, 0.7333),
    *(0.7280, 0.7257, 0.7032, 0.6671, 0.6378, 0.6246, 0.6146, 0.5367, 0.4592),
)
_TURBULENT = {
    3500: (3.942, 3.973, 3.943, 3.928, 3.511, 2.292, 1.473, 0.599, 0.378),
    6500: (7.076, 7.133, 7.077, 6.348, 4.088, 2.519, 1.502, 0.829, 0.686),
}
_FLOWS = {3500: 36.4437e-6, 6500: 67.6811e-6}
_TAPS = -90.3, 32
_DROPS = {3500: (8256, 638), 6500: (22924, 3398)}  # These are the mean and the scatter, in Pa.

_FLOW_ERROR = "The measured profiles integrate to between 0.86 and 1.02 of the stated flow."
_SERIES = (
    Series("turbulent jet's velocity on the axis", "measurement", _FLOW_ERROR),
    Series("turbulent jet's length", "measurement", LENGTH.reason),
    Series("turbulent pressure drop", "measurement", "The scatter between the laboratories."),
)


def _along(result: Result, column: str, places: Sequence[float]) -> Array:
    axial = result.tables["axial"]
    return np.interp(_STEP + np.array(places) / 1000, axial["z_m"], axial[column])


def _velocities(
    result: Result, label: str, places: Sequence[int], measured: Sequence[float]
) -> Iterator[Check]:
    scale, solved = 100 / max(measured), _along(result, "centre_velocity_m_s", places)
    for place, found, predicted in zip(places, measured, solved, strict=True):
        name = f"{label}: velocity at {place} mm"
        yield Check(name, scale * found, scale * predicted, 10, "difference", "% of peak")


def _half_length(places: Sequence[float], velocities: Sequence[float]) -> float:
    """Return where the velocity has first fallen to half of its value at the first place."""
    lowest = np.minimum.accumulate(velocities)
    return float(np.interp(-velocities[0] / 2, -lowest, places, right=np.nan))


def _laminar() -> Iterator[Check]:
    yield from _velocities(solve(shipped("fda-nozzle")), "Re 500", _UPSTREAM + _JET, _LAMINAR)


def _turbulent(model: str | None) -> Iterator[Check]:
    velocity, length, pressure = (
        replace(series, title=f"FDA nozzle with {model}: {series.title}")
        if model
        else replace(
            series,
            title=f"FDA nozzle: {series.title}",
            evidence="calibration",
            decided=SHAPED_MODEL,
        )
        for series in _SERIES
    )
    for reynolds, measured in _TURBULENT.items():
        changes = {"inlet.volume_flow": _FLOWS[reynolds], "turbulence.model": model}
        result = solve(shipped("fda-nozzle", changes))
        label = f"Re {reynolds}" + f", {model}" * bool(model)
        for check in _velocities(result, label, _JET, measured):
            yield replace(check, series=velocity)
        solved = _along(result, "centre_velocity_m_s", range(240)).tolist()
        lengths = _half_length(_JET, measured), _half_length(range(240), solved)
        yield Check(
            f"{label}: length to half the velocity", *lengths, LENGTH.band, "fraction", "mm", length
        )
        (first, last), (drop, scatter) = _along(result, "wall_pressure_Pa", _TAPS), _DROPS[reynolds]
        name = f"{label}: pressure drop"
        yield Check(name, drop, first - last, scatter / drop, "fraction", "Pa", pressure)


def _turbulent_models() -> Iterator[Check]:
    yield from _turbulent(None)
    yield from _turbulent("k-omega-sst")


_SOURCE = "Hariharan et al. (2011) and Stewart et al. (2012)"
GROUPS = (
    Group(
        "nozzle-laminar",
        "The FDA nozzle at Re 500",
        _SOURCE,
        _laminar,
        Series("FDA nozzle: laminar velocity on the axis", "measurement", _FLOW_ERROR),
    ),
    Group(
        "nozzle",
        "The FDA nozzle at Re 3500 and 6500",
        _SOURCE,
        _turbulent_models,
        _SERIES[0],
        long=True,
    ),
)
