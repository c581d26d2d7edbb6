"""What a plan costs, and what it must obey."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self, TypeVar

from easylocal.errors import InputError, suggest
from problems.msd.model.breaks import Break
from problems.msd.model.checks import at, number, whole
from problems.msd.model.clock import DAY
from problems.msd.model.limits import MAX_RULES, MAX_STAFF, MAX_WEIGHT, check_limit
from problems.msd.model.opening_hours import OpeningHours
from problems.msd.model.shifts import Shift

__all__ = ["NEWER_RULES", "Duties", "Rules", "Weights", "WorkerLimit"]


@dataclass(frozen=True)
class Weights:
    """The cost of a worker-minute of `shortage`, of one of `excess`, and of each `shift` used."""

    shortage: float = 1
    excess: float = 1
    shift: float = 60

    def __post_init__(self) -> None:
        for field in fields(self):
            value = number(getattr(self, field.name), f"the {field.name} weight", MAX_WEIGHT)
            object.__setattr__(self, field.name, value)

    @classmethod
    def parse(cls, text: str, base: Self | None = None) -> Self:
        """Read `shortage=1,excess=1,shift=60`. A weight left out keeps its value in `base`."""
        with at(f"weights {text!r}"):
            return replace(base or cls(), **_numbers(text, [field.name for field in fields(cls)]))

    def __str__(self) -> str:
        return f"shortage={self.shortage},excess={self.excess},shift={self.shift}"


@dataclass(frozen=True)
class Duties:
    """The duties-per-week criterion, which keeps the mean length of a duty within bounds.

    With `duties = hours_per_week / mean hours of a duty`, a plan costs an extra
    `weight * max(least - duties, duties - most, 0)`.
    """

    least: float
    most: float
    hours_per_week: float
    weight: float

    def __post_init__(self) -> None:
        for field in fields(self):
            value = number(getattr(self, field.name), f"the duties' {field.name}", MAX_WEIGHT)
            object.__setattr__(self, field.name, value)
        if self.least > self.most:
            raise InputError(f"duties per week run from {self.least} to {self.most}. Swap them.")

    @classmethod
    def parse(cls, text: str, base: Self | None = None) -> Self:
        """Read `least=4,most=5,hours_per_week=38.5,weight=1000`. `base` gives what is omitted."""
        names = [field.name for field in fields(cls)]
        with at(f"duties {text!r}"):
            settings = _numbers(text, names)
            if base is not None:
                return replace(base, **settings)
            if missing := [name for name in names if name not in settings]:
                raise InputError(
                    f"{', '.join(missing)} must be given, "
                    "like least=4,most=5,hours_per_week=38.5,weight=1000."
                )
            return cls(**settings)

    def per_week(self, mean_minutes: float) -> float:
        """Return the duties per week when a duty lasts `mean_minutes` on average."""
        return self.hours_per_week * 60 / mean_minutes

    def penalty(self, mean_minutes: float) -> float:
        """Return the cost of this criterion when a duty lasts `mean_minutes` on average."""
        duties = self.per_week(mean_minutes)
        return self.weight * max(self.least - duties, duties - self.most, 0)


@dataclass(frozen=True)
class WorkerLimit:
    """At most `most` duties start on one calendar day: in all, or of the shift type named."""

    most: int
    type: str | None = None

    def __post_init__(self) -> None:
        least = 1 if self.type is None else 0
        object.__setattr__(self, "most", whole(self.most, "max_workers", least, MAX_STAFF))
        if not isinstance(self.type, str | None):
            raise InputError(f"max_workers names the type {self.type!r}. Give its name as text.")

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `25`, or `Part=10` for a shift type."""
        if not (match := re.fullmatch(r"(?s)(?:(.*\S)\s*=\s*)?([0-9]{1,12})", text.strip())):
            raise InputError(
                f"max_workers is {text[:40]!r}. Write a whole number like 25, or TYPE=NUMBER."
            )
        return cls(int(match[2]), match[1])

    def __str__(self) -> str:
        return str(self.most) if self.type is None else f"{self.type}={self.most}"


NEWER_RULES = ("breaks", "max_workers", "max_hours", "open")  # which format 1 does not have

T = TypeVar("T", Shift, Break, OpeningHours, WorkerLimit)


@dataclass(frozen=True)
class Rules:
    """Limits on a plan beyond its shift types. Shifts may be given as text, like `06:00/8h`.

    A plan has at most `max_shifts` shifts. It staffs each `required` one on some day, and no
    `forbidden` one. Starts are multiples of `start_step` minutes and lengths of `length_step`.
    With `no_shortage` it covers all demand. `duties` adds the duties-per-week criterion.

    Each worker takes the `breaks` that are due, like `"Lunch=3h-5h/30m"`. At most `max_workers`
    start on one day: 25, or `[25, "Part=10"]` with a limit for a shift type. The shifts of a week
    add up to at most `max_hours`, breaks included. Every shift lies within the hours that are
    `open`, like `"07:00-20:00/Mon-Fri"`, if any are given.
    """

    max_shifts: int | None = None
    required: tuple[Shift, ...] = ()
    forbidden: tuple[Shift, ...] = ()
    start_step: int | None = None
    length_step: int | None = None
    no_shortage: bool = False
    duties: Duties | None = None
    breaks: tuple[Break, ...] = ()
    max_workers: tuple[WorkerLimit, ...] = ()
    max_hours: float | None = None
    open: tuple[OpeningHours, ...] = ()

    def __post_init__(self) -> None:
        for name, most in [("max_shifts", 10**9), ("start_step", DAY), ("length_step", DAY)]:
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, whole(value, name, 1, most))
        for name in ("required", "forbidden"):
            object.__setattr__(self, name, _listed(getattr(self, name), Shift, name, "06:00/8h"))
        for name, items in {
            "breaks": _listed(self.breaks, Break, "breaks", "Lunch=3h-5h/30m"),
            "max_workers": _worker_limits(self.max_workers),
            "open": _listed(self.open, OpeningHours, "open", "07:00-20:00"),
        }.items():
            check_limit(len(items), MAX_RULES, f"items of {name}", "Join some.")
            object.__setattr__(self, name, items)
        if self.max_hours is not None:
            object.__setattr__(self, "max_hours", number(self.max_hours, "max_hours", MAX_WEIGHT))
            if not self.max_hours:
                raise InputError("max_hours is 0. Give the paid hours of a week, like 900.")
        if self.no_shortage not in (True, False):
            raise InputError(f"no_shortage is {self.no_shortage!r}. Give True or False.")
        if not isinstance(self.duties, Duties | None):
            raise InputError(f"duties is {self.duties!r}. Give Duties(...) or None.")
        if both := sorted(set(self.required) & set(self.forbidden)):
            raise InputError(f"shift {both[0]} is both required and forbidden. Drop one rule.")
        if self.max_shifts is not None and len(self.required) > self.max_shifts:
            raise InputError(
                f"{len(self.required)} shifts are required, but at most {self.max_shifts} may be "
                "used. Raise the maximum, or require fewer."
            )

    @property
    def has_breaks_or_caps(self) -> bool:
        """Whether there is a rule that a flow cannot keep, so that the search moves duties."""
        return bool(self.breaks or self.max_workers or self.max_hours)

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return {name: getattr(self, name) or None for name in NEWER_RULES}


def _listed(given: Any, cls: type[T], rule: str, example: str) -> tuple[T, ...]:
    """Return the distinct items of a rule, which is one or several of `cls` or of text."""
    is_one = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
    listed = [given] if is_one else list(given)
    if wrong := [item for item in listed if not isinstance(item, cls | str)]:
        raise InputError(
            f"{rule} holds {wrong[0]!r}. Give a {cls.__name__}, or text like {example!r}."
        )
    return tuple(dict.fromkeys(cls.parse(one) if isinstance(one, str) else one for one in listed))


def _worker_limits(given: Any) -> tuple[WorkerLimit, ...]:
    if isinstance(given, Mapping):
        given = [WorkerLimit(most, name) for name, most in given.items()]
    elif isinstance(given, str) or not isinstance(given, Iterable):
        given = [] if given is None else [given]
    items = [one if isinstance(one, WorkerLimit | str) else WorkerLimit(one) for one in given]
    by_type: dict[str | None, WorkerLimit] = {}
    for limit in _listed(items, WorkerLimit, "max_workers", "Part=10"):
        if by_type.setdefault(limit.type, limit) != limit:
            raise InputError(f"max_workers is both {by_type[limit.type]} and {limit}. Keep one.")
    return tuple(by_type.values())


def _numbers(text: str, known: list[str]) -> dict[str, float]:
    settings: dict[str, float] = {}
    for part in filter(str.strip, text.split(",")):
        name, equals, value = (word.strip() for word in part.lower().partition("="))
        if not equals:
            raise InputError(f"{part!r} is not NAME=NUMBER. Write it like {known[0]}=1.5.")
        if name not in known:
            raise InputError(f"{name!r} is unknown. {suggest(name, known)}")
        if name in settings:
            raise InputError(f"{name} is given twice. Keep one.")
        try:
            settings[name] = float(value)
        except ValueError:
            raise InputError(f"{value!r} is not a number. Write it like {name}=1.5.") from None
    return settings
