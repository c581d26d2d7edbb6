"""What a plan costs, and what it must obey."""

from dataclasses import dataclass, fields, replace
from typing import Self

from easylocal.errors import InputError, suggest
from problems.msd.model.checks import at, number, whole
from problems.msd.model.clock import DAY
from problems.msd.model.limits import MAX_WEIGHT
from problems.msd.model.shifts import Shift

__all__ = ["Duties", "Rules", "Weights"]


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
class Rules:
    """Limits on a plan beyond its shift types. Shifts may be given as text, like `06:00/8h`.

    A plan has at most `max_shifts` shifts. It staffs each `required` one on some day, and no
    `forbidden` one. Starts are multiples of `start_step` minutes and lengths of `length_step`.
    With `no_shortage` it covers all demand. `duties` adds the duties-per-week criterion.
    """

    max_shifts: int | None = None
    required: tuple[Shift, ...] = ()
    forbidden: tuple[Shift, ...] = ()
    start_step: int | None = None
    length_step: int | None = None
    no_shortage: bool = False
    duties: Duties | None = None

    def __post_init__(self) -> None:
        for name, most in [("max_shifts", 10**9), ("start_step", DAY), ("length_step", DAY)]:
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, whole(value, name, 1, most))
        for name in ("required", "forbidden"):
            object.__setattr__(self, name, _shifts(getattr(self, name), name))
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


def _shifts(given: tuple[Shift | str, ...] | Shift | str, rule: str) -> tuple[Shift, ...]:
    listed = [given] if isinstance(given, Shift | str) else list(given)
    if wrong := [shift for shift in listed if not isinstance(shift, Shift | str)]:
        raise InputError(f"{rule} holds {wrong[0]!r}. Give a Shift, or text like '06:00/8h'.")
    return tuple(dict.fromkeys(Shift.parse(s) if isinstance(s, str) else s for s in listed))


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
