"""What all solvers share, `solve` above all."""

import os
import secrets
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar, get_args

from easylocal.arguments import check_count, check_flag, check_limit, check_number
from easylocal.backend import Backend, BackendName
from easylocal.errors import InputError, suggest
from easylocal.model import StateManager
from easylocal.runners import Runner
from easylocal.search import Result, Search, Solution
from easylocal.search.budget import Budget
from easylocal.search.observers import ObserverLike
from easylocal.search.penalties import PenaltyRule
from easylocal.search.protocols import Start
from easylocal.search.solving import solve, supervise

if TYPE_CHECKING:
    from concurrent.futures import Executor

__all__ = ["Part", "Solver"]

State = TypeVar("State")
Part: TypeAlias = "Runner[State, Any] | Solver[State]"


class Solver(ABC, Generic[State]):
    """A strategy over `parts`, which are runners or other solvers. Write `improve`.

    `start` names the state that the solver begins with when it is given none. `max_evaluations`
    limits each of its runs within a search. `default_time_limit` holds when `solve` is called
    with neither a time limit nor an evaluation budget.
    """

    cooperates: bool = False
    """Whether its workers exchange their best solutions, which it gets from `search.receive`."""

    penalty_rule: PenaltyRule | None = None
    """How the penalties of all runners within it adapt. `AdaptivePenalties` sets this."""

    def __init__(
        self,
        manager: StateManager[State],
        parts: Sequence["Part[State]"] = (),
        *,
        start: Start = "greedy",
        max_evaluations: int | None = None,
        default_time_limit: float | None = None,
    ) -> None:
        kind = type(self).__name__
        if not isinstance(manager, StateManager):
            raise InputError(f"{kind} takes the StateManager first, not {manager!r}.")
        if not isinstance(parts, Sequence):
            raise InputError(f"{kind} takes a list of runners or solvers, not {parts!r}.")
        for part in parts:
            if not isinstance(part, Runner | Solver):
                raise InputError(
                    f"{kind} is given {part!r}. Pass a runner, such as HillClimbing(explorer), "
                    "or a solver."
                )
            if (part.explorer if isinstance(part, Runner) else part).manager is not manager:
                raise InputError(
                    f"{kind} and its {type(part).__name__} have different StateManagers. "
                    "Build both on the same one."
                )
        if start not in get_args(Start):
            raise InputError(f"start is {start!r}. {suggest(str(start), get_args(Start))}")
        if default_time_limit is not None:
            check_number("default_time_limit", default_time_limit, least=0)
        self.manager: StateManager[State] = manager
        self.parts: Sequence[Any] = tuple(parts)
        self.start = start
        self.max_evaluations = check_limit("max_evaluations", max_evaluations)
        self.default_time_limit = default_time_limit

    @abstractmethod
    def improve(self, search: Search[State], start: Solution[State]) -> Solution[State]:
        """Return the best solution reached from `start`. This runs in Python.

        Get solutions from `search.run`, `search.new_solution` and `search.submit`, and random
        numbers from `search.rng`, and loop with `Rounds`. Limits, Ctrl-C and checkpoints then work.
        """

    def solve(
        self,
        *,
        seed: int | None = 0,
        time_limit: float | None = None,
        max_evaluations: int | None = None,
        target: float | None = None,
        initial: State | None = None,
        observers: Iterable[ObserverLike] = (),
        backend: BackendName = "auto",
        checkpoint: "str | os.PathLike[str] | None" = None,
        workers: int | None = None,
        executor: "Executor | None" = None,
        share: bool = False,
        setup_seconds: float = 0.0,
    ) -> Result[State]:
        """Search afresh, and return the best state found. Ctrl-C and SIGTERM return it early.

        The search ends after `time_limit` seconds, after `max_evaluations` moves priced, or at a
        feasible state that costs at most `target`. The same `seed` and `max_evaluations` give the
        same result on each `backend`; None draws a seed. It starts from a copy of `initial`, if
        that is given, and reports to `observers`. With `checkpoint`, it saves itself to that file
        as it goes, and resumes from the file if it exists. `setup_seconds` that you spent before,
        say on building the manager, count as time of the search.

        `workers` search side by side on independent streams of the seed, in processes or on
        `executor`. The default is one, or as many as `executor` runs at once. With `share`, those
        that fall behind go on from the best state of all, ten times in a budget.
        """
        seed = secrets.randbits(32) if seed is None else check_count("seed", seed)
        budget = Budget(time_limit, max_evaluations, target)
        count, share = _count(workers, executor), check_flag("share", share)
        search = Search[State](
            self,
            seed=seed,
            budget=budget,
            backend=Backend(backend, in_background=True),
            observers=observers,
        )
        search.backend.clock.set(check_number("setup_seconds", setup_seconds, least=0))
        return supervise(
            search, partial(_work, search, initial, checkpoint, count, executor, share)
        )


def _count(workers: int | None, executor: "Executor | None") -> int:
    """Return the number of workers, which is 0 for a search in this process."""
    if workers is None and executor is None:
        return 0
    from easylocal.parallel.pool import count_workers

    count = count_workers(workers, executor)
    return 0 if count == 1 and executor is None else count


def _work(
    search: Search[State],
    initial: State | None,
    path: str | os.PathLike[str] | None,
    workers: int,
    executor: "Executor | None",
    share: bool,
) -> None:
    """Search, importing checkpoints and workers only if they are used, and off the clock."""
    checkpoint = None
    if path is not None:
        with search.backend.clock.paused():
            from easylocal.persistence.checkpoint import Checkpoint
        checkpoint = Checkpoint(path, search, initial, workers)
    if workers:
        with search.backend.clock.paused():
            from easylocal.parallel.coordinator import Coordinator
            from easylocal.parallel.pool import Pool
        with Pool(executor) as pool:
            Coordinator(search, pool, workers, share=share).solve(initial, checkpoint)
    else:
        search.hook = checkpoint or search.hook
        solve(search, initial)
