"""Keeps a solved flow as the first guess for a similar one."""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.flow.closures import Closure
from fv.flow.elliptic import StreamFunctionCorrection

_SIZE_TOLERANCE, _CELL_COUNT_TOLERANCE = (
    0.15,
    0.3,
)  # Further off, a march downstream is the better guess.


class Linearisation(NamedTuple):
    """The factors with which a flow was solved. The flow that adopts them changes them."""

    stations: Array
    response: Array
    correction: StreamFunctionCorrection | None
    linearised_at: tuple[Array, Array]


class FlowGuess(NamedTuple):
    """The `logarithms` of each station's state, and the `sizes` that identify the flow."""

    model: Closure
    sizes: Array
    logarithms: Array
    factors: Linearisation | None = None

    def suits(self, model: Closure, sizes: Array, shape: tuple[int, ...]) -> bool:
        """Return whether the guess is near enough to a flow whose state has this shape."""
        return (
            model == self.model
            and np.allclose(self.sizes, sizes, _SIZE_TOLERANCE, 0)
            and np.allclose(self.logarithms.shape, shape, _CELL_COUNT_TOLERANCE, 0)
        )
