"""The planned period as a report divides it: by week, and with its worst days picked out."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from problems.msd.model.days import are_consecutive, week_starts, weekdays_of
from problems.msd.model.outcome import Outcome
from problems.msd.report.formatting import hours_column, share_column
from problems.msd.report.periods import Period

__all__ = ["FIGURE_HEADINGS", "Horizon", "figure_rows"]

FIGURE_HEADINGS = ("Hours needed", "Hours short", "Hours in excess", "Demand covered")

_MOST_WEEKS_IN_FULL = 6  # a calendar month touches no more


class Horizon:
    """The `whole` period of a plan, and its `weeks` and `days`.

    A day or a week is the worse, the more its shortage and excess cost.
    """

    def __init__(self, outcome: Outcome) -> None:
        self.whole = Period.of(outcome)
        self._weekdays = weekdays_of(self.whole.names) or []
        days = len(self.whole.names)
        self._week_starts = week_starts(self.whole.names)
        self.weeks = [self.whole.part(*ends) for ends in pairwise([*self._week_starts, days])]
        self.days = [self.whole.part(day, day + 1) for day in range(days)]
        self.days_worst_first = sorted(self.days, key=lambda day: -day.cost)
        self.worst_week = max(self.weeks, key=lambda week: week.cost)

    @property
    def has_weeks(self) -> bool:
        """Whether there is more than one week, so that a reader needs an overview."""
        return len(self.weeks) > 1

    @property
    def is_long(self) -> bool:
        """Whether there are too many weeks to lay each of them out in full."""
        return len(self.weeks) > _MOST_WEEKS_IN_FULL

    def worst_days(self, most: int) -> list[Period]:
        """Return up to `most` days, the worst first. A day that fits is never among them."""
        return [day for day in self.days_worst_first[:most] if day.cost]

    def week_number(self, period: Period) -> int:
        """Return the week in which `period` begins, counted from 1."""
        return bisect_right(self._week_starts, period.first_day)

    def is_weekend(self, day: int) -> bool:
        """Say whether the day of that index is known to be a Saturday or a Sunday."""
        return bool(self._weekdays) and self._weekdays[day] >= 5

    def calendar_row(self, week: Period) -> list[Period | None]:
        """Return the days of `week` in seven places, with None where the horizon has no day."""
        missing = [None] * (7 - len(week.names))
        days = self.days[week.days]
        return [*missing, *days] if week is self.weeks[0] else [*days, *missing]

    def calendar_headings(self) -> list[int] | None:
        """Return the weekday of each of those places, if all weeks agree on it."""
        if not are_consecutive(self._weekdays):
            return None
        first = self._weekdays[0] + len(self.weeks[0].names)
        return [(first + place) % 7 for place in range(7)]


def figure_rows(periods: Sequence[Period]) -> list[tuple[str, ...]]:
    """Return the figures of each of `periods`, as they stand under `FIGURE_HEADINGS`."""
    needed, short, excess = ([period.totals[kind] for period in periods] for kind in range(3))
    columns = [*map(hours_column, (needed, short, excess)), share_column(needed, short)]
    return list(zip(*columns, strict=True))
