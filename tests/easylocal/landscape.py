"""A plug-in whose states are the nodes of a small graph, so that a test can script a search."""

from typing import NamedTuple

import numpy as np

from easylocal import CostComponent, NeighborhoodExplorer, StateManager, TokenRing


class Spot:
    def __init__(self, node):
        self.path = (node,)

    @property
    def node(self):
        return self.path[-1]


class Go(NamedTuple):
    node: int


class Height(CostComponent):
    def __init__(self, heights, hard=False):
        super().__init__(hard=hard)
        self.heights = heights

    def cost(self, state):
        return self.heights[state.node]


class Landscape(StateManager):
    def __init__(self, heights, violations=None):
        hard = [] if violations is None else [Height(violations, hard=True)]
        super().__init__([Height(heights), *hard])

    def random_state(self, rng):
        return Spot(0)


class Roads(NeighborhoodExplorer):
    """Follows `roads`, which maps a node to the nodes after it."""

    def __init__(self, manager, roads):
        super().__init__(manager)
        self.roads = roads

    def moves(self, state):
        return map(Go, self.roads.get(state.node, ()))

    def apply(self, state, move):
        state.path += (move.node,)


class Offers(Roads):
    """Offers node 1, 2, 3 and so on, once each and wherever the state is."""

    def __init__(self, manager):
        super().__init__(manager, {})
        self._nodes = list(range(1, len(manager.components[0].heights)))

    def moves(self, state):
        return map(Go, self._nodes[:1])

    def random_move(self, state, rng):
        return Go(self._nodes.pop(0)) if self._nodes else None


class _Watcher(TokenRing):
    def improve(self, search, start):
        self.last = search.run(self.runners[0], start)
        return self.last


def last_state(runner, **options):
    """Run `runner` once in Python, and return the state that it ends in."""
    runner.keeps_best = False
    return given_back(runner, **options)


def given_back(runner, **options):
    """Run `runner` once in Python, and return the state that it gives its solver."""
    watcher = _Watcher(runner.explorer.manager, [runner])
    watcher.solve(backend="python", **options)
    return watcher.last.state


def random_graph(seed, nodes=8):
    rng = np.random.default_rng(seed)
    heights = rng.integers(-20, 20, nodes).tolist()
    return heights, {n: rng.permutation(nodes)[: rng.integers(4)].tolist() for n in range(nodes)}
