"""The great deluge (Dueck, 1993)."""

import math
from typing import TypeVar

from easylocal.arguments import check_number
from easylocal.errors import InputError
from easylocal.model import Cost, NeighborhoodExplorer
from easylocal.model.cost import FORBIDDEN
from easylocal.objects import stored
from easylocal.runners.runner import Runner
from easylocal.search import Run

__all__ = ["GreatDeluge"]

State = TypeVar("State")
Move = TypeVar("Move")


@stored("GreatDeluge", "_hard", "_soft")
class GreatDeluge(Runner[State, Move]):
    """Each step draws one random move, and makes it unless it lifts the cost above a level.

    The level then falls by the share `rain` of its height above the current cost, which suits
    costs of any scale and sign. It starts at `start_level`, or else where the first worsening move
    leads. Violations have a level of their own, and a move that removes some is always made.
    A step that lowers the current cost is not idle.
    """

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        *,
        rain: float = 0.001,
        start_level: float | None = None,
        max_idle: int | None = 10_000,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(explorer, max_idle=max_idle, max_evaluations=max_evaluations, name=name)
        self.rain = check_number("rain", rain, above=0)
        if self.rain >= 1:
            raise InputError(f"rain is {rain!r}. Use a share below 1, such as 0.001.")
        self.start_level = None if start_level is None else check_number("start_level", start_level)

    def setup(self, run: Run[State, Move]) -> None:
        level = math.inf if self.start_level is None else self.start_level
        self._hard = _Level(math.inf)
        self._soft = _Level(max(level - run.cost.soft, 0.0))

    def step(self, run: Run[State, Move]) -> None:
        hard, soft = self._hard, self._soft
        move = run.random_move()
        change = run.price(move, cutoff=Cost(0.0, soft.height))
        is_below = change.violations <= hard.height and change.soft <= soft.height
        if change.violations < 0 or (is_below and change < FORBIDDEN):
            run.apply(move, change)
            hard.follow(change.violations)
            soft.follow(change.soft)
        if run.improves(change):
            run.idle = 0
        hard.height *= 1 - self.rain
        soft.height *= 1 - self.rain


@stored("Level", "height")
class _Level:
    """A level, held as its height above the current cost. It is infinite until the first rise."""

    def __init__(self, height: float) -> None:
        self.height = height

    def follow(self, change: float) -> None:
        """Stay in place while the cost changes, unless the cost passes the level."""
        if change > 0 and self.height == math.inf:
            self.height = 0.0
        else:
            self.height = max(self.height - change, 0.0)
