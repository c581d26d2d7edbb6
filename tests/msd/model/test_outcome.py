import json
from dataclasses import replace

import pytest

from problems import msd
from problems.msd import Outcome, Proof, Rules, SearchSummary, TradeOff
from tests.msd.report.samples import awkward, curve_of, sample

INSTANCE = msd.Instance([0] * 6 + [2] * 9 + [0] * 9, 60, ["M=06:00/8h-9h"])
PLAN = msd.Plan([msd.StaffedShift("M", 360, 480, (3,))])


def test_the_stored_form_of_a_plan():
    search = SearchSummary("default", 0, "compiled", 81000, 0.41, 0.02, 0.0, "idle")
    assert json.loads(
        json.dumps(Outcome(INSTANCE, PLAN, search, Proof(60.0, False, 1)).to_dict())
    ) == {
        "format_version": 1,
        "cost": 660,
        "excess_minutes": 480,
        "shortage_minutes": 120,
        "shifts": [{"type": "M", "start": "06:00", "minutes": 480, "staff": [3]}],
        "day_names": ["Day 1"],
        "broken_rules": [],
        "search": {
            "solver": "default",
            "seed": 0,
            "backend": "compiled",
            "evaluations": 81000,
            "seconds": 0.41,
            "seconds_to_best": 0.02,
            "compile_seconds": 0.0,
            "stop_reason": "idle",
        },
        "proof": {
            "lower_bound": 60,
            "optimal": False,
            "least_deviation": None,
            "seconds": 1,
            "gap": pytest.approx(10 / 11),
        },
    }


def test_rows_as_records():
    assert Outcome(INSTANCE, PLAN).records() == [
        {"type": "M", "start": "06:00", "end": "14:00", "minutes": 480, "Day 1": 3}
    ]


def test_a_notebook_shows_a_table_in_which_names_stay_text():
    shown = awkward()._repr_html_()
    assert "<script>" not in shown
    assert "<th>&lt;script&gt;alert(1)&lt;/script&gt;</th>" in shown
    assert curve_of(sample())._repr_html_().count("<tr>") == 6


def test_a_plan_that_breaks_a_rule_is_never_the_best_of_a_curve():
    outcome = sample()
    capped = replace(outcome, instance=replace(outcome.instance, rules=Rules(max_shifts=4)))
    curve = curve_of(capped)
    assert curve.outcomes[5].cost < curve.outcomes[4].cost
    assert curve.best == 4
    assert [row["saving"] is None for row in curve.records()] == [True, False, False, False, True]
    assert TradeOff({5: capped}).best == 5


def test_every_public_name_can_be_imported():
    assert dir(msd) == sorted(msd.__all__)
    assert all(getattr(msd, name).__name__ == name for name in msd.__all__)
    with pytest.raises(AttributeError, match="sovle"):
        _ = msd.sovle
