"""Finds the part of a condenser that non-condensable gas or liquid blocks."""

from collections.abc import Callable
from dataclasses import dataclass

from fv.core import notes
from fv.core.constants import GAS_CONSTANT
from fv.phase_change.vapour import Condenser, Vapour

_MIN_OPEN_FRACTION = 1e-3
"""Gas or liquid never blocks this last fraction of a condenser's length."""


def gas_length(vapour: Vapour, amount: float, temperature: float, area: float) -> float:
    """Return the length that `amount` moles of gas fill behind a flat front, in m.

    The gas has the `temperature` of the condenser's sink, and the vapour's total pressure.
    """
    partial = vapour.state().pressure - vapour.fluid.at(temperature).pressure
    return amount * GAS_CONSTANT * temperature / (max(partial, 1e-12) * area)


def settle_length(
    residual: Callable[[float], float],
    start: float,
    room: float,
    tolerance: float,
    on_growth: Callable[[], None] = lambda: None,
) -> None:
    """Call `residual` until it is zero, or the length all but fills its `room`.

    That function solves with a length, and returns how much longer the solution would have it.
    """
    from scipy.optimize import brentq

    near, near_residual = start, residual(start)
    while abs(near_residual) > tolerance * room and (
        near_residual < 0 or room - near > _MIN_OPEN_FRACTION * room
    ):
        far = max(min(near + near_residual, (near + room) / 2), 0.0)
        if (far_residual := residual(far)) * near_residual < 0:
            break
        near, near_residual = far, far_residual
        if near_residual > 0:
            on_growth()
    else:
        return
    # Solving again at either end could change the sign of a residual near the tolerance.
    ends = {near: near_residual, far: far_residual}
    residual(brentq(lambda x: ends.get(x) or residual(x), near, far, xtol=tolerance * room / 10))


@dataclass(frozen=True)
class Blockage:
    """The blockage of a condenser.

    `needed` gives the length that gas or liquid would block in the present state, and `room` is the
    length available.
    """

    condenser: Condenser
    needed: Callable[[], float]
    room: float

    def converge(self, solve: Callable[[], None]) -> None:
        """Find the blocked length that agrees with the solution that it gives.

        The search relies on the needed length getting shorter as more of the condenser is blocked.
        """
        condenser, length = self.condenser, self.room

        def residual(blocked: float) -> float:
            condenser.blocked = blocked
            solve()
            with notes.collecting(muted=True):
                return min(max(self.needed(), 0.0), 2 * length) - blocked

        # While the length grows, the vapour can only get hotter.
        settle_length(
            residual, condenser.blocked, length, 1e-7, condenser.vapour.require_two_phases
        )
