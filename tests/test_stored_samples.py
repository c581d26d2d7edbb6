"""The second promise: what a release stored opens in every later one. Never edit a sample.

Instances and plans have their samples in tests/msd/formats.
"""

import shutil
from pathlib import Path

import easylocal
from problems import msd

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
