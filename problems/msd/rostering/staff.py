"""The people to be rostered: their contracts, absences and wishes. Days count from 0."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from easylocal.errors import InputError
from problems.msd.model.checks import at, number, whole
from problems.msd.model.limits import MAX_DAYS

__all__ = ["Employee", "Wish"]

_HOURS_OF_A_WEEK = 168
_WORKING_DAYS = 5


@dataclass(frozen=True)
class Wish:
    """A wish for `days`: to work no shift type but `shift_type`, or none of it if not `wanted`.

    Without a shift type, it is a wish to have those days off.
    """

    days: Collection[int]
    shift_type: str | None = None
    wanted: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "days", _days("a day of a wish", self.days))

    def objects_to(self, shift_type: str) -> bool:
        """Say whether a duty of this type on one of the days goes against the wish."""
        return self.shift_type is None or (shift_type == self.shift_type) != self.wanted


@dataclass(frozen=True)
class Employee:
    """A person on the staff list. Hours are per week, and a limit of None is no limit.

    No duty starts on a day on which they are `unavailable` or on `leave`. Leave also lowers their
    `min_hours` and their fair share. `max_run` limits the days of work in a row. `max_weekends` and
    `max_nights` hold for the whole roster.
    """

    name: str
    min_hours: float = 0
    max_hours: float | None = None
    unavailable: Collection[int] = ()
    leave: Collection[int] = ()
    shift_types: Collection[str] | None = None
    wishes: Sequence[Wish] = ()
    max_run: int | None = None
    max_weekends: int | None = None
    max_nights: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"an employee is named {self.name!r}. Give a name.")
        with at(self.name):
            number(self.min_hours, "Min hours, a week,", _HOURS_OF_A_WEEK)
            if self.max_hours is not None:
                number(self.max_hours, "Max hours, a week,", _HOURS_OF_A_WEEK)
                if self.min_hours > self.max_hours:
                    raise InputError(
                        f"Min hours is {self.min_hours:g}, and Max hours only {self.max_hours:g}. "
                        "They cannot both hold, so change one."
                    )
            for name in ("max_run", "max_weekends", "max_nights"):
                if (limit := getattr(self, name)) is not None:
                    object.__setattr__(self, name, whole(limit, name, 0, MAX_DAYS))
            for name in ("unavailable", "leave"):
                object.__setattr__(self, name, _days(f"a day of {name}", getattr(self, name)))
        if (types := self.shift_types) is not None:
            object.__setattr__(
                self, "shift_types", (types,) if isinstance(types, str) else (*types,)
            )
        object.__setattr__(self, "wishes", tuple(self.wishes))

    @property
    def max_minutes(self) -> int | None:
        """The most minutes of a week."""
        return None if self.max_hours is None else int(self.max_hours * 60 + 1e-6)

    def presence(self, week: range, lacking: int = 0) -> float:
        """Return the share of a week that is left, if each day of leave takes a fifth."""
        return max(1 - (lacking + sum(day in self.leave for day in week)) / _WORKING_DAYS, 0)

    def may_work(self, shift_type: str) -> bool:
        """Say whether the person may work shifts of a type."""
        return self.shift_types is None or shift_type in self.shift_types

    def is_away(self, day: int | None) -> bool:
        """Say whether the person is unavailable or on leave on a day."""
        return day in self.unavailable or day in self.leave


def _days(what: str, days: Collection[int]) -> frozenset[int]:
    return frozenset(
        whole(day, what, 0, MAX_DAYS) for day in ([days] if isinstance(days, str | int) else days)
    )
