"""One call of `solve`, as a solver sees it."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, Generic, TypeVar

import numpy as np

from easylocal.arguments import NEVER
from easylocal.backend import Backend
from easylocal.errors import CostError, InputError
from easylocal.model import StateManager
from easylocal.objects import clone
from easylocal.search.budget import Budget, StopReason
from easylocal.search.deadline import Deadline
from easylocal.search.diagnosis import Diagnosis, check_built
from easylocal.search.driver import Driver
from easylocal.search.hooks import Hook, Log
from easylocal.search.limits import SearchLimits
from easylocal.search.observers import ObserverLike, Reporter
from easylocal.search.penalties import PenaltyRule
from easylocal.search.protocols import RunnerLike, SolverLike, Start, runners_in
from easylocal.search.result import RunnerStatistics, Solution
from easylocal.search.state import SearchState

__all__ = ["Search", "random_stream"]

State = TypeVar("State")


class Search(Generic[State]):
    """Builds states, runs runners and solvers within the budget, and keeps the best state.

    A solver uses the methods, `manager`, and `rng` for all its random numbers. The other
    attributes are for checkpoints and workers.
    """

    def __init__(
        self,
        solver: SolverLike,
        *,
        seed: int,
        budget: Budget,
        backend: Backend,
        observers: Iterable[ObserverLike] = (),
        stream: int = 0,
    ) -> None:
        self.manager: StateManager[State] = solver.manager
        self.rng = random_stream(seed, stream)
        self.solver, self.seed, self.backend = solver, seed, backend
        self.data = SearchState(self.manager, backend.clock, list(runners_in(solver)))
        seconds = budget.time_limit if budget.is_bounded else solver.default_time_limit
        deadline = Deadline(backend.clock, math.inf if seconds is None else seconds)
        self.limits = SearchLimits(budget, deadline, self.data)
        self.reporter = Reporter(observers, self.data, self.limits)
        backend.supply.queue.on_change = self.reporter.report_compiling
        backend.supply.queue.is_interrupted = lambda: deadline.interrupted
        backend.supply.never_undone += vars(deadline).values()
        self.hook, self.log = Hook(), Log()
        self.driver: Driver[State] | None = None  # of the run under way
        self._penalty_rule: PenaltyRule | None = None  # of the solvers that are running
        self._diagnosis = Diagnosis(runner.explorer for runner in self.data.runners)

    @property
    def evaluations(self) -> int:
        """The number of moves that have been priced, and of states that were submitted."""
        return self.data.evaluations

    @evaluations.setter
    def evaluations(self, count: int) -> None:
        self.data.evaluations = count

    @property
    def seconds(self) -> float:
        """The time spent so far, without that for compiling."""
        return self.backend.clock.elapsed()

    @property
    def is_bounded(self) -> bool:
        """Whether the search has a time limit or an evaluation budget, or the asking solver has."""
        return self.limits.budget.is_bounded or self.limits.allowance < NEVER

    @property
    def stopped(self) -> bool:
        """Whether the solver that asks must return now."""
        if self.log.is_replaying:
            return False
        return self.limits.check() or self.limits.evaluations_left <= 0

    def new_solution(self, start: Start = "greedy") -> Solution[State]:
        """Have the manager build a "greedy" or a "random" state, and return it with its cost.

        A greedy construction that draws no random number is used once. After that, states are
        random, so that restarts differ.
        """
        return self.log.answer("solution", lambda: self._build(start))

    def submit(self, state: State) -> Solution[State]:
        """Return a copy of a state that the solver built itself, with its cost.

        This counts as one evaluation while any are left. The search keeps the state if it is the
        best so far, tells the observers, and is `stopped` if the state meets the target.
        """
        if state is None or isinstance(state, Solution):
            raise InputError(f"submit is given {state!r}. Pass a state, such as solution.state.")

        def score() -> Solution[State]:
            self.evaluations += self.limits.evaluations_left > 0
            solution = self.data.adopt(state)
            self.reporter.report("submit", solution.cost)
            return solution

        solution = self.log.answer("solution", score)
        if not self.stopped:
            self._safe_point()
        return solution

    def run(self, part: RunnerLike | SolverLike, start: Solution[State]) -> Solution[State]:
        """Run a runner or a solver from `start`, and return its best state, or a kicker's last."""
        run: Any = self._run_runner if hasattr(part, "explorer") else self._run_solver
        return self.log.answer("solution", lambda: start if self.stopped else run(part, start))

    def receive(self) -> list[Solution[State]]:
        """Return the best solutions of the other workers, if they have arrived since the last call.

        They arrive ten times in a budget, and only for a solver that `cooperates`.
        """
        return self.log.answer("received", self.data.take_received)

    def rescore(self, solution: Solution[State]) -> Solution[State]:
        """Return `solution` with its cost under the present weights, if a solver changes those."""
        if not self.data.follow_weights():
            return solution
        return Solution(solution.state, self.manager.evaluate(solution.state))

    def _run_solver(self, solver: SolverLike, start: Solution[State]) -> Solution[State]:
        limits, outer = self.limits, self.limits.allowance
        own = NEVER if solver.max_evaluations is None else self.evaluations + solver.max_evaluations
        limits.allowance = self.log.answer("allowance", lambda: min(outer, own))
        outer_rule = self._penalty_rule
        self._penalty_rule = solver.penalty_rule or outer_rule
        solution = solver.improve(self, start)
        self._penalty_rule = outer_rule
        if self.evaluations >= limits.allowance:
            limits.part_reason = StopReason.MAX_EVALUATIONS
        limits.allowance = outer
        return solution

    def _run_runner(self, runner: RunnerLike, start: Solution[State]) -> Solution[State]:
        """This is the main loop: slices of steps, with a safe point before each."""
        self._safe_point()
        statistics, began = self.data.statistics_of(runner), self.seconds
        with self._diagnosis.explaining(runner.explorer, start.state):
            self.driver = driver = self._start_run(runner, start, statistics)
            run = driver.run
            try:
                while not run.stopped:
                    self._safe_point()
                    if self.stopped:
                        run.limits.stop()
                        break
                    began = self._run_slice(driver, statistics, began)
                    if not run.stopped:
                        self.reporter.report(statistics, run.current.cost, driver)
            except KeyboardInterrupt:
                with suppress(CostError):  # a move may be half made
                    self.data.offer(driver.best(), run.best_seconds)
                raise
            finally:
                self.driver = None
            best = driver.best()
            last = best if run.is_at_best else driver.last()
        self._diagnosis.check_first_run(runner.explorer, start.state, run)
        self.limits.part_reason = run.limits.why_stopped(run, runner.stop_reason)
        statistics.improvements += self.data.offer(best, run.best_seconds)
        statistics.seconds += self.seconds - began
        self.reporter.report(statistics, last.cost)
        if not runner.keeps_best:
            return last
        start = self.rescore(start)
        return start if start.beats(best) else best  # `prepare` may have made it worse

    def _start_run(
        self, runner: RunnerLike, start: Solution[State], statistics: RunnerStatistics
    ) -> Driver[State]:
        saved: Any = self.log.answer("run", lambda: None)  # the run that a checkpoint was saved in
        state = clone(start.state)
        runner.explorer.prepare(state, self.rng)
        state = saved.state if saved else state
        adaptation, deadline = self.data.adaptation_of(runner), self.limits.deadline
        rule = self._penalty_rule
        driver = Driver(runner, state, self.backend, self.rng, deadline, adaptation, rule)
        if saved:
            saved.restore(driver)
        else:
            statistics.runs += 1
        driver.set_limits(self.limits.evaluations_left, self.limits.goal)
        return driver

    def _run_slice(
        self, driver: Driver[State], statistics: RunnerStatistics, began: float
    ) -> float:
        """Run one slice, count what was spent since `began`, and return the time."""
        run, hook = driver.run, self.hook
        evaluations, steps, moves_made = run.evaluations, run.steps, run.moves_made
        try:
            driver.advance(hook.pause_at_evaluations - self.evaluations, hook.pause_at_seconds)
        finally:
            now = self.seconds
            self.evaluations += run.evaluations - evaluations
            statistics.evaluations += run.evaluations - evaluations
            statistics.steps += run.steps - steps
            statistics.moves_made += run.moves_made - moves_made
            statistics.seconds += now - began
            statistics.backend = "compiled" if driver.is_compiled else "python"
            statistics.operators, statistics.penalties = driver.adaptation.statistics()
        return now

    def _safe_point(self) -> None:
        if not self.log.is_replaying:
            self.hook.at_safe_point()

    def _build(self, start: Start) -> Solution[State]:
        is_greedy = start == "greedy" and not self.data.greedy_is_fixed
        build = self.manager.greedy_state if is_greedy else self.manager.random_state
        before = is_greedy and repr(self.rng.bit_generator.state)
        state = build(self.rng)
        if is_greedy:
            self.data.greedy_is_fixed = repr(self.rng.bit_generator.state) == before
        check_built(state, self.manager, is_greedy=is_greedy)
        solution = self.data.adopt(state)
        self.reporter.report("start", solution.cost)
        return solution


def random_stream(seed: int, stream: int) -> np.random.Generator:
    """Return one of the independent streams of `seed`. Compiled code inlines SFC64."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(stream,))))
