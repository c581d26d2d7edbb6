"""Repeat the entries of a group of days, like Mon-Fri or Weekend, for each of its days."""

from collections import defaultdict

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.day_groups import WEEKEND, day_group, days_of
from problems.msd.formats.tables.cells.table import Table
from problems.msd.formats.tables.meaning.entries import Entry
from problems.msd.model.clock import DAY
from problems.msd.model.days import WEEKDAYS
from problems.msd.model.limits import MAX_SLOTS, check_limit

__all__ = ["spread_day_groups"]

_FRIDAY = 4


def spread_day_groups(entries: list[Entry], table: Table, notes: list[str]) -> list[Entry]:
    """Return an entry for each single day. A word like Weekday yields to a day that is named."""
    texts = list(dict.fromkeys(entry.day for entry in entries if entry.day))
    if not any(map(day_group, texts)) or (found := days_of(texts)) is None:
        return entries
    days = dict(zip(texts, found, strict=True))
    minutes: dict[str, int] = defaultdict(int)  # a bit for each minute that a text has an entry for
    for day, start, end in {(e.day or "", e.start % DAY, e.end) for e in entries}:
        minutes[day] |= ((1 << (1 if end is None else (end - start - 1) % DAY + 1)) - 1) << start
    words = [text for text in texts if (group := day_group(text)) and group.is_word]
    given = dict(days)
    for word in words:
        narrower = [t for t in texts if t not in words or len(given[t]) < len(given[word])]
        taken = {day for text in narrower if minutes[text] & minutes[word] for day in given[text]}
        days[word] = tuple(day for day in given[word] if day not in taken)
        if days[word] == given[word]:
            continue
        if given[word] == WEEKEND and not any(_FRIDAY in own for own in given.values()):
            entry = next(entry for entry in entries if entry.day == word)
            raise InputError(
                f"{table.place(entry.row, entry.column)}: it is not clear which days {word!r} "
                "stands for. Name them, like Fri-Sat."
            )
        rest = ", ".join(WEEKDAYS[day] for day in days[word]) or "no day"
        notes.append(f"Took {word!r} for {rest}, as its other days have numbers of their own.")
    count = sum(len(days[entry.day or ""]) for entry in entries)
    check_limit(count, MAX_SLOTS, "slots", "Plan a shorter period.")
    return [e._replace(day=WEEKDAYS[day]) for e in entries for day in days[e.day or ""]]
