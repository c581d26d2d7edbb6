import os
import subprocess

import pytest

from tests.msd.cli.running import PROCESS, QUICK, msd, refusal

pytestmark = pytest.mark.usefixtures("folder")


def imported_by(line):
    command = [PROCESS[0], "-X", "importtime", *PROCESS[1:], *line.split()]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {row.rpartition("|")[2].strip().partition(".")[0] for row in log.splitlines()}


def test_help_imports_nothing_heavy():
    modules = imported_by("--help")
    assert "click" in modules
    assert not modules & {"numpy", "llvmlite", "rich"}


def test_solving_imports_no_writer_or_solver_that_it_does_not_use():
    modules = imported_by(f"solve week.toml {QUICK} --json")
    assert "numpy" in modules
    unused = "dask highspy jinja2 matplotlib networkx python_calamine rich xlsxwriter"
    assert not modules & set(unused.split())


@pytest.mark.parametrize("name", ["solve", "tradeoff", "check", "show", "init", "generate"])
def test_every_command_is_listed_and_has_help(name):
    assert f"\n  {name} " in msd("--help").stdout
    assert msd(f"{name} -h").stdout.startswith(f"Usage: msd {name} ")


def test_a_mistyped_command_gets_a_suggestion():
    assert "Did you mean 'solve'?" in refusal("sovle week.toml")
    assert "msd solve week.toml" in refusal("week.toml")


def test_a_name_that_the_locale_cannot_write_does_not_crash(folder):
    msd("generate --shifts 2 -o made.toml --plan plan.json")
    made = folder / "made.toml"
    made.write_text(made.read_text().replace("planted", "Łódź"), "utf-8")
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    command = [*PROCESS, "check", "made.toml", "plan.json"]
    printed = subprocess.run(command, env=ascii_only, capture_output=True, check=True).stdout
    assert rb"\u0141" in printed
