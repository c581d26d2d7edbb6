"""One person's duties, and the rule that stands in the way of another."""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from problems.msd.model.clock import DAY
from problems.msd.rostering.duties import Duty
from problems.msd.rostering.period import Period
from problems.msd.rostering.staff import Employee

__all__ = ["Obstacle", "Row", "Shares"]


class Obstacle(StrEnum):
    """Why a person cannot take a duty."""

    AWAY = "unavailable or on leave"
    SHIFT_TYPE = "not allowed this shift type"
    ON_DUTY = "on another duty that day"
    HOURS = "would pass Max hours"
    REST = "would have too little rest"
    RUN = "would work too many days in a row"
    WEEKENDS = "would pass Max weekends"
    NIGHTS = "would pass Max nights"


class Shares(NamedTuple):
    """So many minutes, nights and weekends."""

    minutes: float
    nights: float
    weekends: float


class Row:
    """The `duties` of an `employee` by day, with their `minutes` by week, nights and weekends."""

    def __init__(
        self, employee: Employee, period: Period, min_rest: int, duties: Sequence[Duty | None] = ()
    ) -> None:
        self.employee, self._period, self._min_rest = employee, period, min_rest
        self.duties: list[Duty | None] = [None] * period.days
        self.minutes = [0] * len(period.weeks)
        most, shares = (
            employee.max_minutes,
            (period.presence(w, employee.leave) for w in period.weeks),
        )
        self.most_minutes = [None if most is None else int(most * share + 1e-6) for share in shares]
        self.nights = 0
        self._weekend_duties: Counter[int | None] = Counter()
        for day, duty in enumerate(duties):
            self.put(day, duty)

    @property
    def weekends(self) -> int:
        """The number of weekends on which a duty starts."""
        return sum(n > 0 for weekend, n in self._weekend_duties.items() if weekend is not None)

    @property
    def load(self) -> Shares:
        """All that the person works."""
        return Shares(sum(self.minutes), self.nights, self.weekends)

    def put(self, day: int, duty: Duty | None) -> None:
        """Give a day this duty, or none, in place of what it has."""
        for sign, one in ((-1, self.duties[day]), (1, duty)):
            if one is not None:
                self.minutes[self._period.week_of[day]] += sign * one.minutes
                self.nights += sign * one.is_night
                self._weekend_duties[self._period.weekend_of[day]] += sign
        self.duties[day] = duty

    def obstacle(self, day: int, duty: Duty) -> Obstacle | None:
        """Return the first rule that keeps the person from taking this duty as well."""
        person, period = self.employee, self._period
        if self.duties[day] is not None:
            return Obstacle.ON_DUTY
        if person.is_away(day) or (duty.start == DAY and person.is_away(period.after(day, 1))):
            return Obstacle.AWAY
        if not person.may_work(duty.type):
            return Obstacle.SHIFT_TYPE
        week = period.week_of[day]
        if _exceeds(self.minutes[week] + duty.minutes, self.most_minutes[week]):
            return Obstacle.HOURS
        if self._lacks_rest(day, duty):
            return Obstacle.REST
        if person.max_run is not None and self._run_with(day) > person.max_run:
            return Obstacle.RUN
        weekend = period.weekend_of[day]
        is_new = weekend is not None and not self._weekend_duties[weekend]
        if is_new and _exceeds(self.weekends + 1, person.max_weekends):
            return Obstacle.WEEKENDS
        if duty.is_night and _exceeds(self.nights + 1, person.max_nights):
            return Obstacle.NIGHTS
        return None

    def _lacks_rest(self, day: int, duty: Duty) -> bool:
        # A duty ends at most two days after the midnight that begins its day.
        for apart in range(1, 3 + self._min_rest // DAY):
            before, after = (self._with(day, duty, later) for later in (-apart, apart))
            if before and before.rest_before(duty, apart) < self._min_rest:
                return True
            if after and duty.rest_before(after, apart) < self._min_rest:
                return True
        return False

    def _with(self, day: int, duty: Duty, later: int) -> Duty | None:
        other = self._period.after(day, later)
        return None if other is None else duty if other == day else self.duties[other]

    def _run_with(self, day: int) -> float:
        """Return the days in a row that work on `day` would make. A full cycle never ends."""
        run = 1
        for step in (-1, 1):
            other = self._period.after(day, step)
            while other is not None and self.duties[other] is not None:
                run, other = run + 1, self._period.after(other, step)
            if other == day:
                return float("inf")
        return run


def _exceeds(value: int, limit: int | None) -> bool:
    return limit is not None and value > limit
