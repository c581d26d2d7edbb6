"""What the leader of a parallel search and its workers tell each other, once per round."""

from dataclasses import dataclass
from typing import Any

from easylocal.backend import BackendName
from easylocal.model import Cost
from easylocal.parallel.parcel import Parcel
from easylocal.search import RunnerStatistics, StopReason
from easylocal.search.budget import Budget
from easylocal.search.picture import Picture
from easylocal.search.protocols import SolverLike

__all__ = ["Order", "Origin", "Report"]


@dataclass(frozen=True, kw_only=True)
class Origin:
    """How a worker's search begins."""

    solver: Parcel[SolverLike]
    backend: BackendName
    has_warned: bool
    seed: int
    stream: int
    budget: Budget
    initial: bytes | None
    greedy_is_fixed: bool
    rng_state: Any = None
    """Where in its stream to go on, if the leader has drawn from it."""


@dataclass(frozen=True, kw_only=True)
class Order:
    """One round: go on for `length` seconds, or to the first step that ends at `barrier`."""

    seconds: float
    """What the clock of the whole search shows."""
    length: float
    barrier: int
    known: Cost | None
    """The cost of the best state that this worker has sent."""


@dataclass(frozen=True, kw_only=True)
class Report:
    """A worker's search at the end of a round."""

    evaluations: int
    statistics: list[RunnerStatistics]
    runner: str
    current: Cost
    best: bytes | None
    """Its best Solution, unless the leader has one as good."""
    seconds_to_best: float
    is_compiled: bool
    stop_reason: StopReason | None
    """None while it can go on."""
    picture: Picture | None = None
