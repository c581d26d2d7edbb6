import json
import shutil
import signal
import subprocess
import sys
import time

import pytest

from problems.msd import Outcome, Plan, SearchSummary, solvers
from problems.msd.report.report import SUFFIXES
from tests.msd.cli.running import PROCESS, QUICK, msd, msd_json, refusal

pytestmark = pytest.mark.usefixtures("folder")

OPTIMUM = "--target 1140 --max-evaluations 5000000"


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(solvers, "solve", lambda *_, **__: pytest.fail("the search began"))


def test_table_1_is_printed_by_day_with_its_cost():
    result = msd(f"solve week.toml {OPTIMUM}")
    rows = [line.split() for line in result.stdout.splitlines()]
    assert ["N", "22:00-06:00", "8h", *"5555555"] in rows
    assert ["Cost", "1140"] in rows
    assert "5 shifts cover" in result.stdout
    assert [line for line in result.stderr.splitlines() if "Compiling" not in line] == []


def test_the_flags_reach_the_search():
    flags = "--solver tabu --seed 3 --backend python --max-evaluations 300"
    search = msd_json(f"solve week.toml {flags}")["search"]
    assert [search[key] for key in ("solver", "seed", "backend")] == ["tabu", 3, "python"]
    assert (search["evaluations"], search["stop_reason"]) == (300, "max_evaluations")
    assert msd_json("solve week.toml --time-limit 0.05")["search"]["stop_reason"] == "time_limit"


def test_every_format_is_written_and_a_sheet_starts_the_next_search(folder):
    plan = msd_json(f"solve week.toml {OPTIMUM} " + " ".join(f"-o plan{s}" for s in SUFFIXES))
    assert {path.suffix for path in folder.glob("plan.*")} == set(SUFFIXES)
    assert json.loads((folder / "plan.json").read_text()) == plan
    again = msd_json("solve week.toml --start plan.xlsx --solver tabu --max-evaluations 0")
    assert again["shifts"] == plan["shifts"]


def test_the_independent_checker_agrees(data):
    instance = data / "msd" / "table1.txt"
    plan = msd_json(f"solve {instance} {QUICK} -o plan.json")
    command = [sys.executable, data.parent / "check_plan.py", instance, "plan.json"]
    assert float(subprocess.run(command, capture_output=True, check=True).stdout) == plan["cost"]


def test_several_files_get_a_plan_each(folder):
    msd("generate --shifts 2 -o north.toml")
    result = msd(f"solve week.toml north.toml {QUICK} --json -o plan.json -o {{name}}.csv")
    for line, name in zip(result.stdout.splitlines(), ["week", "north"], strict=True):
        plan = json.loads(line)
        assert plan["file"] == f"{name}.toml"
        for saved in (f"plan-{name}.json", f"{name}.csv"):
            assert msd_json(f"check {name}.toml {saved}")["cost"] == plan["cost"]


def test_a_proof_is_reported():
    plan = msd_json("solve week.toml --prove --time-limit 120")
    assert plan["cost"] == plan["proof"]["lower_bound"] == 1140
    assert plan["proof"]["optimal"]
    unproved = msd("solve week.toml --prove --time-limit 0").stdout
    assert "lower bound" in unproved
    assert "optimal" not in unproved


@pytest.mark.parametrize("proof", ["", "--prove"])
def test_rules_that_no_plan_keeps_end_with_1(proof):
    result = msd(f"solve week.toml {QUICK} --no-shortage --max-shifts 1 --json {proof}", 1)
    (rule, *_) = json.loads(result.stdout)["broken_rules"]
    assert rule in result.stderr
    assert ("HiGHS has proved" in result.stderr) == bool(proof)


def test_workers_give_the_same_plan_every_time():
    first, second = (msd_json(f"solve week.toml {QUICK} --workers 2") for _ in range(2))
    assert first["shifts"] == second["shifts"]


def test_ctrl_c_prints_the_best_plan_and_leaves_a_checkpoint(folder):
    line = "solve week.toml --time-limit 600 --checkpoint saved --json -o plan.csv"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell that started the tests in the background has had them ignore Ctrl-C.
    pipes["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    msd("solve week.toml --max-evaluations 500000")  # compiles, since Ctrl-C would abort that
    with subprocess.Popen([*PROCESS, *line.split()], **pipes) as process:
        while not (folder / "saved").exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        printed, notes = process.communicate()
    assert process.returncode == 130, notes
    plan = json.loads(printed)
    assert plan["search"]["stop_reason"] == "interrupted"
    assert msd_json("check week.toml plan.csv")["cost"] == plan["cost"]
    assert "saved" in refusal(f"{line} --weights shift=1")


def test_ctrl_c_does_not_go_on_to_the_next_file(monkeypatch):
    summary = SearchSummary("default", 0, "python", 1, 1.0, 1.0, 0.0, "interrupted")
    monkeypatch.setattr(solvers, "solve", lambda instance, **_: Outcome(instance, Plan(), summary))
    shutil.copy("week.toml", "next.toml")
    result = msd("solve week.toml next.toml --json", exit_code=130)
    assert json.loads(result.stdout)["file"] == "week.toml"
    assert "Not solved: next.toml." in result.stderr


def test_a_write_that_fails_after_the_search_loses_nothing_else(folder, monkeypatch):
    def solve_while_the_folder_vanishes(instance, **_):
        (folder / "gone").rmdir()
        return Outcome(instance, Plan())

    (folder / "gone").mkdir()
    monkeypatch.setattr(solvers, "solve", solve_while_the_folder_vanishes)
    result = msd("solve week.toml --json -o gone/plan.html -o plan.json", exit_code=2)
    assert result.stdout == (folder / "plan.json").read_text()
    assert "gone/plan.html: cannot be written" in result.stderr


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("week.toml missing.csv", "missing.csv"),
        ("week.toml ./week.toml", "given twice"),
        ("week.toml -o plan.pdf", "'.pdf' is no format"),
        ("week.toml -o nowhere/plan.html", "there is no folder"),
        ("week.toml -o week.toml/plan.html", "there is no folder"),
        ("week.toml -o folder.html", "this is a folder"),
        (f"week.toml -o {'x' * 300}.html", "cannot be written"),
        ("week.toml -o a.json -o ./a.json", "two results"),
        ("week.toml -o a.json --checkpoint a.json", "two results"),
        ("week.toml --checkpoint week.toml", "overwrite the input"),
        ("demand.xlsx -o demand.xlsx", "overwrite the input demand.xlsx"),
        ("demand.xlsx -o link.xlsx", "overwrite the input demand.xlsx"),
        ("pointer.toml -o demand.xlsx", "overwrite the input"),
        ("week.toml --start old.json -o old.json", "overwrite the input old.json"),
        ("week.toml --start missing.json", "missing.json"),
        ("week.toml --time-limit -1", "--time-limit"),
        (
            "week.toml --prove --duties-per-week least=4,most=5,hours_per_week=40,weight=9",
            "week.toml: the duties-per-week criterion is not linear",
        ),
    ],
    ids=lambda text: text[:40],
)
def test_mistakes_are_refused_before_the_search(folder, line, message):
    msd("init")
    (folder / "link.xlsx").symlink_to("demand.xlsx")
    (folder / "folder.html").mkdir()
    (folder / "old.json").write_text('{"shifts": []}')
    (folder / "pointer.toml").write_text('[demand]\nfile = "demand.xlsx"\n')
    before = {path: path.read_bytes() for path in folder.iterdir() if path.is_file()}
    assert message in refusal(f"solve {line}")
    assert {path: path.read_bytes() for path in folder.iterdir() if path.is_file()} == before


def test_an_unknown_solver_or_a_limit_that_is_no_number_is_refused():
    assert "Did you mean 'paper'?" in refusal("solve week.toml --solver papr")
    assert "nan" in refusal("solve week.toml --time-limit nan")
