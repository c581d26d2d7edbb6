"""Where tasks run: in processes of our own, or on the caller's executor."""

import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from typing import Any, Self, TypeVar

from easylocal.arguments import check_count
from easylocal.errors import InputError

__all__ = ["POLL_SECONDS", "Pool", "count_workers", "start_process"]

R = TypeVar("R")

POLL_SECONDS = 0.05
"""The longest wait for a task, after which Ctrl-C and the clock get their turn."""

_MOST_PROCESSES_PER_CORE = 16
_DASK_LOSSES = ("CommClosedError", "FutureCancelledError")


def count_workers(workers: int | None, executor: Executor | None) -> int:
    """Return `workers`, which defaults to one, or to as many tasks as `executor` runs at once."""
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(f"executor is {executor!r}. Pass a concurrent.futures.Executor.")
    cores = os.cpu_count() or 1
    if workers is None:
        return 1 if executor is None else _slots(executor) or cores
    workers = check_count("workers", workers, least=1)
    if executor is None and workers > _MOST_PROCESSES_PER_CORE * cores:
        raise InputError(f"workers is {workers}, but this machine has {cores} cores. Use {cores}.")
    return workers


def _slots(executor: Executor) -> int | None:
    """Executors have no public size, so look where the well-known ones keep it."""
    client = getattr(executor, "_client", executor)
    if hasattr(client, "nthreads"):  # Dask
        return int(sum(client.nthreads().values()))
    return getattr(executor, "_max_workers", None)


class Pool:
    """Numbered lanes, each for one task at a time. Leaving the pool ends all that it started.

    Without an executor each lane is a process, so a crash harms only that lane's task.
    """

    def __init__(self, executor: Executor | None) -> None:
        if hasattr(executor, "get_executor"):  # a Dask client, whose own futures are no Futures
            executor = executor.get_executor(pure=False)  # type: ignore[union-attr]
        self._executor = executor
        self._processes: dict[int, Any] = {}
        self._latest: dict[int, Future[Any]] = {}

    @property
    def is_local(self) -> bool:
        return self._executor is None

    def submit(self, lane: int, function: Callable[..., R], *arguments: Any) -> "Future[R]":
        if self._executor is not None:
            self._latest[lane] = self._executor.submit(function, *arguments)
            return self._latest[lane]
        if lane in self._processes:
            try:
                return self._processes[lane].submit(function, *arguments)  # type: ignore[no-any-return]
            except BrokenExecutor:
                self._processes.pop(lane).shutdown()
        self._processes[lane] = start_process()
        with _ctrl_c_deferred():
            return self._processes[lane].submit(function, *arguments)  # type: ignore[no-any-return]

    def is_lost(self, task: "Future[Any]") -> bool:
        """Say whether a task that is done lost its process or its executor."""
        if task.cancelled():
            return True
        error = task.exception()
        return isinstance(error, BrokenExecutor) or type(error).__name__ in _DASK_LOSSES

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        with _ctrl_c_deferred():
            for future in self._latest.values():
                future.cancel()
            for process in self._processes.values():
                process.shutdown(kill_workers=True)


def start_process() -> Any:
    """Return an executor with one process, which starts with its first task and dies with ours."""
    from multiprocessing import resource_tracker

    from loky import ProcessPoolExecutor

    if os.name == "posix":
        resource_tracker.ensure_running()  # a later start would lift `_ctrl_c_deferred`
    return ProcessPoolExecutor(1, initializer=_follow_parent, initargs=(os.getpid(),))


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """Hold Ctrl-C back meanwhile. A process that starts now inherits that, and never sees it."""
    if os.name != "posix":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it, however it ends."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.25)
        os._exit(1)

    from multiprocessing import set_start_method

    from loky import process_executor

    # loky would take a growing search for a leak, and replace its process.
    process_executor._MAX_MEMORY_LEAK_SIZE = math.inf
    set_start_method(None, force=True)  # under loky's own, a task could not spawn processes
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
