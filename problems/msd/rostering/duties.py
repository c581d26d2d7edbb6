"""A duty, the duties of a plan, and a roster that gives them to people."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from easylocal.errors import InputError
from problems.msd.model.clock import DAY, format_clock
from problems.msd.model.limits import MAX_ROSTER_DUTIES, check_limit
from problems.msd.model.plan import Plan

__all__ = ["ABSENT", "ROSTER_VERSION", "Duty", "Roster", "duties_by_day"]

ROSTER_VERSION = 1
ABSENT = "absent"
"""What a saved table has on a day of `Roster.absent`."""
_NIGHT, _NIGHT_MINUTES = (-60, 6 * 60), 180


class Duty(NamedTuple):
    """One person's shift on one day, as in a plan. `breaks` count minutes from its start."""

    type: str
    start: int
    minutes: int
    breaks: tuple[tuple[str, int], ...] = ()

    @property
    def shift(self) -> "Duty":
        """The duty without its breaks."""
        return self._replace(breaks=()) if self.breaks else self

    @property
    def end(self) -> int:
        """The minutes from the midnight before its start to its end."""
        return self.start + self.minutes

    @property
    def times(self) -> str:
        """Its start and end, like `22:00-06:00`."""
        return f"{format_clock(self.start)}-{format_clock(self.end)}"

    @property
    def break_times(self) -> list[str]:
        """Each break with its start, like `Lunch 12:30`."""
        return [f"{name} {format_clock(self.start + after)}" for name, after in self.breaks]

    @property
    def is_night(self) -> bool:
        """Whether three hours of it lie between 23:00 and 06:00."""
        return _is_night(self.start, self.end)

    def rest_before(self, other: "Duty", days_later: int) -> int:
        """Return the minutes from its end to the start of a duty on a later day."""
        return days_later * DAY + other.start - self.end


@dataclass(frozen=True)
class Roster:
    """`rows` has for each name and day a duty or None.

    `absent` has the days for which people were reported absent since the first roster, and
    `revision` counts how often that was planned anew.
    """

    rows: Mapping[str, Sequence[Duty | None]]
    first_day: date | None = None
    absent: Mapping[str, Sequence[int]] = field(default_factory=dict)
    revision: int = 0


def duties_by_day(plan: Plan, days: int) -> list[list[Duty]]:
    """Return a duty for each worker of a plan, with that worker's breaks."""
    count = sum(sum(row.staff) for row in plan)
    check_limit(count, MAX_ROSTER_DUTIES, "duties", "Roster a shorter period, or team by team.")
    if count == 0:
        raise InputError("the plan has no duties to give to anyone. Make one with `msd solve`.")
    found: list[list[Duty]] = [[] for _ in range(days)]
    for row in plan:
        if len(row.staff) != days:
            raise InputError(
                f"the plan has {len(row.staff)} days, and the demand {days}. Give its own plan."
            )
        shift, left = Duty(row.type, row.start, row.minutes), list(row.staff)
        for group in row.breaks:
            if group.workers > left[group.day]:
                raise InputError(
                    f"shift {shift.times} has breaks for more than its {row.staff[group.day]} "
                    f"workers on day {group.day + 1}. `msd check` lists what to correct."
                )
            found[group.day] += [shift._replace(breaks=group.after)] * group.workers
            left[group.day] -= group.workers
        for day, workers in enumerate(left):
            found[day] += [shift] * workers
    return found


@lru_cache(maxsize=1024)
def _is_night(start: int, end: int) -> bool:
    nights = ((day + _NIGHT[0], day + _NIGHT[1]) for day in (0, DAY, 2 * DAY))
    return any(min(end, last) - max(start, first) >= _NIGHT_MINUTES for first, last in nights)
