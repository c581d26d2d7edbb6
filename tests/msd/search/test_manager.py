from dataclasses import replace

import numpy as np
import pytest

from problems.msd.model.instance import Instance
from problems.msd.model.objective import broken_rules, coverage, score
from problems.msd.model.plan import Plan, StaffedShift
from problems.msd.model.rules import Duties, Rules
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.state import Staffing
from tests.msd.flow.reference import TYPES, varied_instance


@pytest.mark.parametrize("seed", range(14))
def test_the_components_add_up_to_the_objective(seed):
    instance = varied_instance(seed)
    rules = replace(instance.rules, max_shifts=7, duties=Duties(4, 5, 38.5, 70))
    instance = replace(instance, rules=rules)
    manager, rng = ShiftDesigner(instance), np.random.default_rng(seed)
    state, grid = manager.random_state(rng), manager.grid
    for shift, day in rng.permutation(np.argwhere(grid.allowed))[:30].tolist():
        for other in state.active[: state.size][:1].tolist():
            state.add(grid, other, day, -int(state.staff[other, day]))
        state.add(grid, shift, day, int(rng.integers(0, 2)))
        plan, cost = manager.plan(state), manager.evaluate(state)
        assert cost.soft == pytest.approx(score(instance, plan).cost)
        assert (cost.violations > 0) == bool(broken_rules(instance, plan))
        assert np.array_equal(state.gap, coverage(instance, plan) - instance.demand)

    twin = Staffing(grid)
    twin.assign(grid, state.staff)
    assert manager.evaluate(twin) == manager.evaluate(state)
    assert sorted(twin.active) == sorted(state.active)


def shifts(*rows):
    return Plan(
        tuple(StaffedShift("", 60 * start, 60 * hours, staff) for start, hours, staff in rows)
    )


def state_of(plan, **rules):
    manager = ShiftDesigner(Instance(np.full(24, 2), 120, TYPES, rules=Rules(**rules)))
    return manager.instance, manager.plan(manager.state(plan))


def test_a_start_plan_loses_the_shifts_that_are_no_longer_allowed():
    start = shifts((6, 8, (1, 2)), (10, 8, (1, 1)), (14, 8, (3, 3)))
    _, plan = state_of(start, forbidden=("14:00/8h",))
    assert [(row.start, row.staff) for row in plan.shifts] == [(360, (1, 2))]


def test_a_start_plan_with_too_many_shifts_loses_its_lightest_optional_ones():
    start = shifts((6, 8, (1, 0)), (8, 8, (1, 1)), (14, 8, (3, 3)))
    _, plan = state_of(start, max_shifts=2, required=("06:00/8h",))
    assert [row.start for row in plan.shifts] == [360, 840]


@pytest.mark.parametrize("most", [3, 4, 9])
def test_a_start_plan_is_made_to_cover_all_demand_within_the_limit(most):
    start = shifts((4, 6, (1, 0)), (12, 4, (1, 1)), (24, 6, (3, 3)))
    assert broken_rules(*state_of(start, max_shifts=most, no_shortage=True)) == []
