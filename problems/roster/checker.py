"""Judges a roster by the rules as they are written. It shares no code with the search."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from easylocal import InputError
from problems.roster.instance import OFF, Instance, Person, Total, blame, check_shifts

__all__ = ["Rows", "check_shape", "violations"]

Rows = Mapping[str, Sequence[str | None]]
"""For each person's name and each day, the name of a shift or None."""


def violations(instance: Instance, rows: Rows) -> list[str]:
    """Return a sentence for each rule of `instance` that `rows` break."""
    check_shape(instance, rows)
    found = []
    for person in instance.people:
        row = [shift or OFF for shift in rows[person.name]]
        rules = _days(person, row), _runs(instance, person, row), _sequences(instance, row)
        found += [f"{person.name}: {broken}" for rule in rules for broken in rule]
        for total in person.all_totals():
            value = _value(instance, total, row)
            if value < total.least:
                found.append(f"{person.name}: {total.name}: {value}, not at least {total.least}")
            if total.most is not None and value > total.most:
                found.append(f"{person.name}: {total.name}: {value}, not at most {total.most}")
    return found


def check_shape(instance: Instance, rows: Rows) -> None:
    """Raise an InputError unless `rows` give each person a shift or None for each day."""
    names, shifts = {person.name for person in instance.people}, set(instance.names)
    for name in sorted(names ^ rows.keys()):
        fault = "has no row" if name in names else "has a row, but is not among the people"
        raise InputError(f"{name} {fault}. Give one row for each person.")
    for name, row in rows.items():
        with blame(f"the row of {name}"):
            if len(row) != instance.days:
                raise InputError(f"it has {len(row)} days. Give {instance.days}.")
            check_shifts(filter(None, row), shifts)


def _days(person: Person, row: list[str]) -> Iterator[str]:
    for day in person.days_off:
        if row[day] != OFF:
            yield f"day {day} is a day off, but has shift {row[day]}"
    for day, shift, weight, wanted in person.requests:
        if weight == math.inf and (row[day] == shift) != wanted:
            yield f"day {day} has {row[day]}, but must {'' if wanted else 'not '}have {shift}"


def _runs(instance: Instance, person: Person, row: list[str]) -> Iterator[str]:
    works, days = [shift != OFF for shift in row], instance.days
    if instance.cyclic and len(set(works)) == 1:
        if works[0] and person.max_run is not None:
            yield "the run of work never ends"
        return
    start = next(d for d in range(days) if works[d] != works[d - 1]) if instance.cyclic else 0
    for is_work, run in groupby(works[start:] + works[:start]):
        length = len(list(run))
        what = f"the run of {'work' if is_work else 'days off'} from day {start % days}"
        shortest = person.min_run if is_work else person.min_days_off
        if length < shortest and (instance.cyclic or 0 < start < days - length):
            yield f"{what} has length {length}, not at least {shortest}"
        if is_work and person.max_run is not None and length > person.max_run:
            yield f"{what} has length {length}, not at most {person.max_run}"
        start += length


def _sequences(instance: Instance, row: list[str]) -> Iterator[str]:
    forbidden, days = set(instance.forbidden), instance.days
    worked = [day for day, shift in enumerate(row) if shift != OFF]
    following = worked[1:] + [day + days for day in worked[:1] if instance.cyclic]
    for day, later in zip(worked, following, strict=False):
        sequence = tuple(row[between % days] for between in range(day, later + 1))
        if sequence in forbidden:
            yield f"the sequence {' '.join(sequence)} from day {day} is forbidden"


def _value(instance: Instance, total: Total, row: list[str]) -> int:
    if total.measure == "weekends":
        return sum(any(row[day] != OFF for day in days) for days in instance.weekends())
    first, last = total.days or (0, instance.days - 1)
    return sum(
        (shift.minutes if total.measure == "minutes" else 1)
        * row[first : last + 1].count(shift.name)
        for shift in instance.shifts
        if total.shifts is None or shift.name in total.shifts
    )
