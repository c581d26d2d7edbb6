"""How a search reports on itself."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from easylocal.errors import InputError
from easylocal.model import Cost
from easylocal.objects import clone
from easylocal.search.budget import Budget, StopReason
from easylocal.search.driver import Driver
from easylocal.search.limits import SearchLimits
from easylocal.search.result import (
    OperatorStatistics,
    PenaltyStatistics,
    Result,
    RunnerStatistics,
    Solution,
)
from easylocal.search.state import SearchState

__all__ = ["Observer", "ObserverLike", "Progress", "Reporter"]


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A search at one moment. `cost` and `violations` are those of the best state so far."""

    seconds: float
    evaluations: int
    cost: float
    violations: float
    current: Cost
    """The cost of the state that the runner is at."""
    runner: str
    """Its name, "start" for a newly built state, or "submit" for a solver's own."""
    budget: Budget
    operators: tuple[OperatorStatistics, ...] = ()
    """The runner's destroy and repair operators, with their counts and weights so far."""
    penalties: tuple[PenaltyStatistics, ...] = ()
    """The runner's adaptive penalties."""

    @cached_property
    def state(self) -> Any:
        """A copy of the best state. It is made on demand, so read it first within `on_progress`."""
        if id(self) not in _being_reported:
            raise InputError("progress.state is read too late. Read it within on_progress.")
        return clone(_being_reported[id(self)]().state)


_being_reported: dict[int, Callable[[], Solution[Any]]] = {}  # how each Progress gets its state


class Observer:
    """Override what you need. All of it runs in Python, between slices of the search."""

    def on_start(self) -> None:
        """A search begins. Forget the last one."""

    def on_compile(self) -> None:
        """Code is about to be compiled, which takes seconds. This may come more than once."""

    def on_compile_progress(self, pending: Sequence[str], done: int) -> None:
        """The runners and functions named in `pending` are being compiled, and `done` others were.

        This comes at each change. The search may go on in Python meanwhile.
        """

    def on_progress(self, progress: Progress) -> bool | None:
        """Called some twenty times a second and after each run. Return True to stop the search."""

    def on_finish(self, result: Result[Any] | None) -> None:
        """The search is over. `result` is None if an error ended it."""


ObserverLike = Observer | Callable[[Progress], bool | None]


class _FunctionObserver(Observer):
    def __init__(self, function: Callable[[Progress], bool | None]) -> None:
        self._function = function

    def on_progress(self, progress: Progress) -> bool | None:
        return self._function(progress)


def _as_observer(observer: ObserverLike) -> Observer:
    """Let a bare function stand for `on_progress`."""
    if isinstance(observer, Observer):
        return observer
    if callable(observer) and not isinstance(observer, type):
        return _FunctionObserver(observer)
    raise InputError(
        f"observers holds {observer!r}. Pass Observer objects, or functions of a Progress."
    )


class Reporter:
    """Tells the `observers` of a search what happens, and ends it if one of them asks."""

    def __init__(
        self, observers: Iterable[ObserverLike], state: SearchState[Any], limits: SearchLimits
    ) -> None:
        self.observers = list(map(_as_observer, observers))
        self._state = state
        self._limits = limits
        self._programs = 0

    def report_compiling(self, pending: Sequence[str], done: int) -> None:
        """Report the names of the programs that are `pending`, and how many are `done`."""
        has_new, self._programs = len(pending) + done > self._programs, len(pending) + done
        for observer in self.observers:
            if has_new:
                observer.on_compile()
            observer.on_compile_progress(pending, done)

    def report(
        self, runner: str | RunnerStatistics, current: Cost, driver: Driver[Any] | None = None
    ) -> None:
        """Report that `runner` is at a cost of `current`, within the run of `driver` if any."""
        if not self.observers or (best := self._state.best) is None:
            return
        is_in_run = driver is not None and driver.run.best_cost < best.cost
        cost = driver.run.best_cost if driver and is_in_run else best.cost
        statistics = RunnerStatistics(runner) if isinstance(runner, str) else runner
        progress = Progress(
            seconds=self._limits.deadline.clock.elapsed(),
            evaluations=self._state.evaluations,
            cost=cost.soft,
            violations=cost.violations,
            current=current,
            runner=statistics.name,
            budget=self._limits.budget,
            operators=statistics.operators,
            penalties=statistics.penalties,
        )
        _being_reported[id(progress)] = driver.best if driver and is_in_run else lambda: best
        try:
            answers: list[object] = [observer.on_progress(progress) for observer in self.observers]
        finally:
            del _being_reported[id(progress)]
        if any(answer is True or answer is np.True_ for answer in answers):
            self._limits.stop(StopReason.OBSERVER)
