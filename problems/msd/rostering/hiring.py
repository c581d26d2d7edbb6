"""How many more people it would take to fill the duties that stay open."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from easylocal import InputError
from problems.msd.rostering.assignment import open_duties
from problems.msd.rostering.rows import Row
from problems.msd.rostering.searching import search
from problems.msd.rostering.staff import Employee
from problems.msd.rostering.task import Task

__all__ = ["Hiring", "people_needed"]


class Hiring(NamedTuple):
    """A roster with no open duty was found for so many more `people`, each with `max_hours`.

    If the search for fewer `was_cut_short`, that number may be far too high.
    """

    people: int
    max_hours: float | None
    was_cut_short: bool


def people_needed(
    task: Task, rows: Sequence[Row], seconds: float | None, **options: Any
) -> Hiring | None:
    """Return the fewest for which searches of `seconds` in all fill every duty of `rows`.

    They have the hours and the longest run of the largest contract, and no other limit. None
    means that such people could not take some duty either.
    """
    largest = max(task.staff, key=_contract)
    newcomer = Employee("?", max_hours=largest.max_hours, max_run=largest.max_run)
    while newcomer.name in task.previous:
        newcomer = replace(newcomer, name=f"{newcomer.name}?")
    added = _first_fit(task, rows, newcomer)
    if added is None:
        return None
    too_few, enough = _too_few(task, newcomer), len(added)
    count, was_cut_short = too_few + 1, False  # which is often the answer
    while too_few + 1 < enough and (seconds is None or seconds > 0):
        limit = None if seconds is None else seconds / math.log2(enough - too_few)
        try:
            found, result = search(
                task,
                [*rows, *added[:count]],
                only_cover=True,
                until_idle=True,
                time_limit=limit,
                **options,
            )
        except InputError:  # with them, the team is past a limit of size
            break
        if result.stop_reason == "interrupted":
            break
        if open_duties(task, found):
            too_few, was_cut_short = count, was_cut_short or result.stop_reason != "finished"
        else:
            enough = count
        count, seconds = (
            (too_few + enough) // 2,
            None if seconds is None else seconds - result.seconds,
        )
    return Hiring(enough, newcomer.max_hours, was_cut_short or too_few + 1 < enough)


def _contract(person: Employee) -> tuple[float, ...]:
    """Order people by whether they can work at all, then by their hours and longest run."""
    limits = [math.inf if limit is None else limit for limit in (person.max_hours, person.max_run)]
    return all(limits), *limits


def _first_fit(task: Task, rows: Sequence[Row], newcomer: Employee) -> list[Row] | None:
    """Return the rows of new people who take the open duties as they are."""
    added: list[Row] = []
    for day, shift, count in open_duties(task, rows):
        able = [row for row in added if row.obstacle(day, shift) is None][:count]
        fresh = [task.row(newcomer) for _ in range(count - len(able))]
        if fresh and fresh[0].obstacle(day, shift):
            return None
        added += fresh
        for row in able + fresh:
            row.put(day, shift)
    return added


def _too_few(task: Task, newcomer: Employee) -> int:
    """Return a number of new people who would not do, by the busiest day and week."""
    days = range(task.from_day, task.period.days)
    lacking = [len(task.duties[d]) - sum(not p.is_away(d) for p in task.staff) for d in days]
    if newcomer.max_minutes:  # then everyone has a limit
        offered = sum(person.max_minutes or 0 for person in task.staff)
        for week in task.period.weeks:
            minutes = sum(duty.minutes for day in week if day in days for duty in task.duties[day])
            lacking.append(math.ceil((minutes - offered) / newcomer.max_minutes))
    return max(*lacking, 1) - 1
