"""The outer loop of a solver."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from easylocal.search.budget import StopReason
from easylocal.search.result import Solution

if TYPE_CHECKING:
    from easylocal.search.search import Search

__all__ = ["Rounds"]

State = TypeVar("State")

_REMEMBERED = ("best", "current", "number", "idle", "notes", "_barren")
_MOST_BARREN = 100  # ends rounds that evaluate nothing, where no idle limit would


class Rounds(Generic[State]):
    """Counts rounds, and ends them at a limit or when the search stops.

    What a solver carries from one round to the next belongs in `best`, `current` and `notes`,
    for a checkpoint holds these and not its local variables. With `use_budget`, idle rounds do
    not end a search that has a time limit or an evaluation budget.
    """

    def __init__(
        self,
        search: "Search[State]",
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
        self._barren = 0  # the idle rounds in a row that evaluated nothing
        self._search = search
        self._max_rounds = max_rounds
        self._max_idle_rounds = max_idle_rounds
        self._use_budget = use_budget

    def offer(self, solution: Solution[State]) -> bool:
        """Keep `solution` as `best` unless it is worse. Say whether it is better."""
        is_better = solution.beats(self.best)
        if is_better or not self.best.beats(solution):
            self.best = solution
        if is_better:
            self.idle = -1  # this round is not counted yet
        return is_better

    def __iter__(self) -> Iterator[int]:
        search, journal = self._search, self._search._journal
        mark = journal.mark()
        resumed = journal.replay("round")
        if resumed:
            vars(self).update(resumed["memory"])
        while True:
            before = resumed["evaluations"] if resumed else search.evaluations
            is_over = resumed["is_over"] if resumed else self._is_over()
            if not resumed:
                memory = {name: getattr(self, name) for name in _REMEMBERED}
                memory["notes"] = dict(self.notes)
                journal.record(mark, "round", memory=memory, evaluations=before, is_over=is_over)
            if is_over:
                return
            resumed = None
            yield self.number
            self.number += 1
            self.idle += 1
            self._barren = self._barren + 1 if self.idle and search.evaluations == before else 0

    def _is_over(self) -> bool:
        search = self._search
        if search.stopped:
            return True
        if self._max_rounds is not None and self.number >= self._max_rounds:
            search._part_reason = StopReason.FINISHED
            return True
        if self._max_idle_rounds is None:
            return self._barren > _MOST_BARREN
        if self._barren >= max(self._max_idle_rounds, 1):
            return True  # for the reason that its runners gave
        if self.idle >= self._max_idle_rounds and not (self._use_budget and search.is_bounded):
            search._part_reason = StopReason.IDLE
            return True
        return False
