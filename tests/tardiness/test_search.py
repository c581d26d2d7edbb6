import copy
import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from easylocal import InputError, check_moves
from problems.tardiness import Inserts, Jobs, KickedClimbing, Sequencer, Swaps, problem


def plain_cost(jobs, order):
    ends = np.cumsum(jobs.times[order])
    return int(jobs.weights[order] @ np.maximum(ends - jobs.dues[order], 0))


def random_jobs(count, seed):
    rng = np.random.default_rng(seed)
    times = rng.integers(0, 20, count)
    return Jobs(times, rng.integers(0, 6, count), rng.integers(-5, times.sum() + 1, count))


@pytest.mark.parametrize("kind", [Swaps, Inserts])
@given(count=st.integers(2, 7), seed=st.integers(0, 999), cutoff=st.integers(-60, 60))
def test_a_price_is_exact_or_rightly_given_up(kind, count, seed, cutoff):
    manager = Sequencer(jobs := random_jobs(count, seed))
    explorer, rng = kind(manager), np.random.default_rng(seed)
    state = manager.random_state(rng)
    explorer.apply(state, explorer.random_move(state, rng))
    for move in explorer.moves(state):
        after = copy.deepcopy(state)
        explorer.apply(after, move)
        change = plain_cost(jobs, after.order) - plain_cost(jobs, state.order)
        assert sorted(after.order) == list(range(count))
        assert explorer.price(state, move, math.inf) == change
        assert explorer.price(state, move, cutoff) in (
            (change, math.inf) if change > cutoff else (change,)
        )


def test_the_move_tester_passes():
    manager = Sequencer(random_jobs(9, seed=1))
    report = check_moves(problem.neighborhoods(manager), states=10, backend="python")
    assert [(one.largest, one.lacking_delta) for one in report.neighborhoods] == [
        (36, ()),
        (72, ()),
    ]


def test_both_back_ends_follow_one_trajectory():
    solver = problem.solver(Sequencer(random_jobs(30, seed=1)))
    one, other = (solver.solve(max_evaluations=30_000, backend=b) for b in ("python", "compiled"))
    assert one.state.order.tolist() == other.state.order.tolist()


@pytest.mark.parametrize("count", [1, 2, 3, 7])
@pytest.mark.parametrize("seed", range(3))
def test_the_default_solver_equals_brute_force(count, seed):
    jobs = random_jobs(count, seed)
    result = problem.solver(Sequencer(jobs)).solve(max_evaluations=200_000, backend="compiled")
    best = min(plain_cost(jobs, list(order)) for order in permutations(range(count)))
    assert result.cost == plain_cost(jobs, result.state.order) == best


@pytest.mark.parametrize("name", ["patience", "longest_kick"])
@pytest.mark.parametrize("value", [0, 1.5, True])
def test_the_runner_checks_its_parameters(name, value):
    with pytest.raises(InputError, match=f"{name} is {value}"):
        KickedClimbing(Swaps(Sequencer(random_jobs(3, seed=0))), **{name: value})


def test_no_late_job_ends_the_search_at_once():
    result = problem.solver(Sequencer(Jobs([3, 2, 1], [1, 1, 1], [6, 3, 1]))).solve()
    assert (result.cost, result.evaluations) == (0, 0)


def test_a_schedule_is_shown_job_by_job():
    manager = Sequencer(Jobs(times=[4, 2], weights=[3, 1], dues=[5, 2]))
    text = problem.show(manager, manager.greedy_state(np.random.default_rng(0)))
    assert [line.split() for line in text.splitlines()] == [
        ["job", "start", "end", "due", "cost"],
        ["2", "0", "2", "2", "0"],
        ["1", "2", "6", "5", "3"],
    ]


@pytest.mark.parametrize(("size", "listed"), [(40, "wtopt40"), (100, "wtbest100b")])
def test_public_instances_reach_their_listed_cost(data, size, listed):
    managers = problem.load(data / "tardiness" / f"wt{size}.txt")
    costs = list(map(int, (data / "tardiness" / f"{listed}.txt").read_text().split()))
    for manager, cost in list(zip(managers, costs, strict=True))[::20]:
        result = problem.solver(manager).solve(target=cost, max_evaluations=50_000_000)
        assert plain_cost(manager.jobs, result.state.order) == cost
