"""Follows the range of temperature that a transient's sources allow.

By the maximum principle, a new highest temperature needs a source that is still driving it. So a
cell that has passed every earlier temperature and every inlet, and is no longer rising, has
overshot. The same holds for the lowest temperature. A pair of `ceilings` holds the highest value of
−T and that of T, so that one rule serves both.
"""

import numpy as np

from fv.core.arrays import Array
from fv.transport.energy import MIN_TEMPERATURE_RANGE, EnergyEquation

_SLACK = 2e-4  # An excess of this share of the range is taken for an error of the iteration.
_DRIVEN = 0.01  # At its final rate, a driven cell gains more than this share of its excess a step.
_SIGNS = np.array([-1.0, 1.0])


def _ceilings(*temperatures: Array) -> Array:
    together = np.concatenate(temperatures)
    return np.array([-together.min(initial=np.inf), together.max(initial=-np.inf)])


class TemperatureBounds:
    """Tells whether a step has overshot, and limits what is extrapolated from the cells."""

    def __init__(self, energy: EnergyEquation) -> None:
        self._energy = energy
        self._used = np.append(energy.grid.active, np.ones(len(energy.nodes), dtype=bool))
        self._reached = self._present()
        """The ceilings of the last step's cells and nodes, and of the inlets since then."""
        self._unheated = self._reached
        """The ceilings of the start, and of every inlet and surroundings so far."""
        self.accept_step()

    def _inlets(self) -> Array:
        return np.array([stream.inflow.temperature for stream in self._energy.streams])

    def _present(self) -> Array:
        return _ceilings(self._energy.pack()[self._used], self._inlets())

    def _slack(self, present: Array) -> float:
        span = float(np.maximum(present, self._unheated).sum())
        return _SLACK * max(span, MIN_TEMPERATURE_RANGE)

    def admit_inlets(self) -> None:
        """Widen the bounds to the present temperatures of the inlets."""
        self._reached = np.maximum(self._reached, _ceilings(self._inlets()))

    def overshoots(self, final_rise: Array, *, controlled: bool) -> bool:
        """Return whether the present state has overshot.

        `final_rise` is what each temperature would gain in a step, at the rate that it has now.
        Imposed heat may give a true peak within a step. So where it has passed the range of the
        surroundings, a `controlled` error is trusted, unless a stream can carry a front.
        """
        temperatures, slack = self._energy.pack(), self._slack(self._present())
        trusts = controlled and not self._energy.streams
        guarded = (self._reached <= self._unheated + slack) | (not trusts)
        for sign, ceiling in zip(_SIGNS[guarded], self._reached[guarded], strict=True):
            cell = np.argmax(np.where(self._used, sign * temperatures, -np.inf))
            excess = sign * temperatures[cell] - ceiling
            if excess > slack and sign * final_rise[cell] < _DRIVEN * excess:
                return True
        return False

    def accept_step(self) -> None:
        """Move the bounds to the present state. A slight excess does not raise them."""
        energy, present = self._energy, self._present()
        slight = present - self._reached <= self._slack(present)
        self._reached = np.where(slight, np.minimum(present, self._reached), present)
        outside = [surface for surface in energy.surfaces if not surface.node]
        pulls = _ceilings(self._inlets(), *(surface.surroundings() for surface in outside))
        self._unheated = np.maximum(self._unheated, pulls)
        # Where imposed heat has raised the cells, a peak between them may be as much higher again.
        walls = _ceilings(np.empty(0), *(surface.temperature for surface in outside))
        heated = np.maximum(np.maximum(present, walls) - self._unheated, 0.0)
        low, high = _SIGNS * (self._unheated + 2 * heated)
        energy.set_limits(float(low), float(high))
