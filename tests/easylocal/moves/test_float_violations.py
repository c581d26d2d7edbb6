"""A run keeps the best state that it has seen, however its sums of violations round."""

import numpy as np
import pytest

from easylocal import (
    AdaptivePenalties,
    Cost,
    DeltaCost,
    NeighborhoodExplorer,
    Runner,
    Solution,
    TokenRing,
)
from easylocal.moves import Reassignments
from tests.easylocal.moves.plain import Fixed, Function

BINS = 3


class ByHand(NeighborhoodExplorer):
    def moves(self, state):
        yield from ((i, to) for i in range(len(state)) for to in range(BINS) if to != state[i])

    def apply(self, state, move):
        state[move[0]] = move[1]


class Difference(DeltaCost):
    def delta(self, state, move):
        after = [*state[: move[0]], move[1], *state[move[0] + 1 :]]
        return self.component.cost(after) - self.component.cost(state)


class OwnPrice(ByHand):
    def price(self, state, move, cutoff):
        return super().price(state, move, cutoff)


EXPLORERS = {
    "by hand": ByHand,
    "ready-made": lambda manager: Reassignments(manager, values=BINS),
    "delta": lambda manager: ByHand(manager, [Difference(manager.components[0])]),
    "price": OwnPrice,
    "union": lambda manager: OwnPrice(manager) | Reassignments(manager, values=BINS),
}


def walk(kind, sizes, capacity, *, is_penalized=False):
    """Return the result of a random walk, and the true cost of each state on it."""
    seen = []

    class Wandering(Runner):
        def step(self, run):
            move = run.random_move()
            run.apply(move, run.price(move))
            seen.append(manager.evaluate(run.state))

    def overload(state):
        loads = np.zeros(BINS, sizes.dtype)
        np.add.at(loads, state, sizes)
        return np.maximum(loads - capacity, 0).sum()

    def spread(state):
        return sum((i + 1) ** 2 * (to + i) % 17 for i, to in enumerate(state))

    manager = Fixed([0] * len(sizes), Function(overload, weight=0.3, hard=True), spread)
    runner = Wandering(EXPLORERS[kind](manager))
    solver = AdaptivePenalties(manager, runner) if is_penalized else TokenRing(manager, [runner])
    return solver.solve(max_evaluations=600, seed=1, backend="python"), seen


@pytest.mark.parametrize("kind", EXPLORERS)
@pytest.mark.parametrize("is_penalized", [False, True])
@pytest.mark.parametrize("share", [0.5, 0.2], ids=["feasible", "never feasible"])
def test_the_soft_cost_decides_between_equal_violations(kind, is_penalized, share):
    sizes = np.random.default_rng(0).exponential(7.3, 7)
    result, seen = walk(kind, sizes, share * sizes.sum(), is_penalized=is_penalized)
    assert result.cost == min((round(violations, 9), soft) for violations, soft in seen)[1]


@pytest.mark.parametrize("kind", ["by hand", "ready-made"])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_without_a_hard_delta_the_cost_says_what_is_feasible(kind, dtype):
    sizes = np.array([0.1, 0.2, 0.3, 0.1, 0.4, 0.2, 0.3], dtype)
    result, seen = walk(kind, sizes, dtype(0.6))
    assert (result.violations, result.cost) == min(seen)
    assert result.feasible


def test_solutions_whose_violations_differ_by_rounding_compare_by_soft_cost():
    cheap, dear = Solution([], Cost(0.1 + 0.2, 1)), Solution([], Cost(0.3, 2))
    assert cheap.beats(dear)
    assert not dear.beats(cheap)
    assert Solution([], Cost(10**12, 2)).beats(Solution([], Cost(10**12 + 1, 1)))
    assert Solution([], Cost(0.0, 2)).beats(Solution([], Cost(1e-16, 1)))
