"""The task of one round, and how a worker's search gets from one round to the next.

In a process of our own the search simply waits there, in a thread. An executor may run each round
elsewhere, so there the search leaves a picture of itself, as in a checkpoint.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from queue import SimpleQueue
from threading import Thread
from time import perf_counter
from typing import Any

from easylocal.parallel.messages import Order, Origin, Report
from easylocal.parallel.worker import Worker
from easylocal.search import Search
from easylocal.search.driver import Driver
from easylocal.search.journal import Entry, Journal
from easylocal.search.picture import Picture, PictureKeeper

__all__ = ["resident_round", "travelling_round"]

_ROUND_PER_RESUME = 10  # a round lasts at least this many times as long as resuming took,
_LONGEST_ROUND = 2.0  # within so many seconds


class _LeaveError(BaseException):
    """Unwinds a search. It is no Exception, so that a user's solver does not catch it."""


class _Pauser(PictureKeeper, ABC):
    """Calls `pause` at the end of each round."""

    def __init__(self, order: Order, picture: Picture | None = None) -> None:
        super().__init__(picture)
        self.obey(order)

    def obey(self, order: Order) -> None:
        self.order, self._received = order, perf_counter()
        self.pause_at_evaluations = order.barrier
        self.pause_at_seconds = order.seconds + order.length

    def set_clock(self, search: Search[Any]) -> None:
        search._backend.clock.set(self.order.seconds + perf_counter() - self._received)

    def offer(self, search: Any, driver: Driver[Any] | None) -> None:
        is_at_barrier = search.evaluations >= self.pause_at_evaluations
        if (is_at_barrier or search.seconds >= self.pause_at_seconds) and not search.stopped:
            # States of equal cost drift, so only the one at a barrier is the same on every run.
            report = search.report(driver, None if is_at_barrier else self.order.known)
            self.pause(search, driver, report)

    @abstractmethod
    def pause(self, search: Search[Any], driver: Driver[Any] | None, report: Report) -> None:
        """Deliver `report`, and return when the next round begins, if ever."""


class _Traveller(_Pauser):
    def restore(self, search: Search[Any]) -> None:
        super().restore(search)
        self.set_clock(search)
        self.pause_at_seconds = math.inf  # however long resuming takes, make some headway

    def restore_run(self, search: Search[Any], driver: Driver[Any], entry: Entry) -> None:
        super().restore_run(search, driver, entry)
        self._start_round(search)

    def offer(self, search: Any, driver: Driver[Any] | None) -> None:
        if self.pause_at_seconds == math.inf:
            self._start_round(search)
        super().offer(search, driver)

    def _start_round(self, search: Search[Any]) -> None:
        least = min(_ROUND_PER_RESUME * (search.seconds - self.order.seconds), _LONGEST_ROUND)
        self.pause_at_seconds = search.seconds + max(self.order.length, least)

    def pause(self, search: Search[Any], driver: Driver[Any] | None, report: Report) -> None:
        raise _LeaveError(replace(report, picture=self.capture(search, driver)))


class _Resident(_Pauser):
    def __init__(self, origin: Origin, order: Order) -> None:
        super().__init__(order)
        self.orders: SimpleQueue[Order | None] = SimpleQueue()
        self.reports: SimpleQueue[Report | BaseException] = SimpleQueue()
        Thread(target=self._live, args=(origin,), daemon=True).start()

    def _live(self, origin: Origin) -> None:
        try:
            worker = Worker(origin, self)
            worker._journal = Journal(worker.rng, enabled=False)
            self.reports.put(worker.run_to_end())
        except BaseException as error:
            self.reports.put(error)

    def restore(self, search: Search[Any]) -> None:
        self.set_clock(search)

    def pause(self, search: Search[Any], driver: Driver[Any] | None, report: Report) -> None:
        self.reports.put(report)
        if (order := self.orders.get()) is None:
            raise _LeaveError
        self.obey(order)
        self.set_clock(search)


_resident: _Resident | None = None


def resident_round(origin: Origin | None, order: Order) -> Report:
    """Run a round of this process's search, which an `origin` replaces with a new one."""
    global _resident
    if _resident:
        _resident.orders.put(None if origin else order)
    if origin:
        _resident = _Resident(origin, order)
    assert _resident
    report = _resident.reports.get()
    if isinstance(report, BaseException):
        raise report
    return report


def travelling_round(origin: Origin, order: Order, picture: Picture | None) -> Report:
    """Run a round of the search in `picture`, or the first one."""
    try:
        return Worker(origin, _Traveller(order, picture)).run_to_end()
    except _LeaveError as leave:
        return leave.args[0]  # type: ignore[no-any-return]
