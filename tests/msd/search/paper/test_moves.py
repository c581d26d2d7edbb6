import copy
from dataclasses import replace

import numpy as np
import pytest

from problems.msd.flow.grid import NONE
from problems.msd.generate import generate
from problems.msd.model.instance import Instance
from problems.msd.model.objective import score
from problems.msd.model.rules import Duties, Rules
from problems.msd.model.shifts import Shift, ShiftType
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.paper import ChangeStaff, ExchangeStaff, ResizeShift
from problems.msd.search.state import Staffing

EXPLORERS = [ChangeStaff, ExchangeStaff, ResizeShift]


def awkward_instance(seed):
    """Short horizons, day-long shifts, windows past midnight, overlapping types and every rule."""
    rng = np.random.default_rng(seed)
    days, kinds = seed % 4 + 1, [ShiftType("N", 1260, 1620, 180, 540)]
    for name in "AB":
        first, shortest = rng.integers(8), rng.integers(1, 8)
        window = [first, first + rng.integers(5), shortest, min(shortest + 2, 8)]
        only = (int(rng.integers(days)),) if rng.random() < 0.3 else None
        kinds.append(ShiftType(name, *180 * np.array(window), only))
    instance = Instance(rng.integers(5, size=8 * days), 180, kinds, cyclic=seed % 3 > 0)
    instance = replace(instance, rules=Rules(forbidden=[Shift(180, 540)]))
    rules = replace(
        instance.rules,
        max_shifts=5,
        required=[Shift(0, 360)],
        no_shortage=not instance.uncoverable().any(),
        duties=Duties(3, 4, 38.5, 200),
    )
    return replace(instance, rules=rules)


def walk(instance, seed, steps):
    """Yield a manager, its explorers and each state of a random walk over all three."""
    rng = np.random.default_rng(seed)
    manager = ShiftDesigner(instance)
    explorers = [kind(manager) for kind in EXPLORERS]
    state = manager.random_state(rng)
    explorers[0].prepare(state, rng)
    for _ in range(steps):
        yield manager, explorers, state
        explorer = explorers[rng.integers(3)]
        if (move := explorer.random_move(state, rng)) is not None:
            assert move in list(explorer.moves(state))
            explorer.apply(state, move)


def staffed(kinds, staff, cyclic=True):
    """Return a manager for two days without demand, and a state with `staff` by shift."""
    instance = Instance(np.zeros(48), 60, kinds, cyclic=cyclic)
    manager = ShiftDesigner(instance)
    state = Staffing(manager.grid)
    for shift, by_day in staff.items():
        for day, workers in enumerate(by_day):
            state.add(manager.grid, instance.candidates.index(Shift.parse(shift)), day, workers)
    return manager, state


def neighbors(kind, manager, state):
    explorer = kind(manager)
    explorer.prepare(state, np.random.default_rng(0))
    found = []
    for move in explorer.moves(state):
        explorer.apply(after := copy.deepcopy(state), move)
        found.append({str(row.shift): list(row.staff) for row in manager.plan(after)})
    return sorted(found, key=str)


@pytest.mark.parametrize("seed", range(24))
def test_every_delta_equals_the_recomputed_difference(seed):
    instance = awkward_instance(seed)
    rng = np.random.default_rng(seed)
    for manager, explorers, state in walk(instance, seed, 30):
        for explorer in explorers:
            moves = list(explorer.moves(state))
            for move in (moves[k] for k in rng.permutation(len(moves))[:4]):
                explorer.apply(after := copy.deepcopy(state), move)
                for delta in explorer.deltas:
                    change = delta.component.cost(after) - delta.component.cost(state)
                    assert delta.delta(state, move) == pytest.approx(change), (move, delta)
                assert after.staff.min() >= 0
                assert not after.staff[~instance.candidates.allowed].any()
        cost = score(instance, manager.plan(state)).cost
        assert manager.evaluate(state).soft == pytest.approx(cost)


@pytest.mark.parametrize("seed", range(6))
def test_each_type_has_two_distinct_inactive_shifts_while_it_has_any_left(seed):
    instance = awkward_instance(seed) if seed else generate(8, 60)[0]
    for _, _, state in walk(instance, seed, 150):
        kept = state.inactive[state.inactive != NONE]
        assert len(set(kept)) == len(kept)
        assert not state.workers[kept].any()
        for members, pair in zip(instance.candidates.of_type, state.inactive, strict=True):
            assert members[pair[pair != NONE]].all()
            free = set(np.flatnonzero(members & (state.workers == 0))) - set(kept)
            assert NONE not in pair or not free


@pytest.mark.parametrize("seed", range(4))
def test_a_move_bans_every_move_that_undoes_it(seed):
    undone = set()
    for _, explorers, state in walk(awkward_instance(seed), seed, 10):
        for explorer in explorers:
            if (move := explorer.random_move(state, np.random.default_rng(seed))) is None:
                continue
            explorer.apply(after := copy.deepcopy(state), move)
            for second in explorer.moves(after):
                explorer.apply(again := copy.deepcopy(after), second)
                if np.array_equal(again.staff, state.staff):
                    assert explorer.tabu_key(after, second) == explorer.banned_key(state, move)
                    undone.add(type(explorer))
    assert undone == set(EXPLORERS)


def test_a_change_from_outside_is_caught_up_with():
    manager, state = staffed(["M=06:00-07:00/8h"], {"06:00/8h": [1, 0]})
    explorer = ChangeStaff(manager)
    explorer.prepare(state, np.random.default_rng(0))
    state.add(manager.grid, 1, 1, 1)
    moves = list(explorer.moves(state))
    assert len(moves) == len(set(moves)) == 6
    assert explorer.price(state, moves[-1], np.inf).soft == -480 - 60


def test_change_staff_keeps_to_the_allowed_days():
    manager, state = staffed([ShiftType("M", 360, 360, 480, 480, (1,))], {"06:00/8h": [0, 1]})
    assert neighbors(ChangeStaff, manager, state) == [{"06:00/8h": [0, 2]}, {}]


def test_exchange_staff_keeps_to_the_type_and_to_the_night():
    kinds = ["N=23:00-24:00/8h", "M=06:00/8h"]
    assert neighbors(ExchangeStaff, *staffed(kinds, {"23:00/8h": [0, 2]})) == [
        {"00:00/8h": [1, 0], "23:00/8h": [0, 1]}
    ]
    assert neighbors(ExchangeStaff, *staffed(kinds, {"23:00/8h": [0, 2]}, cyclic=False)) == []


def test_resize_shift_moves_either_end_and_merges():
    manager, state = staffed(["N=23:00-24:00/7h-8h"], {"23:00/8h": [2, 1], "23:00/7h": [1, 0]})
    assert neighbors(ResizeShift, manager, state) == [
        {"00:00/7h": [1, 2], "23:00/7h": [1, 0]},
        {"23:00/7h": [3, 1]},
        {"23:00/8h": [3, 1]},
    ]


@pytest.mark.parametrize("kind", [ExchangeStaff, ResizeShift])
def test_without_workers_there_is_no_move(kind):
    manager, state = staffed(["M=06:00-08:00/7h-9h"], {})
    assert kind(manager).random_move(state, np.random.default_rng(0)) is None
