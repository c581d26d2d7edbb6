"""The hours within which every shift must lie."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.model.checks import at, whole
from problems.msd.model.clock import DAY, format_clock, parse_clock, split_range
from problems.msd.model.days import day_choices, format_day_choices, select_days

__all__ = ["OpeningHours", "open_slots"]


@dataclass(frozen=True)
class OpeningHours:
    """It is open for `minutes` from `start` minutes after midnight, which may run overnight.

    `days` are those on which it opens, as in a `ShiftType`, or None for every day.
    """

    start: int
    minutes: int
    days: tuple[int | str, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", whole(self.start, "the opening time", 0, DAY - 1))
        object.__setattr__(self, "minutes", whole(self.minutes, "the minutes open", 1, DAY))
        if self.days is not None:
            object.__setattr__(self, "days", day_choices(self.days))

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `07:00-20:00`, or `07:00-20:00/Mon-Fri` with days."""
        hours, slash, days = text.partition("/")
        with at(f"opening hours {text[:80]!r}"):
            if len(ends := split_range(hours)) != 2:
                raise InputError("write them like 07:00-20:00, or 07:00-20:00/Mon-Fri.")
            first, last = map(parse_clock, ends)
            if first >= DAY:
                raise InputError(f"they begin at {ends[0]}. Give a time from 00:00 to 23:59.")
            return cls(first, (last - first) % DAY or DAY, (days,) if slash else None)

    def __str__(self) -> str:
        hours = f"{format_clock(self.start)}-{format_clock(self.start + self.minutes)}"
        return hours if self.days is None else f"{hours}/{format_day_choices(self.days)}"


def open_slots(
    hours: Sequence[OpeningHours], day_names: Sequence[str], slot_minutes: int, cyclic: bool
) -> NDArray[np.bool_]:
    """Return whether each slot of the horizon, and of the day after it, is open throughout.

    A day outside a horizon that does not repeat has the hours of the same weekday within it.
    """
    days = len(day_names)
    before, after = (days - 1, 0) if cyclic else (6, days - 7)
    change = np.zeros((days + 3) * DAY, np.int32)  # from the day before
    for one in hours:
        with at(f"opening hours {one}"):
            chosen = None if one.days is None else select_days(one.days, day_names)
        opens = np.isin([before, *range(days), after], chosen or ()) | (chosen is None)
        first = np.flatnonzero(opens) * DAY + one.start
        change[first] += 1
        change[first + one.minutes] -= 1
    is_open: NDArray[np.bool_] = change.cumsum()[DAY:-DAY].reshape(-1, slot_minutes).min(axis=1) > 0
    return is_open
