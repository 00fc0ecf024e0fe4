"""Runs independent points on a Dask cluster, and says why if that cannot go on."""

import asyncio
import importlib
import itertools
import logging
import math
import os
import pickle
import queue
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from fv.core.errors import InputError
from fv.studies.workers import LOST, Finished, Task

_CONNECTING, _PATIENCE, _POLL = 10.0, 30.0, 1.0  # seconds
_IN_FLIGHT = 5000  # A scheduler answers nobody while it takes in new points.
_ASKED = "fv.studies.batch"
_AGAIN = "repeat the command. A sweep then resumes."
_BROKEN = Exception, asyncio.CancelledError  # A lost connection raises errors of many types.


def _patience() -> float:
    text = os.environ.get("AXIFV_CLUSTER_WAIT") or str(_PATIENCE)
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise InputError(f'AXIFV_CLUSTER_WAIT: "{text}" is no time. Give seconds, as in 600.')


def _guarded(task: Task, release: str) -> Callable[[bytes], Any]:
    """The task as a function that a worker of any release can run, for its code travels with it.

    A worker of another release gives text in place of an outcome. It is asked at every point, so
    one that joins late is found too.
    """
    packed = pickle.dumps(task)

    def guarded(point: bytes) -> Any:
        import distributed

        worker = f"the worker {distributed.get_worker().address}"
        try:
            own = importlib.import_module(_ASKED).RELEASE
        except Exception as error:
            if not isinstance(error, AttributeError) and getattr(error, "name", "") != _ASKED:
                return f"{worker} cannot load axifv ({error!r})"
            own = "an earlier one"
        if own != release:
            return f"{worker} has another release of axifv ({own}, against {release} here)"
        return pickle.loads(packed)(pickle.loads(point))

    return guarded


class Cluster:
    """The workers of the Dask scheduler at `address`, which must all have this `release`."""

    def __init__(self, address: str, release: str) -> None:
        self._address, self._release, self._patience = address, release, _patience()
        self._client: Any = None
        self._unstaffed_since: float | None = None

    def close(self) -> None:
        """Leave the scheduler, which then drops the unfinished points."""
        if self._client:
            with suppress(*_BROKEN):
                self._client.close(timeout=2)
            self._client = None
            logging.getLogger("distributed.client").removeFilter(self._worth_showing)

    def _worth_showing(self, record: logging.LogRecord) -> bool:
        """Dask logs tracebacks of its own when it loses the scheduler."""
        return bool(os.environ.get("AXIFV_DEBUG")) or record.levelno < logging.ERROR

    def _error(self, text: str) -> InputError:
        return InputError(f"--scheduler {self._address}: {text}")

    def _gone(self) -> InputError:
        return self._error(f"the scheduler has stopped answering. Start it again, and {_AGAIN}")

    def _connect(self) -> Any:
        try:
            import distributed
        except ImportError as error:
            raise InputError(
                f'--scheduler needs Dask ({error}). Install it: pip install "dask[distributed]"'
            ) from None
        try:
            client = distributed.Client(self._address, timeout=_CONNECTING, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise self._error(f"no Dask scheduler answers ({error}). Check the address.") from None
        logging.getLogger("distributed.client").addFilter(self._worth_showing)
        return client

    def _check(self) -> None:
        """Raise if the scheduler is silent, or has been without workers for too long."""

        async def ask_for_workers() -> Any:
            answer = self._client.nthreads(asynchronous=True)
            return await asyncio.wait_for(answer, max(self._patience, _CONNECTING))

        try:
            staffed = self._client.sync(ask_for_workers)
        except _BROKEN:
            raise self._gone() from None
        if staffed:
            self._unstaffed_since = None
        elif self._unstaffed_since is None:
            self._unstaffed_since = time.monotonic()
            logging.getLogger(__name__).warning(
                "The scheduler has no workers. Waiting up to %g s for one.", self._patience
            )
        elif time.monotonic() - self._unstaffed_since > self._patience:
            raise self._error(
                f"the scheduler has had no workers for {self._patience:g} s. Start some with "
                f"`dask worker {self._address}`, or set AXIFV_CLUSTER_WAIT to more seconds, and "
                f"{_AGAIN}"
            )

    def _send(self, task: Any, points: list[Any], done: queue.SimpleQueue[Any]) -> list[Any]:
        """A future for each point, which joins `done` when it ends."""
        self._check()
        try:
            futures = self._client.map(task, [*map(pickle.dumps, points)], pure=False, key="axifv")
            for future in futures:
                future.add_done_callback(done.put)
        except _BROKEN:
            self._check()
            raise
        return futures

    def _outcome(self, future: Any) -> dict[str, Any]:
        import distributed

        while True:
            if future.cancelled():  # Dask does that to every point when it loses the scheduler.
                raise self._gone()
            try:
                outcome = future.result(timeout=self._patience)
            except TimeoutError:  # Its worker has died, and another must solve it again.
                self._check()
                continue
            except distributed.KilledWorker:
                return dict(LOST)
            except _BROKEN as error:  # The task catches everything, so this is the cluster.
                self._check()
                raise self._error(
                    f"the cluster failed ({error!r}). Check that all its machines have the same "
                    f"Python and Dask, and {_AGAIN}"
                ) from None
            if isinstance(outcome, str):
                raise self._error(
                    f"{outcome}. Install this release there and restart the worker, or stop it, "
                    f"and {_AGAIN}"
                )
            return outcome

    def run(self, task: Task, points: Mapping[int, Any]) -> Finished:
        """Dask hands the points of a lost worker to another."""
        guarded, unsent = _guarded(task, self._release), iter(points)
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        sent: dict[Any, int] = {}
        self._client = self._client or self._connect()
        for _ in points:
            if len(sent) < _IN_FLIGHT and (more := list(itertools.islice(unsent, _IN_FLIGHT))):
                sent |= zip(self._send(guarded, [points[i] for i in more], done), more, strict=True)
            future = None
            while future is None:
                try:
                    future = done.get(timeout=_POLL)
                except queue.Empty:
                    self._check()
            self._unstaffed_since = None
            yield sent.pop(future), self._outcome(future)
