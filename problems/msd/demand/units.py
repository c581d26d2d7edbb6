"""Durations, shares and targets of service, as planners write them."""

import re
from dataclasses import dataclass
from typing import Self

from easylocal.errors import InputError
from problems.msd.model.checks import at, number

__all__ = ["MOST_SECONDS", "Ratio", "ServiceLevel", "parse_seconds", "parse_share", "seconds_in"]

MOST_SECONDS = 24 * 3600
_MOST_PER_WORKER = 10**9

_NUMBER = r"\d{1,12}(?:[.,]\d{1,20})?(?:e-\d\d?)?"
_DURATION = re.compile(
    rf"(?:({_NUMBER}) ?(?:h|hrs?|hours?) ?)?(?:({_NUMBER}) ?(?:m|mins?|minutes?) ?)?"
    rf"(?:({_NUMBER}) ?(?:s|secs?|seconds?))?",
    re.ASCII,
)
_CLOCK = re.compile(r"(?:(\d\d?):)?(\d{1,3}):([0-5]\d(?:[.,]\d{1,9})?)", re.ASCII)


def _float(text: str | None) -> float:
    return float((text or "0").replace(",", "."))


def seconds_in(text: str) -> float | None:
    """Return the seconds of `3m`, `200s`, `3m20s`, `3:20` or `0:03:20`, or None for other text."""
    text = " ".join(text.lower().split())
    if not text or not (match := _DURATION.fullmatch(text) or _CLOCK.fullmatch(text)):
        return None
    hours, minutes, seconds = map(_float, match.groups())
    return 3600 * hours + 60 * minutes + seconds


def parse_seconds(given: float | str, what: str) -> float:
    """Return a duration above 0, given as seconds or as text with a unit."""
    if (seconds := seconds_in(given) if isinstance(given, str) else given) is None:
        raise InputError(f"{what} is {str(given)[:40]!r}. Give it a unit, like 200s, 3m or 3m20s.")
    if not number(seconds, f"{what} in seconds", MOST_SECONDS):
        raise InputError(f"{what} is 0. Give a time above that, like 3m.")
    return float(seconds)


def parse_share(given: float | str, what: str) -> float:
    """Return a share from 0 to 1, given as `85%` or 0.85. A number from 2 up is a percentage."""
    is_percent = False
    if isinstance(given, str):
        if not (match := re.fullmatch(rf"({_NUMBER}) ?(%?)", given.strip(), re.ASCII)):
            raise InputError(f"{what} is {given[:40]!r}. Write it like 85%.")
        given, is_percent = _float(match[1]), bool(match[2])
    value = number(given, f"{what} in percent", 100)
    if 1 < value < 2 and not is_percent:
        raise InputError(
            f"{what} is {value:g}, which may be a factor or a percentage. Write it like 30%."
        )
    return round(value / 100 if is_percent or value > 1 else float(value), 12)


@dataclass(frozen=True)
class ServiceLevel:
    """The target that a `share` of the offered calls is answered within so many `seconds`."""

    share: float = 0.8
    seconds: float = 20

    def __post_init__(self) -> None:
        object.__setattr__(self, "share", parse_share(self.share, "the service level"))
        object.__setattr__(self, "seconds", number(self.seconds, "its time", MOST_SECONDS))
        if not 0 < self.share <= 0.999999:
            raise InputError(
                f"no staff answers just {self.share:.0%} in time. Give a share between 0% and 100%."
            )

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `80/20`, `80%/20s` or `90/1m`."""
        with at(f"service level {text[:40]!r}"):
            share, _, time = (part.strip() for part in text.partition("/"))
            if (
                seconds := seconds_in(time + "s" * (":" not in time and time[-1:].isdigit()))
            ) is None:
                raise InputError("write PERCENT/SECONDS, like 80/20.")
            return cls(parse_share(share, "its share"), seconds)

    def __str__(self) -> str:
        return f"{self.share * 100:.12g}%/{self.seconds:.12g}s"


@dataclass(frozen=True)
class Ratio:
    """One worker looks after `amount` at a time, or with `per_hour` deals with so many an hour."""

    amount: float
    per_hour: bool = False

    def __post_init__(self) -> None:
        amount = number(self.amount, "the volume per worker", _MOST_PER_WORKER)
        object.__setattr__(self, "amount", amount)
        if not amount:
            raise InputError("the volume per worker is 0. Give a number like 4 or 12/h.")

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `4`, which a ward may write as `1:4`, or `12/h`."""
        pattern = rf"(?:1 ?: ?)?(?!\d{{1,3}},\d{{3}}\b)({_NUMBER}) ?((?:/|per) ?(?:h|hr|hour))?"
        if not (match := re.fullmatch(pattern, text.strip().lower(), re.ASCII)):
            raise InputError(
                f"the volume per worker is {text[:40]!r}. "
                "Write 4 for so many at a time, or 12/h for so many an hour."
            )
        return cls(_float(match[1]), bool(match[2]))

    def __str__(self) -> str:
        return f"{self.amount}{'/h' * self.per_hour}"
