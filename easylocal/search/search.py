"""One call of `solve`, as a solver sees it."""

import math
from collections.abc import Iterable
from typing import Generic, TypeVar

import numpy as np

from easylocal.arguments import NEVER
from easylocal.backend import Backend, BackendName
from easylocal.backend.objects import clone
from easylocal.errors import CostError
from easylocal.model import Cost, StateManager
from easylocal.search.budget import Budget, Deadline, StopReason
from easylocal.search.driver import Driver
from easylocal.search.journal import Entry, Journal
from easylocal.search.observers import Observer, Progress
from easylocal.search.protocols import Keeper, RunnerLike, SolverLike, Start, runners_in
from easylocal.search.result import Result, RunnerStatistics, Solution

__all__ = ["Search", "random_stream"]

State = TypeVar("State")


class Search(Generic[State]):
    """Builds states, runs runners and solvers within the budget, and keeps the best state."""

    def __init__(
        self,
        solver: SolverLike,
        *,
        seed: int,
        budget: Budget,
        backend: BackendName = "auto",
        observers: Iterable[Observer] = (),
        keeper: Keeper | None = None,
        stream: int = 0,
    ) -> None:
        self.manager: StateManager[State] = solver.manager
        self.rng = random_stream(seed, stream)
        self.evaluations = 0
        self._solver = solver
        self._seed = seed
        self._budget = budget
        self._observers = list(observers)
        self._keeper = keeper
        self._journal = Journal(self.rng, enabled=keeper is not None)
        self._backend = Backend(backend, self._announce_compiling)
        seconds = budget.time_limit if budget.is_bounded else solver.default_time_limit
        self._deadline = Deadline(self._backend.clock, math.inf if seconds is None else seconds)
        self._last_evaluation = NEVER if budget.max_evaluations is None else budget.max_evaluations
        self._allowance = NEVER  # the last evaluation that the innermost solver may make
        self._lower_bound = -math.inf
        self._best: Solution[State] | None = None
        self._best_seconds = 0.0
        self._greedy_is_fixed = False
        self._reason: StopReason | None = None  # why the whole search stopped
        self._part_reason = StopReason.FINISHED  # why the latest runner or solver did
        self._runners = list({id(runner): runner for runner in runners_in(solver)}.values())
        self._statistics = [RunnerStatistics(runner.name) for runner in self._runners]

    @property
    def seconds(self) -> float:
        return self._backend.clock.elapsed()

    @property
    def is_bounded(self) -> bool:
        """Whether the caller gave a time limit, or anyone an evaluation budget."""
        return self._budget.is_bounded or self._allowance < NEVER

    @property
    def stopped(self) -> bool:
        """Whether the solver that asks must return now."""
        if self._journal.is_replaying:
            return False
        self._reason = self._reason or self._find_reason()
        return self._reason is not None or self.evaluations >= self._allowance

    def new_solution(self, start: Start = "greedy") -> Solution[State]:
        """Build a state. A greedy construction that draws no random number is used only once."""
        mark = self._journal.mark()
        if entry := self._journal.replay("done"):
            return entry["solution"]  # type: ignore[no-any-return]
        if start == "greedy" and not self._greedy_is_fixed:
            before = repr(self.rng.bit_generator.state)
            state = self.manager.greedy_state(self.rng)
            self._greedy_is_fixed = repr(self.rng.bit_generator.state) == before
        else:
            state = self.manager.random_state(self.rng)
        solution = self._adopt(state)
        self._journal.record(mark, "done", solution=solution)
        return solution

    def run(self, part: RunnerLike | SolverLike, start: Solution[State]) -> Solution[State]:
        """Run a runner or a solver from `start`, and return its best state, or a kicker's last."""
        mark = self._journal.mark()
        is_runner = hasattr(part, "explorer")
        entry = self._journal.replay("done", "runner" if is_runner else "solver")
        if entry and entry["kind"] == "done":
            return entry["solution"]  # type: ignore[no-any-return]
        if entry is None and self.stopped:
            return start
        if is_runner:
            self._journal.forget(mark)
            solution = self._run_runner(part, start, entry)  # type: ignore[arg-type]
        else:
            solution = self._run_solver(part, start, entry)  # type: ignore[arg-type]
        self._journal.record(mark, "done", solution=solution)
        return solution

    def _solve(self, initial: State | None) -> Result[State]:
        result = None
        for observer in self._observers:
            observer.on_start()
        try:
            with self._backend.active(), self._deadline.in_force():
                try:
                    self._search(initial)
                except KeyboardInterrupt:
                    if self._best is None:
                        raise
                    self._reason = StopReason.INTERRUPTED
                result = self._result()
            return result
        finally:
            for observer in self._observers:
                observer.on_finish(result)

    def _search(self, initial: State | None) -> None:
        start = self._begin(initial)
        self._offer(self.run(self._solver, start), self.seconds)
        self._reason = self._reason or self._find_reason() or self._part_reason

    def _begin(self, initial: State | None) -> Solution[State]:
        """Return the first solution, with all runners compiled."""
        bound = self.manager.lower_bound()
        self._lower_bound = -math.inf if bound is None else bound
        if self._keeper:
            self._keeper.restore(self)
        if initial is None:
            start = self.new_solution(self._solver.start)
        else:
            start = self._adopt(clone(initial))
        self._compile_runners(start)
        return start

    def _compile_runners(self, start: Solution[State]) -> None:
        """Compile all runners now, so that a search does not stall or change back end midway."""
        with self._backend.gathering_causes(), self._backend.clock.paused():
            for runner in self._runners:
                if self._backend.requested != "python" and not self._deadline.interrupted:
                    rng = random_stream(0, 0)
                    Driver(runner, clone(start.state), self._backend, rng, self._deadline).compile()

    def _run_solver(
        self, solver: SolverLike, start: Solution[State], entry: Entry | None
    ) -> Solution[State]:
        outer = self._allowance
        if entry:
            self._allowance = entry["allowance"]
        else:
            if solver.max_evaluations is not None:
                self._allowance = min(outer, self.evaluations + solver.max_evaluations)
            self._journal.record(self._journal.mark(), "solver", allowance=self._allowance)
        solution = solver.improve(self, start)
        if self.evaluations >= self._allowance:
            self._part_reason = StopReason.MAX_EVALUATIONS
        self._allowance = outer
        return solution

    def _run_runner(
        self, runner: RunnerLike, start: Solution[State], entry: Entry | None
    ) -> Solution[State]:
        if self._keeper and not entry:
            self._keeper.offer(self, None)
        statistics, began = self._statistics_of(runner), self.seconds
        state = clone(start.state)
        runner.explorer.prepare(state, self.rng)
        state = entry["state"] if entry else state
        driver = Driver(runner, state, self._backend, self.rng, self._deadline)
        run = driver.run
        if self._keeper and entry:
            self._keeper.restore_run(self, driver, entry)
        else:
            statistics.runs += 1
        target = -math.inf if self._budget.target is None else self._budget.target
        left = min(self._last_evaluation, self._allowance) - self.evaluations
        driver.limit(left, max(target, self._lower_bound))
        try:
            while not run.stopped:
                began = self._slice(driver, statistics, began)
                if not run.stopped:
                    self._report(runner.name, run.cost, run.best_cost)
                    if self._keeper:
                        self._keeper.offer(self, driver)
                    run._stopped = self.stopped
        except KeyboardInterrupt:  # perhaps in the middle of a move
            self._rescue(driver)
            raise
        self._part_reason = driver.stop_reason()
        best = driver.best()
        last = best if run._at_best else driver.last()
        statistics.improvements += self._offer(best, run._best_seconds)
        statistics.seconds += self.seconds - began
        self._report(runner.name, last.cost, best.cost)
        if not runner.keeps_best:
            return last
        return start if start.beats(best) else best  # `prepare` may have made it worse

    def _slice(self, driver: Driver[State], statistics: RunnerStatistics, began: float) -> float:
        """Advance by one slice, count what it spent since `began`, and return the time."""
        run, keeper = driver.run, self._keeper
        evaluations, steps, moves_made = run.evaluations, run.steps, run.moves_made
        try:
            if keeper:
                driver.advance(
                    keeper.pause_at_evaluations - self.evaluations, keeper.pause_at_seconds
                )
            else:
                driver.advance()
        finally:
            now = self.seconds
            self.evaluations += run.evaluations - evaluations
            statistics.evaluations += run.evaluations - evaluations
            statistics.steps += run.steps - steps
            statistics.moves_made += run.moves_made - moves_made
            statistics.seconds += now - began
            statistics.backend = "compiled" if driver.is_compiled else "python"
        return now

    def _rescue(self, driver: Driver[State]) -> None:
        try:
            self._offer(driver.best(), driver.run._best_seconds)
        except CostError:
            return  # the move was half made

    def _statistics_of(self, runner: RunnerLike) -> RunnerStatistics:
        for known, statistics in zip(self._runners, self._statistics, strict=False):
            if known is runner:
                return statistics
        self._runners.append(runner)  # its solver did not list it
        if len(self._statistics) < len(self._runners):
            self._statistics.append(RunnerStatistics(runner.name))
        return self._statistics[len(self._runners) - 1]

    def _adopt(self, state: State) -> Solution[State]:
        if state is None:
            raise CostError(f"{type(self.manager).__name__} built None. Return the new state.")
        solution = Solution(clone(state), self.manager.evaluate(state))
        self._offer(solution, self.seconds)
        self._report("start", solution.cost, solution.cost)
        return solution

    def _offer(self, solution: Solution[State], found_at: float) -> bool:
        is_best = self._best is None or solution.beats(self._best)
        if is_best:
            self._best, self._best_seconds = solution, found_at
        return is_best

    def _report(self, runner: str, current: Cost, best_of_run: Cost) -> None:
        if self._observers and self._best is not None:
            best = min(self._best.cost, best_of_run)
            progress = Progress(
                seconds=self.seconds,
                evaluations=self.evaluations,
                cost=best.soft,
                violations=best.violations,
                current=current,
                runner=runner,
                budget=self._budget,
            )
            answers: list[object] = [observer.on_progress(progress) for observer in self._observers]
            if any(answer is True or answer is np.True_ for answer in answers):
                self._reason = self._reason or StopReason.OBSERVER

    def _announce_compiling(self) -> None:
        for observer in self._observers:
            observer.on_compile()

    def _find_reason(self) -> StopReason | None:
        if self._best is not None and self._best.cost.violations <= 0:
            cost = self._best.cost.soft
            cost -= 0 if isinstance(cost, int) else 1e-9 * abs(cost)
            if self._budget.target is not None and cost <= self._budget.target:
                return StopReason.TARGET
            if cost <= self._lower_bound:
                return StopReason.LOWER_BOUND
        if self._deadline.interrupted:
            return StopReason.INTERRUPTED
        if self.evaluations >= self._last_evaluation:
            return StopReason.MAX_EVALUATIONS
        return StopReason.TIME_LIMIT if self._deadline.remaining() <= 0 else None

    def _result(self) -> Result[State]:
        assert self._best is not None
        return Result(
            state=self._best.state,
            cost=self._best.cost.soft,
            violations=self._best.cost.violations,
            evaluations=self.evaluations,
            seconds=self.seconds,
            seconds_to_best=self._best_seconds,
            compile_seconds=self._backend.compile_seconds,
            load_seconds=self._backend.load_seconds,
            stop_reason=self._reason or self._part_reason,
            backend=self._backend.name,
            seed=self._seed,
            runners=tuple(self._statistics),
        )


def random_stream(seed: int, stream: int) -> np.random.Generator:
    """Return one of the independent streams of `seed`. Compiled code inlines SFC64."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(stream,))))
