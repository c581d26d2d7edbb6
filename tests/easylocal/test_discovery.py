"""A user's own `problems` beside the installed package of that name."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

JOBS = Path(__file__).parents[2] / "examples" / "jobs.csv"
AS_INSTALLED = ["-P", "-m", "easylocal.cli"]  # like the script, without the working folder
PLUGIN = "from problems.tardiness.plugin import problem"
OWN = "import easylocal\nown = easylocal.Problem(load=0, neighborhoods=0, description='Mine')"


def run(folder, files, line, python=AS_INSTALLED):
    shutil.copy(JOBS, folder)
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    command = [sys.executable, *python, *line.split()]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("file", ["problems.py", "problems/__init__.py"])
@pytest.mark.parametrize("name", ["tardiness", "problems.tardiness.plugin", "mine", "mine.py"])
def test_it_hides_no_installed_problem(file, name, tmp_path):
    done = run(tmp_path, {file: "raise SystemExit('it ran')", "mine.py": PLUGIN}, f"list {name}")
    assert (done.returncode, done.stderr) == (0, "")


def test_it_may_build_on_an_installed_problem_also_in_workers(tmp_path):
    files = {"problems.py": "from beside import problem", "beside.py": PLUGIN}
    line = "solve problems.py jobs.csv --workers 2 --backend python --max-evaluations 100"
    done = run(tmp_path, files, line)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("files", "name"),
    [
        ({"problems.py": OWN}, "problems"),
        ({"problems/own.py": OWN}, "problems.own"),
        ({"problems/own.py": OWN, "problems/__init__.py": ""}, "problems.own"),
    ],
)
def test_it_can_be_named_as_a_module(files, name, tmp_path):
    assert "Mine" in run(tmp_path, files, f"list {name}").stdout


def test_it_is_named_where_python_itself_prefers_it(tmp_path):
    done = run(tmp_path, {"problems.py": ""}, "list msd", python=["-m", "easylocal.cli"])
    assert done.returncode == 2
    assert "problems.py for problems" in done.stderr
