"""The part of a condenser that gas or liquid keeps from the vapour."""

from collections.abc import Callable
from dataclasses import dataclass

from fv.core import notes
from fv.core.constants import GAS_CONSTANT
from fv.phase_change.vapour import Condenser, Vapour

_LEAST_OPEN = 1e-3  # of the room


def gas_length(vapour: Vapour, amount: float, temperature: float, area: float) -> float:
    """The length that gas fills behind a flat front, at the temperature of the condenser's sink."""
    partial = vapour.state().pressure - vapour.fluid.at(temperature).pressure
    return amount * GAS_CONSTANT * temperature / (max(partial, 1e-12) * area)


@dataclass(frozen=True)
class Blockage:
    """A condenser, the length that gas or liquid would block now, and the `room` that it has."""

    condenser: Condenser
    needed: Callable[[], float]
    room: float

    def settle(self, solve: Callable[[], None]) -> None:
        """Find the blocked length that its own solution asks for. More blockage asks for less."""
        from scipy.optimize import brentq

        condenser, length = self.condenser, self.room

        def shortfall(blocked: float) -> float:
            condenser.blocked = blocked
            solve()
            with notes.collecting(muted=True):
                return min(max(self.needed(), 0.0), 2 * length) - blocked

        near, wanting = condenser.blocked, shortfall(condenser.blocked)
        while abs(wanting) > 1e-7 * length and (
            wanting < 0 or length - near > _LEAST_OPEN * length
        ):
            far = max(min(near + wanting, (near + length) / 2), 0.0)
            if (beyond := shortfall(far)) * wanting < 0:
                break
            near, wanting = far, beyond
            if wanting > 0:  # The vapour can only get hotter from here.
                condenser.vapour.require_two_phases()
        else:
            return
        # A second solve at either end might change its sign, if that lies within the tolerance.
        ends = {near: wanting, far: beyond}
        shortfall(brentq(lambda x: ends.get(x) or shortfall(x), near, far, xtol=1e-8 * length))
