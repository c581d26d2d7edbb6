"""Twelve bits to clear: the smallest plug-in. The optimum is 0."""

from easylocal import CostComponent, NeighborhoodExplorer, StateManager, SteepestDescent, TokenRing


class Bits:
    def __init__(self, x):
        self.x = x


class Count(CostComponent):
    def cost(self, state):
        return state.x.sum()


class Manager(StateManager):
    def random_state(self, rng):
        return Bits(rng.integers(0, 2, 12))


class Flips(NeighborhoodExplorer):
    def moves(self, state):
        yield from range(12)

    def apply(self, state, move):
        state.x[move] ^= 1


def descent(manager=None, explorer=Flips, **options):
    manager = manager or Manager([Count()])
    return TokenRing(manager, [SteepestDescent(explorer(manager))], **options)
