"""First descent, late acceptance and the great deluge, step by step."""

import math

import numpy as np
import pytest

from easylocal import FirstDescent, GreatDeluge, HillClimbing, InputError, LateAcceptance, TokenRing
from tests.easylocal.landscape import Landscape, Offers, Roads, last_state
from tests.easylocal.tour import Length, Reversals, ReverseLength, Salesman, distances, salesman


def accepted(runner, heights, violations=None, **parameters):
    return last_state(runner(Offers(Landscape(heights, violations)), **parameters)).path[1:]


def test_first_descent_takes_the_first_improvement_and_not_the_best():
    manager = Landscape([10, 12, 10, 9, 1, 8])
    roads = Roads(manager, {0: [1, 2, 3, 4], 3: [0, 5, 4], 5: [0]})
    result = TokenRing(manager, [FirstDescent(roads)], max_rounds=1).solve(backend="python")
    assert (result.state.path, result.evaluations) == ((0, 3, 5), 6)


def test_late_acceptance_compares_with_the_cost_some_steps_ago():
    # The history goes [10, 10], [5, 10], [5, 9], [5, 9], [5, 4], and stays.
    heights = [10, 5, 9, 11, 4, 5, 4, 4]
    assert accepted(LateAcceptance, heights, history=2) == (1, 2, 4, 6, 7)
    assert accepted(LateAcceptance, heights, history=1) == (1, 4, 6, 7)


def test_late_acceptance_ranks_violations_first():
    heights, violations = [0, 50, -9, -99, 70, 60], [2, 0, 1, 3, 0, 1]
    assert accepted(LateAcceptance, heights, violations, history=3) == (1, 2, 4)


def test_the_deluge_falls_by_a_share_of_its_height():
    # The levels are 18, 14, 12, 8, 6 and 5.
    heights = [10, 19, 15, 4, 9, 7, 5]
    assert accepted(GreatDeluge, heights, rain=0.5, start_level=18) == (3, 6)


def test_the_deluge_starts_where_the_first_rise_leads():
    assert accepted(GreatDeluge, [10, 30, 31, 10, 19, 25], rain=0.5) == (1, 3, 4)


def test_a_deluge_below_the_cost_still_descends():
    assert accepted(GreatDeluge, [10, 11, 9, 9], start_level=-5) == (2, 3)


def test_the_deluge_has_a_level_for_violations():
    heights, violations = [0, 99, 99, 0, 99], [4, 0, 1, 3, 1]
    path = accepted(GreatDeluge, heights, violations, rain=0.5, start_level=0)
    assert path == (1, 2, 4)


class Scaled(Length):
    def cost(self, state):
        return super().cost(state) - 2.0**20


@pytest.mark.parametrize("runner", [LateAcceptance, GreatDeluge])
def test_the_trajectory_depends_neither_on_the_scale_nor_on_the_sign_of_costs(runner):
    plain, scaled = Salesman(distances(12)), Salesman(distances(12))
    scaled.components = [Scaled(distances(12) / 1024)]
    orders = [
        last_state(
            runner(Reversals(m, [ReverseLength(m.components[0])])), max_evaluations=3000
        ).order
        for m in (plain, scaled)
    ]
    assert np.array_equal(*orders)


@pytest.mark.parametrize("runner", [FirstDescent, LateAcceptance, GreatDeluge])
def test_both_back_ends_take_the_same_steps(runner):
    manager, reversals, _ = salesman(20)
    solver = TokenRing(manager, [runner(reversals)])
    python, native = (solver.solve(max_evaluations=5000, backend=b) for b in ("python", "compiled"))
    assert np.array_equal(python.state.order, native.state.order)
    assert python.runners[0].moves_made == native.runners[0].moves_made > 10


@pytest.mark.parametrize("runner", [LateAcceptance, GreatDeluge])
def test_the_defaults_end_by_themselves_and_beat_hill_climbing(runner):
    manager, reversals, _ = salesman(60)

    def total(part):
        solver = TokenRing(manager, [part], max_rounds=1)
        return sum(solver.solve(seed=seed, backend="compiled").cost for seed in range(5))

    assert total(runner(reversals)) < total(HillClimbing(reversals))


@pytest.mark.parametrize("runner", [FirstDescent, LateAcceptance, GreatDeluge])
def test_an_empty_neighborhood_is_a_stop_reason(runner):
    manager = Landscape([3])
    result = TokenRing(manager, [runner(Roads(manager, {}))]).solve(backend="python")
    assert result.stop_reason == "empty_neighborhood"


@pytest.mark.parametrize("runner", [FirstDescent, LateAcceptance, GreatDeluge])
def test_a_forbidden_move_is_never_made(runner):
    class Closed(Offers):
        def price(self, state, move, cutoff):
            return math.inf

    assert last_state(runner(Closed(Landscape([5, 1, 2])))).path == (0,)


@pytest.mark.parametrize(
    ("runner", "name", "value"),
    [
        (LateAcceptance, "history", 0),
        (LateAcceptance, "history", 10**12),
        (GreatDeluge, "rain", 0),
        (GreatDeluge, "rain", 1),
        (GreatDeluge, "start_level", math.nan),
    ],
)
def test_a_bad_parameter_is_named(runner, name, value):
    with pytest.raises(InputError, match=f"{name} is {value}"):
        runner(salesman()[1], **{name: value})
