import copy
import json
import math
import subprocess
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from easylocal import InputError, SimulatedAnnealing, TokenRing, check_moves
from easylocal.cli import main
from problems.roster import (
    Cover,
    Instance,
    Person,
    PricedReplanning,
    Replans,
    ReplansAndSwaps,
    Request,
    Rosterer,
    Shift,
    Stretches,
    Total,
    problem,
    read,
    violations,
)
from tests.roster.tiny import (
    cost_of,
    cover_cost,
    is_legal,
    legal_rows,
    only,
    own_cost,
    tiny_instance,
)

EXAMPLE = Path(__file__).parents[2] / "examples" / "roster.toml"


def solve(instance, **options):
    manager = Rosterer(instance)
    result = problem.solver(manager).solve(**options)
    return result, manager.rows(result.state)


def test_the_components_agree_with_the_rules_as_they_are_written():
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(400):
        instance = tiny_instance(rng, int(rng.integers(1, 10)), 2, 1)
        manager = Rosterer(instance)
        for state in (manager.random_state(rng) for _ in range(6)):
            cost, rows = manager.evaluate(state), manager.rows(state)
            verdicts.append(cost.violations == 0)
            assert verdicts[-1] == (violations(instance, rows) == []), (instance, rows)
            if verdicts[-1]:
                assert cost.soft == pytest.approx(cost_of(instance, rows))
    assert 100 < sum(verdicts) < len(verdicts) - 100


def test_tiny_instances_equal_brute_force_or_are_refused_for_a_true_clash():
    rng, solved, refused = np.random.default_rng(1), 0, 0
    for _ in range(70):
        days, shifts, people = [(5, 2, 2), (8, 1, 2), (4, 1, 3)][rng.integers(3)]
        instance = tiny_instance(rng, days, shifts, people)
        choices = [
            [(row, own_cost(instance, person, row)) for row in legal_rows(instance, person)]
            for person in instance.people
        ]
        try:
            result, rows = solve(instance, max_evaluations=60_000)
        except InputError as error:
            named = [f"rules of {person.name} " in str(error) for person in instance.people]
            assert not any(rows for rows, is_named in zip(choices, named, strict=True) if is_named)
            refused += 1
            continue
        if not all(choices):
            assert instance.cyclic  # where a clash may lie in the wrap alone
            assert not result.feasible
            continue
        best = min(
            sum(own for _, own in one) + cover_cost(instance, [row for row, _ in one])
            for one in product(*choices)
        )
        assert violations(instance, rows) == []
        assert result.cost == pytest.approx(best), instance
        solved += 1
    assert solved > 15
    assert refused > 15


def test_a_replan_equals_an_exhaustive_search_over_its_window():
    rng, improved = np.random.default_rng(2), 0
    for _ in range(110):
        instance = tiny_instance(rng, 22, 2, 1)
        if instance.cyclic:  # the days that stay must outlast a run, to fix where the window begins
            instance = only(instance, replace(instance.people[0], max_run=3))
        manager = Rosterer(instance)
        try:
            state = manager.greedy_state(rng)
        except InputError:
            continue
        if manager.evaluate(state).violations:
            continue
        first, length = int(rng.integers(22 if instance.cyclic else 10)), int(rng.integers(1, 6))
        second = first + length + int(rng.integers(7))
        stretches = Stretches(first, first + length, second, second + 6 - length)
        days = [day % 22 for day in (*range(*stretches[:2]), *range(*stretches[2:]))]
        row, costs = manager.rows(state)["A"], []
        for shifts in product([None, "E", "L"], repeat=len(days)):
            for day, shift in zip(days, shifts, strict=True):
                row[day] = shift
            if is_legal(instance, row):
                costs.append(cost_of(instance, {"A": row}))
        replans = Replans(manager)
        move = replans.best(state, 0, stretches)
        replans.apply(state, move)
        assert {day for day, _ in move.changes} <= set(days)
        assert manager.evaluate(state) == (0, pytest.approx(min(costs))), (instance, stretches)
        improved += bool(move.changes)
    assert improved > 20


def test_the_moves_pass_the_move_tester():
    rng = np.random.default_rng(3)
    for days in (1, 3, 7, 9, 14, 40, 45, 50):
        manager = Rosterer(tiny_instance(rng, days, 3, 3))
        initial = manager.random_state(rng)
        report = check_moves(
            problem.explorers(manager), states=3, initial=initial, backend="python"
        )
        assert all(one.moves_checked for one in report.neighborhoods if one.name == "replan")


def test_moves_keep_what_the_state_derives_from_its_rows():
    rng = np.random.default_rng(4)
    for days in (2, 7, 8, 14, 35):
        manager = Rosterer(tiny_instance(rng, days, 2, 3))
        explorer, state = ReplansAndSwaps(manager), manager.random_state(rng)
        for _ in range(200):
            explorer.apply(state, explorer.random_move(state, rng))
        fresh = manager.state(manager.rows(state))
        assert (state.totals == fresh.totals).all()
        assert (state.present == fresh.present).all()


def test_both_back_ends_make_the_same_search():
    python, compiled = (
        solve(read(EXAMPLE), max_evaluations=3000, backend=name) for name in ("python", "compiled")
    )
    assert compiled[0].backend == "compiled"
    assert (python[0].cost, python[1]) == (compiled[0].cost, compiled[1])


def test_an_illegal_start_is_repaired_and_left_as_it_is():
    manager = Rosterer(read(EXAMPLE))
    start = manager.state(
        {person.name: ["Night", "Early"] * 7 for person in manager.instance.people}
    )
    before = copy.deepcopy(start.rows)
    assert problem.solver(manager).solve(initial=start, max_evaluations=20_000).feasible
    assert (start.rows == before).all()


def test_a_framework_runner_can_draw_the_moves():
    manager = Rosterer(read(EXAMPLE))
    annealing = SimulatedAnnealing(ReplansAndSwaps(manager), hard_weight=math.inf)
    result = TokenRing(manager, [annealing]).solve(max_evaluations=3000, backend="python")
    assert result.feasible
    assert result.cost < manager.evaluate(manager.greedy_state(np.random.default_rng(0))).soft


def test_idle_cycles_end_a_search_without_a_budget():
    manager = Rosterer(read(EXAMPLE))
    runner = PricedReplanning(ReplansAndSwaps(manager), sweeps=100, max_idle_cycles=2)
    assert TokenRing(manager, [runner], max_rounds=1).solve().feasible


def test_a_resumed_search_ends_as_an_unbroken_one(tmp_path):
    short = replace(read(EXAMPLE), people=read(EXAMPLE).people[1:])  # so that 0 is out of reach

    def stop(progress):
        return progress.evaluations > 0

    whole, rows = solve(short, max_evaluations=1_500_000)
    path = tmp_path / "roster.checkpoint"
    first, _ = solve(short, max_evaluations=1_500_000, checkpoint=path, observers=[stop])
    assert first.evaluations < whole.evaluations
    resumed, resumed_rows = solve(short, max_evaluations=1_500_000, checkpoint=path)
    assert (resumed.cost, resumed.evaluations, resumed_rows) == (
        whole.cost,
        whole.evaluations,
        rows,
    )
    with pytest.raises(InputError, match="another instance"):
        solve(replace(short, cyclic=True), max_evaluations=1000, checkpoint=path)


def test_workers_find_a_legal_roster():
    result, rows = solve(read(EXAMPLE), max_evaluations=40_000, workers=2)
    assert violations(read(EXAMPLE), rows) == []
    assert result.cost == pytest.approx(cost_of(read(EXAMPLE), rows))


def alone(days, **rules):
    shifts = [Shift("E", 480), Shift("N", 600)]
    people = [Person("Fine"), Person("Ann", **rules)]
    return Instance(days, shifts, people, [Cover(0, "E", 1)], [("N", "E")])


@pytest.mark.parametrize(
    ("instance", "clash"),
    [
        (
            alone(14, min_minutes=5000, max_minutes=4000, max_run=5, days_off=[2]),
            "at most 4000 minutes; at least 5000 minutes.",
        ),
        (
            alone(14, min_minutes=1250, max_minutes=1400, min_run=2, max_shifts={"N": 5}),
            "at most 1400 minutes; at least 1250 minutes.",
        ),
        (
            alone(7, min_minutes=2500, max_weekends=0, days_off=[0], max_run=6),
            "the days off (0); at most 0 weekend(s); at least 2500 minutes.",
        ),
        (
            alone(364, min_minutes=130_000, max_run=5, min_days_off=2, max_shifts={"N": 20}),
            "at most 20 of shift N; at least 2 days off in a row; "
            "at most 5 day(s) of work in a row; at least 130000 minutes.",
        ),
        (
            alone(7, days_off=[3], requests=[Request(3, "E", math.inf)], max_run=3),
            "the days off (3); the requests that must be granted (days 3).",
        ),
    ],
)
def test_a_person_whose_rules_clash_is_named_with_just_those(instance, clash):
    with pytest.raises(InputError) as error:
        solve(instance, max_evaluations=1)
    assert str(error.value) == f"The rules of Ann cannot all hold: {clash} Relax one of them."


def test_no_soft_cost_outweighs_a_rule():
    dear = Total("hours", "minutes", wanted=(0, 4800), weight=1000, squared=True)
    result, _ = solve(alone(28, min_minutes=12_000, totals=[dear]), max_evaluations=2000)
    assert (result.feasible, result.cost) == (True, pytest.approx(1000 * 7200**2))


def test_a_clash_is_proved_in_a_cycle_that_begins_within_a_weekend():
    with pytest.raises(InputError, match="rules of Ann cannot all hold: at least 4800 minutes"):
        solve(replace(alone(7, min_minutes=4800), cyclic=True, first_weekday=6), max_evaluations=1)


def test_the_command_says_what_is_broken_and_exits_1(tmp_path):
    (path := tmp_path / "cycle.toml").write_text(
        "days = 3\ncyclic = true\nshifts.D = { minutes = 60, needed = 1 }\n"
        "people.Ann = { min_minutes = 180, max_run = 5 }"
    )
    run = CliRunner().invoke(main, ["solve", "roster", str(path), "--max-evaluations", "100"])
    assert run.exit_code == 1
    assert "This roster breaks the rules:\n  Ann: " in run.stdout


@pytest.mark.parametrize(("number", "best"), [(1, 607), (2, 828), (15, None), (20, None)])
def test_the_independent_checker_agrees_on_public_instances(data, tmp_path, number, best):
    file = str(data / "roster" / f"Instance{number}.txt")
    run = CliRunner().invoke(main, ["solve", "roster", file, "--max-evaluations=400000", "--json"])
    (tmp_path / "roster.json").write_text(run.stdout)
    command = [sys.executable, data.parent / "check_roster.py", file, tmp_path / "roster.json"]
    checked = subprocess.run(command, capture_output=True, text=True, check=True)
    assert int(checked.stdout) == json.loads(run.stdout)["cost"]
    assert best is None or int(checked.stdout) == best
