"""What the coordinator of a parallel search and its workers tell each other, once per round."""

from dataclasses import dataclass
from typing import Any

from easylocal.backend import BackendName
from easylocal.model import Cost
from easylocal.parallel.transport import Pickled
from easylocal.persistence.saving import Saved
from easylocal.search import RunnerStatistics, StopReason
from easylocal.search.budget import Budget
from easylocal.search.protocols import SolverLike

__all__ = ["Assignment", "Order", "Report"]


@dataclass(frozen=True, kw_only=True)
class Assignment:
    """The search that a worker is to make."""

    solver: Pickled[SolverLike]
    backend: BackendName
    has_warned: bool
    """Whether the user knows already that something runs in Python."""
    seed: int
    stream: int
    budget: Budget
    initial: bytes | None
    greedy_is_fixed: bool
    is_saved: bool
    """Whether each report must hold the saved search."""
    rng_state: Any = None
    """Where in its stream to go on, if the coordinator has drawn from it."""


@dataclass(frozen=True, kw_only=True)
class Order:
    """One round: go on for `length` seconds, or to the first step that ends at `barrier`."""

    seconds: float
    """What the clock of the whole search shows."""
    length: float
    barrier: int
    known: Cost | None
    """The cost of the best state that this worker has sent."""
    others: bytes | None = None
    """The best Solutions of the other workers, for a solver that cooperates."""


@dataclass(frozen=True, kw_only=True)
class Report:
    """A worker's search at the end of a round."""

    evaluations: int
    statistics: list[RunnerStatistics]
    runner: str
    current: Cost
    best: bytes | None
    """Its best Solution, unless the coordinator has one as good."""
    seconds_to_best: float
    is_compiled: bool
    has_other_weights: bool
    """Whether its solver has changed weights, so that its costs are not the coordinator's."""
    stop_reason: StopReason | None = None
    """None while it can go on."""
    saved: Saved | None = None
