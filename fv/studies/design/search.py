"""Searches the unit cube for a design with SciPy's methods, and avoids the points that fail."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise, product

import numpy as np
from scipy import optimize
from scipy.stats import qmc

from fv.core.arrays import Array
from fv.studies.design.goals import TARGET_TOLERANCE, ScaledGoal
from fv.studies.design.trials import Trial, Trials
from fv.studies.parameters import current_value

EDGE_DISTANCE = 2e-3
"""How near the search comes to the points that fail, as a fraction of a range."""
_SEARCH_TOLERANCE = 0.2 * TARGET_TOLERANCE

# These four are fractions of a range too.
_JUMP_WIDTH = 2e-6  # If a bracket this narrow does not meet the target, it holds a discontinuity.
_SCAN_GAP = 1 / 8  # A scan leaves no wider gap between its points.
_FINE_SCAN_GAP = 1 / 32  # This applies instead while every point has failed.
_DIFFERENCE_STEP = 5e-3  # It is long, so that jumps of the automatic mesh do not spoil a slope.

_MAX_STEPS_PER_KEY = 60


class _StopSearchError(Exception):
    """Stops one of SciPy's methods, because the goals are met or the method cannot go on."""


def _next_scan_point(trials: Trials) -> float | None:
    """Return the next position at which to look for a bracket, or None if the scan is complete.

    A gap between the best point and one that fails is halved first, and then the widest gap.
    """
    line = sorted(trials.all, key=lambda trial: float(trial.position[0]))
    best, gaps = trials.best(), list(pairwise(line))

    def width(gap: tuple[Trial, Trial]) -> float:
        return float(gap[1].position[0] - gap[0].position[0])

    edges = [gap for gap in gaps if best in gap and (gap[0].error or gap[1].error)]
    for candidates, least in (
        (edges, EDGE_DISTANCE / 4),
        (gaps, _SCAN_GAP if best else _FINE_SCAN_GAP),
    ):
        if candidates and width(gap := max(candidates, key=width)) > least:
            return float(gap[0].position[0] + width(gap) / 2)
    return None


def _find_root(trials: Trials) -> None:
    """Meet one target with one key, by Brent's method in each bracket that is found."""

    def residual(fraction: float) -> float:
        (trial,) = trials.at([fraction])
        if trial.error or abs(found := float(trials.residuals(trial)[0])) <= _SEARCH_TOLERANCE:
            raise _StopSearchError
        return found

    trials.at([0.0, 1.0])
    for _ in range(_MAX_STEPS_PER_KEY):
        line = sorted(trials.all, key=lambda trial: float(trial.position[0]))
        residuals = [np.nan if trial.error else trials.residuals(trial)[0] for trial in line]
        brackets = [
            (a.position[0], b.position[0])
            for (a, first), (b, second) in pairwise(zip(line, residuals, strict=True))
            if first * second < 0 and min(abs(first), abs(second)) > _SEARCH_TOLERANCE
            if b.position[0] - a.position[0] > 2 * _JUMP_WIDTH
        ]
        feasible = [abs(m) for t, m in zip(line, residuals, strict=True) if trials.is_feasible(t)]
        if feasible and (min(feasible) <= _SEARCH_TOLERANCE or not brackets):
            return
        if brackets:
            with suppress(_StopSearchError):
                optimize.brentq(residual, *brackets[0], xtol=_JUMP_WIDTH)
        elif (fraction := _next_scan_point(trials)) is not None:
            trials.at([fraction])
        else:
            return


def _scan(trials: Trials) -> None:
    """Try the case's own values and points all through the ranges. Try more if all of them fail."""
    ranges, count = trials.ranges, len(trials.ranges)
    own = [(span, current_value(trials.case, key)) for key, span in ranges.items()]
    start = [
        span.fraction_of(v)
        if unit == span.unit and v is not None and span.low < v < span.high
        else 0.5
        for span, (v, unit) in own
    ]
    corners = list(product((0.0, 1.0), repeat=count)) if count <= 2 else []
    sequence = qmc.Sobol(count, scramble=False).random_base2(9)[1:]
    trials.at([start, *corners, *sequence[: 8 * count - 1]])
    if not trials.best():
        trials.at(sequence[: 32 * count - 1])


def _reach_feasibility(trials: Trials, start: Trial) -> None:
    """Minimise the squares of the violations. The search aims just inside each requirement."""
    is_target = np.array([goal.relation == "=" for goal in trials.scaled_goals])
    is_constraint = np.array([not goal.is_objective for goal in trials.scaled_goals])
    margins = np.array([_SEARCH_TOLERANCE * bool(goal.wanted) for goal in trials.scaled_goals])

    def violations(trial: Trial) -> Array:
        if trial.error:  # The trust region then shrinks.
            return np.full(is_constraint.sum(), np.nan)
        if (
            trials.is_feasible(trial)
            and np.abs(trials.violations(trial)).max() <= _SEARCH_TOLERANCE
        ):
            raise _StopSearchError
        residuals = trials.residuals(trial)
        return np.where(is_target, residuals, np.maximum(residuals + margins, 0.0))[is_constraint]

    def jacobian(position: Array) -> Array:
        steps = np.diag(np.where(position > 0.5, -_DIFFERENCE_STEP, _DIFFERENCE_STEP))
        here, *ahead = trials.at([position, *(position + steps)])
        columns = []
        for step, trial in zip(steps, ahead, strict=True):
            if trial.error:
                (trial,) = trials.at([position - step])
            moved = float((trial.position - position).sum()) or np.inf
            columns.append((violations(trial) - violations(here)) / moved)
        if not np.any(slopes := np.nan_to_num(np.transpose(columns))):
            raise _StopSearchError
        return slopes

    with suppress(_StopSearchError):
        optimize.least_squares(
            lambda position: violations(trials.at([position])[0]),
            start.position,
            jacobian,
            bounds=(0, 1),
            method="dogbox",
            xtol=_JUMP_WIDTH,
            ftol=1e-4,
            max_nfev=25,
        )


def _optimise(trials: Trials, start: Trial) -> None:
    """Optimise the objective by COBYQA, which needs no derivatives.

    A point that fails is given worse residuals than its nearest solved neighbour.
    """
    goals = trials.scaled_goals
    estimated: dict[Trial, Array] = {}

    def residuals(position: Array) -> Array:
        (trial,) = trials.at([position])
        if not trial.error:
            return trials.residuals(trial)
        distance, other = trial.nearest(t for t in trials.all if not t.error)
        assert other
        return estimated.setdefault(
            trial, np.maximum(*map(trials.residuals, (other, start))) + distance
        )

    def residual_of(index: int) -> Callable[[Array], float]:
        return lambda position: float(residuals(position)[index])

    def limits(goal: ScaledGoal) -> tuple[float, float]:
        return (0, 0) if goal.relation == "=" else (-np.inf, -_SEARCH_TOLERANCE * bool(goal.wanted))

    constraints = [
        optimize.NonlinearConstraint(residual_of(n), *limits(goal))
        for n, goal in enumerate(goals[:-1])
    ]
    optimize.minimize(
        residual_of(-1),
        start.position,
        method="COBYQA",
        bounds=[(0, 1)] * start.position.size,
        constraints=constraints,
        options={
            "initial_tr_radius": _SCAN_GAP,
            "final_tr_radius": EDGE_DISTANCE / 2,
            "maxfev": _MAX_STEPS_PER_KEY * start.position.size,
            "feasibility_tol": _SEARCH_TOLERANCE / 2,
        },
    )


def _approach_barriers(trials: Trials) -> None:
    """Bisect between the best point and a nearby barrier, for as long as that improves the design.

    A barrier is a point that fails, or one that has a better objective but breaks a requirement.
    """
    goals = trials.scaled_goals
    by_requirements = goals[-1].is_objective and all(goal.relation != "=" for goal in goals)

    def is_barrier(trial: Trial, best: Trial) -> bool:
        if trial.error or not (by_requirements and trials.is_feasible(best)):
            return bool(trial.error)
        return bool(trials.residuals(trial)[-1] < trials.residuals(best)[-1])

    for _ in range(_MAX_STEPS_PER_KEY):
        best = trials.best()
        assert best
        distance, barrier = best.nearest(t for t in trials.all if is_barrier(t, best))
        if not (barrier and EDGE_DISTANCE < distance <= 2 * _SCAN_GAP):
            return
        (middle,) = trials.at([(best.position + barrier.position) / 2])
        if trials.best() is not middle and not is_barrier(middle, best):
            return


def search(trials: Trials) -> None:
    """Add points to `trials` until the best of them is the design."""
    relations = [goal.relation for goal in trials.goals]
    has_objective = trials.goals[-1].is_objective
    if len(trials.ranges) == 1 and relations.count("=") == 1 and not has_objective:
        _find_root(trials)
    else:
        _scan(trials)
    if has_objective and (best := trials.best()):
        _optimise(trials, best)
        # COBYQA may stop just outside a requirement, and far from any point that meets it.
        _reach_feasibility(trials, min((t for t in trials.all if not t.error), key=trials.merit))
    if (best := trials.best()) and not trials.is_feasible(best):
        _reach_feasibility(trials, best)
    if (best := trials.best()) and (has_objective or not trials.is_feasible(best)):
        _approach_barriers(trials)
