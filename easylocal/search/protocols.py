"""What a search needs of the runners and solvers, which are built on top of it."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, Protocol

from easylocal.model import NeighborhoodExplorer, StateManager
from easylocal.search.budget import StopReason
from easylocal.search.penalties import PenaltyRule
from easylocal.search.result import Solution
from easylocal.search.run import Run

__all__ = ["RunnerLike", "SolverLike", "Start", "runners_in", "runners_with_rules"]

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
    cooperates: bool
    penalty_rule: PenaltyRule | None

    def improve(self, search: Any, start: Solution[Any]) -> Solution[Any]: ...


def runners_in(part: RunnerLike | SolverLike) -> Iterator[RunnerLike]:
    """Yield the runners of a solver and of the solvers nested in it."""
    return (runner for runner, _ in runners_with_rules(part))


def runners_with_rules(
    part: RunnerLike | SolverLike, rule: PenaltyRule | None = None
) -> Iterator[tuple[RunnerLike, PenaltyRule | None]]:
    """Yield the same runners, each with the rule of the penalties that it runs under, if any."""
    if hasattr(part, "explorer"):
        yield part, rule  # type: ignore[misc]
    else:
        for inner in part.parts:
            yield from runners_with_rules(inner, part.penalty_rule or rule)
