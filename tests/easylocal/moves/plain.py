"""Plug-ins that are a state and a cost, and nothing else."""

import copy
from dataclasses import dataclass, field

import numpy as np

from easylocal import CostComponent, StateManager


class Function(CostComponent):
    def __init__(self, function, **options):
        super().__init__(**options)
        self.function = function

    def cost(self, state):
        return self.function(state)


class Fixed(StateManager):
    """Every search starts from one state."""

    def __init__(self, state, *components):
        super().__init__(c if isinstance(c, CostComponent) else Function(c) for c in components)
        self.first = state

    def random_state(self, rng):
        return copy.deepcopy(self.first)


@dataclass
class Holder:
    items: object
    removed: list = field(default_factory=list)


class Length(CostComponent):
    def __init__(self, distance):
        super().__init__()
        self.distance = distance

    def cost(self, state):
        return sum(self.of(route) for route in state.items)

    def of(self, route):
        total = last = 0
        for stop in route:
            total, last = total + self.distance[last][stop], stop
        return total + self.distance[last][0]


class Overload(CostComponent):
    def __init__(self, demand, capacity):
        super().__init__(hard=True)
        self.demand, self.capacity = demand, capacity

    def cost(self, state):
        return sum(self.of(sum(self.demand[stop] for stop in route)) for route in state.items)

    def of(self, load):
        return max(load - self.capacity, 0)


class TooManyStops(CostComponent):
    def __init__(self, most):
        super().__init__(hard=True, weight=2)
        self.most = most

    def cost(self, state):
        return sum(max(len(route) - self.most, 0) for route in state.items)


class Routing(StateManager):
    """Three vehicles, which the demand nearly fills. Demands are multiples of `unit`."""

    def __init__(self, stops=12, seed=0, unit=1, most=None):
        rng = np.random.default_rng(seed)
        points = rng.random((stops + 1, 2)) * 100
        self.distance = np.linalg.norm(points[:, None] - points, axis=2).astype(int).tolist()
        demand = [0, *rng.integers(1, 20, stops).tolist()]
        capacity = sum(demand) // 3 + 2
        overload = Overload([unit * one for one in demand], unit * capacity)
        super().__init__([Length(self.distance), overload, *([TooManyStops(most)] if most else [])])

    def random_state(self, rng):
        stops = (1 + rng.permutation(len(self.distance) - 1)).tolist()
        return Holder([stops[start::3] for start in range(3)])


def take_three(state, rng):
    for _ in range(3):
        route = state.items[rng.integers(len(state.items))]
        if route:
            state.removed.append(route.pop(rng.integers(len(route))))


class Greedy:
    def __init__(self, manager):
        self.length = manager.components[0]

    def put_back(self, state, rng):
        while state.removed:
            stop, route = state.removed.pop(), state.items[rng.integers(len(state.items))]
            places = range(len(route) + 1)
            best = min(places, key=lambda k: self.length.of([*route[:k], stop, *route[k:]]))
            route.insert(best, stop)


def resumed_at_each(stops, build, folder, **options):
    """Return the result of a search that is ended after each count of evaluations, and resumed."""
    for stop in stops:
        result = build().solve(max_evaluations=stop, checkpoint=folder / "saved", **options)
    return result


def path_of(result):
    counts = [(r.steps, r.moves_made, r.operators, r.penalties) for r in result.runners]
    return result.state, result.cost, result.violations, counts
