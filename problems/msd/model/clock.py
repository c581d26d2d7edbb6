"""Times of day and lengths of time: minutes inside, text outside."""

import re

from easylocal.errors import InputError

__all__ = [
    "DAY",
    "clock_or_none",
    "format_clock",
    "format_length",
    "format_lengths",
    "parse_clock",
    "parse_length",
    "parse_lengths",
    "split_range",
]

DAY = 24 * 60

_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:(?::|\s?h\s?)(?P<minute>\d{1,2})|\.(?P<dotted>\d\d))?(?::00(?:[.,]0+)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|h|uhr|uur)?",
    re.ASCII,
)
_LENGTH = re.compile(
    r"(?:(?P<hours>\d{1,4}(?:[.,]\d{1,9})?)\s*(?:h|hrs?|hours?|std)\.?\s*)?"
    r"(?:(?P<minutes>\d{1,5})\s*(?P<unit>m|mins?|minutes?)?)?",
    re.ASCII,
)
_DASH = re.compile(r"\s*(?:[-\u2010-\u2015\u2212]|\.\.|\b(?:to|bis|tot|à|a(?= \d))\b)\s*")


def format_clock(minutes: int) -> str:
    """Return `06:30` for 390. The end of the day is `24:00`; later times start again."""
    hours, rest = divmod(minutes if minutes == DAY else minutes % DAY, 60)
    return f"{hours:02}:{rest:02}"


def format_length(minutes: int) -> str:
    """Return `8h`, `7h30` or `45m`."""
    hours, rest = divmod(minutes, 60)
    return f"{hours}h{rest:02}" if hours and rest else f"{hours}h" if hours else f"{rest}m"


def format_lengths(shortest: int, longest: int) -> str:
    """Return `7h-9h`, or `8h` if both are the same."""
    return "-".join(map(format_length, sorted({shortest, longest})))


def clock_or_none(text: str) -> int | None:
    """Return the minutes after midnight, up to 24:00, or None if `text` is no time of day."""
    text = " ".join(text.lower().split())
    if len(text) == 4 and text.isascii() and text.isdigit():
        text = f"{text[:2]}:{text[2:]}"
    if not (match := _CLOCK.fullmatch(text)):
        return None
    hour, minute = int(match["hour"]), int(match["minute"] or match["dotted"] or 0)
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    return hour * 60 + minute if minute < 60 and hour * 60 + minute <= DAY else None


def parse_clock(text: str) -> int:
    """Return the minutes after midnight of `06:30`, `6:30 PM`, `6h30`, `6` or `24:00`."""
    if (minutes := clock_or_none(text)) is None:
        raise InputError(f"{text[:40]!r} is not a time of day. Write it like 06:30, up to 24:00.")
    return minutes


def parse_length(text: str) -> int:
    """Return the minutes of `8h`, `7h30`, `7.5h`, `7:30` or `450m`."""
    lowered = text.strip().lower()
    if match := re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::00)?\s*h?", lowered, re.ASCII):
        return int(match[1]) * 60 + int(match[2])
    if (match := _LENGTH.fullmatch(lowered)) and (match["hours"] or match["unit"]):
        minutes = float((match["hours"] or "0").replace(",", ".")) * 60
        if abs(minutes - round(minutes)) < 1e-3:
            return round(minutes) + int(match["minutes"] or 0)
    raise InputError(
        f"{text[:40]!r} is not a length in whole minutes with a unit. Write 8h, 7h30 or 450m."
    )


def parse_lengths(text: str) -> tuple[int, int]:
    """Return the minutes at the two ends of `7h-9h`, `7-9h` or `8h`."""
    if len(ends := split_range(text)) > 2:
        raise InputError(f"{text[:40]!r} is not a range. Write it like 7h-9h.")
    low, high = ends[0], ends[-1]
    if re.fullmatch(r"[\d.,]+", low) and (unit := re.fullmatch(r"[\d.,]+( ?[a-z]+)", high)):
        low += unit[1]
    return parse_length(low), parse_length(high)


def split_range(text: str) -> list[str]:
    """Return the ends of `06:00-08:00`, with any kind of dash, or the lone value."""
    return _DASH.split(" ".join(text.lower().split()))
