from dataclasses import replace

import pytest

from easylocal import InputError
from problems.msd.flow import best_staffing, flow_network
from problems.msd.flow.grid import flow_prices
from problems.msd.model.instance import Instance
from problems.msd.model.objective import score
from problems.msd.model.rules import Rules, Weights
from problems.msd.model.shifts import Shift
from tests.msd.brute_force import brute_force, tiny_instance

DAY = Instance([1, 3, 3, 0], 360, ["D=06:00/12h", "N=18:00/12h"], Weights(3, 2))


def test_the_network_has_slack_edges_and_an_edge_per_shift_and_day():
    network = flow_network(DAY, cut=1)
    assert dict(network.nodes(data="demand")) == {0: -3, 1: 0, 2: 3, 3: -1, 4: 1}
    assert network[0][1] == {"shortage": {"weight": 3}}
    assert network[1][0] == {"excess": {"weight": 2}}
    assert network[0][2] == {(Shift(360, 720), 0): {"weight": 0}}
    assert network[2][4] == {(Shift(1080, 720), 0): {"weight": 0}}


def test_a_shift_across_the_cut_is_left_out():
    assert [row.start for row in best_staffing(DAY, cut=1).shifts] == [360, 1080]
    assert [row.start for row in best_staffing(DAY, cut=0).shifts] == [360]


def test_only_the_given_shifts_are_staffed():
    assert [row.staff for row in best_staffing(DAY, ["18:00/12h"], cut=1).shifts] == [(1,)]


@pytest.mark.parametrize("seed", range(8))
def test_with_free_shifts_and_no_cycle_the_flow_is_the_optimum(seed):
    instance = tiny_instance(seed, ["non_cyclic", "days"])
    instance = replace(instance, weights=replace(instance.weights, shift=0))
    assert score(instance, best_staffing(instance)).cost == pytest.approx(brute_force(instance)[1])


@pytest.mark.parametrize(
    ("arguments", "message"), [({"cut": 4}, "slot 4"), ({"shifts": ["07:00/8h"]}, "not allowed")]
)
def test_a_bad_cut_or_shift_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        flow_network(DAY, **arguments)


@pytest.mark.parametrize(
    ("weights", "prices"),
    [
        ((60, 60), (1, 1)),
        ((0, 0), (1, 1)),
        ((0.3, 0.1), (3, 1)),
        ((1e-9, 2.5e-9), (2, 5)),
        ((1, 0), (10**6, 1)),
        ((0, 1), (1, 10**6)),
    ],
)
def test_prices_are_small_whole_numbers_in_the_ratio_of_the_weights(weights, prices):
    assert flow_prices(replace(DAY, weights=Weights(*weights))) == prices


def test_banned_shortage_outweighs_any_excess():
    shortage, excess = flow_prices(replace(DAY, rules=Rules(no_shortage=True)))
    assert shortage > excess * len(DAY.demand)
