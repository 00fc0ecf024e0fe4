"""The times of a log's scans, from zero and never falling."""

from typing import Any

import numpy as np

from fv.core import notes
from fv.core.arrays import Array
from fv.core.warning_codes import WarningCode
from fv.io.loggers.log_file import LogFile, Reading, Timing


def _rising(seconds: Array, lines: Any) -> Array:
    """From zero. Where the clock is set back, the scans are taken to go on at their usual pace."""
    steps = np.diff(seconds, prepend=seconds[0])
    if not (steps < 0).any():
        return np.round(seconds - seconds[0], 9 if seconds[-1] < 1e5 else 6)
    usual, between = max(float(np.median(steps[1:])), 0.0), seconds[2:] - seconds[:-2]
    # One wrong stamp among sound ones would add its whole error to the log's length.
    astray = 1 + np.flatnonzero(
        (between >= 0) & (between <= 3 * usual) & ((steps[1:-1] < 0) | (steps[2:] < 0))
    )
    if astray.size:
        notes.warn(
            WarningCode.TIME_OUT_OF_ORDER,
            f"The time in row {lines[astray[0]]} is out of order. The scan keeps its place.",
        )
        steps[astray] = steps[astray + 1] = between[astray - 1] / 2
    if (back := steps < 0).any():
        notes.warn(
            WarningCode.CLOCK_GOES_BACK,
            f"The clock goes back at row {lines[back.argmax()]}. The scans are kept in the "
            "order of the file, one usual interval apart there.",
        )
        steps[back] = usual
    return np.cumsum(steps).round(6)


def _doubt_the_ends(seconds: Array, lines: Any) -> None:
    """A clock that is not yet set, or a damaged stamp, has no neighbour there to show it wrong."""
    for end, step in ((0, seconds[1:2]), (-1, np.diff(seconds[-2:]))) if seconds.size > 3 else ():
        if step[0] > 5 * (seconds[-1] - step[0]) > 0:
            notes.warn(
                WarningCode.ISOLATED_TIME,
                f"Row {lines[end]} lies {step[0]:.6g} s from all the others. Check its time.",
            )


def _unevenness(steps: Array) -> str:
    """For the description of a time axis."""
    if not steps.size or not (usual := np.median(steps)):
        return ", coarser than the scans" * bool(steps.size)
    return f", with a pause of {steps.max():.6g} s" if steps.max() > 10 * usual else ""


def _is_too_coarse(seconds: Array, interval: float | None) -> bool:
    """A spreadsheet drops the seconds of stamps, which the header's interval gives back."""
    if not interval or not (np.diff(seconds) <= 0).any():
        return False
    return bool(np.ptp(seconds - interval * np.arange(seconds.size)) <= 60)


def time_axis(file: LogFile, timing: Timing | None, rows: Any, reading: Reading) -> Timing:
    """The times of the kept rows: as given, from the file's own, or from its header's interval."""
    counts = np.arange(rows.size, dtype=float)
    if reading.interval:
        return Timing(counts * reading.interval, f"every {reading.interval:g} s, as given")
    stated = file.interval and Timing(
        counts * file.interval, f"every {file.interval:g} s, from the header", start=file.start
    )
    advances = timing is not None and (rows.size == 1 or np.ptp(timing.seconds[rows]) > 0)
    if timing and advances and not _is_too_coarse(timing.seconds[rows], file.interval):
        seconds = _rising(timing.seconds[rows], file.columns[0].cells.index[rows])
        _doubt_the_ends(seconds, file.columns[0].cells.index[rows])
        source = timing.source + _unevenness(np.diff(seconds))
        return Timing(seconds, source, start=timing.start or file.start)
    if stated:
        return stated
    cause = "The time does not advance" if timing else 'No column is named "Time"'
    notes.warn(
        WarningCode.INTERVAL_ASSUMED,
        f"{cause}, so the scans are taken to be 1 s apart. {'Mend it' if timing else 'Name one so'}"
        f", or set {reading.settings['interval']}.",
    )
    return Timing(counts, "none in the file: every 1 s is assumed", start=file.start)
