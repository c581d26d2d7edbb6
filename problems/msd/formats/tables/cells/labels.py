"""Read a cell as a label: a day, a time, a range of times, or a day with a time."""

import re
from functools import lru_cache
from sys import intern

from problems.msd.formats.numbers import is_number
from problems.msd.formats.tables.cells.calendar_names import is_weekday
from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.day_groups import day_group
from problems.msd.formats.tables.cells.headings import Role, means_closed, names_sum, role_of
from problems.msd.formats.tables.cells.table import Cell, is_amount
from problems.msd.formats.tables.cells.times import Label, times_in

__all__ = ["Label", "cell_type", "day_number", "is_day", "label_of"]

_BREAK = re.compile(r",? (?:- )?|(?<=\d)[T_](?=\d)|(?<=^\d{8})-|(?<=[A-Za-z]{3}\d{4}):")
_TIME = r"(?:\d[\d:.,hu]* ?(?:(?:[ap]\.?m?\.?|h|hrs|uhr|uur|n|mn|noon)(?![^\W\d]))?|noon|midnight)"
_TO = r"(?:[-\u2010-\u2015~]|to|until|thru|bis|tot|till?|alle|[aà]|às)"
_RANGE = re.compile(
    rf"(?<![\w:./-])({_TIME} ?{_TO} ?{_TIME})(?![\w/-])",
    re.IGNORECASE,
)
_JOINT = re.compile(r"(?<=[^\W\d]{3})[-/_](?=\d\d?[:.]\d\d)")  # Early/06:00-14:00
_LENGTH = re.compile(r"\b\d\d?(?:[.,]\d\d?)? ?(?:h|hrs?|hours|std)\b", re.IGNORECASE)
# Besides letters, the name of a shift may have one small number: Shift 1, 2nd shift.
_NAME = re.compile(r"(?=.*[^\W\d])\D*(?:\d\d?\D*)?")


@lru_cache(maxsize=2**14)
def label_of(cell: Cell) -> Label | None:
    """Return the day and time in `cell`, or None. A number alone is never a label."""
    if not isinstance(cell, str) or not 1 < len(cell) < 80 or is_number(cell):
        return None
    cell = cell.rstrip("*")  # the mark of a footnote
    for gap in _BREAK.finditer(cell):
        head, tail = cell[: gap.start()], cell[gap.end() :]
        follows_date = gap[0] == "T"
        if len(tail) < 7 and tail.isdigit() and len(head) > 7 and written_date(head):
            tail, follows_date = tail.ljust(4, "0") if len(tail) == 2 else tail, True
        if is_day(head) and (times := times_in(tail, follows_date) or _named_range(tail)):
            return Label(intern(head), *times[1:])
        if ":" in head and (times := times_in(head)) and is_day(tail):
            return Label(tail, *times[1:])
    return Label(cell) if is_day(cell) else times_in(cell) or _named_range(cell)


def cell_type(cell: Cell) -> str:
    """Return `empty`, `number` (even a faulty one), `time` (perhaps on a day), `day` or `text`."""
    if is_amount(cell):
        return "number"
    if label := label_of(cell):
        return "day" if label.start is None else "time"
    return "empty" if means_closed(cell) else "text"


def day_number(text: str) -> int | None:
    """Return the number in `Day 3` or `Tag 3`."""
    match = re.fullmatch(r"([^\W\d_]+)[ _]?(\d{1,4})", text)
    return int(match[2]) if match and role_of(match[1]) is Role.DAY else None


@lru_cache(maxsize=8192)
def is_day(text: str) -> bool:
    """Say whether text is a weekday, a date, a numbered day, or a group of weekdays."""
    return bool(
        is_weekday(text) or written_date(text) or day_number(text) is not None or day_group(text)
    )


@lru_cache(maxsize=8192)
def _named_range(text: str) -> Label | None:
    """Read `Early (07:00-15:00)`, `7a-7p days` or `Sat: 9-5`."""
    text = _JOINT.sub(" ", text)
    if len(found := _RANGE.findall(text)) != 1 or not (times := times_in(found[0].strip())):
        return None
    name = _LENGTH.sub(" ", text.replace(found[0], " "))
    name = " ".join(re.sub(r"[][():,]", " ", name).split()).strip("- ")
    if not name or is_day(name):
        return times._replace(day=name or None)
    is_bare = not re.search(r"[:.apmhu]|\d{4}", found[0].lower())
    counts = is_bare and role_of(name) in (Role.WEEK, Role.MONTH, Role.PERIOD, Role.SITE)
    # A day among other words would be lost, and `2-8 March` is no time.
    has_day = any(len(word) > 2 and (is_day(word) or is_day(f"1 {word}")) for word in name.split())
    is_name = _NAME.fullmatch(name) or (len(name) < 3 and "(" in text)
    if counts or has_day or names_sum(name) or not is_name:
        return None
    return times._replace(name=name)
