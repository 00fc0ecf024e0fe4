"""Checks and solves a case of any kind."""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from threadpoolctl import ThreadpoolController

from fv.assembly.reversal import with_reversal
from fv.assembly.unit_bases import warn_of_unit_bases
from fv.case.base import Case
from fv.case.kinds import module_of
from fv.case.loading import reading_warnings
from fv.case.unused.warning import warn_of_unused_keys
from fv.core import notes
from fv.core.errors import InputError, SolveError, located
from fv.core.progress import listening
from fv.core.version import __version__
from fv.results.files import FORMAT, to_json_types
from fv.results.result import Result

if TYPE_CHECKING:
    from fv.transport.warm_start import WarmStart


def device(case: Case) -> Any:
    """Return the `build` module of a case's kind, which is imported when it is first needed."""
    if not isinstance(case, Case):
        raise TypeError(f"expected a case from fv.load or fv.build, not {type(case).__name__}")
    return module_of(case.kind, "build")


@functools.cache
def _thread_pools(kind: str) -> Any:
    """Find the thread pools, once for each kind, because each may load further libraries."""
    return ThreadpoolController()


@functools.cache
def _keep_freed_memory() -> None:
    """Free one large block, after which glibc keeps a solve's pages for the next solve."""
    np.empty(30 << 20, np.uint8)


@contextmanager
def one_thread(kind: str) -> Iterator[None]:
    """Limit BLAS to one thread. The matrices are too narrow to gain from more."""
    with _thread_pools(kind).limit(limits=1, user_api="blas"):
        yield


def resolve(case: Case) -> Case:
    """Return the case with every default filled in, or raise InputError if it cannot be run."""
    with located(getattr(case, "source", None)), notes.collecting(muted=True):
        return device(case).plan(case).case


def _warn_of_input(given: Case, resolved: Case) -> None:
    for warning in reading_warnings(given):
        notes.warn(*warning)
    warn_of_unit_bases(resolved)


def review(case: Case) -> tuple[Case, list[str]]:
    """Return the resolved case, and the warnings that are known before it is solved."""
    with located(case.source), notes.collecting() as noted:
        resolved = device(case).plan(case).case
        _warn_of_input(case, resolved)
        warn_of_unused_keys(resolved, {})
    return resolved, noted.messages


def _attempt(case: Case, start: "Result | WarmStart | None") -> Result:
    kind = device(case)
    with located(case.source), notes.collecting() as noted:
        plan = kind.plan(case)
        _warn_of_input(case, plan.case)
        with one_thread(case.kind):
            result = with_reversal(kind.solve, plan, start)
        warn_of_unused_keys(result.case, result.summary)
    summary = {
        "format": FORMAT,
        "axifv": __version__,
        "kind": case.kind,
        "converged": True,
        **result.summary,
        "warnings": noted.messages,
        "warning_codes": [warning.code.value for warning in noted.warnings],
        "sources": noted.sources,
    }
    subjects = tuple(warning.subject for warning in noted.warnings)
    return replace(result, summary=to_json_types(summary), warning_subjects=subjects)


def solve_from(case: Case, start: "Result | WarmStart | None") -> Result:
    """Solve as `solve` does, but keep the factors in the result's `state` for the next solve."""
    _keep_freed_memory()
    takes_start = getattr(device(case), "takes_start", None)
    if start is not None and takes_start and takes_start(case):
        with suppress(SolveError, InputError):  # The start may be to blame.
            return _attempt(case, start)
    return _attempt(case, None)


def solve(
    case: Case, progress: Callable[[str], None] | None = None, *, start: Result | None = None
) -> Result:
    """Solve a case, to its steady state or through time.

    Parameters
    ----------
    case : Case
        The case, from `fv.load`, `fv.build` or `fv.change`.
    progress : callable, optional
        It is called with a line of text as the work goes on.
    start : Result, optional
        An earlier result of a similar case, from which a steady pipe is solved sooner.

    Returns
    -------
    Result
        The summary, the tables and the fields, in SI. Read its "warnings" before using it.

    Raises
    ------
    InputError
        If the case cannot be run as it is written.
    SolveError
        If there is no converged and physically possible solution.

    Examples
    --------
    Developed laminar flow has f Re = 64.

    >>> import fv
    >>> probe = fv.solve(fv.load("laminar-pipe"))["probes.last"]
    >>> round(probe["friction_factor"] * probe["reynolds"])
    64
    """
    if not isinstance(start, Result | None):
        raise TypeError(f"start: expected a result from fv.solve, not {type(start).__name__}")
    with listening(progress):
        result = solve_from(case, start)
    return replace(result, state=result.state and result.state.without_factors())
