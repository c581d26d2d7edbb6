"""A worker, as the leader of a parallel search knows it."""

from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from easylocal.parallel.messages import Order, Origin, Report
from easylocal.parallel.pool import Pool
from easylocal.parallel.rounds import resident_round, travelling_round
from easylocal.search import RunnerStatistics, Solution, StopReason

__all__ = ["Member"]


class Member:
    """Counts what the worker in `lane` has done, over all its restarts."""

    def __init__(self, lane: int, origin: Origin) -> None:
        self.lane = lane
        self.origin = origin
        self.best: Solution[Any] | None = None
        self.seconds_to_best = 0.0
        self.stop_reason: StopReason | None = None
        self.is_lost = False
        self.sharings = 0
        self._latest: Report | None = None
        self._earlier: list[Report] = []

    @property
    def is_active(self) -> bool:
        return self.stop_reason is None and not self.is_lost

    @property
    def evaluations(self) -> int:
        return sum(report.evaluations for report in self._reports())

    def statistics(self) -> list[list[RunnerStatistics]]:
        return [report.statistics for report in self._reports()]

    def send(self, pool: Pool, seconds: float, length: float, barrier: int) -> Future[Report]:
        """Start a round."""
        order = Order(
            seconds=seconds,
            length=length,
            barrier=barrier - sum(report.evaluations for report in self._earlier),
            known=self.best.cost if self.best else None,
        )
        latest = self._latest
        if pool.is_local:
            return pool.submit(self.lane, resident_round, None if latest else self.origin, order)
        picture = latest.picture if latest else None
        return pool.submit(self.lane, travelling_round, self.origin, order, picture)

    def receive(self, report: Report) -> None:
        self._latest, self.stop_reason = report, report.stop_reason
        if report.best is not None:
            best = self.origin.solver.original.loads(report.best)
            if self.best is None or best.beats(self.best):
                self.seconds_to_best = report.seconds_to_best
            self.best = best

    def restart(self, best: Solution[Any], stream: int) -> None:
        """Have the next round begin a new search from `best`, with what is left of the budget."""
        assert self._latest is not None
        budget = self.origin.budget
        if budget.max_evaluations is not None:
            left = budget.max_evaluations - self._latest.evaluations
            budget = replace(budget, max_evaluations=left)
        initial = self.origin.solver.original.dumps(best.state)
        self.origin = replace(
            self.origin, stream=stream, budget=budget, initial=initial, rng_state=None
        )
        self._earlier.append(replace(self._latest, best=None, picture=None))
        self._latest = None

    def _reports(self) -> list[Report]:
        return [*self._earlier, self._latest] if self._latest else self._earlier
