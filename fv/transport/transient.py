"""Time steps of a device, with control of their error.

Each stage is a steady solve with a storage term. The stages work on stored energy, so what the
cells gain is exactly what the boundaries supply.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Protocol

import numpy as np

from fv.core import notes, progress
from fv.core.arrays import Array
from fv.core.errors import SolveError
from fv.numerics.runge_kutta import GAMMA, WEIGHTS, take_step
from fv.transport.energy import EnergyEquation, Storage
from fv.transport.schedule import Clock
from fv.transport.surfaces import BoundaryLaw

_LEAST_CHANGE = 0.5  # K: errors are measured against this until the temperature has moved more
_LEAST_STEPS, _MOST_STEPS, _MOST_FAILURES = 60, 200_000, 200
_OVERRUN = 2.0  # a step so many times what its pacer asks for is taken again


class StepLimiter(Protocol):
    """Something that moves from step to step, and so bounds the steps, even fixed ones."""

    def longest_step(self, time: float) -> float:
        """That follows it well, now that the device has been solved for this time."""

    def advance(self, time: float) -> None:
        """Note that the step to this time stands."""


class MovingFront(Protocol):
    """A length that has an equation in time, which each stage solves with the temperatures."""

    length: float

    @property
    def scale(self) -> float:
        """Against which its error is measured."""

    def expect(self, known: float, step: float) -> None:
        """In the coming stage, its rate is (length − known)/step."""

    def advance(self, time: float) -> None:
        """Note that the step to this time stands."""


class TimeStepper:
    """Advances a device in time. `settle` converges it at the clock's time."""

    def __init__(
        self,
        energy: EnergyEquation,
        clock: Clock,
        settle: Callable[[], None],
        step_limiter: StepLimiter | None = None,
        moving_fronts: Sequence[MovingFront] = (),
    ) -> None:
        self._energy, self._clock, self._settle, self._step_limiter = (
            energy,
            clock,
            settle,
            step_limiter,
        )
        self._moving_fronts = moving_fronts
        self._initial, self._rate = energy.pack(), np.zeros_like(energy.pack())
        self.time = clock.time = 0.0
        self._supplied, self._moved = np.zeros_like(energy.exchanges()), 0.0

    def _lengths(self) -> list[float]:
        return [front.length for front in self._moving_fronts]

    def _attempt(self, step: float) -> tuple[float, Array]:
        """Take a step. Gives its error as a share of the change so far, and each exchange in J."""
        energy, reached, exchanges, size = self._energy, self.time, [], self._rate.size

        def stage(time: float, known: Array) -> Array:
            nonlocal reached
            energy.unpack(energy.pack() + (time - reached) * self._rate)
            self._clock.time = reached = time
            energy.storage = Storage(known[:size], GAMMA * step)
            for front, length in zip(self._moving_fronts, known[size:].tolist(), strict=True):
                front.expect(length, GAMMA * step)
            self._settle()
            exchanges.append(energy.exchanges())
            return np.append(energy.stored(), self._lengths())

        start = np.append(energy.stored(), self._lengths())
        difference = take_step(start, self.time, step, stage)[1]
        error = energy.response(difference[:size] / (GAMMA * step))  # That damps its stiff part.
        change = max(float(np.abs(energy.pack() - self._initial).max()), _LEAST_CHANGE)
        errors = np.append(
            error / change, difference[size:] / [m.scale for m in self._moving_fronts]
        )
        return float(np.abs(errors).max()), step * np.dot(WEIGHTS, exchanges)

    def steps(
        self, stops: Sequence[float], tolerance: float, fixed: float | None
    ) -> Iterator[float]:
        """Step through each of the rising `stops`. Gives the time after each step."""
        energy, end, count, failures = self._energy, stops[-1], -len(stops), 0
        longest = fixed or end / _LEAST_STEPS
        wanted, paced = fixed or end * 1e-4, math.inf
        for stop in stops:
            least = max(1e-9 * (stop - self.time), 1e-11 * stop)
            while self.time < stop:
                wanted = max(min(wanted, longest, paced), least)
                step = (stop - self.time) / math.ceil((stop - self.time) / wanted - 1e-9)
                start, lengths, count = energy.pack(), self._lengths(), count + 1
                if count > _MOST_STEPS:
                    raise SolveError(
                        f"the transient needs more than {_MOST_STEPS} steps. Raise "
                        f"time.{'step' if fixed else 'tolerance'}, or lower time.end."
                    )
                try:
                    with progress.quietly(), notes.collecting(muted=True):
                        error, heats = self._attempt(step)
                    paced = (
                        self._step_limiter.longest_step(self.time + step)
                        if self._step_limiter
                        else math.inf
                    )
                    stands = (bool(fixed) or error <= tolerance) and step <= _OVERRUN * paced
                except SolveError:
                    if step <= least or (failures := failures + 1) > _MOST_FAILURES:
                        raise
                    error, stands = math.inf, False
                factor = min(max(0.85 * math.sqrt(tolerance / (error + 1e-300)), 0.2), 3.0)
                if fixed and error < math.inf:
                    wanted = fixed
                elif not 1 < factor < 1.2:  # An unchanged step keeps its factors.
                    wanted = step * factor
                if not stands and step > least:
                    energy.unpack(start)
                    self._rate[:] = 0.0
                    for front, length in zip(self._moving_fronts, lengths, strict=True):
                        front.length = length
                    continue
                self.time = stop if stop - self.time - step < 1e-9 * step else self.time + step
                self._supplied += heats
                self._moved += max(float(heats[heats > 0].sum()), -float(heats[heats < 0].sum()))
                self._rate = (energy.pack() - start) / step
                if self._step_limiter:
                    self._step_limiter.advance(self.time)
                for front in self._moving_fronts:
                    front.advance(self.time)
                progress.report(f"Time {self.time:.4g} s of {end:.4g} s")
                yield self.time

    @property
    def drift(self) -> float:
        """The fastest of the last step, in K/s."""
        return float(np.abs(self._rate).max())

    def balance_error(self, imposed: Mapping[BoundaryLaw, float]) -> float:
        """Energy stored less energy supplied, as a fraction of the heat moved.

        What the laws in `imposed` have supplied is known in J, and is not taken from the steps.
        """
        energy, stored = self._energy, self._energy.stored()
        laws = [surface.law for surface in energy.surfaces if surface.from_outside is not None]
        known = [index for index, law in enumerate(laws) if law in imposed]
        supplied = np.delete(self._supplied, known).sum() + sum(imposed.values())
        scale = max(self._moved, float(np.abs(stored).sum()), 1e-3 * energy.heat_capacity())
        return abs(float(stored.sum() - supplied)) / scale
