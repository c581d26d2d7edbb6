"""How a search reports on itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from easylocal.errors import InputError
from easylocal.model import Cost
from easylocal.search.budget import Budget
from easylocal.search.result import Result

__all__ = ["Observer", "ObserverLike", "Progress", "as_observer"]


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
    """Its name, or "start" for a newly built state."""
    budget: Budget


class Observer:
    """Override what you need. All of it runs in Python, between slices of the search."""

    def on_start(self) -> None:
        """A search begins. Forget the last one."""

    def on_compile(self) -> None:
        """Code is about to be compiled, which takes seconds. This may come more than once."""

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


def as_observer(observer: ObserverLike) -> Observer:
    """Let a bare function stand for `on_progress`."""
    if isinstance(observer, Observer):
        return observer
    if callable(observer) and not isinstance(observer, type):
        return _FunctionObserver(observer)
    raise InputError(
        f"observers holds {observer!r}. Pass Observer objects, or functions of a Progress."
    )
