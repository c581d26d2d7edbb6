"""Put the days of a table in order, whether they are dates, weekdays or numbers."""

import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.calendar_names import is_weekday, weekdays_of
from problems.msd.formats.tables.cells.dates import WrittenDate, written_date
from problems.msd.formats.tables.cells.labels import day_number
from problems.msd.model import days as model

__all__ = ["Calendar", "DayKey", "order_days"]

DayKey = tuple[str, int | None]  # a day as written, and its week if the table gives one


class Calendar(NamedTuple):
    """The position of each day from 0. `names(count)` names the first `count` days."""

    positions: list[int]
    names: Callable[[int], tuple[str, ...]]
    has_weeks: bool = True  # so that seven days make a cycle, and five do not
    first_date: date | None = None


def order_days(
    keys: Sequence[DayKey], date_order: str | None, place: Callable[[int], str], notes: list[str]
) -> Calendar:
    """Order the distinct days of a table, which are given as they first appear."""
    texts = [text for text, _ in keys]
    spellings: list[tuple[str, Callable[[str], object]]] = [
        ("weekday", is_weekday),
        ("date", written_date),
        ("numbered day", lambda text: day_number(text) is not None),
    ]
    spelling, fits = max(spellings, key=lambda pair: sum(bool(pair[1](text)) for text in texts))
    if odd := [index for index, text in enumerate(texts) if not fits(text)]:
        raise InputError(
            f"{place(odd[0])}: {texts[odd[0]]!r} is not a {spelling} like the other days. "
            "Write them all in one way."
        )
    if spelling == "date":
        calendar = _dated(texts, _read_dates(texts, date_order, place, notes))
    else:
        calendar = _weekly(keys, place) if spelling == "weekday" else _numbered(keys)
    present = sorted(set(calendar.positions))
    for before, after in pairwise(present):
        if after - before > max(7, len(present)):
            one, other = calendar.positions.index(before), calendar.positions.index(after)
            raise InputError(
                f"{place(other)}: {texts[other]!r} comes {after - before:,} days after "
                f"{texts[one]!r} ({place(one)}), with nothing between. Correct the day, or list "
                "the days between."
            )
    return calendar


def _read_dates(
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
        how = "" if written[wrong].unambiguous else f" when read {name}"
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


def _calendar_dates(written: list[WrittenDate], month_first: bool) -> list[date | None]:
    days = [
        (w.year, w.day, w.month) if month_first and not w.unambiguous else (w.year, w.month, w.day)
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


def _dated(texts: list[str], dates: list[date]) -> Calendar:
    first = min(dates)
    has_year = any(written.year for text in texts if (written := written_date(text)))

    def names(count: int) -> tuple[str, ...]:
        days = [first + timedelta(min(day, (date.max - first).days)) for day in range(count)]
        return tuple(day.isoformat() if has_year else f"{day.day} {day:%b}" for day in days)

    return Calendar([(day - first).days for day in dates], names, True, first if has_year else None)


def _numbered(keys: Sequence[DayKey]) -> Calendar:
    numbers = [day_number(text) or 0 for text, _ in keys]
    if max(numbers) <= 7:
        weeks = _from_zero([week for _, week in keys])
        numbers = [7 * week + number for week, number in zip(weeks, numbers, strict=True)]
    first, word = min(numbers), keys[0][0].rstrip("0123456789")
    return Calendar(
        [number - first for number in numbers],
        lambda count: tuple(f"{word}{first + day}" for day in range(count)),
        has_weeks=False,
    )


def _weekly(keys: Sequence[DayKey], place: Callable[[int], str]) -> Calendar:
    texts = [text for text, _ in keys]
    if (weekdays := weekdays_of(texts)) is None:
        odd = next(n for n in range(len(texts)) if weekdays_of(texts[: n + 1]) is None)
        raise InputError(
            f"{place(odd)}: {texts[odd]!r} is not in the language of the days before it. "
            "Write all days in one language."
        )
    suffixes = [re.search(r"\d+", text) for text in texts]
    given = [int(s[0]) if s else week for s, (_, week) in zip(suffixes, keys, strict=True)]
    weeks = _from_zero(given)
    in_turn = all((after - before) % 7 == 1 for before, after in pairwise(weekdays))

    def starting_on(first: int) -> list[int]:
        days = [7 * week + (day - first) % 7 for week, day in zip(weeks, weekdays, strict=True)]
        earliest = min(days)
        return [day - earliest for day in days]

    def disorder(days: list[int]) -> tuple[bool, bool, int]:
        distinct = list(dict.fromkeys(days))
        absent = max(days) + 1 - len(distinct)
        return absent > len(distinct), distinct != sorted(distinct), absent

    # The week starts where the table does. Where rows are unsorted, Monday wins the tie.
    positions = min(map(starting_on, range(7)), key=disorder)
    if in_turn and all(suffixes) and len(set(given)) > len(given) / 2:
        positions = list(range(len(keys)))  # Mon 30, Tue 31, Wed 1 are days of a month
    first_weekday = weekdays[positions.index(0)]
    own: dict[int, str] = {}
    for position, (text, week), suffix in zip(positions, keys, suffixes, strict=True):
        needs_week = week is not None and not suffix and max(weeks)
        own.setdefault(position, f"{text} {week}" if needs_week else text)

    def names(count: int) -> tuple[str, ...]:
        english = [
            model.WEEKDAYS[(first_weekday + day) % 7] + (f" {day // 7 + 1}" if day > 6 else "")
            for day in range(count)
        ]
        mixed = [own.get(day, name) for day, name in enumerate(english)]
        # Shift types and reports find the weekdays by these names, and know fewer languages.
        is_known = model.weekdays_of(mixed) == model.weekdays_of(english)
        return tuple(mixed if is_known and len(set(mixed)) == count else english)

    return Calendar(positions, names)


def _from_zero(weeks: list[int | None]) -> list[int]:
    """Count weeks from the first, also across New Year. A day without a week is in week 1."""
    numbers = [1 if week is None else week for week in weeks]
    last = max(numbers)
    if last in (52, 53) and 1 in numbers and 26 not in numbers:
        numbers = [week + last * (week < 26) for week in numbers]
    first = min(numbers)
    return [week - first for week in numbers]
