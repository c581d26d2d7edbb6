"""What all runners share."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from easylocal.arguments import check_limit
from easylocal.errors import InputError
from easylocal.model import NeighborhoodExplorer
from easylocal.model.explorer import NO_SCAN
from easylocal.search import Run, StopReason
from easylocal.search.neighborhoods import members_of

__all__ = ["Runner"]

State = TypeVar("State")
Move = TypeVar("Move")


class Runner(ABC, Generic[State, Move]):
    """A search over one neighborhood. Write `step`, which is compiled, and perhaps `setup`.

    A run ends after `max_idle` steps without a new best state, after `max_evaluations` moves
    priced, when `step` calls `run.stop()`, or with the whole search. None is no limit.
    """

    keeps_best: bool = True
    """Whether a run gives back its best state. A kicker gives back its last."""

    stop_reason: StopReason = StopReason.FINISHED
    """What `run.stop()` means."""

    needs_scan: bool = False
    """Whether it goes through `run.moves()`, which not every explorer allows."""

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        *,
        max_idle: int | None = None,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        kind = type(self).__name__
        if not isinstance(explorer, NeighborhoodExplorer):
            raise InputError(f"{kind} takes a NeighborhoodExplorer first, not {explorer!r}.")
        if self.needs_scan and not explorer.can_scan:
            raise InputError(f"{kind} looks at all moves. {NO_SCAN}")
        if not isinstance(name, str | None):
            raise InputError(f"name is {name!r}. Use text.")
        self.explorer = explorer
        self.max_idle = check_limit("max_idle", max_idle)
        self.max_evaluations = check_limit("max_evaluations", max_evaluations)
        members = members_of(explorer)
        self.name = name or f"{kind}({' | '.join(type(member).__name__ for member in members)})"

    def setup(self, run: Run[State, Move]) -> None:
        """Create, in Python, the attributes that `step` changes. Each run has a copy of self."""

    @abstractmethod
    def step(self, run: Run[State, Move]) -> None:
        """Take one step: get moves from `run`, price them, and apply one or none."""
