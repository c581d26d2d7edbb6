"""The travelling salesman under 2-opt moves: the cheapest delta there is, four look-ups."""

import numpy as np

from benchmarks.cpp.pairs import Course, Cursor, Integers, Pair, Pairs
from easylocal import CostComponent, DeltaCost, StateManager


class Tour:
    """The cities in order, with the first one again at the end."""

    def __init__(self, cities: Integers) -> None:
        self.cities = cities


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


class ReversalLength(DeltaCost[Tour, Pair]):
    component: Length

    def delta(self, state: Tour, move: Pair) -> int:
        distance, cities = self.component.distance, state.cities
        a, b, c, d = cities[move.i], cities[move.i + 1], cities[move.j], cities[move.j + 1]
        return int(distance[a, c] + distance[b, d] - distance[a, b] - distance[c, d])


class Reversals(Pairs):
    """Reverses the cities after position i, up to position j."""

    GAP = 2

    def apply(self, state: Tour, move: Pair) -> None:
        cities, i, j = state.cities, move.i + 1, move.j
        while i < j:
            cities[i], cities[j] = cities[j], cities[i]
            i, j = i + 1, j - 1


class CursorReversals(Reversals, Cursor):
    pass


def course(size: int = 300) -> Course:
    rng = np.random.default_rng(0)
    points = rng.random((size, 2)) * 10_000
    distance = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    manager = Salesman(distance)
    parts = manager, ReversalLength(manager.components[0]), size
    explorers: dict[str, Pairs] = {
        "generator": Reversals(*parts),
        "cursor": CursorReversals(*parts),
    }
    start = manager.random_state(rng)
    return Course("tour.cpp", explorers, start, [start.cities, distance], (1000.0, 10.0))
