"""Finds a design in the unit cube, with SciPy, and steps round the points that fail."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise, product

import numpy as np
from scipy import optimize
from scipy.stats import qmc

from fv.core.arrays import Array
from fv.studies.design.goals import MET
from fv.studies.design.trials import Trial, Trials
from fv.studies.parameters import present

EDGE = 2e-3
"""Of a range: how near the search comes to the points that fail."""
_AIM = 0.2 * MET
_JUMP = 2e-6  # of a range: a target that is not met within this lies in a jump
_SCAN, _BLIND_SCAN = 1 / 8, 1 / 32  # the widest gap that is left; the same while nothing solves
_STEP = 5e-3  # for a slope; long beside the jumps of the automatic mesh
_MOST_FOR_A_KEY = 60


class _Stop(Exception):
    """Ends one of SciPy's methods: it has arrived, or has met a point that fails."""


def _next_on_the_line(trials: Trials) -> float | None:
    """Where to look for a bracket: towards failures while the miss falls, and then in each gap."""
    line = sorted(trials.all, key=lambda trial: float(trial.place[0]))
    best, gaps = trials.best(), list(pairwise(line))

    def width(gap: tuple[Trial, Trial]) -> float:
        return float(gap[1].place[0] - gap[0].place[0])

    edges = [gap for gap in gaps if best in gap and (gap[0].error or gap[1].error)]
    for candidates, least in ((edges, EDGE / 4), (gaps, _SCAN if best else _BLIND_SCAN)):
        if candidates and width(gap := max(candidates, key=width)) > least:
            return float(gap[0].place[0] + width(gap) / 2)
    return None


def _find_root(trials: Trials) -> None:
    """One key and one target, by Brent's method in each bracket that shows."""

    def miss(share: float) -> float:
        (trial,) = trials.at([share])
        if trial.error or abs(found := float(trials.misses(trial)[0])) <= _AIM:
            raise _Stop
        return found

    trials.at([0.0, 1.0])
    for _ in range(_MOST_FOR_A_KEY):
        line = sorted(trials.all, key=lambda trial: float(trial.place[0]))
        misses = [np.nan if trial.error else trials.misses(trial)[0] for trial in line]
        brackets = [
            (a.place[0], b.place[0])
            for (a, first), (b, second) in pairwise(zip(line, misses, strict=True))
            if first * second < 0 and min(abs(first), abs(second)) > _AIM
            if b.place[0] - a.place[0] > 2 * _JUMP
        ]
        feasible = [abs(m) for t, m in zip(line, misses, strict=True) if trials.is_feasible(t)]
        if feasible and (min(feasible) <= _AIM or not brackets):
            return
        if brackets:
            with suppress(_Stop):
                optimize.brentq(miss, *brackets[0], xtol=_JUMP)
        elif (share := _next_on_the_line(trials)) is not None:
            trials.at([share])
        else:
            return


def _scan(trials: Trials) -> None:
    """The case's own values, and points all over the ranges; more of them if none solves."""
    ranges, count = trials.ranges, len(trials.ranges)
    own = [(span, present(trials.case, key)) for key, span in ranges.items()]
    start = [
        span.share_of(v)
        if unit == span.unit and v is not None and span.low < v < span.high
        else 0.5
        for span, (v, unit) in own
    ]
    corners = list(product((0.0, 1.0), repeat=count)) if count <= 2 else []
    sequence = qmc.Sobol(count, scramble=False).random_base2(9)[1:]
    trials.at([start, *corners, *sequence[: 8 * count - 1]])
    if not trials.best():
        trials.at(sequence[: 32 * count - 1])


def _meet(trials: Trials, start: Trial) -> None:
    """Least squares of what falls short. A requirement is aimed at from just inside."""
    is_target = np.array([aim.relation == "=" for aim in trials.aims])
    counts = np.array([not aim.is_objective for aim in trials.aims])
    inside = np.array([_AIM * bool(aim.wanted) for aim in trials.aims])

    def residuals(trial: Trial) -> Array:
        if trial.error:  # The trust region then shrinks.
            return np.full(counts.sum(), np.nan)
        if trials.is_feasible(trial) and np.abs(trials.shortfalls(trial)).max() <= _AIM:
            raise _Stop
        misses = trials.misses(trial)
        return np.where(is_target, misses, np.maximum(misses + inside, 0.0))[counts]

    def jacobian(place: Array) -> Array:
        steps = np.diag(np.where(place > 0.5, -_STEP, _STEP))
        here, *ahead = trials.at([place, *(place + steps)])
        columns = []
        for step, trial in zip(steps, ahead, strict=True):
            if trial.error:
                (trial,) = trials.at([place - step])
            moved = float((trial.place - place).sum()) or np.inf
            columns.append((residuals(trial) - residuals(here)) / moved)
        if not np.any(slopes := np.nan_to_num(np.transpose(columns))):
            raise _Stop
        return slopes

    with suppress(_Stop):
        optimize.least_squares(
            lambda place: residuals(trials.at([place])[0]),
            start.place,
            jacobian,
            bounds=(0, 1),
            method="dogbox",
            xtol=_JUMP,
            ftol=1e-4,
            max_nfev=25,
        )


def _optimise(trials: Trials, start: Trial) -> None:
    """By COBYQA, which needs no slopes. A point that fails is worse than its nearest neighbour."""
    aims = trials.aims
    known: dict[Trial, Array] = {}

    def misses(place: Array) -> Array:
        (trial,) = trials.at([place])
        if not trial.error:
            return trials.misses(trial)
        distance, other = trial.nearest(t for t in trials.all if not t.error)
        assert other
        return known.setdefault(trial, np.maximum(*map(trials.misses, (other, start))) + distance)

    def part(index: int) -> Callable[[Array], float]:
        return lambda place: float(misses(place)[index])

    constraints = [
        optimize.NonlinearConstraint(
            part(n), *((0, 0) if aim.relation == "=" else (-np.inf, -_AIM * bool(aim.wanted)))
        )
        for n, aim in enumerate(aims[:-1])
    ]
    optimize.minimize(
        part(-1),
        start.place,
        method="COBYQA",
        bounds=[(0, 1)] * start.place.size,
        constraints=constraints,
        options={
            "initial_tr_radius": _SCAN,
            "final_tr_radius": EDGE / 2,
            "maxfev": _MOST_FOR_A_KEY * start.place.size,
            "feasibility_tol": _AIM / 2,
        },
    )


def _approach_barriers(trials: Trials) -> None:
    """Halve the way from the best point to a barrier beside it, for as long as that gains.

    A barrier is a point that fails, or one that would be better but for a requirement.
    """
    aims = trials.aims
    by_requirements = aims[-1].is_objective and all(aim.relation != "=" for aim in aims)

    def bars(trial: Trial, best: Trial) -> bool:
        if trial.error or not (by_requirements and trials.is_feasible(best)):
            return bool(trial.error)
        return bool(trials.misses(trial)[-1] < trials.misses(best)[-1])

    for _ in range(_MOST_FOR_A_KEY):
        best = trials.best()
        assert best
        distance, barrier = best.nearest(t for t in trials.all if bars(t, best))
        if not (barrier and EDGE < distance <= 2 * _SCAN):
            return
        (middle,) = trials.at([(best.place + barrier.place) / 2])
        if trials.best() is not middle and not bars(middle, best):
            return


def search(trials: Trials) -> None:
    """Try points until the best of them is the design."""
    relations = [goal.relation for goal in trials.goals]
    has_objective = trials.goals[-1].is_objective
    if len(trials.ranges) == 1 and relations.count("=") == 1 and not has_objective:
        _find_root(trials)
    else:
        _scan(trials)
    if has_objective and (best := trials.best()):
        _optimise(trials, best)
        # It may end just outside a requirement, and far from any point that meets it.
        _meet(trials, min((t for t in trials.all if not t.error), key=trials.merit))
    if (best := trials.best()) and not trials.is_feasible(best):
        _meet(trials, best)
    if (best := trials.best()) and (has_objective or not trials.is_feasible(best)):
        _approach_barriers(trials)
