"""The people to be rostered: their contracts, absences and wishes. Days count from 0."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from easylocal.errors import InputError
from problems.msd.model.checks import at, number, whole
from problems.msd.model.limits import MAX_DAYS

__all__ = ["Employee", "Wish", "as_days"]

_HOURS_OF_A_WEEK = 168


@dataclass(frozen=True)
class Wish:
    """A wish for `days`: to work `shift_type` if any, or not to work it if not `wanted`.

    Without a shift type, it is a wish to have those days off.
    """

    days: Collection[int]
    shift_type: str | None = None
    wanted: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "days", as_days("a day of a wish", self.days))


@dataclass(frozen=True)
class Employee:
    """A person on the staff list. Hours are per week, and a limit of None is no limit.

    No duty starts on a day on which they are `unavailable` or on `leave`. Leave also lowers their
    hours and their fair share. `max_run` limits the days of work in a row. `max_weekends` and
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
                object.__setattr__(self, name, as_days(f"a day of {name}", getattr(self, name)))
        if (types := self.shift_types) is not None:
            object.__setattr__(
                self, "shift_types", (types,) if isinstance(types, str) else (*types,)
            )
        object.__setattr__(self, "wishes", tuple(self.wishes))

    @property
    def max_minutes(self) -> int | None:
        """The most minutes of a week."""
        return None if self.max_hours is None else int(self.max_hours * 60 + 1e-6)

    def objects_to(self, day: int, shift_type: str) -> bool:
        """Say whether a duty goes against the wishes. Of several wanted types, any will do."""
        wishes = [wish for wish in self.wishes if day in wish.days]
        wanted = [wish.shift_type for wish in wishes if wish.wanted and wish.shift_type]
        against = [wish.shift_type for wish in wishes if not (wish.wanted and wish.shift_type)]
        return (
            None in against or shift_type in against or shift_type not in (wanted or [shift_type])
        )

    def may_work(self, shift_type: str) -> bool:
        """Say whether the person may work shifts of a type."""
        return self.shift_types is None or shift_type in self.shift_types

    def is_away(self, day: int | None) -> bool:
        """Say whether the person is unavailable or on leave on a day."""
        return day in self.unavailable or day in self.leave


def as_days(what: str, days: Collection[int]) -> frozenset[int]:
    """Return one day or several as a set, or raise an error that calls a wrong one `what`."""
    return frozenset(
        whole(day, what, 0, MAX_DAYS) for day in ([days] if isinstance(days, str | int) else days)
    )
