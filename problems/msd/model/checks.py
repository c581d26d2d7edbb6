"""Checks of single values, shared by the data classes and the readers of files."""

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral, Real

from easylocal.errors import InputError
from problems.msd.model.clock import DAY

__all__ = [
    "FORMAT_VERSION",
    "NEWEST_VERSION",
    "at",
    "check_slot_minutes",
    "check_version",
    "number",
    "whole",
]

# Of a stored plan or instance. Only one with breaks, caps, opening hours or volumes has the newest,
# so that an older release refuses it, and still opens the others.
FORMAT_VERSION, NEWEST_VERSION = 1, 2


def whole(value: object, what: str, least: int, most: int) -> int:
    """Return `value` as an int from `least` to `most`, or raise an error that calls it `what`."""
    if _between(value, least, most) and value == int(value):  # type: ignore[call-overload]
        return int(value)  # type: ignore[call-overload, no-any-return]
    raise InputError(f"{what} is {_shown(value)}. Give a whole number from {least:,} to {most:,}.")


def number(value: object, what: str, most: int) -> float:
    """Return `value`, from 0 to `most` and an int if whole, or raise an error naming `what`."""
    if isinstance(value, Real) and _between(value, 0, most):
        return int(float(value)) if float(value).is_integer() else float(value)
    raise InputError(f"{what} is {_shown(value)}. Give a number from 0 to {most:,}.")


def check_slot_minutes(minutes: object) -> int:
    """Return a slot length that divides the day, or refuse it."""
    slot_minutes = whole(minutes, "the slot length in minutes", 1, DAY)
    if DAY % slot_minutes:
        raise InputError(f"slots of {slot_minutes} minutes do not divide a day. Try 15, 30 or 60.")
    return slot_minutes


def check_version(version: object) -> None:
    """Refuse a stored file that a later release wrote."""
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(
            f"format_version is {str(version)[:40]!r}. Make it the number {FORMAT_VERSION}, "
            f"or {NEWEST_VERSION} with breaks, caps, opening hours or volumes."
        )
    if version > NEWEST_VERSION:
        raise InputError(
            f"format_version {version} is newer than this release reads ({NEWEST_VERSION}). "
            "Upgrade easylocal."
        )


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put `place` before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def _between(value: object, least: int, most: int) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return bool(value <= most and not value < least)


def _shown(value: object) -> str:
    if isinstance(value, Integral) and abs(int(value)) > 10**30:
        return "enormous"
    return (str(value) if isinstance(value, Real) else repr(value))[:40]
