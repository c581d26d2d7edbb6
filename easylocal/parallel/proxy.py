"""A worker, as the coordinator of a parallel search knows it."""

from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from easylocal.objects import stored
from easylocal.parallel.counts import Counts
from easylocal.parallel.messages import Assignment, Order, Report
from easylocal.parallel.pool import Pool
from easylocal.parallel.tasks import continued_round, resumed_round
from easylocal.persistence.saving import Saved
from easylocal.search import Solution, StopReason

__all__ = ["WorkerProxy"]


@stored(
    "WorkerProxy",
    *("best", "seconds_to_best", "sharings", "others"),
    *("_restarted_from", "_stream", "_earlier", "_when_saved"),
)
class WorkerProxy:
    """Sends rounds to the worker in `lane`, and counts what it has done over all its restarts."""

    def __init__(self, lane: int, assignment: Assignment) -> None:
        self.lane = lane
        self.best: Solution[Any] | None = None
        self.seconds_to_best = 0.0
        self.sharings = 0
        """How many times it has been offered the best state of all."""
        self.others: list[Solution[Any]] = []
        """The best solutions of the other workers, until a round has taken them in."""
        self.saved: Saved | None = None
        self.stop_reason: StopReason | None = None
        self.is_lost = False
        self._first_assignment = assignment
        self._restarted_from: Solution[Any] | None = None
        self._stream = assignment.stream
        self._earlier = Counts()  # of its searches before the latest restart
        self._when_saved = Counts()
        self._latest: Counts | None = None  # None until the worker has begun its search
        self._next: Assignment | None = None

    @property
    def is_active(self) -> bool:
        return self.stop_reason is None and not self.is_lost

    @property
    def counts(self) -> Counts:
        return self._earlier + (self._latest or self._when_saved)

    @property
    def assignment(self) -> Assignment:
        """Its present search, which has what earlier ones left of its budget."""
        first = self._first_assignment
        if self._restarted_from is None:
            return first
        if self._next is None:
            budget = first.budget
            if budget.max_evaluations is not None:
                left = max(budget.max_evaluations - self._earlier.evaluations, 0)
                budget = replace(budget, max_evaluations=left)
            initial = first.solver.original.dumps(self._restarted_from.state)
            self._next = replace(
                first, stream=self._stream, budget=budget, initial=initial, rng_state=None
            )
        return self._next

    def send(self, pool: Pool, seconds: float, length: float, barrier: int) -> Future[Report]:
        """Start a round."""
        endpoint = self._first_assignment.solver.original
        order = Order(
            seconds=seconds,
            length=length,
            barrier=barrier - self._earlier.evaluations,
            known=self.best.cost if self.best else None,
            others=endpoint.dumps(self.others) if self.others else None,
        )
        if pool.is_local and self._latest:
            return pool.submit(self.lane, continued_round, order, None, None)
        task = continued_round if pool.is_local else resumed_round
        return pool.submit(self.lane, task, order, self.assignment, self.saved)

    def receive(self, report: Report) -> None:
        """Take in the report of a round."""
        self._latest = Counts(report.evaluations, report.statistics)
        self.stop_reason = report.stop_reason
        if report.saved:  # a last report has none, so that a higher limit can resume the search
            self.saved, self._when_saved = report.saved, self._latest
        if report.stop_reason is None:
            self.others = []
        if report.best is not None:
            endpoint = self._first_assignment.solver.original
            best = endpoint.loads(report.best)
            if report.has_other_weights:
                best = Solution(best.state, endpoint.value.manager.evaluate(best.state))
            if self.best is None or best.beats(self.best):
                self.seconds_to_best = report.seconds_to_best
            self.best = best

    def restart(self, best: Solution[Any], stream: int) -> None:
        """Have the next round begin a new search from `best`."""
        self._earlier, self._when_saved = self.counts, Counts()
        self._restarted_from, self._stream = best, stream
        self._latest = self._next = self.saved = None
