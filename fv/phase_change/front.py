"""The front of a heat pipe's cold start."""

import math
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array, Values
from fv.phase_change.vapour import Vapour
from fv.transport.schedule import Clock


@dataclass(eq=False)
class StartUpFront:
    """How far the vapour reaches from the heated end. It paces the time steps.

    The front leaves that end at `start` and advances as the vapour warms, to meet the `other` end
    at the transition temperature. It then crosses that at its mean speed so far. Distances count
    from the pipe's far end if it runs `backward`.
    """

    vapour: Vapour
    clock: Clock
    start: float
    other: float
    length: float
    backward: bool
    initial_temperature: float
    transition_temperature: float
    steps: float  # in which it crosses the pipe
    startup_time: float | None = None
    _time: float = 0.0
    _departure: float = 0.0
    _share: float = 0.0  # of the way to the transition temperature
    _warming: float = 0.0  # that share, each second
    _reached: float = 0.0

    def _share_at(self, time: float) -> float:
        return min(max(self._share + self._warming * (time - self._time), self._reached), 1.0)

    def position(self, time: float) -> float:
        """At a time in the coming step."""
        if self.startup_time is None:
            return self.start + self._share_at(time) * (self.other - self.start)
        distance = max(self.other - self.start, self.length - self.other)
        speed = distance / (self.startup_time - self._departure)
        return min(self.other + speed * (time - self.startup_time), self.length)

    def shares(self, faces: Array, least: float = 0.0) -> Values:
        """How much of the row between each two faces the vapour reaches at the clock's time."""
        position = max(self.position(self.clock.time), least)
        if position >= self.length:
            return 1.0
        distances = self.length - faces if self.backward else faces
        return np.diff(np.minimum(distances, position)) / np.diff(distances)

    def _now(self, time: float) -> tuple[float, float]:
        """The share that the vapour has now, and its rate over the step."""
        rise = self.vapour.temperature - self.initial_temperature
        share = rise / (self.transition_temperature - self.initial_temperature)
        return share, (share - self._share) / (time - self._time)

    def longest_step(self, time: float) -> float:
        """That follows the front well, now that the vapour has been solved for this time."""
        if self.startup_time is None:
            warming = self._now(time)[1]
            return 1 / (self.steps * warming) if warming > 0 else math.inf
        if self.position(self._time) >= self.length:
            return math.inf
        return (self.startup_time - self._departure) / self.steps

    def advance(self, time: float) -> None:
        """Note that the step to this time stands."""
        if self.startup_time is None:
            self._reached = self._share_at(time)
            self._share, self._warming = self._now(time)
            if max(self._reached, self._share) < 1e-9:
                self._departure = time
            if self._share >= 1:
                self.startup_time = time - (self._share - 1) / self._warming
        self._time = time
