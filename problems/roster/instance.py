"""An instance of rostering, as plain validated data. Days count from 0."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from easylocal import InputError, check_count, check_number, suggest

__all__ = [
    "OFF",
    "WEEKDAYS",
    "Cover",
    "Instance",
    "Person",
    "Request",
    "Shift",
    "Total",
    "blame",
    "check_days",
    "check_shifts",
    "check_size",
]

OFF = "-"
"""The name of a day off in a forbidden sequence, in a request and in print."""

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

Measure = Literal["shifts", "minutes", "weekends"]

_MOST = {"days": 1_100, "shifts": 250, "people": 5_000}
_MOST_CELLS = 30_000_000  # people times days times shifts
_MOST_TOTALS = 1_000  # of one person
_LONGEST_SHIFT = 7 * 24 * 60
_HEAVIEST = 1_000_000
_LARGEST = 10**9


@dataclass(frozen=True)
class Shift:
    """A shift, which lasts so many `minutes`."""

    name: str
    minutes: int

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or self.name.strip() in ("", OFF):
            raise InputError(f"a shift is named {self.name!r}. Use text other than {OFF!r}.")
        with blame(f"shift {self.name}"):
            _count(self, "minutes")
            if self.minutes > _LONGEST_SHIFT:
                raise InputError(f"it lasts {self.minutes} minutes. Use at most {_LONGEST_SHIFT}.")


class Cover(NamedTuple):
    """A shift needs so many people on a day. Each too few costs `under`, each too many `over`."""

    day: int
    shift: str
    needed: int
    under: float = 100
    over: float = 1


class Request(NamedTuple):
    """A wish for a shift on a day, or against it, which costs `weight` if it is not granted.

    With a weight of infinity it is a rule.
    """

    day: int
    shift: str
    weight: float = 1
    wanted: bool = True


@dataclass(frozen=True)
class Total:
    """A sum over one person's `shifts` on the `days` from first to last; None stands for all.

    It must lie from `least` to `most`. Its distance from the range `wanted`, or the square of that
    if it is `squared`, costs `weight` per unit. A weekend counts once if either day is worked.
    """

    name: str
    measure: Measure = "shifts"
    shifts: Collection[str] | None = None
    days: tuple[int, int] | None = None
    least: int = 0
    most: int | None = None
    wanted: tuple[float, float] | None = None
    weight: float = 1
    squared: bool = False

    def __post_init__(self) -> None:
        with blame(f"total {self.name!r}"):
            if self.measure not in get_args(Measure):
                hint = suggest(str(self.measure), get_args(Measure))
                raise InputError(f"measure is {self.measure!r}. {hint}")
            if self.measure == "weekends" and (self.shifts, self.days) != (None, None):
                raise InputError("weekends are counted over all shifts and days. Name neither.")
            _count(self, "least")
            _count(self, "most", is_optional=True)
            _check_weight("weight", self.weight)
            for name in ("days", "wanted"):
                if (pair := getattr(self, name)) is not None:
                    object.__setattr__(self, name, _range(name, pair))
            if self.shifts is not None:
                object.__setattr__(self, "shifts", tuple(self.shifts))


@dataclass(frozen=True)
class Person:
    """Someone to be rostered, and their own rules. A limit of None is no limit.

    A run of work lasts `min_run` to `max_run` days, and one of rest at least `min_days_off`. A run
    at either end of a horizon that does not repeat may be shorter.
    """

    name: str
    max_shifts: Mapping[str, int] = field(default_factory=dict)
    min_minutes: int = 0
    max_minutes: int | None = None
    min_run: int = 1
    max_run: int | None = None
    min_days_off: int = 1
    max_weekends: int | None = None
    days_off: Collection[int] = ()
    requests: Sequence[Request] = ()
    totals: Sequence[Total] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a person is named {self.name!r}. Use text.")
        with blame(self.name):
            for name in ("min_minutes", "min_run", "min_days_off"):
                _count(self, name)
            for name in ("max_minutes", "max_run", "max_weekends"):
                _count(self, name, is_optional=True)
            caps = {s: _whole(f"max_shifts of {s}", n) for s, n in self.max_shifts.items()}
            for values, cls in [(self.requests, Request), (self.totals, Total)]:
                _check_class(values, cls)
            days_off = {_whole("a day off", day) for day in self.days_off}
            if len(self.totals) > _MOST_TOTALS:
                raise InputError(
                    f"there are {len(self.totals)} totals. Use at most {_MOST_TOTALS}."
                )
        object.__setattr__(self, "max_shifts", caps)
        object.__setattr__(self, "days_off", tuple(sorted(days_off)))
        object.__setattr__(self, "requests", tuple(self.requests))
        object.__setattr__(self, "totals", tuple(self.totals))

    def all_totals(self) -> list[Total]:
        """Return `totals`, and the limits on minutes, weekends and shifts in the same form."""
        return [
            Total("minutes", "minutes", least=self.min_minutes, most=self.max_minutes),
            Total("weekends", "weekends", most=self.max_weekends),
            *(Total(f"shifts {s}", shifts=[s], most=most) for s, most in self.max_shifts.items()),
            *self.totals,
        ]


@dataclass(frozen=True)
class Instance:
    """Each person works at most one shift a day. A day and shift without `cover` costs nothing.

    Nobody works a `forbidden` sequence: a shift, any number of days off ("-"), and a shift.
    Day 0 is a Monday, unless `first_weekday` is 1 for Tuesday, and so on. In a `cyclic` roster,
    each person's first day follows their last.
    """

    days: int
    shifts: Sequence[Shift]
    people: Sequence[Person]
    cover: Sequence[Cover]
    forbidden: Sequence[Sequence[str]] = ()
    first_weekday: int = 0
    cyclic: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "days", check_count("days", self.days, least=1))
        object.__setattr__(self, "shifts", tuple(self.shifts))
        object.__setattr__(self, "people", tuple(self.people))
        object.__setattr__(self, "cover", tuple(Cover(*one) for one in self.cover))
        object.__setattr__(self, "forbidden", tuple(map(tuple, self.forbidden)))
        _check_class(self.shifts, Shift)
        _check_class(self.people, Person)
        check_size(self.days, len(self.shifts), len(self.people))
        if self.first_weekday not in range(7):
            raise InputError(f"first_weekday is {self.first_weekday!r}. Use 0 (Monday) to 6.")
        _check_distinct("shifts are named", (shift.name for shift in self.shifts))
        _check_distinct("people are named", (person.name for person in self.people))
        _check_distinct("covers are given for day and shift", (one[:2] for one in self.cover))
        shifts = set(self.names[1:])
        for sequence in self.forbidden:
            with blame(f"the forbidden sequence {' '.join(map(str, sequence))}"):
                if len(sequence) < 2 or set(sequence[1:-1]) - {OFF}:
                    raise InputError(f"Give two shifts, with only {OFF!r} between them.")
                check_shifts([sequence[0], sequence[-1]], shifts)
        for one in self.cover:
            with blame(f"the cover of shift {one.shift} on day {one.day}"):
                check_days([one.day], self.days)
                check_shifts([one.shift], shifts)
                _whole("needed", one.needed)
                _check_weight("under", one.under)
                _check_weight("over", one.over)
        for person in self.people:
            with blame(person.name):
                self._check_person(person, shifts)

    @property
    def names(self) -> list[str]:
        """The name of a day off, and then those of the shifts. States hold positions in this."""
        return [OFF, *(shift.name for shift in self.shifts)]

    def weekends(self) -> list[list[int]]:
        """Return the days of each weekend. One that an end of the horizon cuts has a single day."""
        saturdays = range((6 - self.first_weekday) % 7 - 1, self.days, 7)
        found = [[day for day in (one, one + 1) if 0 <= day < self.days] for one in saturdays]
        if self.cyclic and self.days % 7 == 0 and self.first_weekday == 6:
            return [*found[1:-1], found[-1] + found[0]]
        return found

    def _check_person(self, person: Person, shifts: set[str]) -> None:
        check_days([*person.days_off, *(r.day for r in person.requests)], self.days)
        check_shifts(person.max_shifts, shifts)
        check_shifts([r.shift for r in person.requests], shifts | {OFF})
        for request in person.requests:
            if request.weight != math.inf:
                _check_weight("the weight of a request", request.weight)
        for total in person.totals:
            check_days(total.days or (), self.days)
            check_shifts(total.shifts or (), shifts)


@contextmanager
def blame(place: str) -> Iterator[None]:
    """Put `place` before the message of an InputError that is raised meanwhile."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def check_size(days: int, shifts: int, people: int) -> None:
    """Raise an InputError unless an instance of this size is within the limits."""
    for what, count in {"days": days, "shifts": shifts, "people": people}.items():
        if not 1 <= count <= _MOST[what]:
            raise InputError(f"there are {count:,} {what}. A roster takes 1 to {_MOST[what]:,}.")
    if days * shifts * people > _MOST_CELLS:
        raise InputError(
            f"{people:,} people, {days:,} days and {shifts} shifts make over {_MOST_CELLS:,} "
            "choices. Roster a shorter period, or team by team."
        )


def check_days(days: Iterable[int], count: int) -> None:
    """Raise an InputError unless all `days` lie in a horizon of `count` days."""
    for day in days:
        if isinstance(day, bool | float) or day not in range(count):
            raise InputError(f"there is no day {day!r}. Use 0 to {count - 1}.")


def check_shifts(names: Iterable[str], known: Collection[str]) -> None:
    """Raise an InputError unless all `names` are `known`."""
    for name in names:
        if not isinstance(name, str) or name not in known:
            raise InputError(f"there is no shift {name!r}. {suggest(str(name), sorted(known))}")


def _whole(name: str, value: object) -> int:
    if (count := check_count(name, value)) > _LARGEST:
        raise InputError(f"{name} is {value}. Use at most {_LARGEST:,}.")
    return count


def _count(owner: object, name: str, *, is_optional: bool = False) -> None:
    value = getattr(owner, name)
    if value is not None or not is_optional:
        object.__setattr__(owner, name, _whole(name, value))


def _check_weight(name: str, weight: object) -> None:
    if check_number(name, weight, least=0) > _HEAVIEST:
        raise InputError(f"{name} is {weight}. Use at most {_HEAVIEST:,}.")


def _range(name: str, pair: object) -> tuple[float, float]:
    match pair:
        case [int() | float() as low, int() | float() as high] if 0 <= low <= min(high, _LARGEST):
            return low, high
    raise InputError(f"{name} is {pair!r}. Give two numbers from 0 up, the smaller first.")


def _check_class(values: Sequence[object], cls: type) -> None:
    for value in values:
        if not isinstance(value, cls):
            raise InputError(f"{str(value)[:60]} is no {cls.__name__}. Give {cls.__name__}(...).")


def _check_distinct(what: str, items: Iterable[object]) -> None:
    for item, count in Counter(items).items():
        if count > 1:
            raise InputError(f"{count} {what} {item!r}. Keep one, or tell them apart.")
