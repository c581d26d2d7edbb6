"""Tiny random instances, and their costs by the rules as they are written."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product

from problems.roster import OFF, Cover, Instance, Person, Request, Shift, Total, violations


def tiny_instance(rng, days, shifts, people):
    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def day():
        return int(rng.integers(days))

    names = list("ELN"[:shifts])

    def person(name):
        first = day()
        totals = [
            Total("early days", "minutes", days=(0, first), most=pick(None, 480, 1000)),
            Total("late days", shifts=names[:1], days=(first, days - 1), least=pick(0, 0, 1)),
            Total("hours", "minutes", wanted=(700, 1300), weight=0.01),
            Total("weekends", "weekends", wanted=(0.3, 0.3), weight=7, squared=True),
            Total("nights", shifts=names[-1:], wanted=(1.5, 1.5), weight=2, squared=True),
        ]
        return Person(
            name,
            max_shifts={shift: pick(0, 1, 2, 99, 99, 99) for shift in names},
            min_minutes=pick(0, 0, 500, 1400),
            max_minutes=pick(None, 1500, 2400),
            min_run=pick(1, 1, 2, 3),
            max_run=pick(None, 2, 3, 4, 50),
            min_days_off=pick(1, 1, 2, 3),
            max_weekends=pick(None, None, 0, 1),
            days_off=[day() for _ in range(pick(0, 1, 2))],
            requests=[
                Request(day(), pick(OFF, *names), pick(1, 2, 3, 1, 2, math.inf), pick(True, False))
                for _ in range(pick(0, 2, 4))
            ],
            totals=[total for total in totals if rng.random() < 0.25],
        )

    return Instance(
        days,
        [Shift(name, pick(480, 480, 600, 700)) for name in names],
        [person(name) for name in "ABC"[:people]],
        [Cover(d, s, pick(0, 1, 1, 2), pick(100, 10), 1) for d in range(days) for s in names],
        [(pick(*names), *[OFF] * pick(0, 0, 1, 2), pick(*names)) for _ in range(pick(0, 1, 3))],
        first_weekday=int(rng.integers(7)),
        cyclic=rng.random() < 0.4,
    )


def is_legal(alone, row):
    return not violations(alone, {alone.people[0].name: row})


def only(instance, person):
    return replace(instance, people=[person])


def legal_rows(instance, person):
    alone, rows = only(instance, person), product([None, *instance.names[1:]], repeat=instance.days)
    return [row for row in rows if is_legal(alone, row)]


def own_cost(instance, person, row):
    row, minutes = [shift or OFF for shift in row], {s.name: s.minutes for s in instance.shifts}
    cost = sum(r.weight for r in person.requests if (row[r.day] == r.shift) != r.wanted)
    for total in (total for total in person.totals if total.wanted):
        worked = [shift for shift in row if shift in (total.shifts or minutes)]
        value = {
            "shifts": len(worked),
            "minutes": sum(map(minutes.get, worked)),
            "weekends": sum({row[day] for day in days} != {OFF} for days in instance.weekends()),
        }[total.measure]
        distance = max(total.wanted[0] - value, value - total.wanted[1], 0)
        cost += total.weight * distance ** (1 + total.squared)
    return cost


def cover_cost(instance, rows):
    present = Counter(duty for row in rows for duty in enumerate(row))
    gaps = [(one, present[one.day, one.shift] - one.needed) for one in instance.cover]
    return sum(one.over * gap if gap > 0 else -one.under * gap for one, gap in gaps)


def cost_of(instance, rows):
    own = sum(own_cost(instance, person, rows[person.name]) for person in instance.people)
    return own + cover_cost(instance, rows.values())
