"""Restarts."""

from typing import TypeVar

from easylocal.arguments import check_limit
from easylocal.model import StateManager
from easylocal.search import Rounds, Search, Solution
from easylocal.search.protocols import Start
from easylocal.solvers.solver import Part, Solver

__all__ = ["MultiStart"]

State = TypeVar("State")

_IDLE_ROUNDS_WITHOUT_BUDGET = 20


class MultiStart(Solver[State]):
    """Repeats a solver or runner, each time from a new state, until the budget is spent.

    `max_idle_rounds` restarts in a row without improvement end it sooner; 20 do if there is no
    budget. New states are built as `start` says, which defaults to what `solver` would use.
    """

    def __init__(
        self,
        manager: StateManager[State],
        solver: "Part[State]",
        *,
        max_idle_rounds: int | None = None,
        max_rounds: int | None = None,
        start: Start | None = None,
        max_evaluations: int | None = None,
        default_time_limit: float | None = None,
    ) -> None:
        super().__init__(
            manager,
            [solver],
            start=start or (solver.start if isinstance(solver, Solver) else "greedy"),
            max_evaluations=max_evaluations,
            default_time_limit=default_time_limit,
        )
        self.solver = solver
        self.max_idle_rounds = check_limit("max_idle_rounds", max_idle_rounds, least=1)
        self.max_rounds = check_limit("max_rounds", max_rounds)

    def improve(self, search: Search[State], start: Solution[State]) -> Solution[State]:
        restarts = Rounds(
            search,
            start,
            max_rounds=self.max_rounds,
            max_idle_rounds=self.max_idle_rounds or self.max_rounds or _IDLE_ROUNDS_WITHOUT_BUDGET,
            use_budget=self.max_idle_rounds is None,
        )
        for number in restarts:
            fresh = search.new_solution(self.start) if number else start
            restarts.offer(search.run(self.solver, fresh))
        return restarts.best
