import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from easylocal import ProgressDisplay, find_problem
from easylocal.cli import main

PLUGIN = """
from easylocal import CostComponent, HillClimbing, Problem
from tests.easylocal.tour import ReverseLength, Reversals, Salesman, Swaps, distances

class Never(CostComponent):
    def cost(self, state):
        return 2

class Wrong(ReverseLength):
    def delta(self, state, move):
        return -1

class Climber(HillClimbing):
    pass

def load(path, more=0):
    return [Salesman(distances(int(size) + more)) for size in path.read_text().split()]

def neighborhoods(manager, delta=ReverseLength):
    return {"reverse": Reversals(manager, [delta(manager.components[0])]), "swap": Swaps(manager)}

tour = Problem(
    load=load,
    neighborhoods=neighborhoods,
    solvers={"climb": {"type": "climber", "neighborhood": "reverse"}},
    classes=[Climber],
)
never = Salesman(distances(6), Never(hard=True))
infeasible = Problem(load=lambda path: never, neighborhoods=neighborhoods)
fail = lambda manager, state: 1 / 0
unshowable = Problem(load=load, neighborhoods=neighborhoods, show=fail, export=fail)
wrong = Problem(load=load, neighborhoods=lambda manager: neighborhoods(manager, Wrong))
"""
QUICK = "--backend python --max-evaluations 300"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delitem(sys.modules, "travel", raising=False)
    files = {"travel.py": PLUGIN, "one.txt": "8", "two.txt": "6 9", "bad.txt": "x", "empty.txt": ""}
    for name, text in files.items():
        Path(name).write_text(text)


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.parametrize("name", ["travel.py:tour", "travel:tour"])
def test_solve_prints_what_the_library_finds(name):
    record = json.loads(run(f"solve {name} two.txt --instance 2 --seed 3 --json {QUICK}").stdout)
    problem = find_problem(name)
    solver = problem.solver(problem.instance("two.txt", 2))
    result = solver.solve(seed=3, max_evaluations=300, backend="python")
    assert (record["format_version"], record["cost"]) == (1, result.cost)
    assert record["state"] == {"order": result.state.order.tolist()}
    assert record["runners"][0]["name"] == "Climber(Reversals)"


def test_solve_takes_a_solver_file_a_target_and_a_checkpoint():
    Path("late.toml").write_text('type = "late_acceptance"\nneighborhood = ["swap", "reverse"]')
    line = f"solve travel.py:tour one.txt --solver late.toml --checkpoint saved {QUICK}"
    done = run(f"{line} --target 4000")
    assert (done.exit_code, done.stderr) == (0, "")
    assert done.stdout.startswith("Tour(order=[")
    assert "LateAcceptance(Swaps | Reversals)" in done.stdout
    assert "stopped: target" in done.stdout
    assert run(f"{line} --seed 1").exit_code == 2


def test_an_option_reaches_the_reader():
    record = json.loads(run(f"solve travel.py:tour one.txt --option more=3 --json {QUICK}").stdout)
    assert len(record["state"]["order"]) == 11


def test_an_infeasible_result_is_shown_and_exits_1():
    done = run(f"solve travel.py:infeasible one.txt {QUICK}")
    assert done.exit_code == 1
    assert "Never (hard)" in done.stdout
    assert "No feasible state was found. The best one violates Never (2)." in done.stderr


def test_a_wrong_delta_fails_both_commands_with_its_name():
    for command in (f"solve {QUICK}", "test --backend python"):
        done = run(f"{command} travel.py:wrong one.txt")
        assert done.exit_code == 1
        assert "Wrong.delta" in done.stderr


def test_an_error_in_the_plug_in_exits_1_with_its_line():
    Path("faulty.py").write_text("\n1 / 0")
    done = run("solve faulty.py one.txt")
    assert (done.exit_code, done.stderr.count("\n")) == (1, 1)
    assert "ZeroDivisionError" in done.stderr
    assert "faulty.py, line 2" in done.stderr


def test_a_state_that_the_problem_cannot_present_is_printed_all_the_same():
    done = run(f"solve travel.py:unshowable one.txt --json {QUICK}")
    assert done.exit_code == 2
    assert len(json.loads(done.stdout)["state"]["order"]) == 8
    assert "cannot present its state: ZeroDivisionError" in done.stderr


def test_an_experiment_with_a_failed_run_exits_1():
    study = 'problem = "travel.py:wrong"\ninstances = "one.txt"\nmax_evaluations = 300'
    Path("study.toml").write_text(f'{study}\nbackend = "python"')
    done = run("experiment study.toml")
    assert done.exit_code == 1
    assert "Error: 1 of 1 runs failed." in done.stderr


def test_the_tester_reports_on_the_chosen_neighborhood():
    done = run("test travel.py:wrong two.txt --neighborhood swap --backend python --states 2")
    assert done.exit_code == 0
    assert "swap: no delta for Length" in done.stdout


def test_list_shows_installed_problems_and_what_one_offers():
    assert "Minimum shift design" in run("list").stdout
    offers = " ".join(run("list travel.py:tour two.txt").stdout.split())
    assert offers.startswith("solvers default, climb")
    assert "instances 1, 2 components Length neighborhoods reverse, swap" in offers


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("slove", "Did you mean 'solve'?"),
        ("solve mds one.txt", "problem 'mds' is unknown"),
        ("solve ../x one.txt", "problem '../x' is unknown"),
        ("solve gone.py:tour one.txt", "gone.py: there is no such file"),
        ("solve travel.py one.txt", "holds several problems"),
        ("solve travel.py:tuor one.txt", "Did you mean 'tour'?"),
        ("solve json one.txt", "holds no easylocal.Problem"),
        ("solve travel.py:tour gone.txt", "gone.txt: cannot read it"),
        ("solve travel.py:tour bad.txt", "bad.txt: cannot be read as an instance"),
        ("solve travel.py:tour empty.txt", "holds no instance"),
        ("solve travel.py:tour one.txt --option mor=1", "Did you mean 'more'?"),
        ("solve travel.py:tour one.txt --option more", "Write KEY=VALUE"),
        ("solve travel.py:tour two.txt", "holds 2 instances"),
        ("solve travel.py:tour two.txt --instance 3", "no instance '3'"),
        ("solve travel.py:tour one.txt --solver clim", "Did you mean 'climb'?"),
        ("solve travel.py:tour one.txt --solver gone.toml", "gone.toml: cannot read it"),
        ("solve travel.py:tour one.txt --time-limit nan", "time_limit is nan"),
        ("test travel.py:tour one.txt --neighborhood swop", "Did you mean 'swap'?"),
    ],
)
def test_bad_input_exits_2_with_one_message(line, words):
    done = run(line)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


def test_ctrl_c_prints_the_best_state_and_exits_130(monkeypatch):
    def press(self, progress):
        if progress.evaluations:
            raise KeyboardInterrupt

    monkeypatch.setattr(ProgressDisplay, "on_progress", press)
    done = run("solve travel.py:tour one.txt --backend python")
    assert done.exit_code == 130
    assert "stopped: interrupted" in done.stdout


def test_a_plug_in_file_runs_on_several_workers():
    record = json.loads(run(f"solve travel.py:tour one.txt --workers 2 --json {QUICK}").stdout)
    assert (record["search"]["evaluations"], record["runners"][0]["runs"]) == (300, 2)


def test_the_input_is_never_taken_for_a_checkpoint():
    assert run(f"solve travel.py:tour one.txt --checkpoint one.txt {QUICK}").exit_code == 2
    assert Path("one.txt").read_text() == "8"


def test_a_file_named_like_another_module_does_not_replace_it():
    Path("json.py").write_text(PLUGIN)
    assert find_problem("json.py:tour") is find_problem("json.py:tour")
    assert sys.modules["json"] is json


def test_a_failing_import_in_the_plug_in_is_not_hidden():
    Path("needy.py").write_text("import a_missing_library")
    with pytest.raises(ModuleNotFoundError, match="a_missing_library"):
        find_problem("needy:problem")


def test_help_loads_no_heavy_library():
    script = """
import sys
from easylocal.cli import main
for command in ([], ["solve"], ["test"], ["list"]):
    main([*command, "--help"], standalone_mode=False)
assert not {"numpy", "llvmlite", "rich"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
