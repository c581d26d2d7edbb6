"""Read a cell as a date. Whether the day or the month comes first is left open."""

import re
from functools import lru_cache
from typing import NamedTuple

from problems.msd.model.days import is_weekday, normalize

__all__ = ["WrittenDate", "written_date"]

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


class WrittenDate(NamedTuple):
    """The numbers of a date. Unless it is `unambiguous`, day and month may be swapped."""

    year: int | None
    month: int
    day: int
    unambiguous: bool


@lru_cache(maxsize=8192)
def written_date(text: str) -> WrittenDate | None:
    """Return the numbers of a date, which may have its weekday before or after it."""
    text = normalize(text)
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
        if match := pattern.fullmatch(text):
            prefix = f" {match['month']}"
            months = [n for n, names in enumerate(_MONTHS, 1) if prefix in f" {names}"]
            if len(months) == 1:
                return WrittenDate(_year(match["year"]), months[0], int(match["day"]), True)
    return None


def _year(digits: str | None) -> int | None:
    return None if digits is None else int(digits) + (2000 if len(digits) == 2 else 0)
