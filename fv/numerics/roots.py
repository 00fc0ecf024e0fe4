"""Finds the root of a rising function of a logarithm, such as a heat balance of power laws."""

import math
from collections.abc import Callable

from fv.core.errors import SolveError


def rising_root(
    function: Callable[[float], float],
    guess: float,
    tolerance: float = 1e-12,
    max_evaluations: int = 200,
    max_step: float = 20.0,
) -> tuple[float, int]:
    """Return a root near the guess, and the number of evaluations that it took.

    While the root is being bracketed, no step upward is longer than `max_step`.
    """
    from scipy.optimize import brentq

    values: dict[float, float] = {}

    def evaluate(x: float) -> float:
        if x not in values:
            if len(values) >= max_evaluations:
                raise SolveError(
                    f"the heat balance did not converge in {max_evaluations} iterations. "
                    "Raise solver.max_iterations or solver.tolerance."
                )
            values[x] = function(x)
        return values[x]

    near = far = guess
    while evaluate(near) * evaluate(far) > 0:
        step = math.copysign(1.5 * abs(evaluate(far)) + 1e-3, -evaluate(far))
        near, far = far, far + min(step, max_step)
    return brentq(evaluate, near, far, xtol=tolerance, maxiter=max_evaluations + 2), len(values)
