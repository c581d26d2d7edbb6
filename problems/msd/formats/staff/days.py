"""Read a cell as a list of days: weekdays, dates, a plan's own names, and ranges of those."""

import re
from contextlib import suppress
from datetime import date, datetime

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.calendar_names import plain
from problems.msd.formats.tables.cells.dates import WrittenDate, written_date
from problems.msd.formats.tables.cells.day_groups import days_of
from problems.msd.formats.tables.cells.numeric_times import serial_date
from problems.msd.formats.tables.cells.table import Cell, as_text
from problems.msd.model.days import select_days
from problems.msd.rostering.period import Period

__all__ = ["DayReader", "means_nothing"]

_NOTHING = re.compile(r"[-\u2013\u2014/]*|none|no|n/?a|nil|keine?")
# A slash between digits is part of a date, and a space beside a lone number of a name or a date.
_SEPARATOR = re.compile(r" ?(?:[;,&+|]| and | und |(?<!\d)/|/(?!\d)) ?| ")
_TO = re.compile(r" ?(?:[-\u2010-\u2015\u2212]|\.\.) ?| (?:to|until|till|through|thru|bis) ")
_LONGEST_ITEM = 10  # in words
_UNDATED_YEAR = 2004  # a leap year


def means_nothing(cell: Cell) -> bool:
    """Say whether a cell is empty, or a dash or a word that stands for that."""
    return isinstance(cell, str) and bool(_NOTHING.fullmatch(plain(cell)))


class DayReader:
    """Finds the days of `period` that text names. `outside` collects dates that lie beyond it."""

    def __init__(self, period: Period, *, month_first: bool = False) -> None:
        self._period, self._month_first = period, month_first
        self.outside: list[str] = []
        self._first_day = period.first_day
        with suppress(ValueError):  # the days of a demand whose dates have no year
            self._first_day = self._first_day or _without_year(period.names[0])

    def days(self, cell: Cell) -> set[int]:
        """Return the days in a cell, or raise an InputError that quotes what is no day."""
        if means_nothing(cell):
            return set()
        text = as_text(cell)
        if text.isdecimal() and len(text) < 9 and (serial := serial_date(float(text))):
            text = serial.day or text
        text = re.sub(r"\b(?:on|every) |\bfrom (?=[^;,]* (?:to|until) )", "", plain(text)).strip(
            " ;,"
        )
        gaps = list(_SEPARATOR.finditer(text))
        starts, ends = (
            [0, *(gap.end() for gap in gaps)],
            [*(gap.start() for gap in gaps), len(text)],
        )
        found, first = set[int](), 0
        while first < len(starts):
            for last in reversed(range(first, min(first + _LONGEST_ITEM, len(starts)))):
                item = text[starts[first] : ends[last]]
                is_cut = (first and gaps[first - 1][0] == " ") or text[ends[last] :][:1] == " "
                days = None if is_cut and item.isdecimal() else self._item(item)
                if days is not None:
                    break
            else:
                raise InputError(self._no_day(text[starts[first] :]))
            found, first = found | days, last + 1
        return found

    def readable(self, cell: Cell) -> set[int] | None:
        """Return the days in a cell, or None if it cannot be read."""
        with suppress(InputError):
            return self.days(cell)
        return None

    def _item(self, text: str) -> set[int] | None:
        if not text:
            return set()
        splits = [(text[: gap.start()], text[gap.end() :]) for gap in _TO.finditer(text)]
        for first, last in [(text, text), *splits]:
            start, end = written_date(first), written_date(last)
            start, end = start or _day_beside(first, end), end or _day_beside(last, start)
            if start and end:
                return self._dates(text, start, end)
        is_number = bool(re.fullmatch(r"[\d\W]+", text))
        if is_number and self._first_day and (self._first_day.day > 1 or self._period.days > 31):
            return None  # a day of the month, or of the plan?
        is_named = any(map(str.isdigit, text))
        if (
            not is_named
            and self._period.first_weekday is not None
            and (named := self._weekdays(text))
        ):
            first_weekday = self._period.first_weekday
            return {day for day in range(self._period.days) if (first_weekday + day) % 7 in named}
        with suppress(InputError):
            return set(select_days([_TO.sub("-", text)], self._period.names))
        return None

    def _weekdays(self, text: str) -> tuple[int, ...] | None:
        """Return the weekdays of one name or range, in the plan's language if it is one there."""
        if _SEPARATOR.search(_TO.sub("-", text)):
            return None
        own = [name for name in self._period.names[:7] if name.isalpha()]
        found = days_of([*own, text]) or days_of([text])
        return found[-1] if found else None

    def _dates(self, text: str, start: WrittenDate, end: WrittenDate) -> set[int]:
        if self._first_day is None:
            self._period.need_dates(f"the date {text!r}")
        assert self._first_day is not None
        if self._period.first_day is None:
            start, end = start._replace(year=None), end._replace(year=None)
        found: set[int] = set()
        for year in range(
            self._first_day.year - 1, self._first_day.year + self._period.days // 365 + 2
        ):
            with suppress(ValueError):
                first, last = self._span(start, end, year)
                offsets = (first - self._first_day).days, (last - self._first_day).days
                found |= {-1, *range(max(offsets[0], 0), min(offsets[1] + 1, self._period.days))}
        if not found:
            raise InputError(f"{text!r} is no date, or ends before it begins. Write 2027-03-01.")
        if found == {-1}:
            self.outside.append(text)
        return found - {-1}

    def _span(self, start: WrittenDate, end: WrittenDate, year: int) -> tuple[date, date]:
        """Return the two dates, in `year` if they give none. A range may pass New Year."""
        first = self._date(start, start.year or end.year or year)
        last = self._date(end, end.year or first.year)
        if last < first and first.month - last.month > 5 and not (start.year and end.year):
            if end.year:
                return first.replace(year=first.year - 1), last
            return first, last.replace(year=last.year + 1)
        if last < first:
            raise ValueError
        return first, last

    def _date(self, written: WrittenDate, year: int) -> date:
        is_swapped = self._month_first and not written.unambiguous
        month, day = (written.day, written.month) if is_swapped else (written.month, written.day)
        return date(year, month, day)

    def _no_day(self, text: str) -> str:
        if self._period.first_weekday is None:
            days = f"the plan's own names, like {self._period.names[0]!r}, as it has no weekdays"
        else:
            days = "weekdays like Mon or Sat-Sun, or dates like 2027-03-01 to 2027-03-05"
        return f"{text[:40]!r} is no day or range of days. Name whole days: {days}."


def _day_beside(text: str, other: WrittenDate | None) -> WrittenDate | None:
    """Read the 3 of `3-5 March`, or the 5 of `March 3-5`."""
    match = re.fullmatch(r"(\d\d?)(?:st|nd|rd|th|\.)?", text)
    return other._replace(day=int(match[1]), unambiguous=True) if match and other else None


def _without_year(name: str) -> date:
    return datetime.strptime(f"{name} {_UNDATED_YEAR}", "%d %b %Y").date()
