"""A solved flow, as the first guess of one that is much like it."""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.flow.closures import Closure
from fv.flow.elliptic import StreamCorrection

_ALIKE, _ALIKE_IN_CELLS = 0.15, 0.3  # Further off, a march downstream is the better guess.


class Factors(NamedTuple):
    """The linear forms with which a flow was solved. The flow that takes them changes them."""

    stations: Array
    response: Array
    correction: StreamCorrection | None
    linearised_at: tuple[Array, Array]


class FlowGuess(NamedTuple):
    """The `logarithms` of each station's state, and the `sizes` that say which flow it is."""

    model: Closure
    sizes: Array
    logarithms: Array
    factors: Factors | None = None

    def suits(self, model: Closure, sizes: Array, shape: tuple[int, ...]) -> bool:
        """Whether it is near enough to a flow whose state has this shape."""
        return (
            model == self.model
            and np.allclose(self.sizes, sizes, _ALIKE, 0)
            and np.allclose(self.logarithms.shape, shape, _ALIKE_IN_CELLS, 0)
        )
