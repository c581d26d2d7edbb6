"""One worker's search, which stops at the end of each round, and the tasks that drive it.

In a process of our own the search simply waits there, in a thread. An executor may run each round
elsewhere, so there the search leaves a picture of itself, as in a checkpoint.
"""

import copy
import math
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from queue import SimpleQueue
from threading import Lock, Thread
from time import perf_counter
from typing import Any

from easylocal.backend import Backend, Kernel
from easylocal.model import Cost
from easylocal.parallel.messages import Order, Origin, Report
from easylocal.parallel.parcel import Contents, Parcel
from easylocal.search import Search, Solution, StopReason
from easylocal.search.driver import Driver
from easylocal.search.journal import Entry, Journal
from easylocal.search.picture import Picture, PictureKeeper
from easylocal.search.search import SolverLike

__all__ = ["preload", "resident_round", "travelling_round", "warm_up"]

_MOST_UNPACKED = 2
_ROUND_PER_RESUME = 10  # a round lasts at least this many times as long as resuming took,
_LONGEST_ROUND = 2.0  # within so many seconds

_Programs = dict[object, Any]
_unpacked: dict[str, tuple[Contents[SolverLike], _Programs]] = {}
_unpacking = Lock()


def _unpack(parcel: Parcel[SolverLike]) -> tuple[Contents[SolverLike], _Programs]:
    """Return a fresh copy of the solver, and what this process knows of its machine code."""
    with _unpacking:
        if parcel.token not in _unpacked:
            if len(_unpacked) >= _MOST_UNPACKED:
                del _unpacked[next(iter(_unpacked))]
            _unpacked[parcel.token] = parcel.open(), {}
        contents, programs = _unpacked[parcel.token]
    return contents.copy(), programs


class _SeasonedBackend(Backend):
    """A back end that does not analyse again what an earlier copy of the solver has run."""

    programs: _Programs
    positions: dict[object, int]

    def kernel(self, function: Callable[..., Any], user: object = None) -> Kernel[Any]:
        kernel = super().kernel(function, user)
        if user is None or user in self.positions:
            kernel._known = self.programs.setdefault((function, self.positions.get(user)), [])
        return kernel


class _LeaveError(BaseException):
    """Unwinds a search. It is no Exception, so that a user's solver does not catch it."""


class _Worker(Search[Any]):
    def __init__(self, origin: Origin, keeper: "_Pauser | None") -> None:
        self.contents, programs = _unpack(origin.solver)
        super().__init__(
            self.contents.value,
            seed=origin.seed,
            stream=origin.stream,
            budget=origin.budget,
            keeper=keeper,
        )
        backend = _SeasonedBackend(origin.backend)
        backend.clock, backend.programs = self._backend.clock, programs
        backend.positions = {id(runner): n for n, runner in enumerate(self._runners)}
        self._backend = backend
        self._greedy_is_fixed = origin.greedy_is_fixed
        if origin.rng_state:
            self.rng.bit_generator.state = origin.rng_state
        self.initial = None if origin.initial is None else self.contents.loads(origin.initial)

    def _compile_runners(self, start: Solution[Any]) -> None:
        """Leave that to `warm_up`, while the clock stands still."""

    def report(self, driver: Driver[Any] | None, known: Cost | None) -> Report:
        """Describe the search. Without `known`, the best state is sent in any case."""
        assert self._best is not None
        best, found_at = self._best, self._best_seconds
        if driver and driver.run.best_cost < min(best.cost, known or best.cost):
            best, found_at = driver.best(), driver.run._best_seconds
        return Report(
            evaluations=self.evaluations,
            statistics=list(map(copy.copy, self._statistics)),
            runner=driver.runner.name if driver else "start",
            current=driver.run.cost if driver else best.cost,
            best=self.contents.dumps(best) if known is None or best.cost < known else None,
            seconds_to_best=found_at,
            is_compiled=self._backend.is_compiled,
            stop_reason=None,
        )

    def run_to_end(self) -> Report:
        reason: StopReason = self._solve(self.initial).stop_reason
        return replace(self.report(None, None), stop_reason=reason)


class _Pauser(PictureKeeper):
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

    def pause(self, search: Search[Any], driver: Driver[Any] | None, report: Report) -> None:
        raise NotImplementedError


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
            worker = _Worker(origin, self)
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


def preload(backend: str) -> None:
    """Import what every search needs, while the leader is still busy."""
    if backend != "python":
        import_module("easylocal.backend.native.executable")


def warm_up(origin: Origin, start: bytes) -> None:
    """Load the machine code of the runners."""
    worker = _Worker(origin, None)
    with worker._backend.active():
        Search._compile_runners(worker, worker.contents.loads(start))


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
        return _Worker(origin, _Traveller(order, picture)).run_to_end()
    except _LeaveError as leave:
        return leave.args[0]  # type: ignore[no-any-return]
