"""The points that a design has tried, and which of them is best."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fv.case.base import Case
from fv.core import progress
from fv.core.arrays import Array
from fv.core.errors import InputError
from fv.results.keys import figures_of
from fv.studies.batch import Batch, JournalPath
from fv.studies.design.goals import Aim, Goal, aim_of
from fv.studies.design.space import Range
from fv.studies.parameters import cause, turned

_PENALTY = 10.0  # so that no design wins by using up a target's tolerance


@dataclass(eq=False)
class Trial:
    """A `place` in the unit cube, the keys' values there, and its figures or its `error`."""

    place: Array
    values: dict[str, float]
    case: Case | None = None
    summary: dict[str, Any] | None = None
    figures: dict[str, Any] = field(default_factory=dict)
    error: str | None = None

    def nearest(self, others: Iterable["Trial"]) -> tuple[float, "Trial | None"]:
        """The distance to the nearest of these, and that one."""
        pairs = [(float(np.abs(other.place - self.place).max()), other) for other in others]
        return min(pairs, key=lambda pair: pair[0], default=(np.inf, None))


class Trials:
    """Solves each point once. The first that are solved give the goals their `aims`."""

    def __init__(
        self,
        case: Case,
        ranges: Mapping[str, Range],
        goals: Sequence[Goal],
        batch: Batch,
        journal: JournalPath,
    ) -> None:
        self.case, self.ranges, self.goals = case, ranges, goals
        self._batch, self._journal = batch, journal
        self._made: dict[tuple[float, ...], Trial] = {}
        self.aims: list[Aim] = []

    @property
    def all(self) -> list[Trial]:
        """In the order in which they were made."""
        return list(self._made.values())

    def _new(self, place: Array, values: dict[str, float]) -> Trial:
        try:
            case = turned(self.case, {k: (v, self.ranges[k].unit) for k, v in values.items()})
        except InputError as error:
            return Trial(place, values, error=cause(self.case, error))
        return Trial(place, values, case)

    def at(self, places: Iterable[Any]) -> list[Trial]:
        """The trial at each place. Those that are new are solved together."""
        trials, new = [], []
        for place in (np.clip(np.array(place, float, ndmin=1), 0, 1) for place in places):
            pairs = zip(self.ranges.items(), place.tolist(), strict=True)
            values = {key: span.at(share) for (key, span), share in pairs}
            if (name := tuple(values.values())) not in self._made:
                new.append(self._made.setdefault(name, self._new(place, values)))
            trials.append(self._made[name])
        cases = {trial: trial.case for trial in new if trial.case}

        def report(done: int, total: int) -> None:
            progress.report(f"{len(self._made) - total + done} points are tried")

        outcomes = (
            self._batch.outcomes(list(cases.values()), self._journal, report) if cases else []
        )
        for trial, outcome in zip(cases, outcomes, strict=True):
            trial.summary = outcome.get("summary")
            trial.figures = figures_of(trial.summary or {})
            trial.error = None if trial.summary else cause(self.case, outcome["error"])
        self._aim(new)
        return trials

    def _aim(self, new: Sequence[Trial]) -> None:
        if not self.aims and (solved := [trial.figures for trial in new if trial.summary]):
            self.aims = [aim_of(goal, solved) for goal in self.goals]
        for trial in (trial for trial in new if trial.summary):
            for aim in self.aims:
                if trial.figures.get(aim.key) is None:
                    trial.error = f"the result has no {aim.key} there."

    def misses(self, trial: Trial) -> Array:
        """Of each aim, for a trial without an error."""
        return np.array([aim.miss(trial.figures[aim.key]) for aim in self.aims])

    def shortfalls(self, trial: Trial) -> Array:
        """The same, but zero for what is met, and for the objective."""
        return np.array([aim.shortfall(trial.figures[aim.key]) for aim in self.aims])

    def is_feasible(self, trial: Trial) -> bool:
        """Whether it meets every target and requirement."""
        return not trial.error and all(aim.is_met(trial.figures[aim.key]) for aim in self.aims)

    def merit(self, trial: Trial) -> float:
        """The objective's miss, with a penalty for what falls short. Less is better."""
        return float(self.misses(trial)[-1] + _PENALTY * np.linalg.norm(self.shortfalls(trial)))

    def best(self) -> Trial | None:
        """The feasible trial with the best objective, or else the nearest to being feasible."""

        def rank(trial: Trial) -> tuple[bool, float]:
            if (feasible := self.is_feasible(trial)) and self.aims[-1].is_objective:
                return False, self.merit(trial)
            return not feasible, float(np.linalg.norm(self.shortfalls(trial)))

        return min((trial for trial in self.all if not trial.error), key=rank, default=None)
