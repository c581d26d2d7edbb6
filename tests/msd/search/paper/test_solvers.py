from dataclasses import replace

import numpy as np
import pytest

from easylocal import TabuSearch, check_moves
from problems.msd.generate import generate
from problems.msd.model.objective import score
from problems.msd.model.rules import Duties, Rules
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.paper import ChangeStaff, ExchangeStaff, ResizeShift
from problems.msd.solvers import solve
from problems.msd.solvers.catalog import build
from tests.msd.brute_force import brute_force, tiny_instance


@pytest.mark.parametrize(
    ("solver", "order"),
    [
        ("paper", ["ExchangeStaff", "ResizeShift", "ChangeStaff | ResizeShift"]),
        ("tabu", ["ExchangeStaff", "ResizeShift", "ChangeStaff | ResizeShift"]),
        ("paper-reversed", ["ChangeStaff", "ResizeShift", "ExchangeStaff | ResizeShift"]),
    ],
)
def test_the_rings_are_the_papers(solver, order):
    restarts = build(ShiftDesigner(generate(4, 60)[0]), solver)
    assert restarts.start == ("random" if solver == "tabu" else "greedy")
    assert restarts.solver.max_idle_rounds == 1
    assert all(type(runner) is TabuSearch for runner in restarts.solver.runners)
    assert [runner.name for runner in restarts.solver.runners] == [
        f"TabuSearch({n})" for n in order
    ]


@pytest.mark.parametrize("solver", ["paper", "tabu"])
def test_both_back_ends_give_the_same_plan(solver):
    instance, _ = generate(6, 60, 2, noise=0.2, seed=1)
    rules = Rules(max_shifts=5, duties=Duties(4, 4.5, 38.5, 100))
    instance = replace(instance, rules=rules)
    compiled, python = (
        solve(instance, solver, seed=3, max_evaluations=30_000, backend=backend)
        for backend in ("compiled", "python")
    )
    assert compiled.plan == python.plan
    assert compiled.search.evaluations == python.search.evaluations == 30_000


def test_paper_reaches_a_planted_cost_that_greedy_misses():
    instance, planted = generate(12, 30, seed=4)
    target = score(instance, planted).cost
    assert solve(instance, "greedy").cost > target
    assert solve(instance, "paper", target=target, max_evaluations=10**8).cost <= target


@pytest.mark.parametrize("rules", [(), ("required", "days"), ("max_shifts",), ("non_cyclic",)])
def test_paper_equals_brute_force_on_tiny_instances(rules):
    instance = tiny_instance(2, rules)
    _, optimum = brute_force(instance)
    outcome = solve(instance, "paper", target=optimum, max_evaluations=100_000)
    assert (outcome.cost, outcome.broken_rules) == (optimum, [])


def test_the_first_start_splits_the_first_morning_and_restarts_split_other_times(monkeypatch):
    manager = ShiftDesigner(generate(6, 60, 3, noise=0.3)[0])
    cuts, original = [], manager.greedy.restaffer.thin

    def thin(state, *arguments):
        cuts.extend(slot for slot in range(3 * 24) if state.flow.is_cut(slot))
        original(state, *arguments)

    monkeypatch.setattr(manager.greedy.restaffer, "thin", thin)
    build(manager, "paper").solve(seed=0, backend="python")
    assert 5 <= cuts[0] <= 8
    assert any(cut > 24 for cut in cuts)
    assert any(not 5 <= cut % 24 <= 8 for cut in cuts)


def test_greedy_makes_no_move_after_its_construction():
    manager = ShiftDesigner(generate(8, 60)[0])
    result = build(manager, "greedy").solve(seed=0, time_limit=60)
    assert (result.evaluations, result.stop_reason.value) == (0, "finished")
    assert np.any(result.state.staff)


def test_the_move_tester_finds_no_fault():
    manager = ShiftDesigner(generate(6, 60, 2)[0])
    explorers = [kind(manager) for kind in (ChangeStaff, ExchangeStaff, ResizeShift)]
    assert "ResizeShift" in str(check_moves(explorers, states=3, moves=10, backend="python"))


def test_restarts_resume_from_a_checkpoint_to_the_same_plan(tmp_path):
    instance, _ = generate(8, 60, 3, noise=0.3)
    options = {"seed": 1, "max_evaluations": 300_000}
    unbroken = solve(instance, "paper", **options)
    options["checkpoint"] = tmp_path / "run"
    halfway = solve(instance, "paper", observers=[lambda p: p.evaluations > 150_000], **options)
    assert halfway.search.evaluations < unbroken.search.evaluations
    assert solve(instance, "paper", **options).plan == unbroken.plan
