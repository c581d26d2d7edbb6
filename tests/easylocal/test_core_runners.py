import collections

import pytest
from hypothesis import given
from hypothesis import strategies as st

from easylocal import (
    HillClimbing,
    InputError,
    NeighborhoodUnion,
    SimulatedAnnealing,
    SteepestDescent,
    TabuSearch,
    TokenRing,
)
from easylocal.runners.tabu_list import TabuList
from tests.easylocal.line import Height, Line, Point, Steps, recorded
from tests.easylocal.tour import CursorReversals, salesman


def walk(runner_class, heights, *, start=0, reach=1, seed=0, more=(), explorer=Steps, **options):
    manager = Line(heights, *more)
    runner = recorded(runner_class)(explorer(manager, reach=reach), **options)
    solver = TokenRing(manager, [runner], max_rounds=1)
    result = solver.solve(seed=seed, initial=Point(start), backend="python")
    return runner.path, result


def test_steepest_descent_takes_the_best_move_until_none_improves():
    path, result = walk(SteepestDescent, [9, 8, 5, 4, 4, 6, 7, 0], reach=2)
    assert path[0] == 2
    assert path[1:] in ([3, 3], [4, 4])
    assert result.cost == 4


@pytest.mark.parametrize("runner", [SteepestDescent, TabuSearch])
def test_ties_are_broken_evenly(runner):
    firsts = [walk(runner, [5, 1, 1, 1], reach=3, seed=s, max_idle=1)[0][0] for s in range(150)]
    counts = collections.Counter(firsts)
    assert counts.keys() == {1, 2, 3}
    assert min(counts.values()) > 30


def test_hill_climbing_crosses_a_plateau_but_never_climbs():
    path, result = walk(HillClimbing, [3, 3, 3, 1, 2, 0], max_idle=200)
    assert result.cost == 1
    assert set(path) <= {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("tenure", "expected"),
    [(0, [1, 0, 1, 0, 1, 0]), (1, [1, 2, 0, 1, 2, 0]), (2, [1, 2, 3, 0, 1, 2])],
)
def test_a_ban_lasts_exactly_its_tenure(tenure, expected):
    path, _ = walk(TabuSearch, [0, 1, 2, 3, 4], reach=4, tenure=tenure, max_idle=6)
    assert path == expected


def test_the_tenure_is_drawn_from_its_whole_range():
    paths = (
        walk(TabuSearch, range(8), reach=7, tenure=(1, 3), max_idle=6, seed=s)[0] for s in range(40)
    )
    assert {path.index(0) - 1 for path in paths} == {1, 2, 3}


class OneKey(Steps):
    """Any move bans every move to an even point."""

    def tabu_key(self, state, move):
        return move.to % 2

    def banned_key(self, state, move):
        return 0


def test_a_new_best_overrides_a_ban():
    assert walk(TabuSearch, [5, 9, 4, 7, 0], reach=2, explorer=OneKey, max_idle=1)[0][:2] == [2, 4]
    assert walk(TabuSearch, [5, 9, 4, 7, 4], reach=2, explorer=OneKey, max_idle=1)[0][:2] == [2, 3]


def test_tabu_search_moves_even_when_all_is_banned():
    assert walk(TabuSearch, [0, 1], tenure=9, max_idle=4)[0] == [1, 0, 1, 0]


@given(st.lists(st.tuples(st.integers(-40, 40), st.integers(0, 7)), max_size=60))
def test_the_tabu_list_equals_a_dictionary(bans):
    tabu_list, last_steps = TabuList(7), collections.defaultdict(lambda: -1)
    for step, (key, tenure) in enumerate(bans):
        for probe in range(-40, 41):
            assert tabu_list.holds(probe, step) == (last_steps[probe] >= step)
        tabu_list.ban(key, step, tenure)
        last_steps[key] = max(last_steps[key], step + tenure)


@pytest.mark.parametrize("runner", [HillClimbing, SteepestDescent, TabuSearch, SimulatedAnnealing])
def test_fewer_violations_beat_any_soft_cost(runner):
    broken = Height([1, 1, 0], hard=True)
    _, result = walk(runner, [0, -(10**9), 10**9], reach=2, more=[broken], max_idle=500)
    assert (result.violations, result.cost) == (0, 10**9)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e9])
def test_annealing_finds_its_own_temperature(scale):
    heights = [scale * height for height in (1, 2, 3, 2, 3, 2, 0)]
    assert walk(SimulatedAnnealing, heights, cycle=1000)[1].cost == 0


def test_a_union_draws_by_its_weights():
    drawn = []

    class Noted(Steps):
        def random_move(self, state, rng):
            drawn.append(self.reach)
            return super().random_move(state, rng)

    manager = Line([0, 1, 2, 3])
    a, b, c = (Noted(manager, reach=reach) for reach in (1, 2, 3))
    for union, shares in [
        (a | b | c, [1 / 3] * 3),
        (NeighborhoodUnion([a, b | c], [8, 2]), [0.8, 0.1, 0.1]),
    ]:
        drawn.clear()
        TokenRing(manager, [HillClimbing(union, max_idle=2000)]).solve(backend="python")
        assert [drawn.count(reach) / 2000 for reach in (1, 2, 3)] == pytest.approx(shares, abs=0.04)


@pytest.mark.parametrize(
    "build",
    [
        lambda reversals, swaps: HillClimbing(swaps),
        lambda reversals, swaps: SteepestDescent(CursorReversals(swaps.manager, reversals.deltas)),
        lambda reversals, swaps: TabuSearch(reversals | swaps),
        lambda reversals, swaps: TabuSearch(reversals, sample=7),
        lambda reversals, swaps: SimulatedAnnealing(reversals, cycle=500),
    ],
)
def test_both_back_ends_follow_the_same_trajectory(build):
    manager, reversals, swaps = salesman(15)
    solver = TokenRing(manager, [build(reversals, swaps)])
    for seed in range(3):
        python, compiled = (
            solver.solve(seed=seed, max_evaluations=2000, backend=b) for b in ("python", "compiled")
        )
        assert (python.backend, compiled.backend) == ("python", "compiled")
        assert python.state.order.tolist() == compiled.state.order.tolist()
        assert python.evaluations == compiled.evaluations
        assert python.runners[0].moves_made == compiled.runners[0].moves_made > 0


@pytest.mark.parametrize(
    "options",
    [{"tenure": (5, 2)}, {"tenure": -1}, {"tenure": (1, 2, 3)}, {"sample": 0}, {"max_idle": "a"}],
)
def test_a_bad_parameter_is_named(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} is"):
        TabuSearch(Steps(Line([0])), **options)
