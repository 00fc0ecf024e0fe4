"""Runs independent points in this process, or on the local cores."""

import gc
import importlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, as_completed
from contextlib import suppress
from typing import Any

from fv.core import cache

Task = Callable[[Any], dict[str, Any]]
Finished = Iterator[tuple[int, dict[str, Any]]]
LOST = {
    "error": "the process that solved this point died, perhaps for want of memory",
    "lost": True,
}
_LOADING = 1.5  # seconds that a new process takes to load the solver
_WORTH_A_POOL = 2 * _LOADING  # seconds of work
_MOST_ON_WINDOWS = 61
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",  # A finer mesh needs more memory, and that is no leak.
}


def _serve(lifeline: Any, unsaved: dict[str, bytes], modules: list[str]) -> None:
    """Leave interrupts to the parent, and do not outlive it: its end of the pipe then closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    cache.unsaved.update(unsaved)

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    gc.disable()  # Searching the libraries for cycles takes a third of a worker's start and end.
    for name in modules:
        importlib.import_module(name)
    gc.freeze()
    gc.enable()


class Cores:
    """Up to `jobs` processes, which start once the work would pay for them, and stay until `close`.

    `trial` raises in a new process that cannot do the work, which is then done here.
    """

    def __init__(self, jobs: int | None, trial: Callable[[], object] = int) -> None:
        if not jobs:
            import loky

            jobs = int(loky.cpu_count())
        self._jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
        self._trial = trial
        self._pool: Any = None
        self._size, self._busy = 0, False
        self._lifeline: tuple[Any, ...] = ()
        self._spent = -_LOADING  # seconds of work so far that workers could have shared

    def close(self) -> None:
        """End the processes, whatever they are doing."""
        if self._pool:
            self._pool.shutdown(kill_workers=self._busy)
        for end in self._lifeline:
            end.close()
        self._pool, self._size, self._lifeline = None, 0, ()

    def _start(self, size: int) -> None:
        import loky

        self.close()
        try:
            self._lifeline = multiprocessing.Pipe(duplex=False)
            devices = [name for name in list(sys.modules) if name.startswith("fv.devices.")]
            handed = self._lifeline[0], cache.unsaved, devices
            self._pool = loky.ProcessPoolExecutor(
                size, initializer=_serve, initargs=handed, env=_ENVIRONMENT
            )
            self._pool.submit(self._trial).result()
            self._size = size
        except Exception as error:  # Some systems allow no semaphores, or no more processes.
            self.close()
            self._jobs = 1
            logging.getLogger(__name__).warning(
                "Workers cannot start (%.200r), so this process solves every point.", error
            )

    def _pooled(self, task: Task, points: dict[int, Any], size: int) -> Finished:
        """Takes each finished point out of `points`, and stops early if a worker dies."""
        if self._size < size and self._jobs > 1:
            self._start(size)
        if not self._pool:
            yield from ((index, task(points.pop(index))) for index in list(points))
            return
        self._busy = True
        with suppress(BrokenExecutor):
            futures = {self._pool.submit(task, point): index for index, point in points.items()}
            for future in as_completed(futures):
                if not isinstance(future.exception(), BrokenExecutor):
                    del points[futures[future]]
                    yield futures[future], future.result()
        self._busy = False
        if points:
            self.close()

    def run(self, task: Task, points: Mapping[int, Any]) -> Finished:
        """The first points run here: they fill the cache, and show whether workers would pay."""
        waiting, earlier = dict(points), max(self._spent, 0)
        while waiting and not self._pool:
            index, start = next(iter(waiting)), time.perf_counter()
            outcome = task(waiting.pop(index))
            seconds = max(time.perf_counter() - start + min(self._spent, 0), 0)
            self._spent = max(self._spent, 0) + seconds
            yield index, outcome
            ahead = seconds * len(waiting)
            if self._jobs > 1 and len(waiting) > 1 and earlier + ahead >= _WORTH_A_POOL:
                break
        while waiting:
            yield from self._pooled(task, waiting, min(self._jobs, len(waiting)))
            for index in list(waiting)[: self._jobs]:  # One killed a worker: try each alone.
                alone = {index: waiting.pop(index)}
                yield from self._pooled(task, alone, 1)
                if alone:
                    yield index, dict(LOST)
