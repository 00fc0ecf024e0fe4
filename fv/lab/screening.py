"""The numbers that loggers write in place of a reading that failed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fv.core.arrays import Array
from fv.core.constants import ZERO_CELSIUS
from fv.io.loggers.headings import THERMOMETER
from fv.io.unit_names import SCALES

OVERLOAD = 9e37
_NINES = [
    sign * float(f"{'9' * digits}.{'9' * decimals}")
    for sign in (1, -1)
    for digits in range(3, 11)
    for decimals in range(4)
    if sign < 0 or digits + decimals > 3
]
_MARKS = np.array(
    [
        *_NINES,
        *(6999, -6999, 7999, -7999),  # Campbell
        *(-888.88, -888.9),  # HOBO
        *(-127, -196.6),  # a DS18B20 that does not answer, in °C and in °F
        *(-242.02, 988.79, 1023.75, 2047.75),  # the ends of the MAX31865, MAX6675 and MAX31855
        *(end / scale for end in (32767, -32767, -32768) for scale in (1, 10, 100)),
        *(65535, 2**31 - 1, -(2**31), 2**32 - 1),
    ]
)

_HOTTEST = 2500.0
_SPIKE_K, _SPIKE_SHARE, _SPIKE_NOISE = 10.0, 0.25, 12.0
_REACH = 5  # scans on either side, whose median a reading is held against
_ERRATIC_K, _LEAP_K, _STRAY_K, _ALONE_K = 3.0, 100.0, 20.0, 1000.0
_SAMPLE = 2000
_OPEN = 2000.0
_UNNAMED = ("", "col", "Untitled")


def is_mark(value: float) -> bool:
    """Whether some logger writes this for an overload or an open circuit."""
    return bool(np.abs(_MARKS - value).min() < 1e-6)


def overloads(values: Array) -> Any:
    """Which readings are marks. One that lies close to the other readings is a reading too."""
    found = np.abs(values) >= OVERLOAD
    rest = values[np.abs(values) < OVERLOAD]
    for extreme in (np.max, np.min):
        while rest.size and is_mark(mark := extreme(rest)):
            others = rest[rest != mark]
            if others.size and abs(mark - extreme(others)) < 0.1 * abs(mark):
                break
            found, rest = found | (values == mark), others
    return found


@dataclass
class Channel:
    """A logger's channel. A reading that is left out is NaN, and is counted by its cause."""

    key: str
    name: str
    unit: str
    values: Array
    left_out: dict[str, int] = field(default_factory=dict)
    fault: str | None = None  # why none of its readings is used
    aliases: tuple[str, ...] = ()
    sampled: Any = None  # of a channel that is slower than the log: a mask of its scans

    def samples(self, first: int = 0, stop: int | None = None) -> int:
        """How many readings it should have in these scans."""
        return (
            self.values[first:stop].size
            if self.sampled is None
            else int(self.sampled[first:stop].sum())
        )

    def in_rows(self, rows: Any) -> "Channel":
        """With the scans at these indices alone."""
        sampled = None if self.sampled is None else self.sampled[rows]
        return replace(self, values=self.values[rows], sampled=sampled)

    @property
    def good(self) -> Array:
        """The readings that remain."""
        whole = not self.left_out and self.sampled is None
        return self.values if whole else self.values[~np.isnan(self.values)]

    @property
    def kelvin(self) -> float | None:
        """The size of the unit in K, if this is a temperature."""
        return SCALES[self.unit][0] if self.unit in SCALES else None

    def leave_out(self, which: Any, cause: str) -> None:
        """Drop the readings at these indices, or under this mask."""
        if count := int(np.count_nonzero(~np.isnan(self.values[which]))):
            self.values = self.values.copy()
            self.values[which] = np.nan
            self.left_out[cause] = self.left_out.get(cause, 0) + count

    def condemn(self, fault: str) -> None:
        """Drop all the readings."""
        self.leave_out(slice(None), "wild")
        self.fault = fault

    def complaint(self) -> str | None:
        """A sentence on what was left out, if anything was."""
        if self.fault:
            return f"Channel {self.key} is left out: {self.fault}."
        causes = ", ".join(f"{count} {cause}" for cause, count in self.left_out.items())
        return f"Channel {self.key}: readings left out: {causes}." if causes else None


def _thinned(values: Array) -> Array:
    return values[:: max(values.size // _SAMPLE, 1)]


def noise(values: Array) -> float:
    """The standard deviation of a signal about its trend, which steps and ramps do not raise."""
    if values.size < 3:
        return 0.0
    bends = _thinned(values[2:]) - 2 * _thinned(values[1:-1]) + _thinned(values[:-2])
    return 1.4826 * float(np.median(np.abs(bends))) / 6**0.5


def _drop_spikes(channel: Channel) -> float:
    """Give the largest jump between readings. A step stays, as the running median follows it."""
    good = channel.good
    if good.size < 5:
        return 0.0
    jumps = np.diff(good)
    np.abs(jumps, out=jumps)
    largest, kelvin = float(jumps.max()), channel.kelvin
    limit = _SPIKE_K / kelvin if kelvin else _SPIKE_SHARE * np.quantile(abs(_thinned(good)), 0.9)
    if largest > limit:
        one_count = float(limit > 0 and not (_thinned(good) % 1).any())
        limit = max(limit, _SPIKE_NOISE * np.quantile(_thinned(jumps), 0.3), one_count)
    if limit and largest > limit:
        reach = min(_REACH, good.size // 2)
        span, last = np.arange(-reach, reach + 1), good.size - 1
        suspects = np.unique(np.clip(np.flatnonzero(jumps > limit)[:, None] + span, 0, last))
        around = last - np.abs(last - np.abs(suspects[:, None] + span))  # mirrored at the ends
        wild = suspects[np.abs(good[suspects] - np.median(good[around], axis=1)) > limit]
        channel.leave_out(np.flatnonzero(~np.isnan(channel.values))[wild], "wild")
    return largest


def _drop_impossible(channel: Channel) -> None:
    """Gaps, overloads, and temperatures that no sensor could have."""
    values, low, high = channel.values, -OVERLOAD, OVERLOAD
    if channel.kelvin:
        scale, offset = SCALES[channel.unit]
        # A channel in K may be a difference, and so be negative.
        low, high = -offset / scale if offset else -_HOTTEST, (_HOTTEST - offset) / scale
    least, most = values.min(), values.max()
    if low < least and most < high and not (is_mark(least) or is_mark(most)):
        return
    if missing := channel.samples() - int((~np.isnan(values)).sum()):
        channel.left_out["missing"] = missing
    channel.leave_out(overloads(values), "overload")
    values = channel.values
    channel.leave_out((values < low) | (values > high), "wild")


def _traits(channel: Channel) -> tuple[float, float, float]:
    """A thermometer's median and noise in K, and the share of its readings that are good."""
    good, (scale, offset) = channel.good, SCALES[channel.unit]
    level = float(np.median(_thinned(good))) * scale + offset
    return level, noise(good) * scale, good.size / channel.samples()


def _judge_thermometer(channel: Channel, own: Array, others: Array, leap: float) -> None:
    """By its `_traits`, against those of the other sensors that are mostly good."""
    level, jitter, share = own
    usual = float(np.median(others[:, 1])) if others.size else 0.0
    if channel.values.size >= 5 and jitter > max(_ERRATIC_K, 10 * usual):
        channel.condemn(f"it jumps by about {jitter:.3g} K from scan to scan")
    if len(others) < 2 or channel.fault:
        return
    peers, (scale, offset) = others[:, 0], SCALES[channel.unit]
    beyond = max(level - peers.max(), peers.min() - level)
    if beyond > _ALONE_K or (share < 0.5 and beyond > _STRAY_K):
        channel.condemn(f"it reads {beyond:.0f} K beyond all the other temperatures")
    elif leap * scale > _LEAP_K and beyond < _LEAP_K:
        # A loose contact can hold a false level for longer than a spike lasts.
        off = np.abs(channel.values * scale + offset - level)
        channel.leave_out(off > 3 * _LEAP_K, "wild")


def _judge_without_units(channels: Sequence[Channel]) -> None:
    """An open thermocouple, in a log that gives no units, reads what no thermometer can.

    A pressure may be as large. So a high one is known by its name, or by channels that differ from
    it in their numbers alone.
    """
    bare = [channel for channel in channels if not channel.unit and channel.good.size]
    levels = [float(np.median(_thinned(channel.good))) for channel in bare]
    stems = [re.sub(r"[\d _]", "", channel.key) for channel in bare]
    usual: dict[str, list[float]] = {}
    for stem, level in zip(stems, levels, strict=True):
        if -ZERO_CELSIUS < level < _ALONE_K:
            usual.setdefault(stem, []).append(level)
    for channel, stem, level in zip(bare, stems, levels, strict=True):
        named, family = THERMOMETER.search(channel.key), usual.get(stem, [])
        alone = stem not in _UNNAMED and len(family) > 1 and level > 10 * max(family)
        if (level < -_ALONE_K and (named or usual)) or (level > _OPEN and (named or alone)):
            channel.condemn(f"it has no unit, and reads {level:.6g} like an open thermocouple")


def screen(channels: Sequence[Channel]) -> None:
    """Leave out overloads, gaps and spikes, and every reading of a sensor that has gone wild."""
    thermometers = []
    for channel in channels:
        _drop_impossible(channel)
        leap = _drop_spikes(channel)
        if channel.kelvin and channel.good.size:
            thermometers.append((channel, leap))
    traits = np.array([_traits(channel) for channel, _ in thermometers])
    for index, (channel, leap) in enumerate(thermometers):
        others = traits[(traits[:, 2] >= 0.5) & (np.arange(len(traits)) != index)]
        _judge_thermometer(channel, traits[index], others, leap)
    _judge_without_units(channels)
    for channel in channels:
        if not channel.fault and not channel.good.size:
            channel.fault = f"all its readings are bad ({' or '.join(channel.left_out)})"
