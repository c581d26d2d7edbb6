"""Where tasks run: in processes of our own, or on the caller's executor."""

import math
import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any, Self, TypeVar

from easylocal.arguments import check_count
from easylocal.errors import InputError
from easylocal.signals import STOP_SIGNALS, interrupt_postponed

__all__ = ["POLL_SECONDS", "Pool", "count_workers", "start_process"]

R = TypeVar("R")

POLL_SECONDS = 0.05
"""The longest wait for a task, after which Ctrl-C and the clock get their turn."""

_MOST_PROCESSES_PER_CORE = 16
# Dask's and loky's errors are known by name, as neither library may have been imported.
_KILLED_WORKER = "KilledWorker"
_STOPPED_EXECUTOR = {
    "ClosedClientError",
    "CommClosedError",
    "FutureCancelledError",
    "ShutdownExecutorError",
}
_SET_BY_US = "easylocal"  # a value of PYTHONSAFEPATH that tells ours from the user's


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
    """Return how many tasks `executor` runs at once, or None if that is unknown.

    No executor makes this public, so it is read from private members of the well-known ones.
    """
    client = getattr(executor, "_client", executor)
    if hasattr(client, "nthreads"):  # Dask
        return int(sum(client.nthreads().values()))
    return getattr(executor, "_max_workers", None)


class Pool:
    """Runs tasks in numbered lanes, one at a time in each. Leaving the pool ends its processes.

    All lanes share `executor`, if there is one. Otherwise each lane is a process, so that a crash
    harms only that lane's task. Where no process can be started, a lane is a thread.
    """

    def __init__(self, executor: Executor | None) -> None:
        if hasattr(executor, "get_executor"):  # a Dask client, whose own futures are no Futures
            executor = executor.get_executor(pure=False)  # type: ignore[union-attr]
        self._executor = executor
        self._processes: dict[int, Any] = {}
        self._threads: dict[int, ThreadPoolExecutor] = {}
        self._latest: dict[int, Future[Any]] = {}

    @property
    def is_local(self) -> bool:
        """Whether the lanes are the pool's own, so that a lane's tasks all run in one place."""
        return self._executor is None

    def submit(self, lane: int, function: Callable[..., R], *arguments: Any) -> "Future[R]":
        """Start `function(*arguments)` in `lane`, whose process is replaced if it has died.

        If the caller's executor has stopped, the task that is returned is lost already.
        """
        executor = self._threads.get(lane, self._executor)
        if executor is not None:
            try:
                task = executor.submit(function, *arguments)
            except Exception as error:
                if not _means_stopped(error):
                    raise
                task = Future()
                task.set_exception(error)
            self._latest[lane] = task
            return task
        if lane in self._processes:
            try:
                return self._processes[lane].submit(function, *arguments)  # type: ignore[no-any-return]
            except BrokenExecutor:
                self._processes.pop(lane).shutdown()
        if multiprocessing.current_process().daemon:
            self._use_thread(lane, "this is a daemonic process")
        else:
            try:
                with interrupt_postponed(), _shielding_children():
                    self._processes[lane] = start_process()
                    return self._processes[lane].submit(function, *arguments)  # type: ignore[no-any-return]
            except (OSError, NotImplementedError) as error:  # no more processes, or no semaphores
                self._processes.pop(lane, None)
                self._use_thread(lane, str(error))
        return self.submit(lane, function, *arguments)

    def is_lost(self, task: "Future[Any]") -> bool:
        """Say whether `task`, which is done, lost its worker or its executor."""
        return self.lost_its_executor(task) or type(task.exception()).__name__ == _KILLED_WORKER

    def lost_its_executor(self, task: "Future[Any]") -> bool:
        """Say whether `task`, which is done, was lost because what it was submitted to stopped.

        A Dask cluster does not stop when a worker dies. It gives up on that worker's task alone.
        """
        return task.cancelled() or _means_stopped(task.exception())

    def _use_thread(self, lane: int, reason: str) -> None:
        if not self._threads:
            warnings.warn(
                f"No worker process can be started ({reason}), so workers run as threads. "
                "That is slower.",
                RuntimeWarning,
                stacklevel=1,
            )
        self._threads[lane] = ThreadPoolExecutor(1, f"easylocal-lane-{lane}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        with interrupt_postponed(), ExitStack() as stack:  # which goes on after a second Ctrl-C
            for process in self._processes.values():
                stack.callback(process.shutdown, kill_workers=True)
            for thread in self._threads.values():  # it cannot be killed, and ends with its task
                stack.callback(thread.shutdown, wait=False)
            for task in self._latest.values():
                task.cancel()


def _means_stopped(error: BaseException | None) -> bool:
    names = {cls.__name__ for cls in type(error).__mro__}
    return isinstance(error, BrokenExecutor) or not names.isdisjoint(_STOPPED_EXECUTOR)


def start_process() -> Any:
    """Return an executor with one process, which starts with its first task and dies with ours.

    The process ignores Ctrl-C and SIGTERM. `shutdown(kill_workers=True)` ends it at once.
    """
    from loky import ProcessPoolExecutor
    from loky.backend import get_context

    # Whatever the default start method is, this one makes a direct child without a fork's state.
    return ProcessPoolExecutor(
        1, context=get_context("loky"), initializer=_set_up_worker, initargs=(os.getpid(),)
    )


@contextmanager
def _shielding_children() -> Iterator[None]:
    """Protect the processes that start within the block until they are set up.

    They inherit blocked stop signals, where the system has signal masks. And PYTHONSAFEPATH keeps
    them from importing a file in the working folder, such as random.py, in place of Python's own.
    """
    from multiprocessing import resource_tracker

    with ExitStack() as stack:
        if not os.environ.get("PYTHONSAFEPATH"):
            os.environ["PYTHONSAFEPATH"] = _SET_BY_US
            stack.callback(os.environ.pop, "PYTHONSAFEPATH", None)
        if sys.platform != "win32":
            from loky.backend import resource_tracker as loky_resource_tracker

            resource_tracker.ensure_running()  # starting these later could unblock the signals
            loky_resource_tracker.ensure_running()
            before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


def _set_up_worker(parent: int) -> None:
    """Leave the stop signals to the process with the id `parent`, and do not outlive it."""
    from loky import process_executor

    # loky would take a growing search for a leak and replace its process.
    # The oldest version that we support has no public setting for that.
    process_executor._MAX_MEMORY_LEAK_SIZE = math.inf  # noqa: SLF001
    multiprocessing.set_start_method(None, force=True)  # loky's would keep a task from spawning
    if os.environ.get("PYTHONSAFEPATH") == _SET_BY_US:
        del os.environ["PYTHONSAFEPATH"]
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A task's own children would inherit SIG_IGN, and then `terminate` could not end them.
    signal.signal(signal.SIGTERM, lambda number, frame: None)
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=lambda: signal.signal(signal.SIGTERM, signal.SIG_DFL))
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()


def _exit_after(parent: int) -> None:
    """End this process once its parent, which has the id `parent`, has ended."""
    if sys.platform == "win32":  # there, `getppid` goes on giving the id of a dead parent
        process = multiprocessing.parent_process()
        assert process is not None
        process.join()
    else:  # there, loky gives `parent_process` nothing to wait on
        while os.getppid() == parent:
            time.sleep(0.25)
    os._exit(1)
