"""Makes the summary of a logger's file that `fv log` prints."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from fv.core import notes
from fv.io.loggers.log_file import LogOptions
from fv.io.loggers.record import read_log
from fv.io.loggers.screening import Channel
from fv.lab.windows import SteadyCriterion, steady_windows, why_unsteady

FORMAT = 1


def _channel_summary(channel: Channel) -> dict[str, Any]:
    good = channel.good
    return {
        "name": channel.name,
        "unit": channel.unit,
        "mean": float(good.mean()) if good.size else None,
        "least": float(good.min()) if good.size else None,
        "greatest": float(good.max()) if good.size else None,
        "bad_readings": channel.samples() - good.size,
        "left_out": channel.left_out,
        "fault": channel.fault,
    }


def overview(
    path: Path, options: LogOptions, criterion: SteadyCriterion, *, in_detail: bool = False
) -> dict[str, Any]:
    """Return a log's channels in their own units, its steady windows, and what was left out.

    Two copies of a log, such as a CSV file and a workbook, give the same summary unless `in_detail`
    is true.
    """
    with notes.collecting() as noted:
        record = read_log(path, options)
    channels = record.channels
    windows = steady_windows(record, channels, criterion)
    warnings = filter(None, (channel.warning() for channel in channels))
    return {
        "format": FORMAT,
        "layout": record.layout,
        **({"form": record.form} if in_detail else {}),
        "time_axis": record.time_axis,
        "rows_left_out": [asdict(omission) for omission in record.skipped_rows],
        "scans": record.time.size,
        "start": record.start,
        "duration_s": float(record.time[-1]),
        "interval_s": round(record.interval, 6),
        "channels": {channel.key: _channel_summary(channel) for channel in channels},
        "bad_sensors": [channel.key for channel in channels if channel.fault],
        "steady_windows": [window.describe(record) for window in windows],
        "unsteady": None if windows else why_unsteady(record, channels, criterion),
        "warnings": [*warnings, *noted.messages],
    }
