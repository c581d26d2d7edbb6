"""The perturbation of iterated local search."""

from collections.abc import Sequence
from typing import TypeVar

from easylocal.arguments import check_count
from easylocal.errors import InputError
from easylocal.model import NeighborhoodExplorer
from easylocal.model.cost import FORBIDDEN
from easylocal.runners.runner import Runner
from easylocal.search import Run

__all__ = ["RandomKicker"]

State = TypeVar("State")
Move = TypeVar("Move")

_DRAWS = 20  # the misses in a row after which a scan is the surer way to a move that fits


class RandomKicker(Runner[State, Move]):
    """Makes a chain of random moves, each `related` to the one before, whatever they cost.

    `length` is a number, or the least and the most to draw from. The chain ends early where no
    move can follow.
    """

    keeps_best = False

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        *,
        length: int | Sequence[int] = 3,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(explorer, max_evaluations=max_evaluations, name=name)
        ends = length if isinstance(length, list | tuple) else (length, length)
        self.length = tuple(check_count("length", end, least=1) for end in ends)
        if len(ends) != 2 or not self.length[0] <= self.length[1] < 2**31:
            raise InputError(
                f"length is {length!r}. Use a number of moves, "
                "or the least and the most, such as [2, 5]."
            )

    def step(self, run: Run[State, Move]) -> None:
        left = run.rng.integers(self.length[0], self.length[1] + 1)
        previous, misses = None, 0
        while left > 0 and misses < 2 * _DRAWS and not run.stopped:
            drawn = run.random_move()
            move: Move | None = drawn
            if previous is not None and not run.related(previous, drawn):
                move = _scan(run, previous) if misses >= _DRAWS else None
            misses += 1
            if move is not None:
                change = run.price(move)
                if change < FORBIDDEN:
                    run.apply(move, change)
                    previous, misses, left = move, 0, left - 1
        run.stop()


def _scan(run: Run[State, Move], previous: Move) -> Move | None:
    """Draw uniformly from all the moves related to `previous`."""
    chosen, count = None, 0
    for move in run.moves():
        if run.related(previous, move):
            count += 1
            if run.rng.integers(count) == 0:
                chosen = move
    return chosen
