"""A roster with all that there is to say about it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any, NamedTuple

from problems.msd.model.clock import DAY, format_clock
from problems.msd.model.outcome import SearchSummary
from problems.msd.rostering.assignment import open_duties
from problems.msd.rostering.duties import ROSTER_VERSION, Duty, Roster
from problems.msd.rostering.fairness import fair_shares
from problems.msd.rostering.hiring import Hiring
from problems.msd.rostering.rows import Obstacle, Row, Shares
from problems.msd.rostering.task import Task

__all__ = ["Change", "Load", "OpenDuty", "RosterOutcome"]


class OpenDuty(NamedTuple):
    """So many `workers` lack on a day's `shift`. `reasons` count why the staff cannot take it."""

    day: int
    shift: Duty
    workers: int
    reasons: dict[str, int]


class Change(NamedTuple):
    """A person's day that differs from the last roster, and any rule that stood in the way."""

    name: str
    day: int
    before: Duty | None
    after: Duty | None
    cause: str = ""


class Load(NamedTuple):
    """What a person `works`, and their `fair` share of what all work."""

    name: str
    works: Shares
    fair: Shares


class RosterOutcome:
    """What `roster` found. `hiring` says how many more people would fill the open duties."""

    def __init__(
        self, task: Task, rows: Sequence[Row], search: SearchSummary, hiring: Hiring | None
    ) -> None:
        self.task, self.search, self.hiring = task, search, hiring
        self._rows = rows
        self.roster = Roster(
            {row.employee.name: tuple(row.duties) for row in rows},
            task.period.first_day,
            task.absent,
            task.start.revision + 1 if task.start else 0,
        )

    @cached_property
    def open_duties(self) -> list[OpenDuty]:
        """The duties that nobody can take, on the days that are not past."""
        found = []
        for day, shift, workers in open_duties(self.task, self._rows):
            others = (
                r for r in self._rows if (duty := r.duties[day]) is None or duty.shift != shift
            )
            reasons = Counter(str(row.obstacle(day, shift)) for row in others)
            found.append(OpenDuty(day, shift, workers, dict(reasons.most_common())))
        return found

    @cached_property
    def broken_rules(self) -> list[str]:
        """A sentence for each week in which someone has too few hours. All other rules hold."""
        return [sentence for row in self._rows for sentence in self._too_few_hours(row)]

    @cached_property
    def unmet_wishes(self) -> list[str]:
        """A sentence for each duty that goes against a wish, or runs into a day of absence."""
        return [sentence for row in self._rows for sentence in self._unmet_wishes(row)]

    @cached_property
    def changes(self) -> list[Change]:
        """What differs from the last roster, if there was one, day by day."""
        task, rows = self.task, self.roster.rows
        empty, names = [None] * task.period.days, [*{**rows, **task.previous}]
        days = range(task.from_day, task.period.days) if task.start else ()
        pairs = [
            Change(name, day, task.previous.get(name, empty)[day], rows.get(name, empty)[day])
            for day in days
            for name in names
        ]
        return [one._replace(cause=self._cause(one)) for one in pairs if one.before != one.after]

    @cached_property
    def loads(self) -> list[Load]:
        """Each person's hours, nights and weekends beside their fair share."""
        works = [row.load for row in self._rows]
        fair = fair_shares(self.task, Shares(*map(sum, zip(*works, strict=True))))
        return list(map(Load, self.roster.rows, works, fair))

    def to_dict(self) -> dict[str, Any]:
        """Return the roster and its figures as JSON holds them."""
        roster, task = self.roster, self.task
        return {
            "format_version": ROSTER_VERSION,
            "days": list(task.period.names),
            "first_day": roster.first_day and roster.first_day.isoformat(),
            "revision": roster.revision,
            "min_rest_minutes": task.min_rest,
            "rows": {name: list(map(_as_dict, row)) for name, row in roster.rows.items()},
            "absent": {name: list(days) for name, days in roster.absent.items()},
            "open": [
                {"day": day, **(_as_dict(shift) or {}), "workers": workers, "reasons": reasons}
                for day, shift, workers, reasons in self.open_duties
            ],
            "more_people": self.hiring.people if self.hiring else None if self.open_duties else 0,
            "fewer_may_do": bool(self.hiring and self.hiring.was_cut_short),
            "broken_rules": self.broken_rules,
            "unmet_wishes": self.unmet_wishes,
            "changes": [
                {
                    "name": name,
                    "day": day,
                    "before": _as_dict(before),
                    "after": _as_dict(after),
                    "cause": cause,
                }
                for name, day, before, after, cause in self.changes
            ],
            "loads": [
                {
                    "name": name,
                    **works._asdict(),
                    "fair": {k: round(v, 2) for k, v in fair._asdict().items()},
                }
                for name, works, fair in self.loads
            ],
            "search": asdict(self.search),
        }

    def _cause(self, change: Change) -> str:
        """Return why a person cannot keep a duty of the last roster, given their other ones."""
        name, day, before, *_ = change
        row = next((row for row in self._rows if row.employee.name == name), None)
        if before is None or row is None:
            return "no longer on the staff list" if before else ""
        if before.shift not in self.task.needed[day]:
            return "not in the plan"
        others = [*row.duties[:day], None, *row.duties[day + 1 :]]
        return self.task.row(row.employee, others).obstacle(day, before) or ""

    def _too_few_hours(self, row: Row) -> Iterator[str]:
        task, person = self.task, row.employee
        for week, minutes in zip(task.period.weeks, row.minutes, strict=True):
            if week[-1] >= task.from_day and minutes < (least := task.min_minutes(person, week)):
                yield (
                    f"{person.name} has {minutes / 60:.4g} of at least {least / 60:.4g} hours in "
                    f"the week from {task.period.label(week[0])}: {self._why_too_few(row, week)}."
                )

    def _why_too_few(self, row: Row, week: range) -> str:
        task = self.task
        planned = sum(duty.minutes for day in week for duty in task.duties[day])
        owed = sum(task.min_minutes(person, week) for person in task.staff)
        free = [day for day in week if day >= task.from_day and row.duties[day] is None]
        obstacles = {row.obstacle(day, shift) for day in free for shift in task.needed[day]}
        if None not in obstacles:
            own = ", or ".join(obstacle for obstacle in Obstacle if obstacle in obstacles)
            return (
                f"for any further duty, {own}"
                if own
                else "the plan has no duty on their other days"
            )
        if owed > planned:
            return (
                f"everyone's Min hours add up to {owed / 60:g}, and the plan has {planned / 60:g}"
            )
        return "no duty was found that another person can spare"

    def _unmet_wishes(self, row: Row) -> Iterator[str]:
        period, person = self.task.period, row.employee
        for day, duty in enumerate(row.duties):
            if duty is None or day < self.task.from_day:
                continue
            works = f"{person.name} works {duty.type} {duty.times} on {period.label(day)}"
            if person.objects_to(day, duty.type):
                yield f"{works}, against a wish."
            if duty.end > DAY and person.is_away(period.after(day, 1)):
                yield f"{works}, which ends on a day on which they are away."


def _as_dict(duty: Duty | None) -> dict[str, Any] | None:
    if duty is None:
        return None
    breaks = {"breaks": dict(duty.breaks)} if duty.breaks else {}
    return {"start": format_clock(duty.start), "minutes": duty.minutes, "type": duty.type} | breaks
