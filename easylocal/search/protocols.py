"""What a search needs of the layers above it."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol

from easylocal.model import NeighborhoodExplorer, StateManager
from easylocal.search.budget import StopReason
from easylocal.search.journal import Entry
from easylocal.search.result import Solution
from easylocal.search.run import Run

if TYPE_CHECKING:
    from easylocal.search.driver import Driver
    from easylocal.search.search import Search

__all__ = ["Keeper", "RunnerLike", "SolverLike", "Start", "runners_in"]

Start = Literal["greedy", "random"]


class RunnerLike(Protocol):
    """What a search needs of `easylocal.Runner`."""

    explorer: NeighborhoodExplorer[Any, Any]
    max_idle: int | None
    max_evaluations: int | None
    name: str
    keeps_best: bool
    stop_reason: StopReason

    def setup(self, run: Run[Any, Any]) -> None: ...
    def step(self, run: Run[Any, Any]) -> None: ...


class SolverLike(Protocol):
    """What a search needs of `easylocal.Solver`."""

    manager: StateManager[Any]
    parts: Sequence["RunnerLike | SolverLike"]
    start: Start
    max_evaluations: int | None
    default_time_limit: float | None

    def improve(self, search: "Search[Any]", start: Solution[Any]) -> Solution[Any]: ...


class Keeper(Protocol):
    """Saves a search and brings it back. It is asked at the moments when that can be done."""

    pause_at_evaluations: int
    pause_at_seconds: float

    def restore(self, search: "Search[Any]") -> None: ...
    def restore_run(self, search: "Search[Any]", driver: "Driver[Any]", entry: Entry) -> None: ...
    def offer(self, search: "Search[Any]", driver: "Driver[Any] | None") -> None: ...


def runners_in(part: RunnerLike | SolverLike) -> Iterator[RunnerLike]:
    """Yield the runners of a solver and of the solvers nested in it."""
    if hasattr(part, "explorer"):
        yield part  # type: ignore[misc]
    else:
        for inner in part.parts:
            yield from runners_in(inner)
