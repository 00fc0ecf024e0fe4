"""Models the vapour front that moves along a heat pipe during a cold start."""

import math
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array, Values
from fv.phase_change.vapour import Vapour
from fv.transport.schedule import Clock


@dataclass(eq=False)
class StartUpFront:
    """The distance that the vapour has reached from the heated end. It limits the time step.

    The front begins at `start` and advances as the vapour warms. It reaches the other section, at
    `other`, when the vapour has the transition temperature. It then crosses that section at its
    mean speed so far. Distances count from the pipe's far end if heat runs `backward`.
    """

    vapour: Vapour
    clock: Clock
    start: float
    other: float
    length: float
    backward: bool
    initial_temperature: float
    transition_temperature: float
    steps: float
    """The number of time steps in which the front should cross the pipe."""
    startup_time: float | None = None
    _time: float = 0.0
    _departure: float = 0.0
    _progress: float = 0.0
    """The vapour's temperature rise, as a fraction of the rise to the transition temperature."""
    _progress_rate: float = 0.0
    """The rate of change of that fraction, in 1/s."""
    _reached: float = 0.0

    def _progress_at(self, time: float) -> float:
        return min(
            max(self._progress + self._progress_rate * (time - self._time), self._reached), 1.0
        )

    def position(self, time: float) -> float:
        """Return the front's position at a time within the coming step."""
        if self.startup_time is None:
            return self.start + self._progress_at(time) * (self.other - self.start)
        distance = max(self.other - self.start, self.length - self.other)
        speed = distance / (self.startup_time - self._departure)
        return min(self.other + speed * (time - self.startup_time), self.length)

    def shares(self, faces: Array, least: float = 0.0) -> Values:
        """Return the fraction of each row that the vapour reaches at the clock's time."""
        position = max(self.position(self.clock.time), least)
        if position >= self.length:
            return 1.0
        distances = self.length - faces if self.backward else faces
        reached = np.minimum(distances, position)
        return (reached[1:] - reached[:-1]) / (distances[1:] - distances[:-1])

    def _current_progress(self, time: float) -> tuple[float, float]:
        """Return the vapour's progress to the transition temperature, and its rate in this step."""
        rise = self.vapour.temperature - self.initial_temperature
        progress = rise / (self.transition_temperature - self.initial_temperature)
        return progress, (progress - self._progress) / (time - self._time)

    def longest_step(self, time: float) -> float:
        """Return the longest step that resolves the front, given the solution at this time."""
        if self.startup_time is None:
            rate = self._current_progress(time)[1]
            return 1 / (self.steps * rate) if rate > 0 else math.inf
        if self.position(self._time) >= self.length:
            return math.inf
        return (self.startup_time - self._departure) / self.steps

    def accept_step(self, time: float) -> None:
        """Record that the step to this time has been accepted."""
        if self.startup_time is None:
            self._reached = self._progress_at(time)
            self._progress, self._progress_rate = self._current_progress(time)
            if max(self._reached, self._progress) < 1e-9:
                self._departure = time
            if self._progress >= 1:
                self.startup_time = time - (self._progress - 1) / self._progress_rate
        self._time = time
