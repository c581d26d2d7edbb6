from dataclasses import replace
from datetime import date, timedelta

import pytest

from easylocal import InputError
from problems.msd import (
    Break,
    BreakGroup,
    Instance,
    Outcome,
    Plan,
    Rules,
    StaffedShift,
    broken_rules,
    coverage,
)


def week(types=("A=08:00/8h",), slot=30, days=7, **rules):
    return Instance([2] * (days * 1440 // slot), slot, types, rules=Rules(**rules))


def monday(*groups, workers=2, start=480):
    breaks = [BreakGroup(0, *group) for group in groups]
    return Plan([StaffedShift("A", start, 480, [workers] + [0] * 6, breaks)])


@pytest.mark.parametrize("text", ["Lunch=3h-5h/30m", "a=b=2h15/45m/6h-9h30", "Tea=0m-2h/15m/8h"])
def test_a_break_is_written_as_it_is_read(text):
    assert str(Break.parse(text)) == text


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"breaks": "Lunch=3h-5h"}, "like Lunch=3h-5h/30m"),
        ({"breaks": "L=5h-3h/30m"}, "5h-3h runs backward"),
        ({"breaks": "L=12:00-14:00/30m"}, "counts from the shift's start"),
        ({"open": "24:00-08:00"}, "from 00:00 to 23:59"),
        ({"breaks": "L=3h-5h/45m"}, "--slot-minutes 15"),
        ({"breaks": "L=3h10-3h20/30m"}, "--slot-minutes 10"),
        ({"breaks": "L=7h30/30m"}, "like L=7h30/30m/8h30-24h"),
        ({"breaks": "L=0m/30m"}, "work before and after"),
        ({"breaks": ["A=3h/30m", "B=3h30/30m"]}, "no room for A=3h/30m and B=3h30/30m"),
        ({"breaks": ["L=3h/30m/6h-8h", "L=4h/1h/8h-9h"]}, "both due on shifts of 8h"),
        ({"breaks": [f"B{n}=1h-7h/30m" for n in range(9)]}, "limit of 8"),
        ({"max_workers": "Z=3"}, "no shift type 'Z'"),
        ({"max_workers": [3, 4]}, "both 3 and 4"),
        ({"max_workers": 2.5}, "whole number"),
        ({"max_hours": float("nan")}, "max_hours is nan"),
        ({"open": "09:00-20:00"}, "no shift of any type lies within the opening hours 09:00-20:00"),
        ({"open": "08:00-20:00/Mon-Fry"}, "no day 'Mon-Fry'"),
        ({"open": "08:00-20:00", "no_shortage": True}, "within the opening hours 08:00-20:00"),
    ],
)
def test_rules_that_do_not_fit_are_refused_with_a_fix(rules, message):
    with pytest.raises(InputError, match=message):
        week(**rules)


def test_a_break_is_named_as_a_table_reads_it():
    assert Break.parse("Tea  1=1h/15m").name == "Tea 1"


def test_a_required_shift_must_lie_within_the_opening_hours():
    with pytest.raises(InputError, match="08:00/8h is required, but lies outside the opening"):
        week(["A=08:00-09:00/8h"], required="08:00/8h", open="09:00-20:00")


def test_someone_on_a_break_is_not_present():
    instance = week(["A=22:00/8h"], breaks="L=1h-5h/1h")
    plan = monday((1, {"L": 90}), (1, {"L": 120}), start=1320)
    assert coverage(instance, plan)[43:52].tolist() == [0, 2, 2, 2, 1, 0, 1, 2, 2]
    assert broken_rules(instance, plan) == []


@pytest.mark.parametrize(
    ("groups", "fault"),
    [
        ([], "has workers without L and T"),
        ([(2, {"L": 180})], "has workers without T"),
        ([(3, {"L": 180, "T": 300})], "has breaks for more workers than it has"),
        ([(2, {"L": 60, "T": 300})], "has L at 09:00, which is 1h after its start, and not 3h-5h"),
        ([(2, {"L": 270, "T": 300})], "has a break with no work before or after it"),
        ([(2, {"L": 180, "T": 450})], "has a break with no work before or after it"),
        ([(2, {"L": 180, "T": 300, "X": 60})], "has the break X, which no rule gives it"),
    ],
)
def test_wrong_breaks_are_broken_rules(groups, fault):
    [sentence] = broken_rules(week(breaks=["L=3h-5h/30m", "T=5h-8h/30m"]), monday(*groups))
    assert sentence.startswith(f"On Mon, shift 08:00/8h {fault}")


def test_opening_hours_join_across_midnight_and_close_other_days():
    instance = week(["N=22:00/8h", "D=08:00/8h"], open=["00:00-24:00/Mon-Wed", "20:00-07:00/Sun"])
    assert instance.candidates.allowed.astype(int).tolist() == [
        [1, 1, 1, 0, 0, 0, 0],
        [1, 1, 0, 0, 0, 0, 1],
    ]
    assert (
        replace(instance, cyclic=False).candidates.allowed[1].tolist()
        == instance.candidates.allowed[1].tolist()
    )
    saturday = Plan([StaffedShift("D", 480, 480, [0] * 5 + [1, 0])])
    assert broken_rules(instance, saturday) == [
        "Shift 08:00/8h lies outside the opening hours on Sat."
    ]


def test_a_limit_on_a_type_counts_only_the_days_of_that_type():
    instance = week(["Week=08:00/8h/Mon-Fri", "End=08:00/8h/Sat-Sun"], max_workers={"end": 1})
    assert broken_rules(instance, monday()) == []
    [sentence] = broken_rules(instance, Plan([StaffedShift("End", 480, 480, [0] * 5 + [2, 2])]))
    assert "of type end a day: Sat has 2 workers" in sentence


def test_a_duty_at_midnight_counts_on_the_next_day():
    instance = week(["A=23:00-24:00/8h"], max_workers=2)
    rows = [
        StaffedShift("A", 1380, 480, [2] + [0] * 6),
        StaffedShift("A", 1440, 480, [2] + [0] * 6),
    ]
    assert broken_rules(instance, Plan(rows)) == []


def test_a_month_has_the_hours_of_its_calendar_weeks():
    names = [str(date(2026, 4, 1) + timedelta(day)) for day in range(30)]  # from a Wednesday
    [cap] = replace(week(days=30, max_hours=70), day_names=names).caps
    assert (cap.most // 2).tolist() == [50, 70, 70, 70, 40]


def test_shortage_is_put_down_to_the_rule_that_causes_it():
    instance = week(["A=08:00/8h", "B=16:00/8h"], days=1, open="06:00-20:00", max_workers=1)
    causes = Outcome(instance, Plan([StaffedShift("A", 480, 480, [1])])).shortage_causes
    assert [(cause.rule, cause.shortage_minutes, cause.when) for cause in causes] == [
        ("the opening hours 06:00-20:00", 960, "Day 1 16:00-24:00"),  # no type has the night
        ("the limit of 1 worker a day", 480, "Day 1 08:00-16:00"),
    ]
    roomy = replace(instance, rules=Rules(max_workers=2))
    assert Outcome(roomy, Plan([StaffedShift("A", 480, 480, [1])])).shortage_causes == []
