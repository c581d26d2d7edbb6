"""From an instance to a plan in one call."""

import os
from collections.abc import Iterable
from time import perf_counter
from typing import TYPE_CHECKING

from easylocal import InputError
from easylocal.backend import BackendName
from easylocal.search.observers import ObserverLike
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome, SearchSummary
from problems.msd.model.plan import Plan
from problems.msd.solvers.catalog import build, manager_for

if TYPE_CHECKING:
    from concurrent.futures import Executor

__all__ = ["solve"]


def solve(
    instance: Instance,
    solver: str | os.PathLike[str] = "default",
    *,
    seed: int | None = 0,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    target: float | None = None,
    start: Plan | None = None,
    backend: BackendName = "auto",
    observers: Iterable[ObserverLike] = (),
    checkpoint: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    executor: "Executor | None" = None,
    share: bool = False,
) -> Outcome:
    """Design shifts with a shipped solver, given by name, or with a solver file.

    Without a limit the default solver stops once it no longer improves, after ten seconds at most.
    A time limit covers setting the search up.
    From `start` it keeps what the shift types and rules allow. If no plan was found that keeps all
    rules, `Outcome.broken_rules` says which. The other options are those of `Solver.solve`.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, not {instance!r}. Get one from msd.read(path).")
    if not isinstance(start, Plan | None):
        raise InputError(f"start is a {type(start).__name__}. Give a Plan, such as outcome.plan.")
    began = perf_counter()
    manager = manager_for(instance)
    built, initial = build(manager, solver), None if start is None else manager.state(start)
    result = built.solve(
        seed=seed,
        time_limit=time_limit,
        max_evaluations=max_evaluations,
        target=target,
        initial=initial,
        observers=observers,
        backend=backend,
        checkpoint=checkpoint,
        workers=workers,
        executor=executor,
        share=share,
        setup_seconds=perf_counter() - began,
    )
    return Outcome(
        instance, manager.plan(result.state), SearchSummary.of(result, os.fspath(solver))
    )
