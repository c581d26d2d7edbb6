"""From shifts to rows that keep every rule and the plan's numbers, with the plan's breaks."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from problems.msd.rostering.duties import Duty
from problems.msd.rostering.rows import Row
from problems.msd.rostering.staff import Employee
from problems.msd.rostering.task import Task

__all__ = ["fill", "give_breaks", "legal_rows", "open_duties"]


def legal_rows(
    task: Task, staff: Sequence[Employee], proposed: Sequence[Sequence[Duty | None]]
) -> list[Row]:
    """Return rows with the past, and those `proposed` shifts that the rules and the plan allow."""
    rows = [task.row(person, task.past(person.name)) for person in staff]
    for day in range(task.from_day, task.period.days):
        left = task.needed[day].copy()
        for row, shifts in zip(rows, proposed, strict=True):
            duty = shifts[day] if shifts else None
            if duty and left[duty.shift] > 0 and row.obstacle(day, duty) is None:
                row.put(day, duty.shift)
                left[duty.shift] -= 1
    return rows


def fill(task: Task, rows: Sequence[Row]) -> None:
    """Give each open duty to the person with the fewest hours who can take it, if there is one."""
    for day in range(task.from_day, task.period.days):
        in_turn = sorted(rows, key=lambda row: sum(row.minutes))
        for shift, count in _open_shifts(task, rows, day).items():
            able = (row for row in in_turn if row.obstacle(day, shift) is None)
            for row in islice(able, count):
                row.put(day, shift)


def open_duties(task: Task, rows: Sequence[Row]) -> list[tuple[int, Duty, int]]:
    """Return each day and shift that is short of people, with their number. The past is over."""
    days = range(task.from_day, task.period.days)
    return [(day, *one) for day in days for one in sorted(_open_shifts(task, rows, day).items())]


def give_breaks(task: Task, rows: Sequence[Row]) -> None:
    """Hand out the plan's breaks. Whoever had this duty in the last roster keeps theirs."""
    for day in range(task.from_day, task.period.days):
        left, waiting = Counter(task.duties[day]), []
        for row in rows:
            shift, before = row.duties[day], task.previous.get(row.employee.name)
            duty = before[day] if before else None
            if duty and duty.shift == shift and left[duty] > 0:
                row.put(day, duty)
                left[duty] -= 1
            elif shift:
                waiting.append((row, shift))
        # Each day another person is first, so that nobody always has the earliest breaks.
        first = day % max(len(waiting), 1)
        for row, shift in waiting[first:] + waiting[:first]:
            duty = next(one for one, count in left.items() if count and one.shift == shift)
            row.put(day, duty)
            left[duty] -= 1


def _open_shifts(task: Task, rows: Sequence[Row], day: int) -> Counter[Duty]:
    return task.needed[day] - Counter(duty.shift for row in rows if (duty := row.duties[day]))
