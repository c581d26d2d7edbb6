"""Late acceptance hill climbing (Burke and Bykov, 2017)."""

from typing import TypeVar

import numpy as np

from easylocal.arguments import check_count
from easylocal.errors import InputError
from easylocal.model import Cost, NeighborhoodExplorer
from easylocal.model.cost import NO_CHANGE
from easylocal.objects import stored
from easylocal.runners.runner import Runner
from easylocal.search import Run

__all__ = ["LateAcceptance"]

State = TypeVar("State")
Move = TypeVar("Move")

_LONGEST_HISTORY = 10_000_000


@stored("LateAcceptance", "_violations", "_soft")
class LateAcceptance(Runner[State, Move]):
    """Each step draws one random move, and makes it if it beats the cost of `history` steps ago.

    A move that does not worsen the current cost is made too. The search never rises above its
    first cost, so start it from a poor state. A step that lowers the current cost is not idle.
    """

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        *,
        history: int = 1000,
        max_idle: int | None = 10_000,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(explorer, max_idle=max_idle, max_evaluations=max_evaluations, name=name)
        self.history = check_count("history", history, least=1)
        if self.history > _LONGEST_HISTORY:
            raise InputError(f"history is {history!r}. Use at most {_LONGEST_HISTORY}.")

    def setup(self, run: Run[State, Move]) -> None:
        self._violations = np.full(self.history, float(run.cost.violations))
        self._soft = np.full(self.history, float(run.cost.soft))

    def step(self, run: Run[State, Move]) -> None:
        slot = run.steps % self.history
        late = Cost(self._violations[slot], self._soft[slot])
        room = late.minus(run.cost)
        move = run.random_move()
        change = run.price(move, cutoff=room if room > NO_CHANGE else NO_CHANGE)
        if change < room or change <= NO_CHANGE:
            run.apply(move, change)
        if run.improves(change):
            run.idle = 0
        if run.cost < late:
            self._violations[slot] = run.cost.violations
            self._soft[slot] = run.cost.soft
