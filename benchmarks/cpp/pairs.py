"""What the two problems of the race share: moves that are pairs of positions."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from easylocal import DeltaCost, NeighborhoodExplorer, StateManager

Integers = NDArray[np.int64]


class Pair(NamedTuple):
    i: int
    j: int


class Pairs(NeighborhoodExplorer[Any, Pair]):
    """All pairs with i + GAP <= j < size, from a generator."""

    GAP: int

    def __init__(self, manager: StateManager[Any], delta: DeltaCost[Any, Pair], size: int) -> None:
        super().__init__(manager, [delta])
        self.size = size

    def moves(self, state: Any) -> Iterator[Pair]:
        for i in range(self.size - self.GAP):
            for j in range(i + self.GAP, self.size):
                yield Pair(i, j)

    def random_move(self, state: Any, rng: np.random.Generator) -> Pair:
        i = int(rng.integers(self.size - self.GAP))
        return Pair(i, int(rng.integers(i + self.GAP, self.size)))


class Cursor(Pairs):
    """The same from a cursor."""

    def first_move(self, state: Any) -> Pair | None:
        return Pair(0, self.GAP) if self.size > self.GAP else None

    def next_move(self, state: Any, move: Pair) -> Pair | None:
        if move.j + 1 < self.size:
            return Pair(move.i, move.j + 1)
        i = move.i + 1
        return Pair(i, i + self.GAP) if i + self.GAP < self.size else None


class Course(NamedTuple):
    """One instance, as each contestant needs it."""

    source: str
    explorers: dict[str, Pairs]
    start: Any
    arrays: list[Integers]
    """What the C++ twin reads."""
    temperatures: tuple[float, float]
