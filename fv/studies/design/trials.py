"""Solves and ranks the points that a design study tries."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fv.case.base import Case
from fv.core import progress
from fv.core.arrays import Array
from fv.core.errors import InputError
from fv.results.keys import result_values
from fv.studies.batch import Batch, JournalPath
from fv.studies.design.goals import Goal, ScaledGoal, scale_goal
from fv.studies.design.space import Range
from fv.studies.parameters import failure_reason, with_values

_PENALTY = 10.0  # It keeps a design from winning by using up a target's tolerance.


@dataclass(eq=False)
class Trial:
    """One point: its `position` in the unit cube, the keys' values, and its results or `error`."""

    position: Array
    values: dict[str, float]
    case: Case | None = None
    summary: dict[str, Any] | None = None
    results: dict[str, Any] = field(default_factory=dict)
    error: str | None = None

    def nearest(self, others: Iterable["Trial"]) -> tuple[float, "Trial | None"]:
        """Return the distance to the nearest of the others in the maximum norm, and that trial."""
        pairs = [(float(np.abs(other.position - self.position).max()), other) for other in others]
        return min(pairs, key=lambda pair: pair[0], default=(np.inf, None))


class Trials:
    """The points of a search, each solved once. The first solved points set the goals' scales."""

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
        self._trials: dict[tuple[float, ...], Trial] = {}
        self.scaled_goals: list[ScaledGoal] = []

    @property
    def all(self) -> list[Trial]:
        """The trials, in the order in which they were made."""
        return list(self._trials.values())

    def _new(self, position: Array, values: dict[str, float]) -> Trial:
        try:
            case = with_values(self.case, {k: (v, self.ranges[k].unit) for k, v in values.items()})
        except InputError as error:
            return Trial(position, values, error=failure_reason(self.case, error))
        return Trial(position, values, case)

    def at(self, positions: Iterable[Any]) -> list[Trial]:
        """Return the trial at each position. The new ones are solved as one batch."""
        trials, new = [], []
        for given in positions:
            position = np.clip(np.array(given, float, ndmin=1), 0, 1)
            pairs = zip(self.ranges.items(), position.tolist(), strict=True)
            values = {key: span.at(fraction) for (key, span), fraction in pairs}
            if (name := tuple(values.values())) not in self._trials:
                new.append(self._trials.setdefault(name, self._new(position, values)))
            trials.append(self._trials[name])
        cases = {trial: trial.case for trial in new if trial.case}

        def report(done: int, total: int) -> None:
            progress.report(f"{len(self._trials) - total + done} points are tried")

        outcomes = (
            self._batch.outcomes(list(cases.values()), self._journal, report) if cases else []
        )
        for trial, outcome in zip(cases, outcomes, strict=True):
            trial.summary = outcome.get("summary")
            trial.results = result_values(trial.summary or {})
            trial.error = None if trial.summary else failure_reason(self.case, outcome["error"])
        self._scale_goals(new)
        return trials

    def _scale_goals(self, new: Sequence[Trial]) -> None:
        if not self.scaled_goals and (solved := [trial.results for trial in new if trial.summary]):
            self.scaled_goals = [scale_goal(goal, solved) for goal in self.goals]
        for trial in (trial for trial in new if trial.summary):
            for goal in self.scaled_goals:
                if trial.results.get(goal.key) is None:
                    trial.error = f"the result has no {goal.key} there."

    def residuals(self, trial: Trial) -> Array:
        """Return the residual of each goal, for a trial that has no error."""
        return np.array([goal.residual(trial.results[goal.key]) for goal in self.scaled_goals])

    def violations(self, trial: Trial) -> Array:
        """Return the violation of each goal, for a trial that has no error."""
        return np.array([goal.violation(trial.results[goal.key]) for goal in self.scaled_goals])

    def is_feasible(self, trial: Trial) -> bool:
        """Return whether the trial meets every target and requirement."""
        return not trial.error and all(
            goal.is_met(trial.results[goal.key]) for goal in self.scaled_goals
        )

    def merit(self, trial: Trial) -> float:
        """Return the objective's residual plus a penalty on the violations. Less is better."""
        return float(self.residuals(trial)[-1] + _PENALTY * np.linalg.norm(self.violations(trial)))

    def best(self) -> Trial | None:
        """Return the feasible trial with the best objective, or else the least infeasible one."""

        def rank(trial: Trial) -> tuple[bool, float]:
            if (feasible := self.is_feasible(trial)) and self.scaled_goals[-1].is_objective:
                return False, self.merit(trial)
            return not feasible, float(np.linalg.norm(self.violations(trial)))

        return min((trial for trial in self.all if not trial.error), key=rank, default=None)
