"""Kickers that search all chains of related moves (Di Gaspero and Schaerf, 2003)."""

from typing import TypeVar

import numpy as np

from easylocal.arguments import check_count
from easylocal.errors import InputError
from easylocal.model import NeighborhoodExplorer
from easylocal.model.cost import FORBIDDEN, NO_CHANGE
from easylocal.objects import stored
from easylocal.runners.choice import Choice
from easylocal.runners.runner import Runner
from easylocal.search import Run

__all__ = ["BestKicker", "FirstKicker"]

State = TypeVar("State")
Move = TypeVar("Move")

_LONGEST = 1000


@stored("ScanningKicker", "_start", "_chosen", "_passed", "_choice")
class _ScanningKicker(Runner[State, Move]):
    """Goes through the chains in lexicographic order, without recursion, so that it can pause.

    A step follows one stem, which is a chain less its last move, and prices every ending. Between
    steps the run rests at the end of the chosen chain, so a kick that is cut short is still whole.
    """

    keeps_best = False
    needs_scan = True
    _takes_first: bool

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        *,
        length: int = 2,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(explorer, max_evaluations=max_evaluations, name=name)
        self.length = check_count("length", length, least=1)
        if self.length > _LONGEST:
            raise InputError(f"length is {length!r}. Use at most {_LONGEST}; 2 or 3 is usual.")

    def setup(self, run: Run[State, Move]) -> None:
        self._start, self._chosen = run.snapshot(), run.snapshot()
        self._passed = np.zeros(self.length, dtype=np.int64)  # the moves to skip, at each depth
        self._choice = Choice()

    def step(self, run: Run[State, Move]) -> None:
        run.restore(self._start)
        depth = self._follow(run)
        run.restore(self._chosen)
        if depth == 0 or (self._takes_first and self._choice.change < NO_CHANGE):
            run.stop()
        else:
            self._passed[depth - 1] += 1
            for deeper in range(depth, self.length):
                self._passed[deeper] = 0

    def _follow(self, run: Run[State, Move]) -> int:
        """Make the next stem, keep its ending if one is chosen, and return the stem's length."""
        previous, first_cost = None, run.cost
        for depth in range(self.length):
            is_last = depth == self.length - 1
            so_far = run.cost.minus(first_cost)
            link, link_change, position = None, FORBIDDEN, -1
            for move in run.moves():
                position += 1
                if position < self._passed[depth]:
                    continue
                if previous is not None and not run.related(previous, move):
                    continue
                if not is_last:
                    change = run.price(move)
                    if change < FORBIDDEN:
                        link, link_change, self._passed[depth] = move, change, position
                        break
                elif self._takes_first:
                    change = run.price(move, cutoff=NO_CHANGE.minus(so_far))
                    if run.improves(so_far.plus(change)):
                        self._choice.reset(so_far.plus(change))
                        link, link_change = move, change
                        break
                else:
                    change = run.price(move, cutoff=self._choice.change.minus(so_far))
                    if self._choice.takes(so_far.plus(change), run.rng):
                        link, link_change = move, change
            if link is None:
                return depth
            run.apply(link, link_change)
            previous = link
        run.save(self._chosen)
        return self.length - 1


class FirstKicker(_ScanningKicker[State, Move]):
    """Makes the first chain of `length` related moves that improves the cost, if there is one."""

    _takes_first = True


class BestKicker(_ScanningKicker[State, Move]):
    """Makes the best chain of `length` related moves, with random ties, even if it worsens."""

    _takes_first = False
