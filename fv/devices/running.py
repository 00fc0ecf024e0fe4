"""Checking and solving a case of any kind."""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from threadpoolctl import ThreadpoolController

from fv.assembly.unit_bases import warn_of_unit_bases
from fv.case.base import Case
from fv.case.kinds import module_of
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
    """The module of a case's kind, which is imported when it is first asked for."""
    if not isinstance(case, Case):
        raise TypeError(f"expected a case from fv.load or fv.build, not {type(case).__name__}")
    return module_of(case.kind, "build")


@functools.cache
def _thread_pools(kind: str) -> Any:
    """Found once for each kind, whose device may have loaded further libraries."""
    return ThreadpoolController()


@functools.cache
def _keep_freed_memory() -> None:
    """Once glibc has freed so large a block, it keeps a solve's pages for the next solve."""
    np.empty(30 << 20, np.uint8)


@contextmanager
def one_thread(kind: str) -> Iterator[None]:
    """The matrices are too narrow to gain from threads, which only slow parallel runs."""
    with _thread_pools(kind).limit(limits=1, user_api="blas"):
        yield


def resolve(case: Case) -> Case:
    """The case with every default filled in. Raises InputError if it could not be run."""
    with located(getattr(case, "source", None)), notes.collecting(muted=True):
        return device(case).plan(case).case


def review(case: Case) -> tuple[Case, list[str]]:
    """The resolved case, and those warnings of its run that are known before it is solved."""
    with located(case.source), notes.collecting() as noted:
        resolved = device(case).plan(case).case
        warn_of_unit_bases(resolved)
        warn_of_unused_keys(resolved, {})
    return resolved, noted.messages


def _attempt(case: Case, start: "Result | WarmStart | None") -> Result:
    kind = device(case)
    with located(case.source), notes.collecting() as noted:
        plan = kind.plan(case)
        warn_of_unit_bases(plan.case)
        with one_thread(case.kind):
            result: Result = kind.solve(plan) if start is None else kind.solve(plan, start)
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
    return replace(result, summary=to_json_types(summary))


def solve_from(case: Case, start: "Result | WarmStart | None") -> Result:
    """As `solve`, but the result's `state` keeps its factors for the next solve."""
    _keep_freed_memory()
    takes_start = getattr(device(case), "takes_start", None)
    if start is not None and takes_start and takes_start(case):
        with suppress(SolveError, InputError):  # The start may be to blame.
            return _attempt(case, start)
    return _attempt(case, None)


def solve(
    case: Case, progress: Callable[[str], None] | None = None, *, start: Result | None = None
) -> Result:
    """Solve a case. `progress` is called with a line of text as the work goes on.

    A steady pipe is solved sooner from the `start` of an earlier result that is much like it.
    Raises InputError for a bad case, and SolveError if there is no converged, possible solution.
    """
    if not isinstance(start, Result | None):
        raise TypeError(f"start: expected a result from fv.solve, not {type(start).__name__}")
    with listening(progress):
        result = solve_from(case, start)
    return replace(result, state=result.state and result.state.without_factors())
