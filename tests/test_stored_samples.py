"""The second promise: what a release stored opens in every later one. Never edit a sample.

Instances and plans have their samples in tests/msd/formats.
"""

import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import easylocal
from easylocal.objects.declared import DECLARED
from problems import msd
from tests.samples.version1.searches import SEARCHES, outcome, study

SAMPLES = Path(__file__).with_name("samples")
EXAMPLES = Path(__file__).parents[1] / "examples"


def test_a_checkpoint_resumes(tmp_path):
    seen = []
    outcome = msd.solve(
        msd.read(EXAMPLES / "table1.toml"),
        SAMPLES / "table1-v1.solver.toml",
        checkpoint=shutil.copy(SAMPLES / "table1-v1.checkpoint", tmp_path),
        max_evaluations=2200,
        backend="python",
        observers=[seen.append],
    )
    assert seen[0].evaluations >= 1706
    assert (outcome.search.evaluations, outcome.cost) == (2200, 1140)


def test_a_solver_file_builds_every_runner_and_solver():
    problem = easylocal.find_problem("tardiness")
    manager = problem.instance(EXAMPLES / "jobs.csv")
    solver = easylocal.load_solver(SAMPLES / "solver-v1.toml", manager, problem.explorers(manager))
    result = solver.solve(backend="python")
    assert len(result.runners) == 10
    assert all(runner.evaluations for runner in result.runners)


def test_an_experiment_and_its_results_open(tmp_path):
    folder = shutil.copytree(SAMPLES / "experiment-v1", tmp_path / "copy")
    shutil.copy(EXAMPLES / "jobs.csv", folder)
    results = easylocal.load_experiment(folder / "study.toml").results(folder / "results")
    assert [(record.seed, record.cost) for record in results.records] == [(0, 2322), (1, 1928)]


def resume(name, folder, solver=None, **more):
    build, saved_at, budget = SEARCHES[name]
    built, options = build()
    seen = []
    file = shutil.copy(SAMPLES / "version1" / f"{name}.checkpoint", folder)
    options |= {"seed": 3, "max_evaluations": budget, "backend": "python", "checkpoint": file}
    result = (solver or built).solve(observers=[seen.append], **options | more)
    assert seen[0].evaluations >= saved_at
    return result, seen


@pytest.mark.parametrize("name", [name for name in SEARCHES if name != "default"])
def test_a_checkpoint_of_version_1_ends_as_the_unbroken_search_did(name, tmp_path):
    expected = json.loads((SAMPLES / "version1" / "unbroken.json").read_text())[name]
    assert outcome(resume(name, tmp_path)[0]) == expected
    # The file is of version 2 now, and resumes once more.
    solver, options = SEARCHES[name][0]()
    options |= {"max_evaluations": SEARCHES[name][2], "checkpoint": tmp_path / f"{name}.checkpoint"}
    assert outcome(solver.solve(seed=3, backend="python", **options)) == expected


def test_the_default_of_shift_design_has_changed_and_goes_on(tmp_path):
    with pytest.warns(UserWarning, match="solver default has changed"):
        result, seen = resume("default", tmp_path)
    assert (seen[0].cost, result.cost, result.evaluations) == (1140, 1140, 2000)


def test_a_shipped_solver_that_has_changed_goes_on_from_the_best_state(tmp_path):
    best = resume("tardiness", tmp_path, max_evaluations=1)[0]
    changed = SEARCHES["tardiness"][0]()[0]
    changed.max_evaluations = 10**9
    with pytest.warns(UserWarning, match="solver default has changed"):
        result, seen = resume("tardiness", tmp_path, changed)
    assert seen[0].cost <= best.cost
    assert result.evaluations == sum(runner.evaluations for runner in result.runners) == 8000


def test_records_of_managers_by_name_are_found():
    records = study().results(SAMPLES / "version1" / "results").records
    assert sorted(record.instance for record in records) == ["jobs", "packing", "shifts"]


def test_stored_names_and_keys_stay_as_they_are():
    """A key may be added to stored_keys.txt. To remove one takes a new version and a migration."""
    for module in (
        "easylocal.parallel.coordinator",
        "problems.msd.solvers.catalog",
        "problems.roster",
    ):
        import_module(module)
    found = sorted(" ".join([one.name, *sorted(one.attributes)]) for one in DECLARED.values())
    assert found == (SAMPLES / "stored_keys.txt").read_text().splitlines()
