"""The token ring (Di Gaspero and Schaerf)."""

from collections.abc import Sequence
from typing import TypeVar

from easylocal.arguments import check_flag, check_limit
from easylocal.model import StateManager
from easylocal.search import Rounds, Search, Solution
from easylocal.search.protocols import Start
from easylocal.solvers.solver import Part, Solver

__all__ = ["TokenRing"]

State = TypeVar("State")


class TokenRing(Solver[State]):
    """Runs `runners` in turn, each from the best state of the one before. A round is a full lap.

    It ends after `max_idle_rounds` laps in a row without improvement. With `use_budget` it goes
    on instead, if the search has a time limit or an evaluation budget, until that is spent.
    """

    def __init__(
        self,
        manager: StateManager[State],
        runners: Sequence["Part[State]"],
        *,
        max_idle_rounds: int | None = 1,
        max_rounds: int | None = None,
        use_budget: bool = False,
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
        self.max_idle_rounds = check_limit("max_idle_rounds", max_idle_rounds, least=1)
        self.max_rounds = check_limit("max_rounds", max_rounds)
        self.use_budget = check_flag("use_budget", use_budget)

    @property
    def runners(self) -> Sequence["Part[State]"]:
        return self.parts

    def improve(self, search: Search[State], start: Solution[State]) -> Solution[State]:
        laps = Rounds(
            search,
            start,
            max_rounds=self.max_rounds,
            max_idle_rounds=self.max_idle_rounds,
            use_budget=self.use_budget,
        )
        for _ in laps:
            for runner in self.runners:
                laps.current = search.run(runner, laps.current)
                laps.offer(laps.current)
        return laps.best
