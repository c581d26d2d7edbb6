"""Tabu search (Glover and Laguna, 1997)."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from easylocal.arguments import check_count
from easylocal.errors import InputError
from easylocal.model import NeighborhoodExplorer
from easylocal.objects import stored
from easylocal.runners.choice import Choice
from easylocal.runners.runner import Runner
from easylocal.runners.tabu_list import TabuList
from easylocal.search import Run

__all__ = ["TabuSearch"]

State = TypeVar("State")
Move = TypeVar("Move")

_LONGEST_TENURE = 10_000_000


@stored("TabuSearch", "_bans", "_allowed", "_banned", "_candidates")
class TabuSearch(Runner[State, Move]):
    """Each step makes the best move that is not banned, even if it worsens the cost.

    The move bans its explorer's `banned_key` for a number of steps drawn from `tenure`, ends
    included. A banned move is allowed if it leads to a new best state, and if all moves are banned
    the best of them is made. With `sample`, a step looks at so many random moves, not at all.
    """

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        *,
        tenure: int | Sequence[int] = (5, 15),
        sample: int | None = None,
        max_idle: int | None = 1000,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        self.sample = None if sample is None else check_count("sample", sample, least=1)
        super().__init__(explorer, max_idle=max_idle, max_evaluations=max_evaluations, name=name)
        ends = tenure if isinstance(tenure, list | tuple) else (tenure, tenure)
        self.tenure = tuple(check_count("tenure", end) for end in ends)
        if len(ends) != 2 or not self.tenure[0] <= self.tenure[1] <= _LONGEST_TENURE:
            raise InputError(
                f"tenure is {tenure!r}. Use a number up to {_LONGEST_TENURE}, "
                "or the least and the most, such as [5, 15]."
            )

    @property
    def needs_scan(self) -> bool:  # type: ignore[override]
        return self.sample is None

    def setup(self, run: Run[State, Move]) -> None:
        self._bans = TabuList(self.tenure[1])
        self._allowed = Choice()
        self._banned = Choice()
        self._candidates = _AllMoves() if self.sample is None else _SomeMoves(self.sample)

    def step(self, run: Run[State, Move]) -> None:
        allowed, banned = self._allowed, self._banned
        allowed.reset()
        banned.reset()
        chosen = last_resort = None
        for move in self._candidates.of(run):
            change = run.price(move, cutoff=allowed.change)
            if change > allowed.change:
                continue
            if not self._bans.holds(run.tabu_key(move), run.steps) or run.beats_best(change):
                if allowed.takes(change, run.rng):
                    chosen = move
            elif chosen is None and banned.takes(change, run.rng):
                last_resort = move
        change = allowed.change
        if chosen is None:
            chosen, change = last_resort, banned.change
        if chosen is None:
            run.stop()
            return
        tenure = int(run.rng.integers(self.tenure[0], self.tenure[1] + 1))
        self._bans.ban(run.banned_key(chosen), run.steps, tenure)
        run.apply(chosen, change)


@stored("AllMoves")
class _AllMoves:
    def of(self, run: Run[State, Move]) -> Iterator[Move]:
        yield from run.moves()


@stored("SomeMoves", "_count")
class _SomeMoves:
    def __init__(self, count: int) -> None:
        self._count = count

    def of(self, run: Run[State, Move]) -> Iterator[Move]:
        for _ in range(self._count):
            if run.stopped:
                break
            yield run.random_move()
