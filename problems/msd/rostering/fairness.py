"""Each person's fair share of the hours, the nights and the weekends."""

from collections.abc import Sequence

import numpy as np

from problems.msd.rostering.rows import Shares
from problems.msd.rostering.staff import Employee
from problems.msd.rostering.task import Task

__all__ = ["fair_shares", "sizes_of"]

_FULL_TIME = 40


def sizes_of(task: Task) -> list[float]:
    """Return each person's Max hours, less any leave, as a multiple of the largest."""
    stated = [max(person.max_hours or 0, person.min_hours) for person in task.staff]
    full_time = max(*stated, _FULL_TIME)
    sizes = [
        (full_time if person.max_hours is None else person.max_hours) * _presence(task, person)
        for person in task.staff
    ]
    largest = max(sizes) or 1
    return [size / largest for size in sizes]


def fair_shares(task: Task, whole: Shares) -> list[Shares]:
    """Divide the `whole` in proportion to the people's sizes, within what their rules allow."""
    limits = np.array([_limits(task, person) for person in task.staff], float)
    sizes = np.array(sizes_of(task))
    parts = [_divide(total, sizes, *limits[:, kind].T) for kind, total in enumerate(whole)]
    return [Shares(*own) for own in zip(*parts, strict=True)]


def _presence(task: Task, person: Employee) -> float:
    """Return the share of the period that leave and absence do not take."""
    period, away = task.period, {*person.leave, *task.absent.get(person.name, ())}
    return sum(len(week) * period.presence(week, away) for week in period.weeks) / period.days


def _limits(task: Task, person: Employee) -> list[tuple[float, float]]:
    """Return the least and the most minutes, nights and weekends that a person can have."""
    period, past = task.period, task.past(person.name)
    options = [[duty] if duty else [] for duty in past] + [
        [] if person.is_away(day) else [s for s in task.needed[day] if person.may_work(s.type)]
        for day in range(len(past), period.days)
    ]
    longest = [max([shift.minutes for shift in shifts], default=0) for shifts in options]
    row = task.row(person, past)
    most = [
        _cap(sum(longest[day] for day in week), own)
        for week, own in zip(period.weeks, row.most_minutes, strict=True)
    ]
    least = sum(map(min, (task.min_minutes(person, week) for week in period.weeks), most))
    nights = sum(any(shift.is_night for shift in shifts) for shifts in options)
    weekends = {one for one, shifts in zip(period.weekend_of, options, strict=True) if shifts} - {
        None
    }
    limits = [
        (least, sum(most)),
        (0, _cap(nights, person.max_nights)),
        (0, _cap(len(weekends), person.max_weekends)),
    ]
    return [
        (max(low, own), max(high, own)) for (low, high), own in zip(limits, row.load, strict=True)
    ]


def _cap(value: int, limit: int | None) -> int:
    return value if limit is None else min(value, limit)


def _divide(
    total: float, sizes: np.ndarray, least: np.ndarray, most: np.ndarray
) -> Sequence[float]:
    """Return the multiple of `sizes` that adds up to `total` once it is cut to the limits."""
    least = least * min(total / (least.sum() or 1), 1)
    low, high = 0.0, total / sizes[sizes > 0].min(initial=1)
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if np.clip(middle * sizes, least, most).sum() < total else (low, middle)
        )
    return [round(share, 6) for share in np.clip(high * sizes, least, most).tolist()]
