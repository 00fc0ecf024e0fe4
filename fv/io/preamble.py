"""Reads the start time and the scan interval from the lines above a log's header."""

import re
from collections.abc import Iterator, Sequence

from fv.io.numbers import to_number
from fv.io.timestamps import parse_timestamps, stamp_parts
from fv.io.unit_names import HERTZ, seconds_in

_INTERVAL = (
    r"(?:(?:sampl(?:e|ing)|scan|log(?:ging)?|record(?:ing)?|measur\w+|time)[ _]?)?"
    r"(?:interval+o?|int\.|period|step)|sampl(?:e|ing)[ _]time|sampling|delta[ _]?t|dt|abtastzeit"
)
_RATE = r"(?:(?:sampl(?:e|ing)|scan|log(?:ging)?|data)[ _]?)?rate|sampl(?:e|ing)[ _]frequency|fs"
_START = r"start(?:ed|ing)?(?:[ _](?:date|time|at|date ?[/&] ?time))?|acquisition date|date|time"
_SETTING = re.compile(
    rf"(?i)\W*(?:(?P<interval>{_INTERVAL})|(?P<rate>{_RATE})|(?P<start>{_START}))"
    r"(?: ?[\[(](?P<unit>[\w/:]+)[\])])?[\s:=,;]+(?P<value>\d.*|[a-z]{3,9} \d.*)"
)
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?)[\s,;]*([^\s\d,;]*)[\s,;]*")


def _setting(line: str) -> re.Match[str] | None:
    return _SETTING.fullmatch(line[:300].replace('"', "").rstrip(" \t,;"))


def _settings(line: str) -> Iterator[re.Match[str]]:
    """Yield the settings in a line. It may hold several, each in up to three cells."""
    cells = re.split(r"([;\t]|,(?!\d)|(?<!\d),)", line)
    for first in range(0, min(len(cells), 20), 2):
        for stop in dict.fromkeys([len(cells), first + 5, first + 3, first + 1]):
            setting = _setting("".join(cells[first:stop]))
            if setting and (_start(setting) if setting["start"] else _interval(setting)):
                yield setting
                break


def _interval(setting: re.Match[str]) -> float | None:
    """Return an interval in seconds, or None for a bare number, which could be in any unit."""
    value, usual = setting["value"], setting["unit"] or ""
    if re.fullmatch(r"\d+:\d\d:\d\d(?:[.,]\d+)?", value):
        return float(parse_timestamps([value], None, "").seconds[0])
    if _AMOUNT.sub("", value):
        return None
    total = 0.0
    for number, unit in _AMOUNT.findall(value):  # There may be several, as in 1 min 30 s.
        amount, unit = to_number(number, None), (unit or usual).lower()
        if unit in HERTZ and amount:
            return 1 / (amount * HERTZ[unit])
        total += amount * (seconds_in(unit) or (60.0 if unit == "m" else float("nan")))
    return total if total > 0 else None


def _start(setting: re.Match[str]) -> str | None:
    parts = re.split(r"[\t;]+|,(?=\d+:)|(?<=:\d\d),(?=0\.)", setting["value"])
    stamp = " ".join(part.strip() for part in parts[:2] if stamp_parts(part.strip()))
    return stamp if stamp_parts(stamp) else None


def is_setting(cells: Sequence[str]) -> bool:
    """Return whether a row is about the whole log, as "Interval, 10 s" and "Name:, rig" are."""
    if cells[0].endswith((":", "=")) and not all(cell.endswith(":") for cell in cells):
        return True
    setting = _setting(" ".join(cells))
    if setting and setting["start"]:
        return bool(_start(setting))
    return bool(setting) and len(cells) <= 3


def start_and_interval(lines: Sequence[str]) -> tuple[str | None, float | None]:
    """Return the start as it is written and the interval in seconds, or None for each."""
    settings = [setting for line in lines for setting in _settings(line[:300])]
    intervals = (_interval(setting) for setting in settings if not setting["start"])
    starts = [stamp for setting in settings if setting["start"] and (stamp := _start(setting))]
    if [stamp_parts(stamp) for stamp in starts[:2]] == [{"date"}, {"time"}]:
        starts = [" ".join(starts[:2])]
    interval = next((seconds for seconds in intervals if seconds and 1e-9 < seconds < 1e9), None)
    return next(iter(starts), None), interval
