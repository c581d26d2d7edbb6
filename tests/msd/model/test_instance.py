import pickle
import random
from dataclasses import replace

import numpy as np
import pytest

from easylocal.errors import InputError
from problems.msd.model.instance import Instance
from problems.msd.model.rules import Rules
from problems.msd.model.shifts import Shift, ShiftType

WEEK = np.ones((7, 24), int)
TYPES = ["M=06:00-08:00/7h-9h"]


def test_demand_is_taken_flat_or_by_day_and_then_frozen():
    given = WEEK.copy()
    instance = Instance(given, 60, TYPES)
    given[0, 0] = 9
    assert instance == Instance([1.0] * 168, 60, TYPES) == pickle.loads(pickle.dumps(instance))
    assert instance != replace(instance, demand=given)
    assert (instance.days, instance.slots_per_day, instance.day_names[-1]) == (7, 24, "Sun")
    assert not instance.demand.flags.writeable


@pytest.mark.parametrize("seed", range(30))
def test_candidates_and_uncoverable_hours_equal_a_plain_enumeration(seed):
    rng = random.Random(seed)
    days, cyclic, step = rng.randint(1, 3), rng.random() < 0.5, rng.choice([60, 120])
    types = [ShiftType("fixed", 0, 0, 120, 240)]
    for name in "AB":
        start, length = rng.randrange(25) * 60, rng.randint(1, 12) * 60
        open_days = rng.choice([None, (rng.randrange(days),)])
        types.append(ShiftType(name, start, start + 240, length, length + 120, open_days))
    rules = Rules(forbidden=[Shift(0, 240)], start_step=step, length_step=step)
    instance = Instance(np.ones((days, 24)), 60, types, cyclic=cyclic, rules=rules)

    expected = set()
    for kind in types:
        for start in range(kind.earliest_start, kind.latest_start + 1, 60):
            for length in range(kind.min_minutes, kind.max_minutes + 1, 60):
                for day in kind.days or range(-1, days):
                    day += start // 1440
                    shift, day = Shift(start % 1440, length), day % days if cyclic else day
                    if not start % step and not length % step and 0 <= day < days:
                        expected |= {(shift, day)} if shift != Shift(0, 240) else set()
    shifts = instance.candidates
    assert {(shifts.shift(c), day) for c, day in np.argwhere(shifts.allowed)} == expected
    assert [shifts.index(shifts.shift(c)) for c in range(len(shifts))] == [*range(len(shifts))]
    assert shifts.index(Shift(0, 240)) is shifts.index(Shift(1, 120)) is None

    hours = {24 * d + s.start // 60 + n for s, d in expected for n in range(s.minutes // 60)}
    covered = {hour % (24 * days) for hour in hours} if cyclic else hours
    assert set(np.flatnonzero(instance.uncoverable())) == set(range(24 * days)) - covered


def test_no_shortage_names_the_hours_that_no_shift_covers():
    types = ["D=06:00/16h", "N=22:00/8h/Mon-Sat"]
    with pytest.raises(InputError, match=r"covers Mon 00:00-06:00, Sun 22:00-24:00\."):
        Instance(WEEK, 60, types, rules=Rules(no_shortage=True))


def test_a_year_of_five_minute_slots_with_every_shift_is_within_the_limits():
    instance = Instance(np.ones((366, 288)), 5, ["Any=00:00-24:00/5m-24h"])
    assert instance.candidates.allowed.shape == (288 * 288, 366)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": [1] * 25}, "not whole days"),
        ({"demand": WEEK.T}, r"shape \(24, 7\)"),
        ({"demand": [[1], [1, 2]]}, "not an array of numbers"),
        ({"demand": WEEK * 1.5}, "day 1 at 00:00 is 1.5"),
        ({"demand": WEEK * np.nan}, "is nan"),
        ({"demand": np.ones((3701, 24))}, "3,701 days are more than the limit"),
        ({"slot_minutes": 7}, "do not divide a day"),
        ({"shift_types": []}, "no shift type"),
        ({"shift_types": TYPES * 2}, "2 shift types are named 'M'"),
        ({"shift_types": ["M=06:30/8h"]}, "no start that fits"),
        ({"day_names": ["a"]}, "1 day names for 7 days"),
        ({"rules": Rules(start_step=300)}, "no start that is a multiple of 300"),
        ({"rules": Rules(required=["12:00/8h"])}, "12:00/8h is required, but no shift type"),
        ({"shift_types": ["M=6/8h"], "rules": Rules(forbidden=["6/8h"])}, "leave no shift"),
        (
            {"demand": [1] * 1440, "slot_minutes": 1, "shift_types": ["A=0-24/1h-9h"]},
            "possible shifts are more than the limit",
        ),
    ],
)
def test_bad_instances(changes, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"demand": WEEK, "slot_minutes": 60, "shift_types": TYPES, **changes})
