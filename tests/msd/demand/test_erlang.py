import heapq
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.msd.demand.erlang import erlang_a, erlang_c, fewest_agents


def one(formula, *arguments):
    return [float(share[0]) for share in formula(*(np.array([float(a)]) for a in arguments))]


def test_the_textbook_values():
    assert one(erlang_c, 14, 10, 20 / 180) == pytest.approx([0.888350, 0.174132, 0], abs=1e-6)
    in_time, _, abandoning = one(erlang_a, 14, 10, 20 / 180, 300 / 180)
    assert (in_time, abandoning) == pytest.approx((0.916792, 0.013984), abs=1e-6)
    assert one(erlang_c, 1020, 1000, 20 / 300)[0] == pytest.approx(0.890275, abs=1e-6)


def exact_chance_to_wait(agents, load):
    states = [load**busy / math.factorial(busy) for busy in range(agents + 1)]
    queueing = states.pop() * agents / (agents - load)
    return queueing / (sum(states) + queueing)


@given(
    st.fractions(Fraction(1, 100), 300, max_denominator=100), st.integers(1, 60), st.floats(0, 2)
)
def test_erlang_c_equals_rational_arithmetic(load, spare, wait):
    agents = int(load) + spare
    waiting = exact_chance_to_wait(agents, load)
    expected = [1 - waiting * math.exp((load - agents) * wait), waiting, 0]
    assert one(erlang_c, agents, load, wait) == pytest.approx(expected, rel=1e-9, abs=1e-12)


def test_erlang_c_is_stable_at_ten_thousand_agents():
    blocked = Fraction(1)
    for agents in range(1, 10_001):  # Erlang B, to fifty places
        blocked = Fraction(round(9950 * blocked / (agents + 9950 * blocked) * 10**50), 10**50)
    waiting = 10_000 * blocked / (10_000 - 9950 * (1 - blocked))
    assert one(erlang_c, 10_000, 9950, 0)[1] == pytest.approx(float(waiting), rel=1e-9)


def test_an_overloaded_or_unstaffed_queue_answers_nobody_in_time():
    for agents in (0, 5, 10):
        assert one(erlang_c, agents, 10, 1) == [0, 1, 0]
    assert one(erlang_a, 0, 10, 1, 2) == [0, 1, 1]


def simulated(agents, load, wait, patience, calls=300_000):
    rng = np.random.default_rng(1)
    arrivals = rng.exponential(1 / load, calls).cumsum().tolist()
    handles, patiences = rng.exponential([[1], [patience]], (2, calls)).tolist()
    free, in_time, waiting, abandoning = [0.0] * agents, 0, 0, 0
    for arrival, handle, limit in zip(arrivals, handles, patiences, strict=True):
        delay = max(free[0] - arrival, 0)
        waiting += delay > 0
        if delay > limit:
            abandoning += 1
        else:
            in_time += delay <= wait
            heapq.heapreplace(free, arrival + delay + handle)
    return [in_time / calls, waiting / calls, abandoning / calls]


@pytest.mark.parametrize(
    "queue", [(14, 10, 0.11, 1.7), (8, 10, 0.3, 0.5), (2, 30, 0.2, 0.1), (1, 0.4, 1, 20)]
)
def test_erlang_a_equals_a_simulation(queue):
    assert one(erlang_a, *queue) == pytest.approx(simulated(*queue), abs=0.008)


@given(st.integers(1, 20_000), st.floats(0.02, 5), st.floats(0.02, 50))
def test_erlang_a_equals_the_sum_over_its_states(agents, share, patience):
    load = agents * share
    present = np.arange(1, agents + int(load * patience * 1.5) + 2000)
    rates = np.minimum(present, agents) + np.maximum(present - agents, 0) / patience
    logs = np.r_[0, np.log(load / rates).cumsum()]
    chances = np.exp(logs - logs.max())
    chances /= chances.sum()
    queue = chances[agents:] @ np.arange(len(chances) - agents)
    expected = [chances[:agents].sum(), chances[agents:].sum(), queue / patience / load]
    assert one(erlang_a, agents, load, 0, patience) == pytest.approx(expected, abs=1e-6)


def test_endless_patience_is_erlang_c():
    assert one(erlang_a, 14, 10, 0.1, 1e7) == pytest.approx(one(erlang_c, 14, 10, 0.1), abs=1e-6)


def test_the_fewest_agents_suffice_and_one_fewer_does_not():
    rng = np.random.default_rng(0)
    load, wait = 10 ** rng.uniform(-3, 4, 2000), rng.uniform(0, 1, 2000)

    def suffice(agents, queues):
        return erlang_a(1.0 * agents, load[queues], wait[queues], 1 + wait[queues]).in_time >= 0.8

    agents, queues = fewest_agents(load, suffice), np.arange(len(load))
    assert suffice(agents, queues).all()
    assert not suffice(agents - 1, queues).any()
