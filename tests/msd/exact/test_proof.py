import errno
import subprocess
from dataclasses import replace
from queue import SimpleQueue

import numpy as np
import pytest

from easylocal.errors import InputError
from problems.msd.exact import check_provable, process, prove
from problems.msd.formats import read
from problems.msd.generate import generate
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome
from problems.msd.model.plan import Plan
from problems.msd.model.rules import Duties, Rules
from tests.msd.brute_force import brute_force, tiny_instance


@pytest.fixture
def children(monkeypatch):
    """The processes that `prove` starts."""
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    return started


@pytest.fixture
def hard():
    return Outcome(*generate(30, 15, 14, noise=0.5))


def on_first_message(monkeypatch, action):
    class Inbox(SimpleQueue):
        def get(self, timeout):
            message = super().get(timeout=timeout)
            action()
            return message

    monkeypatch.setattr(process, "SimpleQueue", Inbox)


@pytest.mark.parametrize(
    ("name", "optimum"), [("table1.txt", 1140), ("set4/RandomExample2.txt", 9720)]
)
def test_public_optima_are_found_and_proved(data, name, optimum):
    proved = prove(Outcome(read(data / "msd" / name), Plan()))
    assert (proved.cost, proved.proof.lower_bound, proved.proof.optimal) == (optimum, optimum, True)


def test_an_optimal_plan_is_kept():
    outcome = Outcome(*generate(4, 60))
    proved = prove(outcome)
    assert (proved.plan, proved.proof.optimal, proved.gap) == (outcome.plan, True, 0)


def test_a_legal_plan_replaces_a_cheaper_one_that_breaks_a_rule():
    instance = tiny_instance(0, ["required"])
    cheaper, cost = brute_force(replace(instance, rules=Rules()))
    proved = prove(Outcome(instance, cheaper))
    assert cost < proved.cost == brute_force(instance)[1]
    assert proved.proof.optimal


def test_rules_that_no_plan_can_keep_are_named():
    rules = Rules(max_shifts=1, no_shortage=True)
    instance = Instance([1, 1], 720, ["A=00:00-12:00/12h"], rules=rules)
    with pytest.raises(InputError, match="no plan avoids all shortage with at most 1 shift"):
        prove(Outcome(instance, Plan()))


@pytest.mark.parametrize("time_limit", [0, 0.05, 1])
def test_a_time_limit_leaves_a_gap_and_no_process(hard, children, time_limit):
    proved = prove(hard, time_limit)
    assert not proved.proof.optimal
    assert 0 <= proved.proof.lower_bound < proved.cost <= hard.cost
    assert all(child.returncode is not None for child in children)


def test_ctrl_c_returns_the_plan_and_ends_the_child(hard, children, monkeypatch):
    def press():
        raise KeyboardInterrupt

    on_first_message(monkeypatch, press)
    proved = prove(hard)
    assert (proved.plan, proved.proof.optimal) == (hard.plan, False)
    assert children[0].returncode is not None


def test_a_crash_of_highs_loses_no_plan(hard, children, monkeypatch):
    on_first_message(monkeypatch, lambda: children[0].kill())
    with pytest.warns(UserWarning, match="HiGHS ended with status"):
        proved = prove(hard)
    assert (proved.plan, proved.proof.optimal) == (hard.plan, False)


def test_an_error_in_the_child_is_raised_and_not_printed(hard, capfd):
    steps = process.watch_highs(hard.instance, start=None)
    with pytest.raises(ChildProcessError, match=r"HiGHS failed \(AttributeError"):
        list(steps)
    assert capfd.readouterr().err == ""


def test_a_child_that_cannot_start_loses_no_plan(hard, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(errno.EAGAIN, "no more processes")

    monkeypatch.setattr(subprocess, "Popen", refuse)
    with pytest.warns(UserWarning, match="HiGHS cannot be started"):
        assert prove(hard).plan == hard.plan


def test_what_cannot_be_proved_is_declined(hard):
    with pytest.raises(InputError, match="not linear"):
        check_provable(replace(hard.instance, rules=Rules(duties=Duties(4, 5, 38.5, 1000))))
    with pytest.raises(InputError, match="a proof takes at most"):
        prove(Outcome(Instance(np.ones((364, 96)), 15, ["A=00:00-23:45/4h-9h"]), Plan()))
    with pytest.raises(InputError, match="time limit is -1"):
        prove(hard, -1)
