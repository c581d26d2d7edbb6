"""The command that is suggested for a plan with many shifts can be pasted as it stands."""

import shlex

import pytest

from problems.msd import Report, write_instance
from tests.msd.cli.running import QUICK, msd, msd_json
from tests.msd.report.samples import crowded


@pytest.fixture
def checked(folder):
    def check(name, flags=""):
        outcome = crowded(30, days=2)
        write_instance(outcome.instance, folder / name)
        Report(outcome).save(folder / "plan.json")
        return msd(f"check {flags} -- {shlex.quote(name)} plan.json")

    return check


def suggested(text):
    return [line.strip() for line in text.splitlines() if line.startswith("  msd ")]


@pytest.mark.parametrize("name", ["it's $HOME; [red]&.toml", "-x.toml", "long" * 55 + ".toml"])
def test_the_command_finds_a_plan_with_fewer_shifts(checked, name):
    solve, _ = suggested(checked(name).stdout)
    assert len(msd_json(f"{solve.removeprefix('msd')} {QUICK}")["shifts"]) <= 12


def test_it_repeats_the_flags_of_the_demand_but_not_the_limit(checked):
    flags = "--forbid 23:00/9h --forbid 23:15/9h --non-cyclic --weights shortage=2"
    result = checked("month.toml", f"{flags} --max-shifts 40 -o plan.csv")
    solve, tradeoff = suggested(result.stdout)
    assert sorted(tradeoff.split()) == sorted(f"msd tradeoff month.toml {flags}".split())
    assert solve == tradeoff.replace("tradeoff", "solve") + " --max-shifts 12"


def test_beside_json_it_goes_to_stderr(checked):
    result = checked("month.toml", "--json")
    assert suggested(result.stderr)[0] == "msd solve month.toml --max-shifts 12"
    assert not suggested(result.stdout)
