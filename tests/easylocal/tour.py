"""A small travelling-salesman plug-in, in every form that the tests need."""

from typing import NamedTuple

import numpy as np

from easylocal import CostComponent, DeltaCost, NeighborhoodExplorer, StateManager


class Tour:
    def __init__(self, order):
        self.order = order


class Reverse(NamedTuple):
    i: int
    j: int


class Swap(NamedTuple):
    i: int
    j: int


class Length(CostComponent):
    def __init__(self, distance):
        super().__init__()
        self.distance = distance

    def cost(self, state):
        total = 0
        for i in range(len(state.order)):
            total += self.distance[state.order[i - 1], state.order[i]]
        return total


class Salesman(StateManager):
    def __init__(self, distance, *more_components):
        super().__init__([Length(distance), *more_components])
        self.size = len(distance)

    def random_state(self, rng):
        return Tour(rng.permutation(self.size))


class ReverseLength(DeltaCost):
    def delta(self, state, move):
        distance, order = self.component.distance, state.order
        a, b, c, d = order[move.i], order[move.i + 1], order[move.j], order[move.j + 1]
        return distance[a, c] + distance[b, d] - distance[a, b] - distance[c, d]


class Reversals(NeighborhoodExplorer):
    """Reverses the cities after position i up to position j."""

    def moves(self, state):
        n = len(state.order)
        for i in range(n - 3):
            for j in range(i + 2, n - 1):
                yield Reverse(i, j)

    def random_move(self, state, rng):
        n = len(state.order)
        i = rng.integers(n - 3)
        return Reverse(i, rng.integers(i + 2, n - 1))

    def apply(self, state, move):
        i, j = move.i + 1, move.j
        while i < j:
            state.order[i], state.order[j] = state.order[j], state.order[i]
            i, j = i + 1, j - 1


class CursorReversals(Reversals):
    def first_move(self, state):
        return Reverse(0, 2) if len(state.order) > 3 else None

    def next_move(self, state, move):
        if move.j + 2 < len(state.order):
            return Reverse(move.i, move.j + 1)
        return Reverse(move.i + 1, move.i + 3) if move.i + 4 < len(state.order) else None


class Swaps(NeighborhoodExplorer):
    """Only the two methods that an explorer must have."""

    def moves(self, state):
        for i in range(len(state.order)):
            for j in range(i):
                yield Swap(i, j)

    def apply(self, state, move):
        order = state.order
        order[move.i], order[move.j] = order[move.j], order[move.i]


def distances(size, seed=0):
    points = np.random.default_rng(seed).random((size, 2)) * 1000
    return np.linalg.norm(points[:, None] - points, axis=2).astype(np.int64)


def salesman(size=12, seed=0, reversals=Reversals):
    """Return a manager, an explorer with a delta, and one without."""
    manager = Salesman(distances(size, seed))
    return manager, reversals(manager, [ReverseLength(manager.components[0])]), Swaps(manager)
