"""Iterated local search (Lourenço, Martin and Stützle, 2003)."""

from typing import Literal, TypeVar, get_args

from easylocal.arguments import check_limit
from easylocal.errors import InputError, suggest
from easylocal.model import StateManager
from easylocal.runners import RandomKicker
from easylocal.search import Rounds, Search, Solution
from easylocal.search.protocols import Start, runners_in
from easylocal.solvers.solver import Part, Solver

__all__ = ["IteratedLocalSearch"]

State = TypeVar("State")
Acceptance = Literal["better", "not_worse", "always"]

_IDLE_ROUNDS_WITHOUT_BUDGET = 100


class IteratedLocalSearch(Solver[State]):
    """Each round kicks the current state and improves it with `runner`, until the budget is spent.

    `accept` says when the outcome becomes the current state. `kicker` defaults to a RandomKicker
    in the neighborhood of the first runner. `max_idle_rounds` rounds in a row without a new best
    end it sooner; 100 do if there is no budget.
    """

    def __init__(
        self,
        manager: StateManager[State],
        runner: "Part[State]",
        kicker: "Part[State] | None" = None,
        *,
        accept: Acceptance = "not_worse",
        max_idle_rounds: int | None = None,
        max_rounds: int | None = None,
        start: Start = "greedy",
        max_evaluations: int | None = None,
        default_time_limit: float | None = None,
    ) -> None:
        super().__init__(
            manager,
            [runner] if kicker is None else [runner, kicker],
            start=start,
            max_evaluations=max_evaluations,
            default_time_limit=default_time_limit,
        )
        if kicker is None:
            if (first := next(runners_in(self), None)) is None:
                raise InputError(f"{type(runner).__name__} lists no runner. Give a kicker.")
            kicker = RandomKicker(first.explorer)
            self.parts = (runner, kicker)
        if accept not in get_args(Acceptance):
            raise InputError(f"accept is {accept!r}. {suggest(str(accept), get_args(Acceptance))}")
        self.runner = runner
        self.kicker = kicker
        self.accept = accept
        self.max_idle_rounds = check_limit("max_idle_rounds", max_idle_rounds, least=1)
        self.max_rounds = check_limit("max_rounds", max_rounds)

    def improve(self, search: Search[State], start: Solution[State]) -> Solution[State]:
        rounds = Rounds(
            search,
            start,
            max_rounds=self.max_rounds,
            max_idle_rounds=self.max_idle_rounds or self.max_rounds or _IDLE_ROUNDS_WITHOUT_BUDGET,
            use_budget=self.max_idle_rounds is None,
        )
        for number in rounds:
            kicked = search.run(self.kicker, rounds.current) if number else start
            found = search.run(self.runner, kicked)
            rounds.offer(found)
            if self._accepts(found, rounds.current):
                rounds.current = found
        return rounds.best

    def _accepts(self, found: Solution[State], current: Solution[State]) -> bool:
        if self.accept == "better":
            return found.beats(current)
        return self.accept == "always" or not current.beats(found)
