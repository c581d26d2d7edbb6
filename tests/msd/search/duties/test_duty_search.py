import math
from dataclasses import replace

import numpy as np
import pytest

from easylocal import InputError, check_moves
from problems.msd import Duties, Plan, Rules, Weights, read, score, solve
from problems.msd.exact.highs import optimize
from problems.msd.search.duties import DutyDesigner, DutyMoves
from problems.msd.search.manager import ShiftDesigner
from tests.msd.brute_force_duties import OLDER_RULES, RULES, brute_force, tiny_instance
from tests.msd.cli.running import TABLE_1

MIXES = [
    *((rule,) for rule in RULES),
    *(("breaks", "workers", rule) for rule in OLDER_RULES),
    ("overlapping", "non_cyclic"),
    ("breaks", "no_shortage"),
    ("breaks", "type", "hours", "open", "required"),
]


def table_1(**rules):
    return replace(read(TABLE_1), rules=Rules(**rules))


@pytest.mark.parametrize("rules", MIXES, ids="+".join)
def test_the_search_and_the_proof_equal_brute_force(rules):
    for seed in range(6):
        instance = tiny_instance(seed, rules)
        cost, proved = brute_force(instance), optimize(instance, Plan())
        assert proved.lower_bound == proved.cost == pytest.approx(cost), seed
        if cost < math.inf:
            outcome = solve(instance, target=cost, max_evaluations=400_000)
            assert (outcome.cost, outcome.broken_rules) == (pytest.approx(cost), []), seed
            assert optimize(instance, outcome.plan).lower_bound == pytest.approx(cost)


@pytest.mark.parametrize(
    "rules",
    [("overlapping", "hours", "non_cyclic"), ("breaks", "type", *OLDER_RULES[:2])],
    ids="+".join,
)
def test_the_moves_pass_the_move_tester(rules):
    instance = tiny_instance(1, rules)
    instance = replace(instance, rules=replace(instance.rules, duties=Duties(4, 5, 38.5, 100)))
    report = check_moves(DutyMoves(DutyDesigner(instance)), states=8, backend="compiled")
    assert report.neighborhoods[0].moves_checked > 100


def test_both_back_ends_take_the_same_path():
    instance = tiny_instance(2, ("breaks", "hours"))
    plans = [solve(instance, max_evaluations=6000, backend=b).plan for b in ("python", "compiled")]
    assert plans[0] == plans[1]


def test_a_search_without_a_limit_ends_by_itself():
    assert solve(tiny_instance(0, ("breaks",))).search.stop_reason == "idle"


def test_choosing_shifts_with_breaks_beats_adding_breaks():
    instance = table_1(breaks="Lunch=3h-5h/1h")
    free = solve(table_1(), target=1140, max_evaluations=100_000).plan
    added = score(instance, (manager := DutyDesigner(instance)).plan(manager.state(free))).cost
    assert solve(instance, max_evaluations=500_000).cost < added / 2


def test_a_start_keeps_its_breaks_and_is_cut_down_to_new_caps():
    instance = table_1(breaks=["Lunch=3h-5h/1h", "Tea=1h-2h/1h"])
    first = solve(instance, max_evaluations=20_000).plan
    assert solve(instance, "greedy", start=first).plan == first
    capped = table_1(breaks="Lunch=4h/1h", max_workers=[9, "N=1"], max_hours=400, max_shifts=3)
    assert solve(capped, "greedy", start=first).broken_rules == []


@pytest.mark.parametrize("weights", [(1, 0, 60), (0, 1, 60), (0, 0, 60), (0, 0, 0), (10**6, 1, 0)])
def test_extreme_weights_give_a_legal_plan(weights):
    instance = replace(table_1(breaks="L=3h-5h/1h", no_shortage=True), weights=Weights(*weights))
    outcome = solve(instance, max_evaluations=100_000)
    assert outcome.broken_rules == []
    assert outcome.score.worked_minutes < 3 * 60 * instance.demand.sum()


def test_a_checkpoint_goes_on_along_the_same_path(tmp_path):
    instance, file = table_1(breaks="Lunch=3h-5h/1h", max_hours=900), tmp_path / "search"
    solve(instance, max_evaluations=60_000, checkpoint=file)
    resumed = solve(instance, max_evaluations=300_000, checkpoint=file)
    assert resumed.plan == solve(instance, max_evaluations=300_000).plan
    with pytest.raises(InputError):
        solve(table_1(breaks="Lunch=3h-4h/1h", max_hours=900), checkpoint=file)


def test_workers_share_the_search():
    outcome = solve(table_1(breaks="Lunch=3h-5h/1h"), max_evaluations=100_000, workers=2)
    assert outcome.plan.has_breaks
    assert outcome.broken_rules == []


@pytest.mark.parametrize(
    ("rules", "names"),
    [
        (
            {"no_shortage": True, "max_workers": [12, "N=50"], "max_hours": 5000},
            "--no-shortage together with --max-workers 12.",
        ),
        (
            {"no_shortage": True, "max_hours": 700, "breaks": "L=3h-5h/1h"},
            "--no-shortage together with --max-hours 700.",
        ),
        (
            {"required": "22:00/8h", "max_workers": [30, "N=0"]},
            "--require 22:00/8h together with --max-workers N=0.",
        ),
    ],
)
def test_rules_that_clash_are_named_before_the_search(rules, names):
    with pytest.raises(InputError, match=f"no plan can keep {names}"):
        DutyDesigner(table_1(**rules))


def test_what_knows_no_breaks_says_so():
    instance = table_1(breaks="Lunch=3h-5h/1h")
    with pytest.raises(InputError, match="Use DutyDesigner"):
        ShiftDesigner(instance)
    with pytest.raises(InputError, match="Use the solver default"):
        solve(instance, "paper")
    with pytest.raises(InputError, match="limit of 2,000,000"):
        DutyDesigner(replace(instance, demand=np.full(168, 10**6)))
