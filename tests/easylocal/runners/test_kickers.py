import math
from itertools import pairwise

import numpy as np
import pytest

from easylocal import BestKicker, FirstKicker, InputError, RandomKicker, TokenRing
from tests.easylocal.landscape import Landscape, Roads, given_back, random_graph
from tests.easylocal.tour import salesman


class Alternating(Roads):
    """An odd node must follow an even one and the other way round, and node 7 is forbidden."""

    def related(self, state, previous, move):
        return (previous.node + move.node) % 2 == 1

    def price(self, state, move, cutoff):
        heights = self.manager.components[0].heights
        change = heights[move.node] - heights[state.node]
        return math.inf if move.node == 7 or change > cutoff else change


def chains(roads, length):
    paths = [(0,)]
    for _ in range(length):
        paths = [(*path, node) for path in paths for node in roads[path[-1]] if node != 7]
    return [path for path in paths if all((a + b) % 2 for a, b in pairwise(path[1:]))]


@pytest.mark.parametrize("length", [1, 2, 3, 4])
def test_scanning_kickers_agree_with_a_list_of_all_chains(length):
    improvable = 0
    for seed in range(60):
        heights, roads = random_graph(seed)
        explorer, paths = Alternating(Landscape(heights), roads), chains(roads, length)
        improving = [path for path in paths if heights[path[-1]] < heights[0]]
        improvable += bool(improving)
        assert given_back(FirstKicker(explorer, length=length)).path == [*improving, (0,)][0]
        lowest = min((heights[path[-1]] for path in paths), default=None)
        best = [path for path in paths if heights[path[-1]] == lowest] or [(0,)]
        assert given_back(BestKicker(explorer, length=length)).path in best
    assert improvable >= 3


def test_the_best_kicker_breaks_ties_at_random():
    roads = Roads(Landscape([0, 9, 9, 5, 5]), {0: [1, 2], 1: [3], 2: [4]})
    assert {given_back(BestKicker(roads), seed=seed).node for seed in range(20)} == {3, 4}


@pytest.mark.parametrize("budget", range(1, 12))
def test_a_kick_that_is_cut_short_is_whole_or_not_made(budget):
    roads = Roads(Landscape([0, 9, 8, 7]), dict.fromkeys(range(4), (1, 2, 3)))
    path = given_back(BestKicker(roads, length=3, max_evaluations=budget)).path
    assert len(path) == (4 if budget >= 3 else 1)


def test_a_random_kick_is_a_chain_of_the_drawn_length():
    roads = dict.fromkeys(range(8), range(8))
    kicker = RandomKicker(Alternating(Landscape(list(range(8))), roads), length=(2, 3))
    paths = {given_back(kicker, seed=seed).path for seed in range(30)}
    assert paths <= {*chains(roads, 2), *chains(roads, 3)}
    assert {len(path) for path in paths} == {3, 4}


def test_a_random_kick_finds_the_only_related_move_among_many():
    class Successor(Roads):
        def related(self, state, previous, move):
            return move.node == (previous.node + 1) % 300

    roads = Successor(Landscape([0] * 300), dict.fromkeys(range(300), range(300)))
    _, first, *rest = given_back(RandomKicker(roads, length=4)).path
    assert rest == [(first + step) % 300 for step in (1, 2, 3)]


@pytest.mark.parametrize(
    ("roads", "path"), [({}, (0,)), ({0: [1]}, (0, 1)), ({0: [1], 1: [1]}, (0, 1))]
)
def test_a_random_kick_ends_where_no_move_can_follow(roads, path):
    assert given_back(RandomKicker(Roads(Landscape([0, 5]), roads))).path == path


@pytest.mark.parametrize("kicker", [RandomKicker, FirstKicker, BestKicker])
def test_both_back_ends_kick_alike_in_a_union(kicker):
    manager, reversals, swaps = salesman(7)
    solver = TokenRing(manager, [kicker(reversals | swaps)], max_idle_rounds=None, max_rounds=6)
    python, native = (solver.solve(backend=backend) for backend in ("python", "compiled"))
    assert np.array_equal(python.state.order, native.state.order)
    assert python.evaluations == native.evaluations
    assert python.runners[0].moves_made == native.runners[0].moves_made > 0


@pytest.mark.parametrize(
    ("kicker", "length"),
    [
        (RandomKicker, 0),
        (RandomKicker, [3, 2]),
        (RandomKicker, []),
        (BestKicker, 0),
        (FirstKicker, 10**9),
    ],
)
def test_a_bad_length_is_refused(kicker, length):
    with pytest.raises(InputError, match="length is"):
        kicker(salesman()[1], length=length)
