import csv
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from easylocal import InputError
from problems.msd import Duties, Instance, Plan, Rules, Weights, prove, read, score, solve
from problems.msd.generate import generate
from problems.msd.search.manager import ShiftDesigner
from problems.msd.solvers import build, solving
from tests.msd.brute_force import ALL_RULES, brute_force, tiny_instance
from tests.msd.flow.reference import TYPES, varied_instance

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="module")
def table1():
    return read(ROOT / "examples" / "table1.toml")


def test_table_1_ends_by_itself_at_its_optimum(table1):
    outcome = solve(table1, backend="compiled")
    assert (outcome.cost, len(outcome.plan.shifts)) == (1140, 5)
    assert outcome.search.stop_reason == "idle"


def test_a_budget_is_used_up(table1):
    search = solve(table1, max_evaluations=300_000).search
    assert (search.evaluations, search.stop_reason) == (300_000, "max_evaluations")


@pytest.mark.parametrize("rules", [(), *((rule,) for rule in ALL_RULES), ALL_RULES], ids="+".join)
def test_tiny_instances_equal_brute_force(rules):
    for seed in range(8):
        instance = tiny_instance(seed, rules)
        plan, cost = brute_force(instance)
        limits = {"target": cost, "max_evaluations": 400_000} if plan else {"max_evaluations": 200}
        outcome = solve(instance, **limits)
        assert bool(outcome.broken_rules) == (plan is None)
        assert plan is None or outcome.cost <= cost + 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_small_instances_with_rules_equal_highs(seed):
    instance = varied_instance(seed)
    instance = replace(instance, demand=instance.demand[:48], day_names=())
    instance = replace(instance, rules=replace(instance.rules, max_shifts=4 + seed % 3))
    best = prove(solve(instance, max_evaluations=0))
    assert best.proof.optimal
    outcome = solve(instance, target=best.cost, max_evaluations=500_000)
    assert not outcome.broken_rules
    assert outcome.cost == pytest.approx(best.cost)


@pytest.mark.parametrize("most", [1, 2, 4])
def test_free_shifts_under_a_limit_equal_highs(table1, most):
    instance = replace(table1, weights=Weights(shift=0), rules=Rules(max_shifts=most))
    outcome = solve(instance)
    assert len(outcome.plan.shifts) == most
    assert prove(outcome).proof.lower_bound == pytest.approx(outcome.cost)


@pytest.mark.parametrize("seed", range(10))
def test_planted_plans_are_found(seed):
    instance, planted = generate(11 + seed, (15, 30, 60)[seed % 3], seed=seed)
    target = score(instance, planted).cost
    assert solve(instance, target=target, max_evaluations=200_000).cost <= target


def test_the_public_instances_reach_their_best_known_costs(data):
    with (data / "msd" / "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith("set")][::6]
    for row in rows:
        instance = read(data / "msd" / row["file"], on_note=lambda note: None)
        target = float(row["best_known"])
        assert solve(instance, target=target, max_evaluations=400_000).cost <= target, row


@pytest.mark.parametrize("seed", [0, 2, 3, 4])
def test_both_back_ends_follow_the_same_trajectory(seed):
    plans = [
        solve(varied_instance(seed), seed=seed, max_evaluations=400, backend=backend).plan
        for backend in ("python", "compiled")
    ]
    assert plans[0] == plans[1]


@pytest.mark.parametrize("factor", [2**-20, 2**20])
def test_the_scale_of_the_weights_does_not_matter(factor):
    instance = generate(14, noise=0.2)[0]
    scaled = replace(instance, weights=Weights(factor, factor, factor * instance.weights.shift))
    assert solve(scaled, max_evaluations=3000).plan == solve(instance, max_evaluations=3000).plan


def test_the_scale_of_the_demand_does_not_matter(table1):
    scaled = replace(table1, demand=table1.demand * 10_000, weights=Weights(shift=600_000))
    assert solve(scaled, max_evaluations=5000).cost == 1140 * 10_000


def test_no_demand_needs_no_shift():
    outcome = solve(Instance(np.zeros(24), 120, TYPES))
    assert (outcome.plan, outcome.search.stop_reason) == (Plan(), "lower_bound")


def test_shifts_that_cost_more_than_they_save_are_not_used():
    instance = Instance(np.ones(12), 120, TYPES, Weights(shift=10_000))
    assert solve(instance, max_evaluations=2000).plan == Plan()


def test_one_day_of_shifts_that_all_span_every_cut():
    instance = Instance(np.full(24, 50), 60, ["A=12:00/24h"])
    assert solve(instance).cost == 60


def test_a_time_limit_of_zero_gives_a_legal_plan(table1):
    instance = replace(table1, rules=Rules(max_shifts=5, required=("09:00/7h",), no_shortage=True))
    assert not solve(instance, time_limit=0).broken_rules


def test_rules_that_no_plan_can_keep_are_reported(table1):
    instance = replace(table1, rules=Rules(max_shifts=2, no_shortage=True))
    (broken,) = solve(instance, max_evaluations=5000).broken_rules
    assert "shortage" in broken


def test_a_start_plan_is_kept_or_improved(table1):
    best = solve(table1, target=1140).plan
    assert solve(table1, start=best, max_evaluations=0).plan == best
    assert solve(table1, start=Plan(best.shifts[:1]), max_evaluations=5000).cost == 1140


def test_a_solver_can_be_sent_to_a_worker_and_used_again():
    solver = build(ShiftDesigner(generate(15, noise=0.3)[0]))
    first = solver.solve(max_evaluations=2000)
    for again in (solver, pickle.loads(pickle.dumps(solver))):
        assert np.array_equal(again.solve(max_evaluations=2000).state.staff, first.state.staff)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"solver": "defualt"}, "'default'"), ({"start": "plan.json"}, "Give a Plan")],
)
def test_bad_arguments_are_refused(table1, arguments, message):
    with pytest.raises(InputError, match=message):
        solve(table1, **arguments)


def test_without_a_budget_a_plan_of_few_shifts_gets_a_short_search(table1):
    small, larger = solve(table1).search, solve(generate(12, noise=0.2)[0]).search
    assert small.evaluations < 10_000
    assert larger.evaluations > 100_000


def test_the_tabu_runners_take_part_only_where_duties_count(table1):
    def runners(instance):
        result = build(ShiftDesigner(instance)).solve(max_evaluations=1, backend="python")
        return sum(runner.name.startswith("TabuSearch") for runner in result.runners)

    with_duties = replace(table1, rules=Rules(duties=Duties(4, 5, 40, 100)))
    assert (runners(table1), runners(with_duties)) == (0, 3)


def test_the_time_limit_covers_setting_up(table1, monkeypatch):
    clock = iter([100.0, 107.0])
    monkeypatch.setattr(solving, "perf_counter", lambda: next(clock))
    search = solve(table1, time_limit=5).search
    assert (search.seconds >= 7, search.evaluations, search.stop_reason) == (True, 0, "time_limit")
