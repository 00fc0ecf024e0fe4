"""Solves the resolved tube of each row, between the mean states of the two streams there."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fv.assembly.closed_tube import closed_pool, closed_solver
from fv.assembly.planning import Plan
from fv.assembly.pool import Pool
from fv.assembly.solver import TubeSolver
from fv.core import notes
from fv.core.errors import SolveError, located
from fv.devices.bank.schema import BankCase
from fv.devices.bank.side import StreamLaw
from fv.transport.steady import Iteration
from fv.transport.surfaces import OUTER, Surface


class RowState(NamedTuple):
    """What one tube of a row does, or with arrays what those of all the rows do."""

    heat: float
    delivered: float
    """The heat that the cold stream receives. It equals the first, to the solver's tolerance."""
    condensate: float
    drained: float
    """The enthalpy that the condensate takes away, in W."""
    hot_wall: float
    cold_wall: float
    """The two are mean temperatures of the surfaces that the streams touch."""
    vapour: float


def with_ambients(case: BankCase, temperatures: Mapping[str, float]) -> BankCase:
    """Return the case of one tube, whose ends lie in streams of these temperatures."""
    ends = {
        name: end.model_copy(update={"ambient": temperatures[name], "coefficient": 1.0})
        for name, end in case.ends.items()
    }
    return case.model_copy(update=ends)


class Row:
    """The tube of one row. It keeps its state, from which the next solve starts."""

    pool: Pool
    _tolerance: float
    _solver: TubeSolver
    _surfaces: dict[str, Surface]

    def __init__(self, plan: Plan[BankCase], number: int) -> None:
        self._plan, self.number, self.iterations = plan, number, 0
        self.is_built = False
        self.built_notes = notes.Notes()
        """The warnings that arose as the tube was built."""

    def _build(self, case: BankCase) -> None:
        start = sum(end.source_at(0.0) or 0.0 for end in case.ends.values()) / 2
        layout = replace(self._plan.layout, temperature=start)
        with notes.collecting() as self.built_notes:
            self.pool = closed_pool(replace(self._plan, case=case, layout=layout))
            outside = [own for own in self.pool.tube.energy.surfaces if own.side == OUTER]
            self._surfaces = dict(zip(case.ends, outside, strict=True))
            self._solver, self.is_built = closed_solver(self.pool), True

    def _converge(self, laws: Mapping[str, StreamLaw], *, anew: bool) -> None:
        for name, law in laws.items():
            self._surfaces[name].law = law
        iteration = self.pool.tube.iteration
        full = Iteration.for_tolerance(self._tolerance, iteration.max_iterations)
        iteration.tolerance, iteration.balance_tolerance = full.tolerance, full.balance_tolerance
        changes = iteration.changes
        before = len(changes)
        if anew or not self.pool.is_wet:
            self._solver.solve_steady()
        else:
            self._solver.converge_state()
            self._solver.require_two_phases()
        self.iterations += len(changes) - before

    def _converge_from_last(self, case: BankCase, laws: Mapping[str, StreamLaw]) -> bool:
        """Solve from the last state, and return whether that has worked."""
        if not self.is_built:
            return False
        self.pool.case = case
        if self.pool.is_wet == bool(self.pool.reason_it_does_not_circulate()):
            return False
        with suppress(SolveError):
            self._converge(laws, anew=False)
            return True
        return False

    def solve(self, laws: Mapping[str, StreamLaw], tolerance: float) -> RowState:
        """Solve the tube to this tolerance, with a law on each end."""
        self._tolerance = tolerance
        temperatures = {name: float(law.state.temperature) for name, law in laws.items()}
        case = with_ambients(self._plan.case, temperatures)
        with located(f"row {self.number}"), notes.collecting(muted=True):
            if not self._converge_from_last(case, laws):
                self._build(case)
                self._converge(laws, anew=True)
        hot, cold = self._surfaces.values()
        water = laws["evaporator"].fluxes(hot.temperature)[1] * hot.area
        drained = water * laws["evaporator"].side.stream.liquid_enthalpy(hot.temperature)
        walls = hot.mean(hot.temperature), cold.mean(cold.temperature)
        sums = hot.total, -cold.total, float(water.sum()), float(drained.sum())
        return RowState(*sums, *walls, self.pool.hot.temperature)

    def coldest_surface(self, name: str) -> float:
        """Return the lowest temperature of the surface that a stream touches on this end."""
        return float(self._surfaces[name].temperature.min())
