"""One worker, which holds a search and makes it round by round."""

import copy
import math
from collections.abc import Callable
from dataclasses import replace
from threading import Lock
from time import perf_counter
from typing import Any

from easylocal.backend import Backend
from easylocal.backend.supply import Executables
from easylocal.model import Cost
from easylocal.parallel.messages import Assignment, Order, Report
from easylocal.parallel.transport import Endpoint, Pickled
from easylocal.persistence.replay import ReplayLog
from easylocal.persistence.saving import Restorer, Saved, save
from easylocal.search import Search
from easylocal.search.hooks import Hook
from easylocal.search.protocols import SolverLike
from easylocal.search.solving import first_solution, improve, supervise

__all__ = ["Worker"]

_MOST_UNPICKLED = 2
_ROUND_PER_OVERHEAD = 10  # a round lasts at least this many times as long as resuming or saving,
_LONGEST_ROUND = 2.0  # within so many seconds

_unpickled: dict[str, tuple[Endpoint[SolverLike], Executables]] = {}
_unpickling = Lock()


class Worker(Hook):
    """Holds the search of an `assignment`, on a copy of the solver."""

    def __init__(self, assignment: Assignment) -> None:
        self._received = perf_counter()
        self._assignment = assignment
        self._saving_seconds = 0.0
        self.endpoint, programs = _unpickle(assignment.solver)
        self.search: Search[Any] = Search(
            self.endpoint.value,
            seed=assignment.seed,
            stream=assignment.stream,
            budget=assignment.budget,
            backend=Backend(
                assignment.backend, executables=programs, is_quiet=assignment.has_warned
            ),
        )
        self.search.data.greedy_is_fixed = assignment.greedy_is_fixed
        if assignment.rng_state:
            self.search.rng.bit_generator.state = assignment.rng_state

    def work(
        self, order: Order, saved: Saved | None, end_round: Callable[[Report], Order]
    ) -> Report:
        """Search to the end, from `saved` if that is given, and return the last report.

        `end_round` gets the report of each round, and returns the next order or raises.
        """
        search, initial = self.search, self._assignment.initial
        search.hook, self._end_round = self, end_round
        if saved:
            Restorer(search, saved).resume()
        elif self._assignment.is_saved:
            search.log = ReplayLog(search.manager, search.rng)
        self._start_round(order)
        if saved:  # however long resuming takes, make some headway after it
            self.pause_at_seconds = math.inf
        state = None if initial is None else self.endpoint.loads(initial)
        result = supervise(search, lambda: improve(search, first_solution(search, state)))
        return replace(self._report(None), stop_reason=result.stop_reason)

    def at_safe_point(self) -> None:
        search = self.search
        if self.pause_at_seconds == math.inf:
            self._plan_pause(search.seconds, overhead=search.seconds - self._order.seconds)
        is_at_barrier = search.evaluations >= self.pause_at_evaluations
        if (is_at_barrier or search.seconds >= self.pause_at_seconds) and not search.stopped:
            # States of equal cost drift, so only the one at a barrier is the same on every run.
            report = self._report(None if is_at_barrier else self._order.known)
            if self._assignment.is_saved:
                began = perf_counter()
                report = replace(report, saved=save(search))
                self._saving_seconds = perf_counter() - began
            order = self._end_round(report)
            self._received = perf_counter()
            self._start_round(order)

    def _start_round(self, order: Order) -> None:
        self._order, self.pause_at_evaluations = order, order.barrier
        if order.others:
            self.search.data.received = self.endpoint.loads(order.others)
        self.search.backend.clock.set(order.seconds + perf_counter() - self._received)
        self._plan_pause(order.seconds, overhead=self._saving_seconds)

    def _plan_pause(self, start: float, overhead: float) -> None:
        least = min(_ROUND_PER_OVERHEAD * overhead, _LONGEST_ROUND)
        self.pause_at_seconds = start + max(self._order.length, least)

    def _report(self, known: Cost | None) -> Report:
        """Describe the search. Without `known`, the best state is sent in any case."""
        data, driver = self.search.data, self.search.driver
        assert data.best is not None
        best, found_at = data.best, data.best_seconds
        if driver and driver.run.best_cost < min(best.cost, known or best.cost):
            best, found_at = driver.best(), driver.run.best_seconds
        is_news = known is None or best.cost < known or data.weights_have_changed
        return Report(
            evaluations=data.evaluations,
            statistics=list(map(copy.copy, data.statistics)),
            runner=driver.runner.name if driver else "start",
            current=driver.run.current.cost if driver else best.cost,
            best=self.endpoint.dumps(best) if is_news else None,
            seconds_to_best=found_at,
            is_compiled=self.search.backend.is_compiled,
            has_other_weights=data.weights_have_changed,
        )


def _unpickle(solver: Pickled[SolverLike]) -> tuple[Endpoint[SolverLike], Executables]:
    """Return a fresh copy of the solver, and what this process knows of its machine code."""
    with _unpickling:
        if solver.token not in _unpickled:
            if len(_unpickled) >= _MOST_UNPICKLED:
                del _unpickled[next(iter(_unpickled))]
            _unpickled[solver.token] = solver.open(), {}
        endpoint, programs = _unpickled[solver.token]
    return endpoint.copy(), programs
