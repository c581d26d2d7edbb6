"""Hill climbing."""

from typing import TypeVar

from easylocal.model import NeighborhoodExplorer
from easylocal.model.cost import NO_CHANGE
from easylocal.runners.runner import Runner
from easylocal.search import Run

__all__ = ["HillClimbing"]

State = TypeVar("State")
Move = TypeVar("Move")


class HillClimbing(Runner[State, Move]):
    """Each step draws one random move, and makes it unless it worsens the cost."""

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        *,
        max_idle: int | None = 10_000,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(explorer, max_idle=max_idle, max_evaluations=max_evaluations, name=name)

    def step(self, run: Run[State, Move]) -> None:
        move = run.random_move()
        change = run.price(move, cutoff=NO_CHANGE)
        if change <= NO_CHANGE:
            run.apply(move, change)
