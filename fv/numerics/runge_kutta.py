"""A two-stage, L-stable Runge-Kutta method of second order (Alexander 1977)."""

import math
from collections.abc import Callable

from fv.core.arrays import Array

GAMMA = 1 - math.sqrt(0.5)
WEIGHTS = 1 - GAMMA, GAMMA
"""Of the two stages' rates in the whole step."""

Stage = Callable[[float, Array], Array]
"""From a time and what is `known`, the y for which (y − known)/(GAMMA step) is y's rate then."""


def take_step(start: Array, time: float, step: float, stage: Stage) -> tuple[Array, Array]:
    """The state after a step, and how far that lies from a first-order method's."""
    gained = (stage(time + GAMMA * step, start) - start) / GAMMA
    end = stage(time + step, start + WEIGHTS[0] * gained)
    return end, end - start - gained
