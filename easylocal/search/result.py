"""What runners and solvers give back."""

from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeVar

from easylocal.model import Cost
from easylocal.model.cost import differ_by_rounding
from easylocal.objects import stored
from easylocal.search.budget import StopReason

__all__ = ["OperatorStatistics", "PenaltyStatistics", "Result", "RunnerStatistics", "Solution"]

State = TypeVar("State")


@stored("Solution", "state", "cost")
class Solution(NamedTuple, Generic[State]):
    """A state with its cost. Nobody changes the state: each runner works on a copy."""

    state: State
    cost: Cost

    def beats(self, other: "Solution[State]") -> bool:
        """Say whether this has a lower cost than `other`, by more than a rounding error."""
        mine, theirs = self.cost, other.cost
        is_level = differ_by_rounding(mine.violations, theirs.violations)
        if mine.violations != theirs.violations and not is_level:
            return mine < theirs
        if isinstance(mine.soft, int):
            return mine.soft < theirs.soft
        return mine.soft < theirs.soft - 1e-12 * abs(theirs.soft)


@stored("OperatorStatistics", "name", "kind", "uses", "accepted", "better", "best", "weight")
@dataclass(frozen=True)
class OperatorStatistics:
    """What one operator of a DestroyAndRepair did. Each count includes those after it."""

    name: str
    kind: Literal["destroy", "repair"]
    uses: int
    accepted: int
    """The moves that were made."""
    better: int
    """The moves that lowered the current cost."""
    best: int
    """The moves that led to a new best state of their run."""
    weight: float
    """Its latest weight in the selection."""


@stored("PenaltyStatistics", "name", "weight", "feasible_share")
@dataclass(frozen=True)
class PenaltyStatistics:
    """The adaptive penalty of one hard component."""

    name: str
    weight: float
    """The soft cost that one violation counted as at last."""
    feasible_share: float
    """The share of the steps that ended with no violation of the component."""


@stored(
    "RunnerStatistics",
    "name",
    "runs",
    "steps",
    "evaluations",
    "moves_made",
    "improvements",
    "seconds",
    "backend",
    "operators",
    "penalties",
)
@dataclass
class RunnerStatistics:
    """What one runner did, over all its runs."""

    name: str
    runs: int = 0
    steps: int = 0
    evaluations: int = 0
    moves_made: int = 0
    improvements: int = 0
    """The runs that found a new best state of the whole search."""
    seconds: float = 0.0
    backend: Literal["compiled", "python"] | None = field(default=None, compare=False)
    """What its latest run ended on, or None if it has not run."""
    operators: tuple[OperatorStatistics, ...] = ()
    penalties: tuple[PenaltyStatistics, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Result(Generic[State]):
    """The best state of a search. `seconds` leaves out compiling and loading compiled code."""

    state: State = field(repr=False)
    cost: float
    violations: float
    evaluations: int
    seconds: float
    seconds_to_best: float
    compile_seconds: float
    load_seconds: float
    stop_reason: StopReason
    backend: Literal["compiled", "python"]
    seed: int
    runners: tuple[RunnerStatistics, ...] = field(repr=False)

    @property
    def feasible(self) -> bool:
        return self.violations == 0

    @property
    def operators(self) -> tuple[OperatorStatistics, ...]:
        """The counts and weights of the destroy and repair operators, runner by runner."""
        return tuple(operator for runner in self.runners for operator in runner.operators)
