import csv
import math
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner
from scipy.stats import ttest_1samp

from easylocal import InputError, Problem, Solver, Study, load_study
from easylocal.cli import main
from easylocal.moves import Swaps
from tests.easylocal.moves.plain import Fixed, Function


class Guess(Solver):
    """Ends at a state that is its parameter, so that a test knows each candidate's cost."""

    def __init__(self, manager, *, x=0, pair=(0, 9)):
        super().__init__(manager)
        if pair[0] > pair[1]:
            raise InputError("pair is out of order.")
        self.x = x

    def improve(self, search, start):
        if self.x == 13:
            raise ZeroDivisionError("unlucky")
        return search.submit([self.x])


class Valley(Fixed):
    def __init__(self, bottom, base):
        super().__init__([-1000], lambda state: base + abs(state[0] - bottom))


PROBLEM = Problem(load=None, neighborhoods=lambda m: {"swap": Swaps(m)}, classes=[Guess])


def valleys(bottoms, name="tune"):
    return {f"{name} {n}": Valley(bottom, 100 + n) for n, bottom in enumerate(bottoms)}


def study(**options):
    defaults = {
        "instances": valleys([70] * 12),
        "test_instances": valleys([68, 69, 71, 72], "test"),
        "solver": {"type": "guess", "pair": [0, 9]},
        "ranges": {"x": {"low": 20, "high": 100}},
        "trials": 24,
        "max_evaluations": 1,
        "backend": "python",
    }
    return Study(PROBLEM, **defaults | options)


def stored_runs(folder):
    return {file.name: file.stat().st_mtime_ns for file in (folder / "runs").glob("*.json")}


def test_it_finds_good_values_drops_poor_ones_and_measures_the_gain_elsewhere(tmp_path):
    result = study().run(tmp_path)
    x, rows = result.parameters["x"], result.rows()
    assert abs(x - 70) == min(abs(row["x"] - 70) for row in rows) <= 3
    assert {row["runs"] for row in rows if row["status"] == "dropped"} == {5}
    assert {row["runs"] for row in rows if row["status"] == "finished"} == {12}
    gains = [1 - (100 + n + abs(x - b)) / (100 + n + b) for n, b in enumerate([68, 69, 71, 72])]
    assert result.gain == pytest.approx(sum(gains) / 4)
    assert result.interval == pytest.approx(ttest_1samp(gains, 0).confidence_interval())
    assert result.has_gain
    assert "better than the original on 4, level on 0" in str(result)
    assert sum(name.startswith("test") for name in stored_runs(tmp_path)) == 2 * 4


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        ({"instances": valleys([0] * 6)}, "no candidate beat the original"),
        ({"test_instances": valleys([0, 1, 2], "test")}, "the tuned solver is worse"),
        ({"test_instances": valleys([0, 70, 71], "test")}, "may be chance"),
        ({"test_instances": valleys([71], "test")}, "one run cannot show one"),
    ],
)
def test_it_says_so_when_there_is_no_gain(options, verdict, tmp_path):
    result = study(trials=4, **options).run(tmp_path)
    assert not result.has_gain
    assert verdict in str(result)


def test_feasible_candidates_are_told_apart_where_the_original_is_infeasible(tmp_path):
    instances = valleys([70] * 6)
    for valley in instances.values():
        valley.components.append(Function(lambda state: int(state[0] < 50), hard=True))
    result = study(instances=instances, trials=12).run(tmp_path)
    feasible = [row["x"] for row in result.rows() if row["x"] >= 50]
    assert result.parameters["x"] == min(feasible, key=lambda x: abs(x - 70)) != feasible[0]


def test_an_instance_of_the_test_is_never_tuned_on_under_any_name(tmp_path):
    result = study(trials=1, test_instances=valleys([70] * 4, "test")).run(tmp_path / "a")
    assert result.rows()[0]["runs"] == 8
    result = study(trials=1, test_instances=None).run(tmp_path / "b")
    assert result.rows()[0]["runs"] == 8
    assert len({record.instance for record in result.test_records}) == 4


def test_a_restart_repeats_no_run_and_workers_change_no_result(tmp_path):
    def interrupt(done):
        if done == 12:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study(trials=16).run(tmp_path / "broken", on_trials=interrupt)
    before = stored_runs(tmp_path / "broken")
    resumed = study(trials=16).run(tmp_path / "broken")
    with ThreadPoolExecutor(2) as executor:
        whole = study(trials=16).run(tmp_path / "whole", executor=executor)
    after = stored_runs(tmp_path / "broken")
    assert before.items() < after.items()
    assert after.keys() == stored_runs(tmp_path / "whole").keys()
    assert resumed.rows() == whole.rows()


def test_invalid_and_failing_candidates_are_reported_and_never_win(tmp_path):
    ranges = {"x": {"choices": [13, 50]}, "pair": {"1": {"choices": [5, 10]}}}
    result = study(ranges=ranges, trials=12).run(tmp_path)
    assert result.solver == {"format_version": 1, "type": "guess", "x": 50, "pair": [5, 9]}
    assert {row["status"] for row in result.rows()} == {"finished", "failed", "invalid"}
    assert "pair is out of order" in str(result)
    assert "ZeroDivisionError: unlucky" in str(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ranges": {}}, "ranges is {}"),
        ({"ranges": {"x": [1, 5]}}, r"ranges.x is \[1, 5\]. Write { low"),
        ({"ranges": {"x": {"min": 1, "max": 5}}}, "ranges.x.min is 1. Write { low"),
        ({"ranges": {"x": {"low": 1, "hihg": 5}}}, "Did you mean 'high'"),
        ({"ranges": {"x": {"low": 1}}}, "ranges.x has the keys low"),
        ({"ranges": {"x": {"low": 5, "high": 1}}}, "goes from 5 to 1"),
        ({"ranges": {"x": {"low": 0, "high": 1, "log": True}}}, "0 < low"),
        ({"ranges": {"x": {"low": 0, "high": math.inf}}}, "ranges.x.high is inf"),
        ({"ranges": {"x": {"choices": []}}}, "List 1 to 1000"),
        ({"ranges": {"y": {"choices": [1]}}}, "is a valid solver: guess has no key 'y'"),
        ({"ranges": {"pair.3": {"choices": [1]}}}, "ranges.pair.3: this is a list.*from 1 to 2"),
        ({"solver": "default"}, "has no file"),
        ({"solver": {"type": "gues"}}, "solver: type 'gues' is unknown"),
        ({"solver": {"type": "guess", "x": None}}, "what a solver file can hold"),
        ({"max_evaluations": None}, "there is no budget"),
        ({"trials": 10**6}, "at most 1,000"),
        ({"instances": valleys([1]), "test_instances": None}, "no instance is left"),
        ({"solver": {"type": "guess", "x": 13}}, "fails in every run: ZeroDivisionError"),
    ],
)
def test_a_bad_study_is_refused(options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        study(**options).run(tmp_path)


STUDY = """format_version = 1
problem = "tardiness"
instances = "*.txt"
trials = 4
max_evaluations = 200
backend = "python"

[solver]
type = "simulated_annealing"
neighborhood = "swap"
start_temperature = 1e6
max_idle = inf

[ranges]
start_temperature = { low = 0.1, high = 10.0, log = true }
neighborhood = { choices = ["insert", ["swap", "insert"]] }
"""


@pytest.fixture
def file(tmp_path):
    for n in range(3):
        times = " ".join(str(1 + (k * k + n) % 9) for k in range(15))
        (tmp_path / f"{n}.txt").write_text(f"{times}\n{times[::-1]}\n{'9 ' * 15}\n")
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


def test_the_command_writes_a_solver_that_solve_takes(file):
    done = CliRunner().invoke(main, ["tune", str(file)])
    out = file.with_name("study-results")
    assert (done.exit_code, done.stdout) == (0, (out / "summary.md").read_text())
    best = tomllib.loads((out / "best.toml").read_text())
    assert 0.1 <= best["start_temperature"] <= 10
    assert best["max_idle"] == math.inf
    assert len(list(csv.DictReader((out / "trials.csv").read_text().splitlines()))) == 4
    solve = ["solve", "tardiness", str(file.with_name("0.txt")), "--solver", str(out / "best.toml")]
    solve += ["--backend", "python", "--max-evaluations", "9"]
    assert CliRunner().invoke(main, solve).exit_code == 0


def test_a_missing_extra_and_an_unreadable_instance_are_named(file, monkeypatch):
    file.with_name("3.txt").write_text("nonsense")
    with pytest.raises(InputError, match=r"study.toml: instances: .*3.txt"):
        load_study(file)
    monkeypatch.setattr("easylocal.tuning.sampling.find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"needs optuna.*\[tune\]"):
        load_study(file)
