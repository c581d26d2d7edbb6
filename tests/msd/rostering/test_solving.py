from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from easylocal import InputError
from problems import msd
from problems.msd import BreakGroup, Duty, Employee, Plan, Roster, StaffedShift, Wish
from tests.msd.rostering.samples import EARLY, LATE, NIGHT, count_open, is_legal, plan_of, week

EXAMPLES = Path(__file__).parents[3] / "examples"


def roster(*arguments, **options):
    return msd.roster(*arguments, **{"max_evaluations": 100_000} | options)


def starts(outcome, name):
    return [duty and duty.start // 60 for duty in outcome.roster.rows[name]]


def test_table_1_and_26_people_leave_no_duty_open():
    instance = msd.read(EXAMPLES / "table1.toml")
    plan = msd.solve(instance, target=1140).plan
    staff = [Employee(f"P{n}", *((16, 24) if n < 10 else (32, 40)), [n % 7]) for n in range(26)]
    outcome = roster(instance, plan, staff, max_evaluations=600_000)
    assert count_open(plan, outcome.roster.rows.values()) == 0
    for person, load in zip(staff, outcome.loads, strict=True):
        assert is_legal(outcome.roster.rows[person.name], person, cyclic=True, rest=660)
        assert load.works.minutes >= 60 * person.min_hours
        assert abs(load.works.minutes - load.fair.minutes) < 480
        assert abs(load.works.nights - load.fair.nights) < 1
    assert (outcome.open_duties, outcome.broken_rules, outcome.hiring) == ([], [], None)


def test_open_duties_and_changes_equal_brute_force():
    rng, with_open = np.random.default_rng(0), 0

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    for _ in range(25):
        cyclic, rest = pick(True, False), pick(0, 660, 1500, 2500)
        shifts = [pick(EARLY, LATE), NIGHT]
        plan = plan_of(*((shift, [1, *rng.integers(0, 2, 3)]) for shift in shifts))
        staff = [
            Employee(
                name,
                max_hours=pick(None, 16, 24),
                unavailable=pick([], [1], [3]),
                shift_types=pick(None, None, ["Night"]),
                max_run=pick(None, 1, 2, 4),
                max_nights=pick(None, 1),
            )
            for name in "AB"
        ]

        def options(people, cyclic=cyclic, rest=rest, shifts=shifts, plan=plan):
            rows = list(product([None, *shifts], repeat=4))
            legal = ([row for row in rows if is_legal(row, p, cyclic, rest)] for p in people)
            return [(n, one) for one in product(*legal) if (n := count_open(plan, one)) is not None]

        outcome = roster(week(4, cyclic), plan, staff, min_rest=rest)
        found = tuple(tuple(d and d[:3] for d in row) for row in outcome.roster.rows.values())
        fewest = min(count for count, _ in options(staff))
        assert (fewest, found) in options(staff)
        assert sum(one.workers for one in outcome.open_duties) == fewest
        assert all("None" not in one.reasons for one in outcome.open_duties)
        with_open += fewest > 0

        ill = roster(
            week(4, cyclic),
            plan,
            staff,
            min_rest=rest,
            start=outcome.roster,
            absent={"A": [2]},
            from_day=1,
        )
        best = min(
            (
                count,
                sum(
                    a != b
                    for new, old in zip(rows, found, strict=True)
                    for a, b in zip(new, old, strict=True)
                ),
            )
            for count, rows in options([replace(staff[0], leave=[2]), staff[1]])
            if [row[0] for row in rows] == [row[0] for row in found]
        )
        assert (count_open(plan, ill.roster.rows.values()), len(ill.changes)) == best
    assert with_open > 10


@pytest.mark.parametrize(("cyclic", "left"), [(True, 1), (False, 0)])
def test_rest_is_kept_around_the_end_of_a_horizon_that_repeats(cyclic, left):
    plan = plan_of((EARLY, [1, 0, 0, 0, 0, 0, 0]), (LATE, [0, 0, 0, 0, 0, 0, 1]))
    outcome = roster(week(cyclic=cyclic), plan, [Employee("Ann")])
    assert [one.reasons for one in outcome.open_duties] == [
        {"would have too little rest": 1}
    ] * left


def test_hours_hold_in_each_calendar_week_and_leave_lowers_them():
    instance = week(10, cyclic=False, first="2027-03-05")  # a Friday
    staff = [Employee("Ann", 40, 40, leave=[3, 4])]
    outcome = roster(instance, plan_of((EARLY, [1] * 10)), staff)
    assert starts(outcome, "Ann")[:5] == [6, 6, 6, None, None]
    assert starts(outcome, "Ann")[5:].count(6) == 3
    assert outcome.broken_rules == []


def test_a_slight_shortfall_outweighs_changes_and_fairness_never_does():
    early = Duty(*EARLY)
    start = Roster({"A": [early] * 3 + [None] * 4, "B": [None] * 3 + [early] * 2 + [None] * 2})
    staff = [Employee("A"), Employee("B", 16.5)]
    outcome = roster(week(), plan_of((EARLY, [1] * 5 + [0] * 2)), staff, start=start)
    assert (len(outcome.changes), outcome.broken_rules) == (2, [])
    start = Roster({"A": [early] * 182})
    assert (
        roster(
            week(182), plan_of((EARLY, [1] * 182)), [Employee("A"), Employee("New")], start=start
        ).changes
        == []
    )


def test_a_change_says_what_stood_in_the_way():
    start = Roster({"A": [Duty(*LATE), Duty(*EARLY), Duty("Early", 420, 480), *[None] * 4]})
    plan = plan_of((LATE, [1] + [0] * 6), (EARLY, [0, 1] + [0] * 5))
    outcome = roster(week(), plan, [Employee("A"), Employee("B")], start=start)
    assert [one.cause for one in outcome.changes if one.name == "A"] == [
        "would have too little rest",
        "not in the plan",
    ]


def test_an_absence_takes_a_duty_that_starts_at_midnight_before_it():
    night = ("Night", 1440, 480)
    start, staff = Roster({"A": [None, Duty(*night), *[None] * 5]}), [Employee("A"), Employee("B")]
    outcome = roster(
        week(), plan_of((night, [0, 1] + [0] * 5)), staff, start=start, absent={"A": 2}
    )
    assert (starts(outcome, "A")[1], starts(outcome, "B")[1]) == (None, 24)


def test_either_of_two_wanted_types_will_do():
    ann = Employee("Ann", wishes=[Wish([0], "Early"), Wish([0, 1], "Late")])
    assert [ann.objects_to(0, name) for name in ("Early", "Late", "Night")] == [False, False, True]
    assert [ann.objects_to(day, "Early") for day in (1, 2)] == [True, False]


def test_too_few_hours_are_named_with_their_cause_and_nobody_is_added_to_a_shift():
    staff = [Employee("Ann", 24), Employee("Bob", 24), Employee("Cy", 8, unavailable=range(7))]
    outcome = roster(week(), plan_of((EARLY, [1] * 5 + [0, 0])), staff)
    assert sum(map(bool, starts(outcome, "Ann") + starts(outcome, "Bob"))) == 5
    assert [sentence.partition(" has ")[2] for sentence in outcome.broken_rules] == [
        "16 of at least 24 hours in the week from Mon: everyone's Min hours add up to 56, and the "
        "plan has 40.",
        "0 of at least 8 hours in the week from Mon: for any further duty, unavailable or on "
        "leave.",
    ]


def test_nights_weekends_and_hours_follow_the_contracts():
    plan = plan_of((EARLY, [2] * 28), (NIGHT, [1] * 28))
    staff = [Employee(name, max_hours=20 if name in "EF" else 40) for name in "ABCDEF"]
    for name, works, fair in roster(week(28), plan, staff, max_evaluations=500_000).loads:
        assert fair.minutes == pytest.approx(84 * 480 * (0.1 if name in "EF" else 0.2))
        assert works.minutes == 480 * (8 if name in "EF" else 17)
        assert abs(works.nights - fair.nights) < 1
        assert abs(works.weekends - fair.weekends) < 1


def test_wishes_are_granted_where_they_can_be_and_listed_where_not():
    staff = [
        Employee("Ann", wishes=[Wish(range(7), "Late"), Wish([2])]),
        Employee("Bob", wishes=[Wish(range(7), "Late", wanted=False)]),
    ]
    outcome = roster(week(), plan_of((EARLY, [1] * 7), (LATE, [1] * 7)), staff)
    assert (starts(outcome, "Ann"), starts(outcome, "Bob")) == ([14] * 7, [6] * 7)
    assert outcome.unmet_wishes == ["Ann works Late 14:00-22:00 on Wed, against a wish."]


def test_a_night_before_a_day_of_absence_is_avoided_and_midnight_belongs_to_both_days():
    staff = [Employee("Ann", unavailable=[1]), Employee("Bob", wishes=[Wish([0])])]
    monday = [1, 0, 0, 0, 0, 0, 0]
    assert starts(roster(week(), plan_of((NIGHT, monday)), staff), "Bob")[0] == 22
    outcome = roster(week(), plan_of((("Night", 1440, 480), [2, *monday[1:]])), staff)
    assert outcome.to_dict()["rows"]["Bob"][0] == {
        "start": "24:00",
        "minutes": 480,
        "type": "Night",
    }
    assert outcome.open_duties[0].reasons == {"unavailable or on leave": 1}


def test_more_people_are_counted_with_the_others_rearranged():
    staff = [Employee(name, max_hours=40) for name in "AB"]
    outcome = roster(week(), plan_of((EARLY, [4] * 7)), staff)
    assert sum(one.workers for one in outcome.open_duties) == 18
    assert outcome.hiring == (4, 40, False)
    staff[0] = Employee("A", max_hours=40, max_run=2)
    assert roster(week(), plan_of((EARLY, [6] * 5 + [0] * 2)), staff).hiring.people == 5
    assert roster(week(), plan_of((EARLY, [1] * 7)), [Employee("A", max_hours=4)]).hiring is None


def with_breaks():
    groups = [BreakGroup(day, 1, {"Lunch": after}) for day in range(7) for after in (180, 240, 300)]
    return Plan([StaffedShift(*EARLY, [3] * 7, groups)])


def test_each_duty_keeps_its_breaks_also_when_another_falls_ill():
    staff = [Employee(name, 24, 40) for name in "ABCDEF"]
    first = roster(week(), with_breaks(), staff)
    day = next(day for day in range(2, 7) if first.roster.rows["A"][day])
    second = roster(week(), with_breaks(), staff, start=first.roster, absent={"A": [day]})
    for outcome in (first, second):
        taken = Counter(d.breaks for row in outcome.roster.rows.values() for d in row if d)
        assert taken == {(("Lunch", after),): 7 for after in (180, 240, 300)}
    assert [(change.day, change.name == "A") for change in second.changes] == [
        (day, True),
        (day, False),
    ]
    assert (second.roster.revision, second.roster.absent, second.broken_rules) == (
        1,
        {"A": [day]},
        [],
    )
    third = roster(week(), with_breaks(), staff, start=second.roster)
    assert (third.changes, third.roster.absent) == ([], {"A": [day]})


def test_the_past_is_kept_even_if_it_breaks_the_rules_or_left_the_plan():
    past = [Duty("Night", 1380, 600), Duty(*EARLY), Duty(*EARLY)]
    start = Roster({"Ann": [*past, *[None] * 4]})
    staff = [Employee("Ann", max_hours=16, max_run=1, max_nights=0), Employee("Bob")]
    outcome = roster(week(), plan_of((EARLY, [1] * 7)), staff, start=start, from_day=3)
    assert outcome.roster.rows["Ann"] == (*past, *[None] * 4)
    assert starts(outcome, "Bob") == [None] * 3 + [6] * 4
    assert outcome.loads[0].fair[:2] == outcome.loads[0].works[:2] == (1560, 1)
    assert outcome.open_duties == []


def test_no_time_at_all_still_gives_a_legal_roster():
    staff = [Employee(name, max_hours=40, max_run=3) for name in "ABCDE"]
    outcome = msd.roster(week(), plan_of((EARLY, [1] * 7), (NIGHT, [1] * 7)), staff, time_limit=0)
    assert all(is_legal(outcome.roster.rows[one.name], one, True, 660) for one in staff)
    assert outcome.open_duties == []


@pytest.mark.parametrize(
    ("staff", "options", "message"),
    [
        ([], {}, "the staff list is empty"),
        ([Employee("A"), Employee("A")], {}, "2 people are named 'A'"),
        ([Employee("A", shift_types="Erly")], {}, "A: there is no shift type 'Erly'. Did you mean"),
        ([Employee("A", leave=[7])], {}, "A: a day is 7"),
        ([Employee("A")], {"min_rest": "11"}, "the least rest: '11' is not a length"),
        ([Employee("A")], {"absent": {"B": [1]}}, "'B' is absent, but not on the staff list"),
        ([Employee("A")], {"from_day": 2}, "past days are kept from the last roster"),
        (
            [Employee("A")],
            {"first_day": "2027-03-02"},
            "Tue 2027-03-02, but the plan begins on Mon",
        ),
        ([Employee("A")], {"start": Roster({"A": [None]})}, "has 1 days for A, and the plan 7"),
        (
            [Employee("A")],
            {"start": Roster({"B": [Duty(*EARLY)] * 7}), "from_day": 1},
            "B has past duties in the last roster, but is not on the staff list",
        ),
    ],
)
def test_what_cannot_be_rostered_is_refused(staff, options, message):
    with pytest.raises(InputError, match=message):
        roster(week(), plan_of((EARLY, [1] * 7)), staff, **options)
