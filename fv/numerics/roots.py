"""The root of a rising function of a logarithm, such as a heat balance of power laws."""

import math
from collections.abc import Callable

from fv.core.errors import SolveError


def rising_root(
    function: Callable[[float], float],
    guess: float,
    tolerance: float = 1e-12,
    most: int = 200,
    stride: float = 20.0,
) -> tuple[float, int]:
    """A root near the guess, and the evaluations that it took. Steps up are `stride` at most."""
    from scipy.optimize import brentq

    values: dict[float, float] = {}

    def known(x: float) -> float:
        if x not in values:
            if len(values) >= most:
                raise SolveError(
                    f"the heat balance did not converge in {most} iterations. "
                    "Raise solver.max_iterations or solver.tolerance."
                )
            values[x] = function(x)
        return values[x]

    near = far = guess
    while known(near) * known(far) > 0:
        step = math.copysign(1.5 * abs(known(far)) + 1e-3, -known(far))
        near, far = far, far + min(step, stride)
    return brentq(known, near, far, xtol=tolerance, maxiter=most + 2), len(values)
