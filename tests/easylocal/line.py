"""A walk along a line of scripted costs, whose every step can be foreseen."""

from typing import NamedTuple

import numpy as np

from easylocal import CostComponent, NeighborhoodExplorer, StateManager


class Point:
    def __init__(self, at):
        self.at = at


class Go(NamedTuple):
    to: int


class Height(CostComponent):
    def __init__(self, heights, **options):
        super().__init__(**options)
        self.heights = np.array(heights)

    def cost(self, state):
        return self.heights[state.at]


class Line(StateManager):
    def __init__(self, heights, *more_components):
        super().__init__([Height(heights), *more_components])

    def random_state(self, rng):
        return Point(0)


class Steps(NeighborhoodExplorer):
    """Moves by up to `reach`, and bans going back to the point that was left."""

    def __init__(self, manager, deltas=(), reach=1):
        super().__init__(manager, deltas)
        self.reach = reach
        self.size = len(manager.components[0].heights)

    def moves(self, state):
        for to in range(max(state.at - self.reach, 0), min(state.at + self.reach + 1, self.size)):
            if to != state.at:
                yield Go(to)

    def apply(self, state, move):
        state.at = move.to

    def banned_key(self, state, move):
        return Go(state.at)


def recorded(runner_class):
    """Return a subclass, for the Python back end, whose `path` lists the points after each step."""

    class Recorded(runner_class):
        def step(self, run):
            super().step(run)
            Recorded.path.append(run.state.at)

    Recorded.path = []
    return Recorded
