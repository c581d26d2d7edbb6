"""Variable neighborhood descent (Hansen and Mladenović, 2001)."""

from collections.abc import Sequence
from typing import TypeVar

from easylocal.model import StateManager
from easylocal.search import Rounds, Search, Solution
from easylocal.search.protocols import Start
from easylocal.solvers.solver import Part, Solver

__all__ = ["VariableNeighborhoodDescent"]

State = TypeVar("State")


class VariableNeighborhoodDescent(Solver[State]):
    """Tries `runners` in order, and goes back to the first whenever one improves the state.

    It ends when none of them does. List cheap descents first, and FirstKickers last.
    """

    def __init__(
        self,
        manager: StateManager[State],
        runners: Sequence["Part[State]"],
        *,
        start: Start = "greedy",
        max_evaluations: int | None = None,
        default_time_limit: float | None = None,
    ) -> None:
        super().__init__(
            manager,
            runners,
            start=start,
            max_evaluations=max_evaluations,
            default_time_limit=default_time_limit,
        )
        self.runners = self.parts

    def improve(self, search: Search[State], start: Solution[State]) -> Solution[State]:
        tries = Rounds(search, start, max_idle_rounds=len(self.runners))
        for _ in tries:
            # The tries since the last improvement are those of the runners before this one.
            found = search.run(self.runners[tries.idle], tries.best)
            if found.beats(tries.best):
                tries.offer(found)
        return tries.best
