import csv

import pytest

from easylocal import InputError
from easylocal.experiments import Comparison, Record, Results, SolverSummary
from easylocal.experiments.comparison import compare_all


def run(instance, solver, cost, seed=0, **more):
    return Record(instance=str(instance), solver=solver, seed=seed, cost=cost, **more)


def test_a_summary_counts_every_run():
    records = [
        run("x", "a", 100, 0, trace=((0.5, 120), (2.0, 100))),
        run("x", "a", 90, 1, trace=((1.0, 100), (3.0, 90))),
        run("x", "a", 100, 2, trace=((4.0, 100),)),
        run("x", "a", 100, 3, trace=((5.0, 100),)),
        run("x", "a", 130, 4),
        run("x", "a", 10, 5, violations=1),
        run("x", "a", None, 6, error="OSError: no"),
    ]
    assert Results(records, {"x": 100}).summary("a") == SolverSummary(
        "a", 7, 1, 1, 4, 4 / 7, pytest.approx(0.04), pytest.approx(0.3), 5.0
    )


def test_gaps_to_missing_zero_and_negative_references():
    records = [run("x", "a", 50), run("x", "b", 60), run("z", "a", 0), run("z", "b", 3)]
    results = Results([*records, run("n", "a", -90)], {"z": 0, "n": -100})
    assert list(map(results.gap, results.records)) == [0, 0.2, 0, None, 0.1]
    assert "reference is their best run: 1" in str(results)
    assert "above a reference of 0): 1" in str(results)
    assert results.summary("b").median_seconds_to_reference is None


def test_instances_are_the_pairs_of_a_test_however_many_seeds():
    records = [
        run(n, solver, 100 + step * n, seed)
        for n in range(7)
        for solver, step in (("a", 0), ("b", 1), ("c", 0))
        for seed in range(5)
    ]
    exact = 2 / 2**6  # six pairs differ, all one way
    assert Results(records).compare("a", "b") == Comparison("a", "b", 6, 1, 0, exact)
    assert Results(records).compare("a", "c") == Comparison("a", "c", 0, 7, 0, 1.0)
    assert [test.p_value for test in compare_all(records, "abc")] == [3 * exact, 1.0, 3 * exact]
    with pytest.raises(InputError, match="solver 'd' has no runs"):
        Results(records).compare("a", "d")


def test_on_one_instance_seeds_are_the_pairs_and_violations_come_first():
    records = [run("x", "a", 1, seed, violations=1) for seed in range(4)]
    records += [run("x", "b", 99, seed) for seed in range(3)]
    comparison = Results(records).compare("a", "b")
    assert (comparison.wins, comparison.ties, comparison.losses) == (0, 0, 3)


def test_names_stay_text_in_every_export(tmp_path):
    results = Results([run("=1+1", r"_a|$\x$", -5, seconds=1.0, trace=((0.0, -5),))])
    results.write(tmp_path)
    with (tmp_path / "runs.csv").open(newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["instance"], row["cost"], row["gap"]) == ("'=1+1", "-5", "0.0")
    assert r"_a\|$" in (tmp_path / "summary.md").read_text()
    with pytest.raises(InputError, match="no image name"):
        results.plot(tmp_path / "plot.txt")
