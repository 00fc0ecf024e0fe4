"""Brings flows and temperatures to a converged state."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fv.core import notes, progress
from fv.core.errors import SolveError
from fv.flow.solver import Flow
from fv.numerics.fixed_point import Part, iterate
from fv.transport.energy import EnergyEquation
from fv.transport.mixture import MixtureStream
from fv.transport.stream import Stream

_BALANCE, _DIVERGED = 2e-7, 1e12
# A flow's change is measured against each cell's own value, and a temperature's against the range.
_FLOW_SLACK = 10
_TREND, _LOOSEST = 60, 1e-3  # the iterations that show a trend; the loosest solver.tolerance
_CHECK = "Check the heat and flow rates, and their units."


@dataclass
class Iteration:
    """When to stop, and the largest relative change of each field in every iteration so far."""

    tolerance: float
    most: int
    balance: float = _BALANCE
    changes: list[dict[str, float]] = field(default_factory=list)

    @classmethod
    def to(cls, tolerance: float, most: int, step_error: float = 0.0) -> "Iteration":
        """A time step that may err by `step_error` asks less of its stages, but for balance."""
        return cls(max(tolerance, 1e-3 * step_error), most, max(tolerance, _BALANCE))

    def run(
        self,
        parts: Mapping[str, Part],
        step: Callable[[], bool],
        unsolved: Callable[[], str | None],
        imbalance: Callable[[], float] = lambda: 0.0,
    ) -> None:
        """Iterate until no part changes, no equation is `unsolved`, and heat balances."""
        slack = [_FLOW_SLACK if isinstance(part, Flow) else 1 for part in parts.values()]
        for part in parts.values():
            if isinstance(part, Flow):
                part.turbulent.aim_at(_FLOW_SLACK * self.tolerance)
        misses: list[float] = []
        with notes.collecting(muted=True), np.errstate(all="ignore"):
            for sizes in iterate(list(parts.values()), step):
                self.changes.append(dict(zip(parts, sizes, strict=True)))
                progress.report(f"Iteration {len(self.changes)}: change {np.max(sizes):.1e}")
                worst = int(np.argmax(np.divide(sizes, slack)))
                miss, bound = sizes[worst], self.tolerance * slack[worst]
                what = f"the {list(parts)[worst]} still changes"
                if not miss < _DIVERGED:
                    raise SolveError(
                        f"the iteration did not converge: the {list(parts)[worst]} diverged in "
                        f"step {len(misses) + 1}. {_CHECK}"
                    )
                if miss < bound:
                    what, miss, bound = "the heat is out of balance", imbalance(), self.balance
                if miss < bound and not unsolved():
                    return
                misses.append(miss / bound)
                if len(misses) >= self.most:
                    cause = (
                        f"{unsolved()}. {_CHECK}"
                        if miss < bound
                        else f"{what} by {miss:.1e}, where {bound:g} is allowed. "
                        + self._remedy(misses, bound)
                    )
                    raise SolveError(
                        f"the iteration did not converge in {self.most} steps: {cause}"
                    )

    def _remedy(self, misses: list[float], bound: float) -> str:
        """What would help, by the trend of each iteration's miss over its bound."""
        half = len(misses) // 2
        if len(misses) < _TREND or max(misses[-half // 4 :]) < 0.5 * min(misses[:half]):
            return "It is still converging. Raise solver.max_iterations."
        if (enough := 10 ** math.ceil(math.log10(min(misses[half:]) * bound * 2))) <= _LOOSEST:
            return f"It has stalled there. To accept that, set solver.tolerance to {enough:g}."
        return (
            f"It has stalled, so more iterations will not help. {_CHECK} If they are right, try "
            "fewer cells along the tube, or another model."
        )


def _named(part: str, stream: Stream, energy: EnergyEquation) -> str:
    return part if len(energy.streams) == 1 else f"{stream.region.name} {part}"


def _unsolved(streams: Sequence[Stream]) -> str | None:
    """What the last pass over these streams has left unsolved."""
    for stream in streams:
        if not stream.flow.sound():
            return f"the turbulence model has no solution somewhere in the {stream.region.name}"
        if stream.buoyancy and stream.buoyancy.lags:
            return f"the buoyancy in the {stream.region.name} still changes"
        if isinstance(stream, MixtureStream) and not stream.particles.sound():
            return f"the particles in the {stream.region.name} are out of balance"
    return None


def settle_flows(energy: EnergyEquation, iteration: Iteration) -> None:
    """Converge the flows on which temperature has no effect."""
    for stream in energy.streams:
        if not stream.coupled:
            flow = stream.flow
            unsolved = functools.partial(_unsolved, [stream])
            iteration.run({_named("flow", stream, energy): flow}, flow.iterate, unsolved)
    energy.refresh()


def unknowns(energy: EnergyEquation) -> dict[str, Part]:
    """The temperatures, and the flows and particles that they act on, by name."""
    coupled = [stream for stream in energy.streams if stream.coupled]
    mixtures = [stream for stream in coupled if isinstance(stream, MixtureStream)]
    parts: dict[str, Part] = {_named("flow", stream, energy): stream.flow for stream in coupled}
    parts |= {_named("particles", s, energy): s.particles for s in mixtures}
    return parts | {"temperature": energy}


def converge(energy: EnergyEquation, iteration: Iteration) -> None:
    """Converge all the `unknowns`."""
    coupled = [stream for stream in energy.streams if stream.coupled]

    def step() -> bool:
        altered = [stream.advance(energy.temperature) for stream in coupled]
        if coupled:
            energy.refresh()
            altered.append(energy.step())  # Heat converges more slowly than flow, and costs less.
        return any([*altered, energy.step()])

    iteration.run(unknowns(energy), step, lambda: _unsolved(coupled), energy.balance_error)
