"""A shift, and the types that say which shifts may be used."""

from dataclasses import dataclass
from typing import Self

from easylocal.errors import InputError
from problems.msd.model.checks import at, whole
from problems.msd.model.clock import (
    DAY,
    format_clock,
    format_length,
    format_lengths,
    parse_clock,
    parse_length,
    parse_lengths,
    split_range,
)
from problems.msd.model.days import day_choices, format_day_choices

__all__ = ["Shift", "ShiftType"]


@dataclass(frozen=True, order=True)
class Shift:
    """A shift begins `start` minutes after midnight and lasts `minutes`. 24:00 is kept as 00:00."""

    start: int
    minutes: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", whole(self.start, "a shift's start", 0, DAY) % DAY)
        object.__setattr__(self, "minutes", whole(self.minutes, "a shift's minutes", 1, DAY))

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `06:00/8h` or `06:00-14:00`."""
        with at(f"shift {text!r}"):
            if "/" in text:
                start, _, length = text.partition("/")
                return cls(parse_clock(start), parse_length(length))
            if len(ends := split_range(text)) != 2:
                raise InputError("write it like 06:00/8h or 06:00-14:00.")
            first, last = map(parse_clock, ends)
            return cls(first, (last - first) % DAY or DAY)

    def __str__(self) -> str:
        return f"{format_clock(self.start)}/{format_length(self.minutes)}"


@dataclass(frozen=True)
class ShiftType:
    """The shifts that start from `earliest_start` to `latest_start` minutes after midnight.

    They last from `min_minutes` to `max_minutes`, and their starts may pass 24:00. `days` limits
    them to some days, by indices from 0 or by names like `"Mon-Fri"`, which an instance resolves.
    """

    name: str
    earliest_start: int
    latest_start: int
    min_minutes: int
    max_minutes: int
    days: tuple[int | str, ...] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a shift type is named {self.name!r}. Give it a name, such as M.")
        with at(f"shift type {self.name!r}"):
            self._keep("earliest_start", 0, DAY)
            self._keep("latest_start", self.earliest_start, self.earliest_start + DAY)
            self._keep("min_minutes", 1, DAY)
            self._keep("max_minutes", self.min_minutes, DAY)
            if self.days is not None:
                object.__setattr__(self, "days", day_choices(self.days))

    def _keep(self, field: str, least: int, most: int) -> None:
        object.__setattr__(self, field, whole(getattr(self, field), field, least, most))

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `M=06:00-08:00/7h-9h`, or `M=06:00/8h/Mon-Fri,Sun` with days."""
        name, _, rest = text.rpartition("=")
        parts = rest.split("/", 2)
        if not name.strip() or len(parts) < 2:
            raise InputError(
                f"shift type {text!r}: write NAME=STARTS/LENGTHS, like M=06:00-08:00/7h-9h, "
                "and add /Mon-Fri to limit its days."
            )
        return cls.from_text(name.strip(), *parts)

    @classmethod
    def from_text(cls, name: str, starts: str, lengths: str, days: str | None = None) -> Self:
        """Build a type from `starts` like 22:00-01:00, `lengths` like 7h-9h and `days`."""
        with at(f"shift type {name!r}"):
            if len(ends := split_range(starts)) > 2:
                raise InputError(f"{starts!r} is not a range. Write it like 06:00-08:00.")
            earliest, latest = parse_clock(ends[0]), parse_clock(ends[-1])
            shortest, longest = parse_lengths(lengths)
            if not 0 < shortest <= longest <= DAY:
                raise InputError(
                    f"the lengths are {lengths!r}. Give the shorter first, above 0 and up to 24h."
                )
        latest += DAY if latest < earliest else 0
        return cls(name, earliest, latest, shortest, longest, None if days is None else (days,))

    @property
    def starts(self) -> str:
        """The window of starts, as text."""
        first, last = format_clock(self.earliest_start), format_clock(self.latest_start)
        if self.earliest_start == self.latest_start:
            return first
        return f"{first}-{format_clock(self.latest_start - 1) if first == last else last}"

    @property
    def lengths(self) -> str:
        """The range of lengths, as text."""
        return format_lengths(self.min_minutes, self.max_minutes)

    def __str__(self) -> str:
        days = format_day_choices(self.days or ())
        return f"{self.name}={self.starts}/{self.lengths}" + (f"/{days}" if days else "")
