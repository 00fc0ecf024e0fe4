"""Solves a plan again with the other flow solver, if buoyancy reverses one of its streams."""

from collections.abc import Callable
from typing import Any, TypeVar

from fv.core import notes
from fv.core.errors import NeedsGeneralSolver, SolveError

Solved = TypeVar("Solved")


def with_reversal(solve: Callable[..., Solved], plan: Any, start: object = None) -> Solved:
    """Solve a plan. A stream that buoyancy reverses is given to the general solver.

    If that finds no steady flow either, the stream is solved without its buoyancy.
    """
    try:
        with notes.collecting() as noted:
            result = solve(plan) if start is None else solve(plan, start)
    except NeedsGeneralSolver as needed:
        try:
            return with_reversal(solve, plan.with_stream(str(needed), general=True))
        except SolveError:
            return with_reversal(solve, plan.with_stream(str(needed), general=False))
    notes.repeat(noted)
    return result
