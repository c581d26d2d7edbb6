"""The outer loop of a solver."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from easylocal.objects.declared import set_stored, stored, stored_values
from easylocal.search.budget import StopReason
from easylocal.search.result import Solution
from easylocal.search.search import Search

__all__ = ["Rounds"]

State = TypeVar("State")

_MOST_EMPTY_ROUNDS = 100  # ends rounds that evaluate nothing, where no idle limit would


@stored(
    "Rounds",
    *("best", "current", "number", "idle", "notes"),
    *("_empty_rounds", "_evaluations_before", "_is_over"),
)
class Rounds(Generic[State]):
    """Yields the number of each round, from 0, until a limit is reached or the search stops.

    The rounds end after `max_rounds`, or after `max_idle_rounds` in a row in which `best` did not
    improve. None is no limit. With `use_budget`, idle rounds do not end a search that has a time
    limit or an evaluation budget.

    What a solver carries from one round to the next belongs in `best` and `current`, which begin
    as `start`, and in the dict `notes`. A checkpoint holds these, and not the local variables.
    """

    def __init__(
        self,
        search: Search[State],
        start: Solution[State],
        *,
        max_rounds: int | None = None,
        max_idle_rounds: int | None = None,
        use_budget: bool = False,
    ) -> None:
        self.best = self.current = start
        self.number = 0
        self.idle = 0
        """The rounds since `best` improved."""
        self.notes: dict[str, Any] = {}
        self._empty_rounds = 0  # the idle rounds in a row that evaluated nothing
        self._evaluations_before = 0
        self._is_over = False
        self._search = search
        self._max_rounds = max_rounds
        self._max_idle_rounds = max_idle_rounds
        self._use_budget = use_budget

    def offer(self, solution: Solution[State]) -> bool:
        """Keep `solution` as `best` unless it is worse, and say whether it is better."""
        solution, self.best, self.current = map(
            self._search.rescore, (solution, self.best, self.current)
        )
        is_better = solution.beats(self.best)
        if is_better or not self.best.beats(solution):
            self.best = solution
        if is_better:
            self.idle = -1  # this round is not counted yet
        return is_better

    def __iter__(self) -> Iterator[int]:
        log, first = self._search.log, self._search.log.position
        while True:
            notes, values = self.notes, log.answer("round", self._begin_round, replacing_from=first)
            set_stored(self, values | {"notes": notes})
            if values["notes"] is not notes:  # they are replayed
                notes.clear()  # the solver may hold this very dict
                notes.update(values["notes"])
            if self._is_over:
                return
            yield self.number
            self.number += 1
            self.idle += 1
            is_empty = self.idle and self._search.evaluations == self._evaluations_before
            self._empty_rounds = self._empty_rounds + 1 if is_empty else 0

    def _begin_round(self) -> dict[str, Any]:
        self._evaluations_before, self._is_over = self._search.evaluations, self._has_ended()
        return stored_values(self)

    def _has_ended(self) -> bool:
        search = self._search
        if search.stopped:
            return True
        if self._max_rounds is not None and self.number >= self._max_rounds:
            search.limits.part_reason = StopReason.FINISHED
            return True
        if self._max_idle_rounds is None:
            return self._empty_rounds > _MOST_EMPTY_ROUNDS
        if self._empty_rounds >= max(self._max_idle_rounds, 1):
            return True  # for the reason that its runners gave
        if self.idle >= self._max_idle_rounds and not (self._use_budget and search.is_bounded):
            search.limits.part_reason = StopReason.IDLE
            return True
        return False
