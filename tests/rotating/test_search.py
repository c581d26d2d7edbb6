import copy
import math
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from easylocal import check_moves
from problems.rotating import (
    Exchanges,
    Instance,
    Rotation,
    Scheduler,
    Shift,
    problem,
    read,
    violations,
)

EXAMPLE = Path(__file__).parents[2] / "examples" / "rotating.txt"


def loose_instance(rng):
    """A tiny instance, whose random states are now feasible and now not."""

    def bounds():
        least = int(rng.choice([0, 1, 1, 1, 1, 2, 3, 40]))
        return least, max(least, 1) + int(rng.choice([0, 1, 2, 4, 99]))

    employees, days = int(rng.integers(1, 6)), int(rng.integers(1, 5))
    required = rng.multinomial(employees, [1 / 3] * 3, size=days).T
    shifts = [Shift(name, row, bounds()) for name, row in zip("DN", required, strict=False)]
    forbidden = [rng.choice(list("-DN"), rng.integers(2, 5)) for _ in range(rng.integers(3))]
    return Instance(employees, shifts, bounds(), bounds(), forbidden)


def test_the_components_and_the_checker_agree_on_what_is_feasible():
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(500):
        manager = Scheduler(instance := loose_instance(rng))
        for state in (manager.random_state(rng) for _ in range(4)):
            verdicts.append(manager.evaluate(state).violations == 0)
            assert verdicts[-1] == (violations(instance, manager.rows(state)) == [])
    assert 100 < sum(verdicts) < len(verdicts) - 100


def test_each_component_counts_its_own_rule():
    shifts = [Shift("D", [1] * 12, (3, 4)), Shift("N", [0] * 12, (1, 2))]
    manager = Scheduler(Instance(1, shifts, (2, 3), (4, 5), forbidden=["DN", "N-"]))
    days = np.array(["-DN".index(name) for name in "DNNNN-DDD---"])
    state = Rotation(days, manager.automaton)
    assert {type(c).__name__: c.cost(state) for c in manager.components} == {
        "ShiftBlocks": 2 + 2,
        "WorkBlocks": 2,
        "OffBlocks": 3 + 1,
        "ForbiddenSequences": 2,
    }


@settings(max_examples=100)
@given(seed=st.integers(0, 10_000))
def test_prices_and_conflicts_equal_those_found_from_scratch(seed):
    rng = np.random.default_rng(seed)
    manager = Scheduler(loose_instance(rng))
    explorer, state = Exchanges(manager), manager.random_state(rng)
    for _ in range(10):
        if (move := explorer.random_move(state, rng)) is None:
            assert list(explorer.moves(state)) == []
            break
        assert move in explorer.moves(state)
        before = copy.deepcopy(state)
        explorer.apply(state, move)
        change = manager.evaluate(state).minus(manager.evaluate(before))
        assert explorer.price(before, move, math.inf) == change
        fresh = Rotation(state.shifts, manager.automaton)
        assert state.nodes.tolist() == fresh.nodes.tolist()
        assert set(state.conflicts[: state.conflict_count]) == set(
            fresh.conflicts[: fresh.conflict_count]
        )


def test_the_move_tester_passes():
    (report,) = check_moves(Exchanges(Scheduler(read(EXAMPLE))), states=10).neighborhoods
    assert (report.backend, report.lacking_delta) == ("compiled", ())


def test_the_first_feasible_schedule_ends_the_search():
    manager = Scheduler(instance := read(EXAMPLE))
    result = problem.solver(manager).solve(max_evaluations=5_000_000, backend="compiled")
    assert result.feasible
    assert result.evaluations < 5_000_000
    assert violations(instance, manager.rows(result.state)) == []


def test_a_huge_bound_stands_for_no_limit():
    shifts = [Shift(name, [50] * 7, (2, 999)) for name in "ELN"]
    manager = Scheduler(instance := Instance(200, shifts, (3, 999), (2, 999), ["NE", "NL", "LE"]))
    result = problem.solver(manager).solve(max_evaluations=5_000_000)
    assert violations(instance, manager.rows(result.state)) == []


def test_the_command_lists_the_violations_and_fails_if_no_schedule_is_found(tmp_path):
    (path := tmp_path / "tight.txt").write_text(EXAMPLE.read_text().replace("\n2 3\n", "\n6 7\n"))
    command = [sys.executable, "-m", "easylocal.cli", "solve", "problems.rotating", path]
    done = subprocess.run([*command, "--max-evaluations=10000"], capture_output=True, text=True)
    assert done.returncode == 1
    assert "No feasible" in done.stderr
    assert re.search(r"row \d+, day \d: a block of days off lasts .*, not 6 to 7", done.stdout)


@pytest.mark.parametrize("number", range(1, 21))
def test_public_instances_are_solved(data, number):
    manager = problem.load(data / "rotating" / f"Example{number}.txt")
    result = problem.solver(manager).solve(max_evaluations=10_000_000)
    assert violations(manager.instance, manager.rows(result.state)) == []
