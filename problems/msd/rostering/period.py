"""The days of a roster: their weekdays, their dates if those are known, and their weeks."""

from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import pairwise

from easylocal.errors import InputError
from problems.msd.model.days import WEEKDAYS, are_consecutive, week_starts, weekdays_of
from problems.msd.model.instance import Instance

__all__ = ["Period", "as_date"]

_WORKING_DAYS = 5
_YEARS = range(1900, 3000)


class Period:
    """The days of `instance`. `first_day` dates them, if their names do not."""

    def __init__(self, instance: Instance, first_day: date | str | None = None) -> None:
        self.names, self.days, self.cyclic = instance.day_names, instance.days, instance.cyclic
        weekdays = weekdays_of(self.names) or []
        self.first_weekday = weekdays[0] if are_consecutive(weekdays) else None
        self.first_day = None if first_day is None else as_date(first_day)
        with suppress(ValueError):
            own = date.fromisoformat(self.names[0])
            self.first_day = self.first_day or own
        if self.first_day is not None:
            self._check_first_day(self.first_day)
            self.first_weekday = self.first_day.weekday()
        self.dates = (
            [self.first_day + timedelta(day) for day in range(self.days)] if self.first_day else []
        )
        starts = week_starts([day.isoformat() for day in self.dates] or self.names)
        self.weeks = [range(*ends) for ends in pairwise([*starts, self.days])]
        self.week_of = [number for number, week in enumerate(self.weeks) for _ in week]
        self.weekend_of = [self._weekend(day) for day in range(self.days)]
        """The number of each day's weekend, or None for another day or an unknown weekday."""

    def label(self, day: int) -> str:
        """Return a day's weekday and date, or else its name."""
        if not self.dates:
            return self.names[day]
        return f"{WEEKDAYS[self.dates[day].weekday()]} {self.dates[day]}"

    def presence(self, week: range, away: Collection[int] = (), *, of_whole: bool = False) -> float:
        """Return the share of a week that is left, if each of Monday to Friday is a fifth.

        In the share `of_whole` week, the days that lie outside the period are missing too.
        """
        working = [day for day in week if ((self.first_weekday or 0) + day) % 7 < _WORKING_DAYS]
        missing = sum(day in away for day in working) + of_whole * (_WORKING_DAYS - len(working))
        return 1 - missing / _WORKING_DAYS

    def after(self, day: int, later: int) -> int | None:
        """Return the day that is so many `later`, or None past an end that does not repeat."""
        return (day + later) % self.days if self.cyclic or 0 <= day + later < self.days else None

    def need_dates(self, purpose: str) -> None:
        """Raise an InputError, which says what needs them, unless the days have dates."""
        if not self.dates:
            today = date.today()
            example = today + timedelta(((self.first_weekday or 0) - today.weekday()) % 7)
            raise InputError(
                f"{purpose} needs dates, but the plan's days are only named {self.names[0]!r} and "
                f"so on. Say when it begins, like --first-day {example}."
            )

    def _check_first_day(self, first: date) -> None:
        name = self.names[0]
        with suppress(ValueError):
            if date.fromisoformat(name) != first:
                name = ""
        if not name or self.first_weekday not in (None, first.weekday()):
            raise InputError(
                f"the first day is given as {WEEKDAYS[first.weekday()]} {first}, but the plan "
                f"begins on {self.names[0]}. Give a --first-day that agrees."
            )

    def _weekend(self, day: int) -> int | None:
        if self.first_weekday is None or (self.first_weekday + day) % 7 < 5:
            return None
        weekend = (self.first_weekday + day) // 7
        return weekend % (self.days // 7) if self.cyclic and self.days % 7 == 0 else weekend


def as_date(value: object) -> date:
    """Return a date, or the one that text like 2027-03-01 gives."""
    with suppress(ValueError):
        found = value.date() if isinstance(value, datetime) else date.fromisoformat(str(value))
        if found.year in _YEARS:
            return found
    raise InputError(f"the first day is {str(value)[:40]!r}. Write a date like 2027-03-01.")
