"""Compiling all that a solver will need, for workers or for later runs, and waiting for it."""

from collections.abc import Iterable
from typing import Any

from easylocal.backend import Backend, Clock
from easylocal.objects import clone
from easylocal.search.budget import Budget
from easylocal.search.deadline import Deadline
from easylocal.search.observers import Observer
from easylocal.search.protocols import SolverLike
from easylocal.search.result import Solution
from easylocal.search.search import Search, random_stream
from easylocal.search.solving import compile_runners, first_solution, supervise

__all__ = ["compile_all", "fill_cache"]


def compile_all(search: Search[Any], start: Solution[Any]) -> None:
    """Load the machine code of the runners and of what `prepare` calls, once it is compiled."""
    compile_runners(search, start)
    if search.backend.supply.finish_jobs():
        compile_runners(search, start)
    if search.backend.requested != "python" and not search.limits.deadline.interrupted:
        # A deadline that has passed gives `prepare` no time to work.
        with search.backend.clock.paused(), Deadline(Clock(), 0).in_force():
            for runner in search.data.runners:
                runner.explorer.prepare(clone(start.state), random_stream(0, 0))


def fill_cache(solver: SolverLike, observers: Iterable[Observer] = ()) -> set[str]:
    """Compile what `solver` needs into the cache, and return the keys of those programs."""
    backend = Backend("auto", in_background=True)
    search: Search[Any] = Search(
        solver, seed=0, budget=Budget(), backend=backend, observers=observers
    )
    supervise(search, lambda: compile_all(search, first_solution(search, None)))
    if search.limits.deadline.interrupted:
        raise KeyboardInterrupt
    return backend.supply.program_keys()
