"""Takes time steps by a two-stage, L-stable Runge-Kutta method of order two (Alexander 1977)."""

import math
from collections.abc import Callable

from fv.core.arrays import Array

GAMMA = 1 - math.sqrt(0.5)
WEIGHTS = 1 - GAMMA, GAMMA
"""The weights of the two stages' rates in the whole step."""

Stage = Callable[[float, Array], Array]
"""A stage takes a time and `known`. It returns the y whose rate is (y − known)/(GAMMA step)."""


def take_step(start: Array, time: float, step: float, stage: Stage) -> tuple[Array, Array]:
    """Return the state after a step, and its difference from that of a first-order method."""
    gained = (stage(time + GAMMA * step, start) - start) / GAMMA
    end = stage(time + step, start + WEIGHTS[0] * gained)
    return end, end - start - gained


def final_rise(start: Array, first: Array, end: Array) -> Array:
    """Return the step times the rate at its end, from the state after the `first` stage."""
    return (end - start - WEIGHTS[0] / GAMMA * (first - start)) / GAMMA
