from dataclasses import replace

import pytest

from easylocal.errors import InputError
from problems.msd.model.instance import Instance
from problems.msd.model.objective import broken_rules, coverage, score
from problems.msd.model.plan import Plan, StaffedShift
from problems.msd.model.rules import Duties, Rules, Weights

# Two days of four six-hour slots.
TYPES = ["D=06:00-12:00/6h-12h", "N=18:00-24:00/6h-12h"]
INSTANCE = Instance([[1, 2, 2, 0], [0, 3, 1, 1]], 360, TYPES, Weights(2, 0.5, 100))
DAY = StaffedShift("D", 360, 720, (2, 2))
NIGHT = StaffedShift("N", 1080, 720, (0, 1))
PLAN = Plan([DAY, NIGHT])


def test_the_last_night_wraps_only_a_cyclic_horizon():
    assert coverage(INSTANCE, PLAN).tolist() == [1, 2, 2, 0, 0, 2, 2, 1]
    assert coverage(replace(INSTANCE, cyclic=False), PLAN).tolist() == [0, 2, 2, 0, 0, 2, 2, 1]


def test_the_cost_and_its_parts():
    result = score(INSTANCE, Plan([DAY, NIGHT, StaffedShift("D", 720, 360, (0, 0))]))
    assert (result.shortage_minutes, result.excess_minutes, result.shifts) == (360, 360, 2)
    assert (result.cost, result.worked_minutes) == (720 + 180 + 200, 5 * 720)


@pytest.mark.parametrize(("least", "most", "penalty"), [(2, 3, 0), (4, 5, 10), (1, 2.5, 5)])
def test_duties_per_week(least, most, penalty):
    instance = replace(INSTANCE, rules=Rules(duties=Duties(least, most, 36, 10)))
    result = score(instance, PLAN)
    assert (result.duties_per_week, result.cost) == (3, 1100 + penalty)
    assert score(instance, Plan()).duties_penalty == 0


@pytest.mark.parametrize(("cyclic", "staff"), [(True, (5, 3)), (False, (0, 3))])
def test_a_start_at_24_00_is_midnight_of_the_next_day(cyclic, staff):
    instance, plan = replace(INSTANCE, cyclic=cyclic), Plan([StaffedShift("N", 1440, 360, (3, 5))])
    same = Plan.from_staffing(instance, plan.staffing(instance))
    assert same == Plan([StaffedShift("N", 0, 360, staff)])
    assert score(instance, same).cost == score(instance, plan).cost


def test_records():
    row = {"type": "N", "start": "18:00", "end": "06:00", "minutes": 720, "Day 1": 0, "Day 2": 1}
    assert PLAN.records()[1] == row


def test_a_plan_at_the_edge_of_every_rule_is_legal():
    rules = Rules(2, ["06:00/12h"], ["06:00/6h"], 360, 720)
    assert broken_rules(replace(INSTANCE, rules=rules), PLAN) == []


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({"rules": Rules(max_shifts=1)}, "has 2 shifts, but at most 1"),
        ({"rules": Rules(required=["12:00/6h"])}, "12:00/6h is required"),
        ({"rules": Rules(forbidden=["06:00/12h"])}, "06:00/12h is forbidden"),
        ({"rules": Rules(start_step=720)}, "06:00/12h does not start on a multiple of 720"),
        ({"rules": Rules(no_shortage=True)}, "short Day 2 06:00-12:00"),
        ({"shift_types": TYPES[:1]}, "18:00/12h is of no shift type"),
        ({"shift_types": [TYPES[0], f"{TYPES[1]}/Day 1"]}, "18:00/12h is staffed on Day 2"),
    ],
)
def test_each_broken_rule_is_named(changes, sentence):
    assert sentence in broken_rules(replace(INSTANCE, **changes), PLAN)[0]


def test_a_shift_counts_once_and_may_be_listed_once():
    twice = Plan([DAY, replace(DAY, type="N")])
    assert score(INSTANCE, twice).shifts == 1
    assert broken_rules(INSTANCE, twice) == ["Shift 06:00/12h is listed 2 times."]


def test_a_plan_for_other_days_or_slots_cannot_be_scored():
    for row in (replace(DAY, staff=(1,)), replace(DAY, start=390)):
        with pytest.raises(InputError, match="demand"):
            score(INSTANCE, Plan([row]))
