"""Read a date or a range of dates, and find its days in a period."""

import re
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.calendar_names import is_weekday, weekdays_of
from problems.msd.formats.tables.cells.dates import WrittenDate, written_date
from problems.msd.formats.tables.cells.numeric_times import serial_date
from problems.msd.rostering.period import Period

__all__ = ["RANGE", "DateReader", "End", "Span", "possible_ends", "serial_as_date", "span_of"]

RANGE = re.compile(r" ?(?:[-\u2010-\u2015\u2212]|\.\.) ?| (?:to|until|till|through|thru|bis) ")
_DAY_OF_MONTH = re.compile(r"(\d\d?)(?:st|nd|rd|th|\.)?(?: (\d{4}))?")
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\.[ \d]*")  # nobody puts the month first between dots
_UNDATED_YEAR = 2004  # a leap year


class End(NamedTuple):
    """One end of a range: a date, whose month is 0 if it has none, and any weekday before it."""

    date: WrittenDate
    weekday: str

    def beside(self, other: "End") -> "End":
        """Return this end with the month of `other`, if it has none of its own."""
        if self.date.month:
            return self
        year, month = other.date[:2]
        year = self.date.year or year
        return self._replace(date=WrittenDate(year, month, self.date.day, True))


class Span(NamedTuple):
    """The `first` and `last` date of a `text`."""

    text: str
    first: End
    last: End

    @property
    def has_month(self) -> bool:
        return bool(self.first.date.month)


def serial_as_date(text: str) -> str:
    """Return the date that a spreadsheet's count of days stands for, and other text as it is."""
    serial = serial_date(float(text)) if text.isdecimal() and len(text) < 9 else None
    return (serial and serial.day) or text


def possible_ends(text: str) -> list[tuple[str, str]]:
    """Return each way to read text as a range. The first is the whole of it, as a single day."""
    return [
        (text, text),
        *((text[: gap.start()], text[gap.end() :]) for gap in RANGE.finditer(text)),
    ]


def span_of(text: str) -> Span | None:
    """Read `3 March`, `Mon 8 - Fri 12 March` or `2027-03-01 to 2027-03-05`, and also just `3-5`."""
    for one, other in possible_ends(text):
        if (first := _end(one)) and (last := _end(other)):
            return Span(text, first.beside(last), last.beside(first))
    return None


def _end(text: str) -> End | None:
    word, _, rest = text.partition(" ")
    readings = [("", text), (word, rest)] if is_weekday(word) else [("", text)]
    for weekday, written in reversed(readings):
        found = written_date(written)
        if match := _DAY_OF_MONTH.fullmatch(written):
            found = WrittenDate(int(match[2]) if match[2] else None, 0, int(match[1]), True)
        # `mar 3` is a date in March before it is a Tuesday in Spain.
        if found and (found.month or not written_date(text)):
            return End(
                found._replace(unambiguous=True) if _DOTTED.fullmatch(written) else found, weekday
            )
    return None


class DateReader:
    """Finds dates in `period`. `outside` collects the text of those that lie beyond it."""

    def __init__(self, period: Period, *, month_first: bool) -> None:
        self._period, self._month_first = period, month_first
        self.outside: list[str] = []
        self.first_day = period.first_day
        with suppress(ValueError):  # the days of a demand whose dates have no year
            named = datetime.strptime(f"{period.names[0]} {_UNDATED_YEAR}", "%d %b %Y")
            self.first_day = self.first_day or named.date()

    def offsets(self, span: Span) -> range:
        """Return the days of a span from the period's first, in the year that lies nearest."""
        if self.first_day is None:
            self._period.need_dates(f"the date {span.text!r}")
        assert self.first_day is not None
        spans, days = [], self._period.days
        for year in range(self.first_day.year - 1, self.first_day.year + days // 365 + 2):
            with suppress(ValueError):
                spans.append(self._dates(span, year))
        if not spans:
            raise InputError(
                f"{span.text!r} is no date, or ends before it begins. Write 2027-03-01."
            )
        ranges = {
            range((a - self.first_day).days, (b - self.first_day).days + 1): (a, b)
            for a, b in spans
        }
        nearest = min(ranges, key=lambda own: max(own.start - days + 1, -own[-1], 0))
        for end, day in zip((span.first, span.last), ranges[nearest], strict=True):
            if end.weekday and self._period.dates and weekdays_of([end.weekday]) != [day.weekday()]:
                raise InputError(
                    f"{span.text!r}: {day} is a {day:%A}. Correct the weekday or the date."
                )
        return nearest

    def days(self, span: Span, offsets: range | None = None) -> set[int]:
        """Return those days of a span, or of other `offsets` for it, that lie in the period."""
        offsets = self.offsets(span) if offsets is None else offsets
        days = set(range(max(offsets.start, 0), min(offsets.stop, self._period.days)))
        self.outside += [] if days else [span.text]
        return days

    def _dates(self, span: Span, year: int) -> tuple[date, date]:
        """Return the two dates, in `year` if they give none. A range may pass New Year."""
        years = [end.date.year if self._period.dates else None for end in (span.first, span.last)]
        first = self._date(span.first.date, years[0] or years[1] or year)
        last = self._date(span.last.date, years[1] or first.year)
        if last < first and first.month - last.month > 5 and not all(years):
            if years[1]:
                return first.replace(year=first.year - 1), last
            return first, last.replace(year=last.year + 1)
        if last < first:
            raise ValueError
        return first, last

    def _date(self, written: WrittenDate, year: int) -> date:
        is_swapped = self._month_first and not written.unambiguous
        month, day = (written.day, written.month) if is_swapped else (written.month, written.day)
        return date(year, month, day)
