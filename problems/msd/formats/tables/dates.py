"""Dates as people write them. Whether the day or the month comes first is settled per table."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from easylocal.errors import InputError
from problems.msd.model.days import is_weekday, plain

__all__ = ["Written", "read_dates", "written_date"]

_MONTHS = [
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
]
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_NO_YEAR = re.compile(r"(\d\d?)(?:(/)(\d\d?)|(\.)(\d\d?)\.)", re.ASCII)
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?", r"(?P<month>[a-z]{3,10})\.?"
_YEAR = r"(?:(?:,? | de |[-/])(?P<year>\d{4}|\d\d))?"
_NAMED = [
    re.compile(rf"{_DAY}(?: de |[-/ ])?{_MONTH}{_YEAR}", re.ASCII),
    re.compile(rf"{_MONTH}[-/ ]{_DAY}{_YEAR}", re.ASCII),
]


class Written(NamedTuple):
    """A date's numbers. Unless `settled`, its day and month may be the other way round."""

    year: int | None
    month: int
    day: int
    settled: bool


@lru_cache(maxsize=8192)
def written_date(text: str) -> Written | None:
    """Return the numbers of a date, which may have its weekday before or after it."""
    text = plain(text)
    if found := _bare_date(text):
        return found
    before, _, after = text.partition(" ")
    if is_weekday(before.rstrip(",")):
        return _bare_date(after.strip("()"))
    before, _, after = text.rpartition(" ")
    return _bare_date(before.rstrip(",")) if is_weekday(after.strip("()")) else None


def _bare_date(text: str) -> Written | None:
    if match := _YEAR_FIRST.fullmatch(text):
        return Written(int(match[1]), int(match[3]), int(match[4]), True)
    if match := _YEAR_LAST.fullmatch(text):
        return Written(_year(match[4]), int(match[3]), int(match[1]), False)
    if match := _NO_YEAR.fullmatch(text):
        return Written(None, int(match[3] or match[5]), int(match[1]), False)
    for pattern in _NAMED:
        if match := pattern.fullmatch(text):
            months = [
                n for n, names in enumerate(_MONTHS, 1) if f" {match['month']}" in f" {names}"
            ]
            if len(months) == 1:
                return Written(_year(match["year"]), months[0], int(match["day"]), True)
    return None


def _year(digits: str | None) -> int | None:
    return None if digits is None else int(digits) + (2000 if len(digits) == 2 else 0)


def read_dates(
    texts: Sequence[str], order: str | None, place: Callable[[int], str], notes: list[str]
) -> list[date]:
    """Return the date of each text. Dates without a year get one that keeps them together."""
    written = [found for text in texts if (found := written_date(text))]
    readings = {
        name: _calendar_dates(written, name == "month-first")
        for name in ([order] if order else ["day-first", "month-first"])
    }
    valid = {
        name: [day for day in days if day] for name, days in readings.items() if None not in days
    }
    if not valid:
        name, days = min(readings.items(), key=lambda reading: reading[1].count(None))
        wrong = days.index(None)
        how = "" if written[wrong].settled else f" when read {name}"
        raise InputError(f"{place(wrong)}: {texts[wrong]!r} is not a date{how}. Correct it.")
    if len(valid) == 1 or valid["day-first"] == valid["month-first"]:
        return next(iter(valid.values()))

    pairs = list(zip(valid["day-first"], valid["month-first"], strict=True))
    index, (one, other) = next((i, pair) for i, pair in enumerate(pairs) if pair[0] != pair[1])
    choice = (
        f"{texts[index]!r} is {one.day} {one:%B} with --date-order day-first, "
        f"or {other.day} {other:%B} with --date-order month-first"
    )
    spans = {name: (max(days) - min(days)).days for name, days in valid.items()}
    close = [name for name, span in spans.items() if span < 2 * len(set(valid[name]))]
    if len(close) == 1:
        notes.append(f"Read the dates {close[0]}, since only then do they follow on: {choice}.")
        return valid[close[0]]
    raise InputError(f"{place(index)}: the date {choice}. Say which.")


def _calendar_dates(written: list[Written], month_first: bool) -> list[date | None]:
    days = [
        (w.year, w.day, w.month) if month_first and not w.settled else (w.year, w.month, w.day)
        for w in written
    ]
    months = {month for _, month, _ in days}
    year = next((y for y, _, _ in days if y), 2004 if (None, 2, 29) in days else 2002)
    # Months on both sides of New Year: the year turns after the longest run of absent months.
    turn = max(range(1, 13), key=lambda m: (m in months, _absent_before(m, months), -m))
    dates: list[date | None] = []
    for own_year, month, day in days:
        try:
            dates.append(date(own_year or year - (turn > 1 and month >= turn), month, day))
        except ValueError:
            dates.append(None)
    return dates


def _absent_before(month: int, months: set[int]) -> int:
    return next((back for back in range(12) if (month - back - 2) % 12 + 1 in months), 0)
