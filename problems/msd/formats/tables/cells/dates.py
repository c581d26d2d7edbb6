"""Read a cell as a date. Whether the day or the month comes first is left open."""

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from problems.msd.formats.tables.cells.calendar_names import is_weekday, month_number, plain

__all__ = ["WrittenDate", "written_date"]

_ISO_WEEK = re.compile(r"(\d{4})-?w(\d\d)-?([1-7])", re.ASCII)
_WEEK_BESIDE = re.compile(r"(?<=\d)[ ,]+\(?(?:w|wk|cw|kw|week) ?\d\d?\)?$")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_NO_YEAR = re.compile(r"(\d\d?)(?:(/)(\d\d?)|(\.)(\d\d?)\.)", re.ASCII)
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?", r"(?P<month>[^\W\d_]{3,12})\.?"
_YEAR = r"(?:(?:,? | de |[-/]|(?<=[a-z])(?=\d{4}))(?P<year>\d{4}|\d\d))?"
_NAMED = [
    re.compile(rf"{_DAY}(?: de |[-/ ])?{_MONTH}{_YEAR}"),
    re.compile(rf"{_MONTH}[-/ ]{_DAY}{_YEAR}"),
]


class WrittenDate(NamedTuple):
    """The numbers of a date. Unless it is `unambiguous`, day and month may be swapped."""

    year: int | None
    month: int
    day: int
    unambiguous: bool


@lru_cache(maxsize=8192)
def written_date(text: str) -> WrittenDate | None:
    """Return the numbers of a date, which may have its weekday before or after it."""
    text = _WEEK_BESIDE.sub("", plain(text))
    if found := _date_alone(text):
        return found
    before, _, after = text.partition(" ")
    if is_weekday(before.rstrip(",")):
        return _date_alone(after.strip("()"))
    before, _, after = text.rpartition(" ")
    return _date_alone(before.rstrip(",")) if is_weekday(after.strip("()")) else None


def _date_alone(text: str) -> WrittenDate | None:
    if match := _YEAR_FIRST.fullmatch(text):
        return WrittenDate(int(match[1]), int(match[3]), int(match[4]), True)
    if match := _YEAR_LAST.fullmatch(text):
        return WrittenDate(_year(match[4]), int(match[3]), int(match[1]), False)
    if match := _NO_YEAR.fullmatch(text):
        return WrittenDate(None, int(match[3] or match[5]), int(match[1]), False)
    for pattern in _NAMED:
        match = pattern.fullmatch(text)
        if match and (month := month_number(match["month"], any_language=pattern is _NAMED[0])):
            return WrittenDate(_year(match["year"]), month, int(match["day"]), True)
    if match := _ISO_WEEK.fullmatch(text):
        with suppress(ValueError):
            day = date.fromisocalendar(*map(int, match.groups()))
            return WrittenDate(day.year, day.month, day.day, True)
    return _without_marks(text)


def _without_marks(text: str) -> WrittenDate | None:
    """Read 20260316, 16032026 or 03162026."""
    if match := re.fullmatch(r"((?:19|2[01])\d\d)(0[1-9]|1[0-2])([0-3]\d)", text, re.ASCII):
        return WrittenDate(int(match[1]), int(match[2]), int(match[3]), True)
    if match := re.fullmatch(r"([0-3]\d)([0-3]\d)((?:19|20)\d\d)", text, re.ASCII):
        return WrittenDate(int(match[3]), int(match[2]), int(match[1]), False)
    return None


def _year(digits: str | None) -> int | None:
    return None if digits is None else int(digits) + (2000 if len(digits) == 2 else 0)
