"""The end of a heat pipe that its wick cannot feed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array
from fv.correlations.wick_properties import WickProperties
from fv.phase_change.vapour import Vapour
from fv.phase_change.wick_flow import WickFlow, circulation

_STEADY_TOLERANCE, _STAGE_TOLERANCE = 1e-8, 1e-5  # of the tube's length
_LEAST_SHORTFALL, _MOVE_TOLERANCE = 1e-5, 0.01  # of the capillary pressure; of a stage's move
_LEAST_FLOW = 1e-6  # W: less has no direction
_LEAST_SCALE = 0.2  # of the heated end


@dataclass(eq=False)
class DryEnd:
    """A dry `length` from the tube's heated end, which is its far end if heat runs `backward`.

    In a steady state it is the least at which the wick can feed the rest. In time it follows the
    wick's shortfall of pressure. `spans` are the evaporator's and the condenser's.
    """

    wick_properties: WickProperties
    vapour: Vapour
    inclination: float
    faces: Array
    spans: tuple[tuple[float, float], tuple[float, float]]
    evaporation: Callable[[], Array]
    """What each row gives to the vapour, in W."""
    backward: bool = False
    length: float = 0.0
    stranded: bool = False
    """Whether the wick cannot lift its liquid out of the cooled end. All but a row is then dry."""
    onset: float | None = None
    """When it first dried."""
    greatest: float = 0.0
    _stage: tuple[float, float] | None = None
    _last: tuple[float, float] = (0.0, 0.0)  # a time, and the shortfall then

    def seen(self, values: Array) -> Array:
        """Values along z in their order from the heated end, or back again."""
        return values[::-1] if self.backward else values

    def distance(self, position: Array) -> Array:
        """From the heated end of the tube."""
        return self.faces[-1] - position if self.backward else position

    def reach(self, *, heated: bool) -> Array:
        """The distances at which the heated or the cooled end starts and stops."""
        return self.seen(self.distance(np.array(self.spans[heated == self.backward])))

    @property
    def longest(self) -> float:
        """One row stays wet, or the vapour would have no temperature."""
        return float(self.seen(self.distance(self.faces))[-2])

    @property
    def extent(self) -> float:
        """The length, which is the whole tube's if only that row is wet."""
        return float(self.faces[-1]) if self.length >= self.longest else self.length

    def wet_shares(self, faces: Array) -> Array:
        """How much of the row between each two faces is wet."""
        distances = self.distance(faces)
        return np.diff(np.maximum(distances, self.length)) / np.diff(distances)

    def flow(self) -> WickFlow:
        """As the rows evaporate and condense now."""
        faces = self.seen(self.distance(self.faces))
        cooled = np.diff(np.clip(faces, *self.reach(heated=False)))
        return WickFlow(
            self.wick_properties,
            self.vapour.unchecked(),
            -self.inclination if self.backward else self.inclination,
            faces,
            circulation(self.seen(self.evaporation()), cooled),
            self.length,
        )

    def _cannot_lift(self, flow: WickFlow) -> bool:
        return bool(flow.head(float(self.reach(heated=False)[0])) >= flow.suction)

    def _turn(self) -> None:
        """Go to the end that evaporates. If the old one condenses, it is wet."""
        carried = self.flow().carried
        if -carried.min() > max(carried.max(), _LEAST_FLOW):
            self.backward, self.length, self.stranded = not self.backward, 0.0, False

    def _excess(self, flow: WickFlow, distance: Array) -> Array:
        """In Pa: positive where these flows would drive the front on from this distance."""
        excess = flow.shortfall(distance)
        if not self._stage:
            return excess
        known, step = self._stage
        return excess - (distance - known) / (step * flow.mobility(distance))

    def _asked(self, flow: WickFlow) -> float:
        """The length that these flows would ask for, if it did not change them."""
        if not self.length and self._excess(flow, np.zeros(())) <= 0:
            return 0.0
        points = np.unique(np.append(flow.faces[:-1], self.length))
        excess = self._excess(flow, points)
        here = int(np.searchsorted(points, self.length))
        if excess[here] > 0:
            fed = here + np.flatnonzero(excess[here:] <= 0)
            after = int(fed[0]) if fed.size else points.size
        else:
            starved = np.flatnonzero(excess[:here] > 0)
            after = int(starved[-1]) + 1 if starved.size else 0
        if after in (0, points.size):
            return self.longest if after else 0.0
        share = excess[after - 1] / (excess[after - 1] - excess[after])
        return float(points[after - 1] + share * (points[after] - points[after - 1]))

    def _tolerance(self) -> float:
        """On the length. A short stage needs a finer one, or its move would be lost in that."""
        if not self._stage:
            return float(self.faces[-1]) * _STEADY_TOLERANCE
        (known, step), flow = self._stage, self.flow()
        slowest = _LEAST_SHORTFALL * abs(flow.suction) * float(flow.mobility(self.length))
        fine = step * slowest + _MOVE_TOLERANCE * abs(self._asked(flow) - known)
        return min(max(fine, 1e-12 * flow.length), _STAGE_TOLERANCE * flow.length)

    def _search(self, solve: Callable[[], None]) -> None:
        """From a solved state: stride until the front is passed, and then close in on it."""
        from scipy.optimize import brentq

        if not self.length and not self._asked(self.flow()):
            return
        tolerance = self._tolerance()
        known: dict[float, float] = {}

        def excess(length: float) -> float:
            if length not in known:
                if length != self.length:
                    self.length = length
                    solve()
                known[length] = float(self._excess(self.flow(), np.array(length)))
            return known[length]

        stride = 1.0
        while abs(gap := self._asked(self.flow()) - (near := self.length)) > tolerance:
            before, far = excess(near), min(max(near + stride * gap, 0.0), self.longest)
            if before * excess(far) < 0:
                if abs(self._asked(self.flow()) - far) > tolerance:
                    length = brentq(excess, near, far, xtol=tolerance)
                    if abs(length - self.length) > 2 * tolerance:
                        self.length = length
                        solve()
                return
            # A secant says how far the flows' own change adds to the way.
            stride *= min(before / (before - known[far]), 4.0) if known[far] / before < 1 else 4.0

    def settle(self, solve: Callable[[], None]) -> None:
        """Converge by `solve`, with the dry length."""
        solve()
        if not self._stage:
            self._turn()
        self.stranded = self.stranded and self._cannot_lift(self.flow())
        if not self.stranded:
            self._search(solve)
        if not self._stage and self.length and self._cannot_lift(self.flow()):
            self.length, self.stranded = self.longest, True
            solve()

    def rest(self) -> None:
        """Start a transient with the wick wet as far as it lifts without heat."""
        self.stranded = self._cannot_lift(flow := self.flow())
        self.length = self.longest if self.stranded else self._asked(flow)
        self._note(0.0)

    @property
    def scale(self) -> float:
        """Against which a step's error in the length is measured."""
        return max(self.length, _LEAST_SCALE * float(self.reach(heated=True)[1]))

    def expect(self, known: float, step: float) -> None:
        """In the coming stage, the front's speed is (length − known)/step."""
        self._stage = known, step

    def _note(self, time: float) -> None:
        (then, before), now = self._last, float(self.flow().shortfall(0.0))
        if self.length and self.onset is None:
            self.onset = then + (time - then) * (before / (before - now) if before < 0 < now else 0)
        self._last, self.greatest = (time, now), max(self.greatest, self.extent)

    def advance(self, time: float) -> None:
        """Note that the step to this time stands."""
        self._note(time)
        self._turn()
