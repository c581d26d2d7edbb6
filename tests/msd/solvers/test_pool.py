from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from easylocal import InputError, Solver, build_solver
from problems.msd import Rules, broken_rules
from problems.msd.generate import generate
from problems.msd.search.manager import ShiftDesigner
from problems.msd.solvers import build, neighborhoods
from problems.msd.solvers.catalog import CLASSES
from problems.msd.solvers.pool import ShiftPool


def limited():
    return replace(generate(14, 15, 14, noise=0.5)[0], rules=Rules(max_shifts=8))


class Fresh(Solver):
    def improve(self, search, start):
        return search.new_solution("random")


class Watching(Solver):
    def __init__(self, manager):
        super().__init__(manager)
        self.seen = []

    def improve(self, search, start):
        self.seen.append(start)
        return start


def shifts_of(solution):
    return set(solution.state.active[: solution.state.size].tolist())


def test_a_child_has_only_shifts_of_two_parents_and_keeps_the_limit():
    manager = ShiftDesigner(limited())
    child, every = Watching(manager), Watching(manager)
    stages = {"first": [], "mutation": [Fresh(manager)], "child": [child], "polish": [every]}
    ShiftPool(manager, **stages, size=4).solve(max_evaluations=12)
    assert len(child.seen) > 10
    mixed = 0
    for found in child.seen:
        before = every.seen[: [one is found for one in every.seen].index(True)]
        parents, own = list(map(shifts_of, before)), shifts_of(found)
        assert any(own <= one | other for one in parents for other in parents)
        assert not broken_rules(manager.instance, manager.plan(found.state))
        mixed += not any(own <= one for one in parents)
    assert mixed > 3


def facts(result):
    return result.cost, result.state.staff.tolist(), [one.evaluations for one in result.runners]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_pool_resumes_to_the_identical_result(tmp_path, workers):
    def solve(**options):
        with ThreadPoolExecutor(2) as threads:
            options |= {"executor": threads} if workers == 2 else {}
            solver = build(ShiftDesigner(limited()))
            return solver.solve(max_evaluations=60_000, backend="compiled", **options)

    unbroken = solve()
    assert unbroken.runners[-1].runs > 2
    stopped = solve(checkpoint=tmp_path / "run", observers=[lambda p: p.evaluations > 30_000])
    assert stopped.evaluations < 60_000
    assert facts(solve(checkpoint=tmp_path / "run")) == facts(unbroken)


def test_both_back_ends_recombine_alike():
    instance = replace(generate(5, 60, 3, noise=0.5)[0], rules=Rules(max_shifts=4))
    annealing = {"type": "sized_annealing", "neighborhood": "screened_shift_set", "effort": 1}
    stage = [annealing | {"start_temperature": 2, "final_temperature": 1, "keeps_best": False}]
    table = {"type": "shift_pool", "first": stage, "mutation": stage, "child": stage}
    manager = ShiftDesigner(instance)
    solver = build_solver(table, manager, neighborhoods(manager), CLASSES)
    results = [solver.solve(max_evaluations=800, backend=one) for one in ("python", "compiled")]
    assert results[0].runners[-1].runs > 2
    assert facts(results[0]) == facts(results[1])
    assert np.any(results[0].state.staff)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"first": 3}, "first is 3. Use a list"),
        ({"size": 0}, "size is 0"),
        (
            {
                "child": [
                    {"type": "sized_annealing", "neighborhood": "change_staff", "effort": 1}
                    | {"start_temperature": 2, "final_temperature": 1}
                ]
            },
            "Use a ShiftSet",
        ),
    ],
)
def test_a_bad_pool_is_refused(table, message):
    manager, stages = ShiftDesigner(limited()), {"first": [], "mutation": [], "child": []}
    with pytest.raises(InputError, match=message):
        build_solver(
            {"type": "shift_pool"} | stages | table, manager, neighborhoods(manager), CLASSES
        )
