"""The one evaluator of every study: many independent solves, here or on a cluster."""

import functools
import hashlib
import inspect
import json
import os
import pickle
import sys
import traceback
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from fv.case.base import Case
from fv.case.loading import as_document
from fv.core import progress
from fv.core.errors import InputError, SolveError, located
from fv.models import table
from fv.studies import neighbours, workers
from fv.studies.cluster import Cluster
from fv.studies.journal import Journal
from fv.studies.release import identify

RELEASE = identify(Path(__file__).parents[1])
"""Of the code as this process loaded it. Later releases ask workers for it by this name."""
Outcome = dict[str, Any]
"""A task's own dictionary, or else the `error` that ended it and that error's `kind`."""
OnPoint = Callable[[int, int], None]
"""Is given the number of finished points, and of all."""
JournalPath = str | os.PathLike[str] | None

_KNOWN = {kind.__name__: kind for kind in (InputError, SolveError, MemoryError)}


def solve_point(document: Mapping[str, Any]) -> Outcome:
    """The summary of one case."""
    return {"summary": neighbours.solve_near(document).summary}


def _outcome_of(task: workers.Task, models: bytes | None, study: str, point: Any) -> Outcome:
    """Run a task wherever this is, with the models that its study's owner has registered."""
    try:
        lent = table.registered() if models is None else pickle.loads(models)
        with table.borrowing(lent), progress.quietly(), neighbours.remembering(study):
            return task(point)
    except (InputError, SolveError) as error:
        return {"error": str(error), "kind": type(error).__name__}
    except Exception as error:  # One point must not end the rest.
        return {"error": repr(error), "kind": type(error).__name__, "trace": traceback.format_exc()}


def _try_worker(release: str, models: bytes | None) -> None:
    """Raise in a new process that has other code than its parent, or cannot load the models."""
    if release != RELEASE:
        raise RuntimeError("axifv has changed since this program loaded it")
    if models:
        pickle.loads(models)


@contextmanager
def _pickling_by_value(module: ModuleType) -> Iterator[None]:
    """Make cloudpickle include this module's code, and restore its setting after the block."""
    import cloudpickle

    was_registered = False
    with suppress(ValueError):  # It is raised unless the host program has registered the module.
        cloudpickle.unregister_pickle_by_value(module)
        was_registered = True
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        if not was_registered:
            cloudpickle.unregister_pickle_by_value(module)


def _pickled_models() -> bytes:
    """Pickle the user's registered models with their code, for workers that lack the files."""
    if not (models := table.registered()):
        return pickle.dumps(())
    import cloudpickle

    names = {model.function.__module__ for model in models if inspect.isfunction(model.function)}
    with ExitStack() as stack:
        for name in names & sys.modules.keys():
            if name.partition(".")[0] != "fv":
                stack.enter_context(_pickling_by_value(sys.modules[name]))
        return bytes(cloudpickle.dumps(tuple(models)))


def raise_failure(outcome: Outcome, place: object = None) -> None:
    """Raise the error that ended a task, if one did, as if it had arisen here."""
    if "error" in outcome:
        error = _KNOWN.get(outcome.get("kind", "SolveError"), RuntimeError)(outcome["error"])
        if "trace" in outcome:
            error.add_note(outcome["trace"])
        with located(place):
            raise error


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _report(finished: int, total: int) -> None:
    progress.report(f"{finished} of {total} are solved")


class Batch:
    """Evaluates on `jobs` local processes, by default one for each core, or on a Dask `scheduler`.

    It is a context manager, which keeps its workers for all the rounds of a study.
    """

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        if jobs is not None and jobs < 0:
            raise InputError(f"jobs: must be 1 or more, but is {jobs}. Correct it.")
        self._name = uuid.uuid4().hex
        self._models: bytes | None = None
        try:
            self._models = _pickled_models()
        except Exception as error:  # A function may hold an open file or a lock.
            if scheduler:
                raise InputError(
                    f"a registered model cannot be sent to the workers ({error}). Make its "
                    "function use plain data alone, or leave out the scheduler."
                ) from None
            jobs = 1
        self._workers: Cluster | workers.Cores
        if scheduler:
            self._workers = Cluster(scheduler, RELEASE)
        else:
            self._workers = workers.Cores(
                jobs, functools.partial(_try_worker, RELEASE, self._models)
            )
        self._lent = self._models if scheduler or jobs != 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        neighbours.forget()
        self._workers.close()

    def run(self, task: workers.Task, points: Mapping[int, Any]) -> workers.Finished:
        """Each point's index and outcome, as it finishes."""
        return self._workers.run(
            functools.partial(_outcome_of, task, self._lent, self._name), points
        )

    def evaluate(
        self,
        task: workers.Task,
        points: Sequence[Any],
        journal: JournalPath = None,
        on_point: OnPoint = _report,
    ) -> list[Outcome]:
        """Of each point, which is JSON. The file `journal` keeps those that are finished."""
        # A model that cannot be packed cannot be told from a changed one, so nothing resumes.
        done = Journal(Path(journal) if journal and self._models else None)
        models = _digest(self._models or b"") * bool(table.registered())
        names = [
            f"{RELEASE} {models} {_digest(json.dumps(point, sort_keys=True).encode())}"
            for point in points
        ]
        waiting = {index: point for index, point in enumerate(points) if names[index] not in done}
        on_point(finished := len(points) - len(waiting), len(points))
        for index, outcome in self.run(task, neighbours.in_order(waiting)):
            done[names[index]] = outcome
            if not outcome.keys() & {"lost", "trace"}:  # Such a point may fare better next time.
                done.record(names[index], outcome)
            on_point(finished := finished + 1, len(points))
        return [done[name] for name in names]

    def outcomes(
        self, cases: Sequence[Case], journal: JournalPath = None, on_point: OnPoint = _report
    ) -> list[Outcome]:
        """The same for the summary of each case."""
        documents = [as_document(case, defaults=False) for case in cases]
        return self.evaluate(solve_point, documents, journal, on_point)

    def summaries(self, cases: Sequence[Case]) -> list[dict[str, Any]]:
        """Of each case. Raises the error of the first that fails."""
        outcomes = self.outcomes(cases)
        for case, outcome in zip(cases, outcomes, strict=True):
            raise_failure(outcome, case.source)
        return [outcome["summary"] for outcome in outcomes]
