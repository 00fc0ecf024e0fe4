"""Solves an assembly with its vapours, to a steady state or through time."""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

from fv.assembly.builder import Assembly
from fv.core import notes
from fv.core.errors import SolveError, duration
from fv.phase_change.blockage import Blockage
from fv.phase_change.vapour import Vapour
from fv.transport import regimes
from fv.transport.schedule import SAME_TIME
from fv.transport.steady import converge
from fv.transport.transient import MovingFront, StepLimiter, TimeStepper


@dataclass(frozen=True)
class TubeSolver:
    """Solves a tube's equations, with any vapours that run from evaporators to condensers."""

    tube: Assembly
    vapours: tuple[Vapour, ...] = ()
    blockage: Blockage | None = None
    unheated: bool = False
    """Whether the steady device stays at one temperature, for which linear laws suffice."""
    step_limiter: StepLimiter | None = None
    solve_with_liquid: Callable[[Callable[[], None]], None] = operator.call
    """Calls a solve as often as it takes to find how far the liquid of a pool or wick reaches."""
    moving_fronts: tuple[MovingFront, ...] = ()

    def solve_steady(self) -> None:
        """Start a vapour's surfaces with linear laws, and then converge."""
        iteration = self.tube.iteration
        if self.vapours:
            for vapour in self.vapours:
                vapour.first_guess = True
            rough = replace(iteration, tolerance=0.05, balance_tolerance=0.05)
            converge(self.tube.energy, iteration if self.unheated else rough)
        if not self.unheated:
            for vapour in self.vapours:
                vapour.first_guess = False
            self.converge_state()
        self.require_two_phases()

    def converge_state(self) -> None:
        """Converge with the true laws, at the clock's time."""
        energy, iteration = self.tube.energy, self.tube.iteration

        def solve() -> None:
            self.solve_with_liquid(lambda: regimes.solve(energy, iteration))

        try:
            if self.blockage:
                self.blockage.converge(solve)
            else:
                solve()
        except SolveError:
            self.require_two_phases()
            raise

    def require_two_phases(self) -> None:
        """Refuse a state in which a vapour has no liquid."""
        for vapour in self.vapours:
            vapour.require_two_phases()

    def _stage(self, inner: bool) -> None:
        tube, time = self.tube, self.tube.case.time
        assert time
        # Pressures and shear are reported at the last instant, so its flows are converged in full.
        is_last = tube.clock.time >= time.end * (1 - SAME_TIME)
        tube.iteration.flow_error = 0.0 if is_last else time.step_error
        tube.iteration.inside_step = inner
        tube.update_inlets()
        self.converge_state()

    def march(self) -> Iterator[TimeStepper]:
        """Yield at time zero and after each step. Steps end on each corner of a schedule."""
        tube, time = self.tube, self.tube.case.time
        assert time
        stops = tube.clock.stops([time.end] if time.step else time.frame_times[1:].tolist())
        with notes.collecting(muted=True):
            stepper = TimeStepper(
                tube.energy,
                tube.clock,
                self._stage,
                self.step_limiter,
                self.moving_fronts,
                tube.metered_heat_rates,
            )
            tube.energy.linearise()
        try:
            for _ in chain([0.0], stepper.steps(stops, time.tolerance, time.step)):
                self.require_two_phases()
                yield stepper
        except SolveError as error:
            raise SolveError(f"at {duration(stepper.time)}: {error}") from None


class ConductionOnlySolver(TubeSolver):
    """Solves a bare tube in which no vapour circulates. The fluid gathers at the coldest wall."""

    def solve_steady(self) -> None:
        """Solve the steady conduction in the wall."""
        self.converge_state()

    def converge_state(self) -> None:
        """Solve the conduction in the wall, at the clock's time."""
        regimes.solve(self.tube.energy, self.tube.iteration)
        wall = self.tube.inner_face()[0][self.tube.grid.active[:, 0]]
        for vapour in self.vapours:
            vapour.temperature = float(wall.min())
