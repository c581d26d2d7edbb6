"""The functions that a coordinator has its workers call.

In a lane of our own, a worker waits for its next round in a thread. An executor may run each round
elsewhere, so there a worker is saved at the end of each round, and made anew for the next.
"""

import threading
import weakref
from importlib import import_module
from queue import SimpleQueue
from typing import Any, NoReturn

from easylocal.parallel.messages import Assignment, Order, Report
from easylocal.parallel.worker import Worker
from easylocal.persistence.saving import Saved
from easylocal.search.precompiling import compile_all

__all__ = ["continued_round", "preload", "resumed_round", "warm_up"]

_lane = threading.local()  # a lane runs all its tasks in one thread, and this ends with it


class _LeaveError(BaseException):
    """Unwinds a search. It is no Exception, so that a user's solver does not catch it."""


class _WorkerThread:
    """A worker that takes `orders`, and answers each in `reports`, as long as this object lives."""

    def __init__(self, assignment: Assignment, saved: Saved | None) -> None:
        self.orders: SimpleQueue[Order | None] = SimpleQueue()
        self.reports: SimpleQueue[Report | BaseException] = SimpleQueue()
        arguments = assignment, saved, self.orders, self.reports
        threading.Thread(target=_work, args=arguments, daemon=True).start()
        weakref.finalize(self, self.orders.put, None).atexit = False


def _work(assignment: Assignment, saved: Saved | None, orders: Any, reports: Any) -> None:
    def end_round(report: Report) -> Order:
        reports.put(report)
        order: Order | None = orders.get()
        if order is None:
            raise _LeaveError
        return order

    try:
        order = orders.get()
        reports.put(Worker(assignment).work(order, saved, end_round))
    except BaseException as error:
        reports.put(error)


def continued_round(order: Order, assignment: Assignment | None, saved: Saved | None) -> Report:
    """Run a round of this lane's worker, which an `assignment` replaces with a new one."""
    if assignment:
        _lane.worker = _WorkerThread(assignment, saved)
    _lane.worker.orders.put(order)
    report: Report | BaseException = _lane.worker.reports.get()
    if isinstance(report, BaseException):
        raise report
    return report


def resumed_round(order: Order, assignment: Assignment, saved: Saved | None) -> Report:
    """Run a round of the `saved` search, or the first one, and keep nothing."""

    def leave(report: Report) -> NoReturn:
        raise _LeaveError(report)

    try:
        return Worker(assignment).work(order, saved, leave)
    except _LeaveError as left:
        return left.args[0]  # type: ignore[no-any-return]


def preload(backend: str) -> None:
    """Import what every search needs, while the coordinator is still busy."""
    if backend != "python":
        import_module("easylocal.backend.native.call")


def warm_up(assignment: Assignment, start: bytes, programs: set[str]) -> None:
    """Load the coordinator's `programs`, so that the first round is spent on searching."""
    worker = Worker(assignment)
    for key in programs:
        import_module("easylocal.backend.native.executable").preload(key)
    with worker.search.backend.active():
        compile_all(worker.search, worker.endpoint.loads(start))
