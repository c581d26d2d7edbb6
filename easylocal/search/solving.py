"""A search from its beginning to its result. Workers and their coordinator share these stages."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from easylocal.errors import InputError
from easylocal.objects import clone
from easylocal.search.budget import StopReason
from easylocal.search.driver import Driver
from easylocal.search.exclusive import exclusive_use
from easylocal.search.penalties import PenaltyRule
from easylocal.search.protocols import RunnerLike, runners_with_rules
from easylocal.search.result import Result, Solution
from easylocal.search.search import Search, random_stream

__all__ = ["compile_runners", "first_solution", "improve", "solve", "supervise"]

State = TypeVar("State")


def solve(search: Search[State], initial: State | None) -> None:
    """Do the work of a search in this process."""
    start = first_solution(search, initial)
    compile_runners(search, start)
    improve(search, start)
    search.backend.report_declined_jobs()


def supervise(search: Search[State], work: Callable[[], object]) -> Result[State]:
    """Call `work`, and return the best state of `search`, also if it is interrupted."""
    result = None
    with exclusive_use(search):
        for observer in search.reporter.observers:
            observer.on_start()
        try:
            with search.backend.active(), search.limits.deadline.in_force():
                try:
                    work()
                except KeyboardInterrupt:
                    if search.data.best is None:
                        raise
                    search.limits.stop(StopReason.INTERRUPTED)
                result = _result(search)
            return result
        finally:
            for observer in search.reporter.observers:
                observer.on_finish(result)


def first_solution(search: Search[State], initial: State | None) -> Solution[State]:
    """Return `initial` with its cost, or else a new state of the kind that the solver names."""
    bound = search.manager.lower_bound()
    search.limits.lower_bound = -math.inf if bound is None else bound
    if initial is None:
        # If the construction has to be compiled, the runners can be at the same time.
        queue = search.backend.supply.queue
        queue.on_first_job = lambda: _prefetch_runners(search)
        start = search.new_solution(search.solver.start)
        queue.on_first_job = None
        return start
    start = search.log.answer("solution", lambda: search.data.adopt(initial))
    search.reporter.report("start", start.cost)
    return start


def compile_runners(search: Search[State], start: Solution[State]) -> None:
    """Load the machine code of all runners, or have it compiled in the order of their use."""
    backend, deadline = search.backend, search.limits.deadline
    with backend.gathering_causes(), backend.clock.paused():
        for runner, rule in _uses_of_runners(search):
            if backend.requested != "python" and not deadline.interrupted:
                state, rng = clone(start.state), random_stream(0, 0)
                Driver(runner, state, backend, rng, deadline, rule=rule).compile()


def _uses_of_runners(search: Search[Any]) -> list[tuple[RunnerLike, PenaltyRule | None]]:
    """Return each runner once, or twice if it runs both with and without penalties."""
    uses = runners_with_rules(search.solver)
    return list({(id(runner), rule is None): (runner, rule) for runner, rule in uses}.values())


def _prefetch_runners(search: Search[Any]) -> None:
    backend, rng = search.backend, random_stream(0, 0)
    with (
        backend.supply.timed("load_seconds"),
        suppress(Exception),
    ):  # the real start will show any fault
        state = search.manager.random_state(rng)
        for runner, rule in _uses_of_runners(search):
            driver = Driver(runner, state, backend, rng, search.limits.deadline, rule=rule)
            driver.compile(is_guess=True)


def improve(search: Search[State], start: Solution[State]) -> None:
    """Run the solver from `start` until it returns."""
    found: Any = search.run(search.solver, start)
    if not isinstance(found, Solution):
        raise InputError(
            f"{type(search.solver).__name__}.improve returned a {type(found).__name__}. Return a "
            "Solution from search.run, or from search.submit(state)."
        )
    if found is not search.data.best:  # whose cost may be the solver's own word
        search.data.offer(Solution(found.state, search.manager.evaluate(found.state)))
    search.limits.check()


def _result(search: Search[State]) -> Result[State]:
    data, backend = search.data, search.backend
    assert data.best is not None
    # A solver may have changed the state, or the data of a component, since it was scored.
    cost = search.manager.evaluate(data.best.state)
    return Result(
        state=data.best.state,
        cost=cost.soft,
        violations=cost.violations,
        evaluations=data.evaluations,
        seconds=search.seconds,
        seconds_to_best=data.best_seconds,
        compile_seconds=backend.supply.compile_seconds,
        load_seconds=backend.supply.load_seconds,
        stop_reason=search.limits.reason(),
        backend=backend.name,
        seed=search.seed,
        runners=tuple(data.statistics),
    )
