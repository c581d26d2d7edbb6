from dataclasses import replace

import numpy as np
import pytest

from easylocal.objects.walk import walk
from problems.msd import Duties, Instance, Rules, score, solve
from problems.msd.generate import generate
from problems.msd.search import restaffing
from problems.msd.search import state as state_module
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.typical_weeks import TypicalWeeks
from tests.msd.flow.reference import varied_instance


@pytest.mark.parametrize("solver", ["default", "paper"])
@pytest.mark.parametrize("seed", range(4))
def test_rows_for_the_shifts_in_use_alone_change_no_result(solver, seed, monkeypatch):
    instance, options = varied_instance(seed), {"max_evaluations": 20_000, "backend": "compiled"}
    dense = solve(instance, solver, **options).plan
    monkeypatch.setattr(state_module, "_MOST_DENSE_CELLS", 0)
    monkeypatch.setattr(restaffing, "_SPARE_ROWS", 2)
    assert solve(instance, solver, **options).plan == dense


def test_a_state_does_not_grow_with_candidates_times_days():
    instance = Instance(np.full((364, 96), 3), 15, ["A=00:00-23:45/1h-16h"])
    manager = ShiftDesigner(instance)
    state = manager.random_state(np.random.default_rng(0))
    held = sum(value.size for _, value in walk(state) if isinstance(value, np.ndarray))
    assert held < len(instance.candidates) * instance.days / 3
    assert manager.evaluate(state).soft == score(instance, manager.plan(state)).cost


def test_typical_weeks_find_the_plan_of_a_week_that_repeats():
    week, planted = generate(6, 30, 7)
    instance = replace(week, demand=np.tile(week.demand, 15), day_names=())
    assert isinstance(ShiftDesigner(instance).greedy, TypicalWeeks)
    assert solve(instance, max_evaluations=30_000).cost <= score(week, planted).cost


@pytest.mark.parametrize("cyclic", [True, False])
@pytest.mark.parametrize("budget", [{"time_limit": 0}, {"max_evaluations": 2000}])
@pytest.mark.parametrize(
    "rules",
    [
        Rules(max_shifts=5, no_shortage=True),
        Rules(max_shifts=4, required=("08:00/8h",)),
        Rules(duties=Duties(4, 5, 40, 100)),
    ],
)
def test_a_long_horizon_keeps_the_rules(rules, budget, cyclic):
    demand = np.random.default_rng(0).integers(0, 6, (94, 24))
    types = ["A=00:00-23:00/6h-9h"]
    outcome = solve(Instance(demand, 60, types, cyclic=cyclic, rules=rules), **budget)
    assert outcome.plan.shifts or "time_limit" in budget
    assert not outcome.broken_rules
