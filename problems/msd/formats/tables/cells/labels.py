"""Read a cell as a label: a day, a time, a range of times, or a day with a time."""

import re
from functools import lru_cache
from typing import NamedTuple

from problems.msd.formats.numbers import is_number
from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.headings import Role, means_closed, role_of
from problems.msd.formats.tables.cells.table import Cell, is_numeric
from problems.msd.model.clock import clock_or_none, split_range
from problems.msd.model.days import is_weekday

__all__ = ["Label", "cell_type", "day_number", "label_of", "weekday_range"]

_ZONE = re.compile(r"(.*\d:\d\d(?:[.,]\d+)?) ?(z|utc|gmt|[a-z]{1,2}[sd]?t|[+-]\d\d(?::?\d\d)?)")
_BREAK = re.compile(r",? (?:- )?|(?<=\d)[T_](?=\d)")


class Label(NamedTuple):
    """A day as it was written, and minutes after its midnight."""

    day: str | None = None
    start: int | None = None
    end: int | None = None
    zone: str | None = None


@lru_cache(maxsize=2**17)
def label_of(cell: Cell) -> Label | None:
    """Return the day and time in `cell`, or None. A number alone is never a label."""
    if not isinstance(cell, str) or not 1 < len(cell) < 80 or is_number(cell):
        return None
    for gap in _BREAK.finditer(cell):
        head, tail = cell[: gap.start()], cell[gap.end() :]
        if head[:4].isdigit() and len(tail) == 2:
            tail += ":00"  # an hour after a full date
        if _is_day(head) and (times := _times(tail, gap[0] == "T")):
            return times._replace(day=head)
        if (times := _times(head, False)) and ":" in head and _is_day(tail):
            return times._replace(day=tail)
    return Label(cell) if _is_day(cell) else _times(cell, False)


def cell_type(cell: Cell) -> str:
    """Return `empty`, `number`, `time` (with or without a day), `day` or `text`."""
    if is_numeric(cell):
        return "number"
    if label := label_of(cell):
        return "day" if label.start is None else "time"
    return "empty" if means_closed(cell) else "text"


def day_number(text: str) -> int | None:
    """Return the number in `Day 3` or `Tag 3`."""
    match = re.fullmatch(r"([^\W\d_]+)[ _]?(\d{1,4})", text)
    return int(match[2]) if match and role_of(match[1]) is Role.DAY else None


def weekday_range(text: str) -> list[str] | None:
    """Return the two ends of `Mon-Fri`."""
    ends = split_range(text)
    return ends if len(ends) == 2 and all(map(is_weekday, ends)) else None


@lru_cache(maxsize=8192)
def _is_day(text: str) -> bool:
    return bool(
        is_weekday(text)
        or written_date(text)
        or day_number(text) is not None
        or weekday_range(text)
    )


@lru_cache(maxsize=8192)
def _times(text: str, iso: bool) -> Label | None:
    text = text.lower()
    if is_number(text) and not iso and not re.fullmatch(r"\d\d?\.(00|15|30|45)", text):
        return None  # the 2 of "Mon 2", or the year of a date
    if (start := _clock(text)) is not None:
        return Label(None, start)
    # After a T or after seconds, -05:00 is an offset from UTC, and not the end of a range.
    zoned = _ZONE.fullmatch(text)
    if zoned and (iso or zoned[2][0] != "-" or (zoned[1].count(":") == 2 and text.count(":") < 4)):
        start = _clock(zoned[1])
        return None if start is None else Label(None, start, None, zoned[2])
    if len(ends := split_range(text)) != 2:
        return None
    start, end = map(_clock, ends)
    if start is None or end is None:
        return None
    if ends[1].rstrip(".").endswith("m") and "m" not in ends[0] and start < 13 * 60:
        start = min(start % 720, start % 720 + 720, key=lambda s: (end - s - 1) % 1440)  # 1-3 PM
    return Label(None, start, end)


def _clock(text: str) -> int | None:
    text = {"noon": "12:00", "midnight": "00:00"}.get(text, text)
    if match := re.fullmatch(r"(\d\d?:\d\d):59(?:[.,]9+)?", text):  # 07:59:59 is meant as 08:00
        minutes = clock_or_none(match[1])
        return None if minutes is None else minutes + 1
    return clock_or_none(text)
