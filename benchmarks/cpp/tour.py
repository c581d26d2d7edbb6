"""The travelling salesman under 2-opt moves, as an easylocal plug-in. tour.cpp is its twin."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from easylocal import CostComponent, DeltaCost, NeighborhoodExplorer, StateManager

Integers = NDArray[np.int64]


class Tour:
    """The cities in order, with the first one again at the end."""

    def __init__(self, cities: Integers) -> None:
        self.cities = cities


class Reversal(NamedTuple):
    """Reverses the cities after position i, up to position j."""

    i: int
    j: int


class Length(CostComponent[Tour]):
    def __init__(self, distance: Integers) -> None:
        super().__init__()
        self.distance = distance

    def cost(self, state: Tour) -> int:
        return int(self.distance[state.cities[:-1], state.cities[1:]].sum())


class Salesman(StateManager[Tour]):
    def __init__(self, distance: Integers) -> None:
        super().__init__([Length(distance)])
        self.size = len(distance)

    def random_state(self, rng: np.random.Generator) -> Tour:
        cities = rng.permutation(self.size)
        return Tour(np.append(cities, cities[0]))


class ReversalLength(DeltaCost[Tour, Reversal]):
    component: Length

    def delta(self, state: Tour, move: Reversal) -> int:
        distance, cities = self.component.distance, state.cities
        a, b, c, d = cities[move.i], cities[move.i + 1], cities[move.j], cities[move.j + 1]
        return distance[a, c] + distance[b, d] - distance[a, b] - distance[c, d]


class Reversals(NeighborhoodExplorer[Tour, Reversal]):
    def moves(self, state: Tour) -> Iterator[Reversal]:
        size = len(state.cities) - 1
        for i in range(size - 2):
            for j in range(i + 2, size):
                yield Reversal(i, j)

    def random_move(self, state: Tour, rng: np.random.Generator) -> Reversal:
        size = len(state.cities) - 1
        i = int(rng.integers(size - 2))
        return Reversal(i, int(rng.integers(i + 2, size)))

    def apply(self, state: Tour, move: Reversal) -> None:
        cities, i, j = state.cities, move.i + 1, move.j
        while i < j:
            cities[i], cities[j] = cities[j], cities[i]
            i, j = i + 1, j - 1


class CursorReversals(Reversals):
    def first_move(self, state: Tour) -> Reversal | None:
        return Reversal(0, 2) if len(state.cities) > 3 else None

    def next_move(self, state: Tour, move: Reversal) -> Reversal | None:
        size = len(state.cities) - 1
        if move.j + 1 < size:
            return Reversal(move.i, move.j + 1)
        return Reversal(move.i + 1, move.i + 3) if move.i + 3 < size else None
