"""The leader of a parallel search: it compiles, keeps the clock, and hands out the rounds."""

import math
import warnings
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import astuple, replace
from itertools import zip_longest
from typing import Any, TypeVar

from easylocal.arguments import NEVER
from easylocal.backend import BackendName
from easylocal.errors import InputError
from easylocal.parallel.member import Member
from easylocal.parallel.messages import Origin, Report
from easylocal.parallel.parcel import Parcel
from easylocal.parallel.pool import POLL_SECONDS, Pool
from easylocal.parallel.worker import preload, programs_of, rehearse, warm_up
from easylocal.search import Observer, Result, RunnerStatistics, Search, Solution
from easylocal.search.budget import Budget, StopReason
from easylocal.search.protocols import SolverLike

__all__ = ["ParallelSearch"]

State = TypeVar("State")

_SHORTEST_ROUND, _LONGEST_ROUND = 0.02, 0.4  # seconds; rounds grow as the search gets older
_FIRST_BARRIER = 256
_SHARINGS = 10  # per budget
_SHARING_SECONDS = 1.0  # without a budget
_CTRL_C_SECONDS = 0.75  # to wait for the rounds under way


class ParallelSearch(Search[State]):
    """Runs the solver on `workers` streams of the seed. Stream 0 is that of a lone search."""

    def __init__(
        self,
        solver: SolverLike,
        *,
        seed: int,
        budget: Budget,
        backend: BackendName,
        observers: Iterable[Observer],
        workers: int,
        executor: Executor | None,
        share: bool,
    ) -> None:
        super().__init__(solver, seed=seed, budget=budget, backend=backend, observers=observers)
        self._workers = workers
        self._pool = Pool(executor)
        self._share = share
        self._members: list[Member] = []
        self._running: dict[Future[Report], Member] = {}
        self._barrier = NEVER

    def _solve(self, initial: State | None) -> Result[State]:
        with self._pool:
            return super()._solve(initial)

    def _search(self, initial: State | None) -> None:
        with self._backend._timed("load_seconds"):
            for lane in range(self._workers if self._pool.is_local else 0):
                self._pool.submit(lane, preload, self._backend.name)
        start = self._begin(initial)
        if self.stopped:
            return
        self._enlist(start, is_common=initial is not None or self._greedy_is_fixed)
        if self._budget.max_evaluations is None:
            self._run_rounds()
        else:
            self._run_in_step(math.ceil(self._budget.max_evaluations / self._workers))
        self._conclude()

    def _enlist(self, start: Solution[State], *, is_common: bool) -> None:
        """Bring the solver and its machine code to every worker, while the clock stands still."""
        rehearse(self, start)
        with self._backend._timed("load_seconds"):
            parcel = Parcel(self._solver, "the solver")
            initial, solution = parcel.original.dumps(start.state), parcel.original.dumps(start)
            self._members = [
                Member(lane, self._origin(lane, parcel, initial if is_common or not lane else None))
                for lane in range(self._workers)
            ]
            programs = programs_of(self._backend)
            tasks = [
                self._pool.submit(member.lane, warm_up, member.origin, solution, programs)
                for member in self._members
            ]
            while wait(tasks, POLL_SECONDS).not_done:
                pass
        for task, member in zip(tasks, self._members, strict=True):
            self._outcome(task, member)

    def _origin(self, lane: int, solver: Parcel[SolverLike], initial: bytes | None) -> Origin:
        budget, backend = self._budget, self._backend
        if budget.max_evaluations is not None:
            each, odd = divmod(budget.max_evaluations, self._workers)
            budget = replace(budget, max_evaluations=each + (lane < odd))
        return Origin(
            solver=solver,
            backend=backend.requested,
            has_warned=not backend.is_compiled,
            seed=self._seed,
            stream=lane,
            budget=budget,
            initial=initial,
            greedy_is_fixed=self._greedy_is_fixed,
            rng_state=None if lane else self.rng.bit_generator.state,
        )

    def _run_in_step(self, allowance: int) -> None:
        """Let the workers meet at counts of evaluations, so that no decision depends on time."""
        has_goal = self._budget.target is not None or self._lower_bound > -math.inf
        period = max(allowance // _SHARINGS, 1) if self._share else NEVER
        self._barrier = 0
        while any(member.is_active for member in self._members) and not self.stopped:
            look = max(self._barrier * 5 // 4, _FIRST_BARRIER) if has_goal else NEVER
            self._barrier = min(look, (self._barrier // period + 1) * period)
            self._run_rounds()
            self._choose_best()
            for member in self._members:
                self._offer_best_to(member, self._barrier // period)

    def _run_rounds(self) -> None:
        """Keep every worker busy until it is done or at the barrier, or the search is over."""
        limit = self._deadline._seconds
        patience = limit + max(0.04 * limit, 0.08)  # workers end by themselves at the limit
        is_in_step = self._budget.max_evaluations is not None
        while self._reason is None:
            if self._deadline.interrupted:
                patience = min(patience, self.seconds + _CTRL_C_SECONDS)
            elif self._deadline.remaining():
                self._hand_out(is_in_step)
            if not self._running or self.seconds >= patience:
                return
            timeout = min(POLL_SECONDS, patience - self.seconds)
            for task in wait(self._running, timeout, FIRST_COMPLETED).done:
                self._receive(task)
            if not is_in_step and self._find_reason() in (
                StopReason.TARGET,
                StopReason.LOWER_BOUND,
            ):
                return

    def _hand_out(self, is_in_step: bool) -> None:
        limit = self._deadline._seconds
        period = limit / _SHARINGS if limit < math.inf else _SHARING_SECONDS
        length = min(max(self.seconds / 4, _SHORTEST_ROUND), _LONGEST_ROUND)
        for member in self._members:
            is_due = member.is_active and member.evaluations < self._barrier
            if is_due and member not in self._running.values():
                if not is_in_step:
                    self._offer_best_to(member, int(self.seconds / period))
                self._running[member.send(self._pool, self.seconds, length, self._barrier)] = member

    def _offer_best_to(self, member: Member, sharings: int) -> None:
        """Restart a worker that is behind, if its turn has come."""
        if self._share and member.is_active and sharings > member.sharings:
            member.sharings = sharings
            if self._best and member.best and self._best.beats(member.best):
                member.restart(self._best, member.lane + sharings * self._workers)

    def _receive(self, task: Future[Report]) -> None:
        member = self._running.pop(task)
        if report := self._outcome(task, member):
            member.receive(report)
            assert member.best is not None
            self._backend.is_compiled &= report.is_compiled
            self.evaluations = sum(member.evaluations for member in self._members)
            self._offer(member.best, member.seconds_to_best)
            self._report(report.runner, report.current, member.best.cost)

    def _outcome(self, task: Future[Any], member: Member) -> Any:
        """Return a task's result, or None if its worker has died while others live."""
        if not self._pool.is_lost(task):
            return task.result()
        member.is_lost = True
        if all(member.is_lost for member in self._members):
            raise InputError(
                "all workers have died, or their scheduler has. Check that they have enough "
                "memory, or use one worker."
            )
        warnings.warn("A worker has died. The others go on.", RuntimeWarning, stacklevel=1)
        return None

    def _choose_best(self) -> Member | None:
        """Among equally good states, take that of the first worker, not the first to arrive."""
        for member in self._members:
            if self._best and member.best and not self._best.beats(member.best):
                self._best = member.best
                return member
        return None

    def _conclude(self) -> None:
        winner = self._choose_best()
        reasons = (member.stop_reason for member in (winner, *self._members) if member)
        own = next(filter(None, reasons), StopReason.FINISHED)
        self._reason = self._reason or self._find_reason() or own

    def _result(self) -> Result[State]:
        lists = [statistics for member in self._members for statistics in member.statistics()]
        totals = [_total(filter(None, column)) for column in zip_longest(*lists)]
        self._statistics = totals or self._statistics
        return super()._result()


def _total(statistics: Iterable[RunnerStatistics]) -> RunnerStatistics:
    names, *columns, backends = zip(*map(astuple, statistics), strict=True)
    backend = "python" if "python" in backends else next(filter(None, backends), None)
    fields: list[Any] = [names[0], *map(sum, columns), backend]
    return RunnerStatistics(*fields)
