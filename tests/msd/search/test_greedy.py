from dataclasses import replace

import numpy as np
import pytest

from easylocal import Deadline, current_deadline
from easylocal.backend import Backend, Clock
from problems.msd.flow import best_staffing
from problems.msd.flow.grid import Grid
from problems.msd.model.instance import Instance
from problems.msd.model.objective import broken_rules
from problems.msd.model.rules import Rules
from problems.msd.search.greedy import split_off_times
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.paper import ExchangeStaff
from tests.msd.flow.reference import TYPES, deviation, varied_instance


@pytest.fixture(autouse=True)
def in_python():
    with Backend("python").active():
        yield


def hourly(seed):
    demand = np.random.default_rng(seed).integers(0, 7, 48)
    return Instance(demand, 60, ["M=05:00-07:00/7h-8h", "A=13:00-14:00/8h", "N=22:00-23:00/8h-9h"])


@pytest.mark.parametrize(
    ("slot_minutes", "minutes"),
    [(60, [300, 360, 420, 480]), (90, [360, 450]), (288, [288]), (720, [720]), (1440, [0])],
)
def test_split_off_times_run_from_five_to_eight_or_are_the_nearest(slot_minutes, minutes):
    grid = Grid(Instance(np.ones(2880 // slot_minutes), slot_minutes, ["X=00:00/24h"]))
    assert (split_off_times(grid) * slot_minutes).tolist() == minutes
    assert (split_off_times(grid, day=1) * slot_minutes - 1440).tolist() == minutes


def test_a_non_cyclic_horizon_is_split_at_its_start():
    assert split_off_times(Grid(replace(hourly(0), cyclic=False))).tolist() == [0]


@pytest.mark.parametrize("seed", range(8))
def test_the_best_split_off_times_are_those_of_networkx(seed):
    instance = hourly(seed)
    costs = {cut: deviation(instance, best_staffing(instance, cut=cut)) for cut in range(5, 9)}
    best = ShiftDesigner(instance).greedy.best_split_offs(0, current_deadline())
    assert best.tolist() == [cut for cut in costs if costs[cut] == min(costs.values())]


@pytest.mark.parametrize("seed", range(8))
def test_removal_keeps_the_least_deviation_and_leaves_no_shift_to_spare(seed):
    instance = hourly(seed)
    manager = ShiftDesigner(instance)
    state = manager.greedy.construct(np.random.default_rng(seed))
    (cut,) = [slot for slot in range(48) if state.flow.is_cut(slot)]
    least = min(deviation(instance, best_staffing(instance, cut=cut)) for cut in range(5, 9))
    assert deviation(instance, manager.plan(state)) == least
    shifts = {row.shift for row in manager.plan(state).shifts}
    for shift in shifts:
        assert deviation(instance, best_staffing(instance, shifts - {shift}, cut)) > least


@pytest.mark.parametrize("seed", range(4))
def test_the_repair_ends_in_a_local_minimum_of_exchange_staff(seed):
    manager = ShiftDesigner(hourly(seed))
    raw = manager.greedy.construct(np.random.default_rng(seed))
    state = manager.greedy_state(np.random.default_rng(seed))
    assert manager.evaluate(state) <= manager.evaluate(raw)
    exchange = ExchangeStaff(manager)
    assert min(exchange.price(state, move, np.inf) for move in exchange.moves(state)) >= (0, 0)


def test_seeds_give_different_plans_and_one_seed_the_same():
    manager = ShiftDesigner(varied_instance(0))
    plans = [manager.plan(manager.greedy_state(np.random.default_rng(s))) for s in (0, 1, 2, 3, 0)]
    assert plans[0] == plans[-1]
    assert len(set(plans)) > 1


@pytest.mark.parametrize("seconds", [0, np.inf])
@pytest.mark.parametrize("seed", range(4))
def test_the_plan_keeps_the_rules_however_early_the_deadline(seed, seconds):
    rules = Rules(max_shifts=4, required=("14:00/4h",), no_shortage=True)
    instance = Instance(np.random.default_rng(seed).integers(1, 9, 36), 120, TYPES, rules=rules)
    manager = ShiftDesigner(instance)
    with Deadline(Clock(), seconds).in_force():
        state = manager.greedy_state(np.random.default_rng(seed))
    assert broken_rules(instance, manager.plan(state)) == []
