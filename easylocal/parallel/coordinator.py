"""The coordinator of a parallel search: it compiles, keeps the clock, and hands out the rounds."""

import math
import warnings
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from typing import Any, Generic, TypeVar

from easylocal.arguments import NEVER
from easylocal.objects.declared import set_stored, stored, stored_values
from easylocal.parallel.counts import Counts
from easylocal.parallel.messages import Assignment, Report
from easylocal.parallel.pool import POLL_SECONDS, Pool
from easylocal.parallel.proxy import WorkerProxy
from easylocal.parallel.tasks import preload, warm_up
from easylocal.parallel.transport import Pickled
from easylocal.persistence.checkpoint import Checkpoint
from easylocal.persistence.saving import decoder, encoder
from easylocal.search import Search, Solution, StopReason
from easylocal.search.precompiling import compile_all
from easylocal.search.solving import first_solution

__all__ = ["Coordinator"]

State = TypeVar("State")

_SHORTEST_ROUND, _LONGEST_ROUND = 0.02, 0.4  # seconds; rounds grow as the search gets older
_FIRST_BARRIER = 256
_SHARINGS = 10  # per budget
_SHARING_SECONDS = 1.0  # without a budget
_CTRL_C_SECONDS = 0.75  # to wait for the rounds under way


@stored("Coordinator", "_barrier", "_earlier")
class Coordinator(Generic[State]):
    """Runs the solver of `search` on so many `workers`, and keeps their best state in `search`.

    Each has a stream of the seed. Stream 0 is that of a search without workers.
    """

    def __init__(self, search: Search[State], pool: Pool, workers: int, *, share: bool) -> None:
        self._search = search
        self._limits = search.limits
        self._pool = pool
        self._count = workers
        self._share = share or search.solver.cooperates
        self._checkpoint: Checkpoint | None = None
        self._workers: list[WorkerProxy] = []
        self._running: dict[Future[Report], WorkerProxy] = {}
        self._barrier = 0  # the evaluations at which each worker waits for the others
        self._earlier = Counts()  # of a resumed search that had other workers

    def solve(self, initial: State | None, checkpoint: Checkpoint | None) -> None:
        """Do the work of the search."""
        search, self._checkpoint = self._search, checkpoint
        with search.backend.supply.timed("load_seconds"):
            for lane in range(self._count if self._pool.is_local else 0):
                self._pool.submit(lane, preload, search.backend.name)
        start = first_solution(search, initial)
        compile_all(search, start)
        if search.stopped:
            return
        with search.backend.supply.timed("load_seconds"):
            self._create_workers(
                start, is_common=initial is not None or search.data.greedy_is_fixed
            )
            self._warm_up(start)
        if self._limits.budget.max_evaluations is None:
            self._run_rounds(NEVER)
        else:
            self._run_in_step(math.ceil(self._limits.budget.max_evaluations / self._count))
        self._save(force=True)
        winner = self._choose_best()
        reasons = (worker.stop_reason for worker in (winner, *self._workers) if worker)
        self._limits.part_reason = next(filter(None, reasons), StopReason.FINISHED)
        self._limits.check()

    def _create_workers(self, start: Solution[State], *, is_common: bool) -> None:
        """Give each lane its assignment. The first begins at `start`, and all do if `is_common`."""
        search = self._search
        saved: Any = self._checkpoint and self._checkpoint.saved_workers
        states = decoder(search).decode(saved["state"]) if saved else []
        if saved:
            set_stored(self, states[0])
        else:
            self._earlier = Counts(search.evaluations, search.data.statistics)
        solver = Pickled(search.solver, "the solver")
        initial = solver.original.dumps(start.state)
        for lane in range(self._count):
            has_start = is_common or lane == 0 or self._earlier.evaluations > 0
            worker = WorkerProxy(
                lane, self._assignment(lane, solver, initial if has_start else None)
            )
            if saved:
                set_stored(worker, states[1 + lane])
                worker.saved = saved["searches"][lane]
            self._workers.append(worker)

    def _warm_up(self, start: Solution[State]) -> None:
        """Bring the solver and its machine code to every worker."""
        programs = self._search.backend.supply.program_keys()
        solution = self._workers[0].assignment.solver.original.dumps(start)
        tasks = {
            self._pool.submit(worker.lane, warm_up, worker.assignment, solution, programs): worker
            for worker in self._workers
        }
        while wait(tasks, POLL_SECONDS).not_done:
            pass
        for task, worker in tasks.items():
            self._outcome(task, worker)

    def _assignment(self, lane: int, solver: Pickled[Any], initial: bytes | None) -> Assignment:
        search, budget = self._search, self._limits.budget
        if budget.max_evaluations is not None:
            each, odd = divmod(budget.max_evaluations - self._earlier.evaluations, self._count)
            budget = replace(budget, max_evaluations=each + (lane < odd))
        return Assignment(
            solver=solver,
            backend=search.backend.requested,
            has_warned=not search.backend.is_compiled,
            seed=search.seed,
            stream=lane,
            budget=budget,
            initial=initial,
            greedy_is_fixed=search.data.greedy_is_fixed,
            is_saved=self._checkpoint is not None or not self._pool.is_local,
            rng_state=None if lane else search.rng.bit_generator.state,
        )

    def _run_in_step(self, allowance: int) -> None:
        """Let the workers meet at counts of evaluations, so that no decision depends on time."""
        has_goal = self._limits.goal > -math.inf
        period = max(allowance // _SHARINGS, 1) if self._share else NEVER
        while True:
            self._run_rounds(self._barrier)  # a resumed search first gets to its saved barrier
            self._choose_best()
            if self._search.stopped or not any(worker.is_active for worker in self._workers):
                return
            for worker in self._workers:
                self._offer_best_to(worker, self._barrier // period)
            for_goal = max(self._barrier * 5 // 4, _FIRST_BARRIER) if has_goal else NEVER
            self._barrier = min(for_goal, (self._barrier // period + 1) * period)

    def _run_rounds(self, barrier: int) -> None:
        """Keep every worker busy until it is done or at the `barrier`, or the search is over."""
        search, deadline = self._search, self._limits.deadline
        # Workers end by themselves at the time limit.
        patience = deadline.seconds + max(0.04 * deadline.seconds, 0.08)
        is_in_step = self._limits.budget.max_evaluations is not None
        while not self._limits.is_stopped:
            if deadline.interrupted:
                patience = min(patience, search.seconds + _CTRL_C_SECONDS)
            elif deadline.remaining():
                self._hand_out(barrier, is_in_step)
            if not self._running or search.seconds >= patience:
                return
            timeout = min(POLL_SECONDS, patience - search.seconds)
            for task in wait(self._running, timeout, FIRST_COMPLETED).done:
                self._receive(task)
                self._save(force=False)
            goals = (StopReason.TARGET, StopReason.LOWER_BOUND)
            if not is_in_step and self._limits.reached() in goals:
                return

    def _hand_out(self, barrier: int, is_in_step: bool) -> None:
        limit, seconds = self._limits.deadline.seconds, self._search.seconds
        period = limit / _SHARINGS if limit < math.inf else _SHARING_SECONDS
        length = min(max(seconds / 4, _SHORTEST_ROUND), _LONGEST_ROUND)
        for worker in self._workers:
            is_due = worker.is_active and worker.counts.evaluations < barrier
            if is_due and worker not in self._running.values():
                if not is_in_step:
                    self._offer_best_to(worker, int(seconds / period))
                self._running[worker.send(self._pool, seconds, length, barrier)] = worker

    def _offer_best_to(self, worker: WorkerProxy, sharings: int) -> None:
        """If a worker's turn has come, send it the others' best, or restart it if it is behind."""
        best = self._search.data.best
        if self._share and worker.is_active and sharings > worker.sharings:
            worker.sharings = sharings
            if self._search.solver.cooperates:
                others = (one.best for one in self._workers if one is not worker)
                worker.others = list(filter(None, others))
            elif best and worker.best and best.beats(worker.best):
                worker.restart(best, worker.lane + sharings * self._count)

    def _receive(self, task: Future[Report]) -> None:
        search, worker = self._search, self._running.pop(task)
        if report := self._outcome(task, worker):
            worker.receive(report)
            assert worker.best is not None
            search.backend.is_compiled &= report.is_compiled
            counts = sum((one.counts for one in self._workers), self._earlier)
            search.data.evaluations, search.data.statistics = counts.evaluations, counts.statistics
            search.data.offer(worker.best, worker.seconds_to_best)
            named = (one for one in counts.statistics if one.name == report.runner)
            search.reporter.report(next(named, report.runner), report.current)

    def _outcome(self, task: Future[Any], worker: WorkerProxy) -> Any:
        """Return a task's result, or None if its worker has died."""
        if not self._pool.is_lost(task):
            return task.result()
        worker.is_lost = True
        message = "A worker has died. The others go on."
        if all(one.is_lost for one in self._workers):
            self._limits.stop(StopReason.INTERRUPTED)
            message = (
                "All workers have died, or their scheduler has, so the search ends here. "
                "Check that they have enough memory, or use one worker."
            )
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        return None

    def _choose_best(self) -> WorkerProxy | None:
        """Among equally good states, take that of the first worker, not the first to arrive."""
        data = self._search.data
        for worker in self._workers:
            if data.best and worker.best and not data.best.beats(worker.best):
                data.best = worker.best
                return worker
        return None

    def _save(self, *, force: bool) -> None:
        def workers() -> dict[str, Any]:
            state = encoder(self._search).encode(list(map(stored_values, [self, *self._workers])))
            return {"state": state, "searches": [worker.saved for worker in self._workers]}

        if self._checkpoint:
            self._checkpoint.save_if_due(workers, force=force)
