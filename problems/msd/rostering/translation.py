"""A task as an instance of `problems.roster`, and that plug-in's rows as duties again."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial

from problems import roster
from problems.msd.model.clock import DAY
from problems.msd.rostering.duties import Duty
from problems.msd.rostering.fairness import fair_shares, sizes_of
from problems.msd.rostering.rows import Row, Shares
from problems.msd.rostering.staff import Employee
from problems.msd.rostering.task import Task

__all__ = ["Translation"]

# Each weight is meant to outweigh all that follow. One duty more than a fair share costs about 1.
_OPEN_DUTY = 50_000
_STEP_TOO_FEW, _MINUTE_TOO_FEW = 1_000, 40  # for the least step of hours, but at most so much
_CHANGE = 100
_INTO_A_FREE_DAY = 20
_WISH = 4
_WEEKEND = 2
_SMALLEST_SIZE = 0.2  # or the fairness to someone on long leave would outweigh all wishes


class Translation:
    """`manager` solves `task` for the people of `rows`, and `start` is the state of those.

    With `only_cover`, it has the rules but no wishes, fairness, least hours or cost of change.
    """

    def __init__(self, task: Task, rows: Sequence[Row], *, only_cover: bool = False) -> None:
        self._task = task
        past = [duty.shift for row in rows for duty in row.duties[: task.from_day] if duty]
        shifts = sorted(set(past).union(*task.needed))
        self._name = {shift: str(number) for number, shift in enumerate(shifts)}
        self._nights = [name for shift, name in self._name.items() if shift.is_night]
        self._step = math.gcd(*(shift.minutes for shift in shifts))
        self._ban = cache(partial(roster.Request, weight=math.inf, wanted=False))
        self._unplanned = [
            self._ban(day, name)
            for day in range(task.from_day, task.period.days)
            for shift, name in self._name.items()
            if shift not in task.needed[day]
        ]
        targets = [[]] * len(rows) if only_cover else list(self._fairness())
        people = [
            self._person(str(number), row.employee, own, only_cover)
            for number, (row, own) in enumerate(zip(rows, targets, strict=True))
        ]
        weights = (100, 1) if only_cover else (_OPEN_DUTY, _OPEN_DUTY)
        cover = [
            roster.Cover(day, name, task.needed[day][shift], *weights)
            for day in range(task.from_day, task.period.days)
            for shift, name in self._name.items()
        ]
        self.manager = roster.Rosterer(
            roster.Instance(
                task.period.days,
                [roster.Shift(name, shift.minutes) for shift, name in self._name.items()],
                people,
                cover,
                list(self._too_little_rest()),
                task.period.first_weekday or 0,
                task.period.cyclic,
            )
        )
        names = [[duty and self._name[duty.shift] for duty in row.duties] for row in rows]
        self.start = self.manager.state({str(number): row for number, row in enumerate(names)})

    def shifts(self, state: roster.Roster) -> list[list[Duty | None]]:
        """Return each person's shifts by day, as duties without breaks."""
        shift = {name: shift for shift, name in self._name.items()}
        return [
            [shift.get(name or "") for name in row] for row in self.manager.rows(state).values()
        ]

    def _too_little_rest(self) -> Iterator[list[str]]:
        for first, name in self._name.items():
            for second, following in self._name.items():
                between = 0
                while first.rest_before(second, between + 1) < self._task.min_rest:
                    yield [name, *[roster.OFF] * between, following]
                    between += 1

    def _person(
        self, name: str, person: Employee, targets: list[roster.Total], only_cover: bool
    ) -> roster.Person:
        """Limits are raised to what the past has used, as that cannot be mended."""
        task = self._task
        past = task.row(person, task.past(person.name))
        totals = [
            roster.Total(
                "hours of a week",
                "minutes",
                days=(week[0], week[-1]),
                most=_at_least(most, used),
                wanted=None if only_cover else self._wanted_minutes(person, week),
                weight=min(_STEP_TOO_FEW / self._step, _MINUTE_TOO_FEW),
            )
            for week, most, used in zip(
                task.period.weeks, past.most_minutes, past.minutes, strict=True
            )
        ]
        totals.append(
            roster.Total(
                "nights", shifts=self._nights, most=_at_least(person.max_nights, past.nights)
            )
        )
        return roster.Person(
            name,
            max_run=person.max_run,
            max_weekends=_at_least(person.max_weekends, past.weekends),
            requests=[*self._rules(person), *(() if only_cover else self._wishes(person))],
            totals=totals + targets,
        )

    def _wanted_minutes(self, person: Employee, week: range) -> tuple[float, float] | None:
        """The least is rounded up to what shifts can add up to, so no shortfall is too slight."""
        least = self._task.min_minutes(person, week)
        return (-(-least // self._step) * self._step, math.inf) if least else None

    def _rules(self, person: Employee) -> Iterator[roster.Request]:
        task = self._task
        for day, duty in enumerate(task.past(person.name)):
            yield roster.Request(day, self._name[duty.shift] if duty else roster.OFF, math.inf)
        yield from self._unplanned
        barred = [name for shift, name in self._name.items() if not person.may_work(shift.type)]
        at_midnight = [name for shift, name in self._name.items() if shift.start == DAY]
        for day in range(task.from_day, task.period.days):
            if person.is_away(day):
                yield roster.Request(day, roster.OFF, math.inf)
            is_eve = person.is_away(task.period.after(day, 1))
            yield from (self._ban(day, name) for name in barred + at_midnight * is_eve)

    def _wishes(self, person: Employee) -> Iterator[roster.Request]:
        task = self._task
        for day in range(task.from_day, task.period.days):
            is_eve = person.is_away(task.period.after(day, 1))
            for shift in task.needed[day] if person.wishes or is_eve else ():
                weight = _WISH * person.objects_to(day, shift.type)
                weight += _INTO_A_FREE_DAY * (is_eve and shift.end > DAY)
                if weight:
                    yield roster.Request(day, self._name[shift], weight, wanted=False)
            if task.start:
                duty = task.previous[person.name][day] if person.name in task.previous else None
                is_kept = duty is not None and duty.shift in self._name
                yield roster.Request(
                    day, self._name[duty.shift] if duty and is_kept else roster.OFF, _CHANGE
                )

    def _fairness(self) -> Iterator[list[roster.Total]]:
        """Yield each person's totals that cost their distance from a fair share."""
        task = self._task
        duties = [duty for own in task.duties for duty in own]
        weekends: dict[int | None, int] = {}
        for weekend, own in zip(task.period.weekend_of, task.duties, strict=True):
            weekends[weekend] = max(weekends.get(weekend, 0), len(own) * (weekend is not None))
        whole = Shares(
            sum(d.minutes for d in duties), sum(d.is_night for d in duties), sum(weekends.values())
        )
        units = Shares(whole.minutes / len(duties), 1, 1 / math.sqrt(_WEEKEND))
        is_squared = task.start is None  # over many weeks, a square would outweigh a change
        kinds = [("minutes", None), ("shifts", self._nights), ("weekends", None)]
        for shares, size in zip(fair_shares(task, whole), sizes_of(task), strict=True):
            yield [
                roster.Total(
                    "fair share",
                    measure,  # type: ignore[arg-type]
                    shifts,
                    wanted=(share, share),
                    weight=1 / (unit ** (1 + is_squared) * max(size, _SMALLEST_SIZE)),
                    squared=is_squared,
                )
                for (measure, shifts), share, unit, total in zip(
                    kinds, shares, units, whole, strict=True
                )
                if total
            ]


def _at_least(limit: int | None, used: int) -> int | None:
    return None if limit is None else max(limit, used)
