import copy
import math
from dataclasses import replace

import numpy as np
import pytest

from easylocal import InputError
from easylocal.backend import Backend
from problems.msd.flow.grid import NONE
from problems.msd.model.instance import Instance
from problems.msd.model.objective import score
from problems.msd.model.rules import Duties, Rules, Weights
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.shift_set import SetChange, ShiftSet
from tests.msd.flow.reference import TYPES, deviation, least_deviation, varied_instance


@pytest.fixture(autouse=True)
def in_python():
    with Backend("python").active():
        yield


def prepared(instance, seed=0, patience=math.inf):
    manager, rng = ShiftDesigner(instance), np.random.default_rng(seed)
    explorer, state = ShiftSet(manager, patience), manager.random_state(rng)
    explorer.prepare(state, rng)
    return manager, explorer, state, rng


def contents(state):
    parts = {**vars(state), **vars(state.flow), "flow": None}
    return {name: np.asarray(value).tolist() for name, value in parts.items()}


@pytest.mark.parametrize("seed", range(20))
def test_after_every_move_the_flow_is_as_good_as_that_of_networkx(seed):
    instance = varied_instance(seed)
    manager, explorer, state, rng = prepared(instance, seed)
    for _ in range(25):
        pins = [state.flow.shift_and_day(arc) for arc in state.flow.pinned if arc != NONE]
        assert len(pins) == len(instance.rules.required)
        assert state.flow.deviation == deviation(instance, manager.plan(state))
        assert state.flow.deviation == least_deviation(instance, state.staff, state.cuts, pins)
        explorer.apply(state, explorer.random_move(state, rng))


@pytest.mark.parametrize("seed", range(20))
def test_a_pin_that_forces_excess_can_move_to_any_day(seed):
    demand = np.random.default_rng(seed).integers(0, 3, 36)
    rules = Rules(required=("04:00/10h", "20:00/10h"))
    instance = Instance(demand, 120, TYPES, cyclic=False, rules=rules)
    manager, explorer, state, rng = prepared(instance, seed)
    for _ in range(12):
        moves = [move for move in explorer.moves(state) if move.pin != NONE]
        explorer.apply(state, moves[rng.integers(len(moves))])
        pins = [state.flow.shift_and_day(arc) for arc in state.flow.pinned if arc != NONE]
        assert state.flow.deviation == deviation(instance, manager.plan(state))
        assert state.flow.deviation == least_deviation(instance, state.staff, state.cuts, pins)


@pytest.mark.parametrize("seed", range(30))
def test_a_price_is_the_recomputed_change_and_leaves_no_trace(seed):
    instance = varied_instance(seed)
    rules = replace(instance.rules, max_shifts=5 + seed % 4, duties=Duties(4, 5, 38.5, 70))
    instance = replace(instance, rules=rules) if seed % 2 else instance
    manager, explorer, state, rng = prepared(instance, seed)
    for _ in range(25):
        move, before, cost = (
            explorer.random_move(state, rng),
            contents(state),
            manager.evaluate(state),
        )
        explorer.price(state, move, 0.0)  # which may give up halfway
        price = explorer.price(state, move, math.inf)
        assert contents(state) == before
        explorer.apply(state, move)
        assert price == pytest.approx(manager.evaluate(state).minus(cost), abs=1e-6)
        assert manager.evaluate(state).soft == pytest.approx(
            score(instance, manager.plan(state)).cost
        )


@pytest.mark.parametrize("seed", range(6))
def test_a_move_has_the_same_effect_whether_or_not_it_was_the_last_one_priced(seed):
    _, explorer, state, rng = prepared(varied_instance(seed), seed)
    for _ in range(10):
        move, twin = explorer.random_move(state, rng), copy.deepcopy(state)
        explorer.price(state, move, math.inf)
        explorer.apply(state, move)
        explorer.price(twin, explorer.random_move(twin, rng), math.inf)
        explorer.apply(twin, move)
        assert contents(twin) == contents(state)


@pytest.mark.parametrize("seed", range(12))
def test_random_moves_are_among_the_listed_ones(seed):
    instance = varied_instance(seed)
    instance = replace(instance, rules=replace(instance.rules, max_shifts=6 + seed % 2 * 20))
    _, explorer, state, rng = prepared(instance, seed)
    listed = list(explorer.moves(state))
    assert {explorer.random_move(state, rng) for _ in range(300)} <= set(listed)
    assert len(set(listed)) == len(listed)


def test_a_cutoff_ends_the_work_early_and_only_for_moves_above_it():
    _, explorer, state, _ = prepared(varied_instance(24))
    drops = [move for move in explorer.moves(state) if move.add == NONE and move.drop != NONE]
    for move in drops:
        change = explorer.price(state, move, math.inf).soft
        assert explorer.price(state, move, change).soft == change
        assert explorer.price(state, move, change - 1).soft == math.inf
    assert len(drops) > 3


def test_impatience_gives_up_sooner_but_never_misstates_a_price():
    instance = replace(varied_instance(18), weights=Weights(1, 1, 400))
    days_priced = []
    for patience in (0, math.inf):
        _, explorer, state, rng = prepared(instance, patience=patience)
        days_priced.append(0)
        for _ in range(60):
            move = explorer.random_move(state, rng)
            exact = explorer.price(state, move, math.inf).soft
            assert explorer.price(state, move, -2000.0).soft in (exact, math.inf)
            days_priced[-1] += explorer.trial.engine.journal.load.size
    assert days_priced[0] < days_priced[1] / 2


def test_a_state_that_something_else_changed_has_no_moves_until_it_is_prepared():
    manager, explorer, state, rng = prepared(varied_instance(0))
    move = explorer.random_move(state, rng)
    state.add(manager.grid, int(state.active[0]), 0, 1)
    assert explorer.random_move(state, rng) is None
    assert list(explorer.moves(state)) == []
    with pytest.raises(ValueError, match="prepare"):
        explorer.price(state, move, math.inf)
    explorer.prepare(state, rng)
    assert isinstance(explorer.random_move(state, rng), SetChange)


def test_the_cost_scale_is_the_shift_weight_unless_a_limit_makes_shifts_dearer():
    instance = replace(varied_instance(9), weights=Weights(1, 1, 7))
    _, explorer, state, _ = prepared(instance)
    assert explorer.cost_scale(state) == 7
    manager, explorer, _, rng = prepared(replace(instance, rules=Rules(max_shifts=2)))
    state = manager.greedy_state(rng)
    explorer.prepare(state, rng)
    assert explorer.cost_scale(state) > 700


def test_negative_patience_is_refused():
    with pytest.raises(InputError, match="patience"):
        ShiftSet(ShiftDesigner(varied_instance(0)), patience=-1)
