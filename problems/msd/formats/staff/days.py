"""Read a cell as a list of days: weekdays, dates, a plan's own names, and ranges of those."""

import re
from collections.abc import Iterable
from contextlib import suppress

from easylocal.errors import InputError
from problems.msd.formats.staff.dates import (
    DateReader,
    Span,
    possible_ends,
    serial_as_date,
    span_of,
)
from problems.msd.formats.tables.cells.calendar_names import is_weekday, plain, weekdays_of
from problems.msd.formats.tables.cells.day_groups import DayGroup, day_group
from problems.msd.formats.tables.cells.table import Cell, as_text
from problems.msd.model.days import WEEKDAYS, weekday_readings
from problems.msd.rostering.period import Period

__all__ = ["DayReader", "means_nothing"]

_NOTHING = re.compile(r"[-\u2013\u2014/]*|none|no|n/?a|nil|keine?|no preferences?")
_ITEMS = re.compile(r" ?(?:[;&+|]|,(?! ?\d{4}(?![-/.\d]))| and | und |(?<!\d)/|/(?!\d)) ?")
_OPEN_ENDED = re.compile(r"(from|after|until|till|to) (.+)")
_MOST_WORDS = 40


def means_nothing(cell: Cell) -> bool:
    """Say whether a cell is empty, or a dash or a word that stands for that."""
    return isinstance(cell, str) and bool(_NOTHING.fullmatch(plain(cell)))


class DayReader:
    """Finds the days of `period` that text names. Other `texts` of its file tell the language."""

    def __init__(
        self, period: Period, *, month_first: bool = False, texts: Iterable[str] = ()
    ) -> None:
        self._period, self.dates = period, DateReader(period, month_first=month_first)
        words = {word for text in texts for word in re.findall(r"[^\W\d_]+", plain(text))}
        self._contexts = [
            WEEKDAYS,
            period.names[:7],
            sorted(filter(is_weekday, words - {"to"})),
            [],
        ]
        # The first week's days have no number in their names, but can be given one.
        self._named = {
            f"{plain(name)} 1": day for day, name in enumerate(period.names[:7]) if name.isalpha()
        }
        self._named |= {plain(name): day for day, name in enumerate(period.names)}

    def days(self, cell: Cell) -> set[int]:
        """Return the days in a cell, or raise an InputError that quotes what is no day."""
        if means_nothing(cell):
            return set()
        text = serial_as_date(as_text(cell))
        text = re.sub(r"\b(?:on|every) |\bfrom (?=[^;,]* (?:to|until) )", "", plain(text))
        parts = [part.replace(",", "") for part in _ITEMS.split(text) if part.strip()]
        items = [item for part in self._joined(parts) for item in self._by_spaces(part)]
        groups = [group for item in items if (group := self._group(item))]
        others = [item for item in items if not self._group(item)]
        if self.dates.first_day is not None:
            return self._weekdays(groups) | self._dated(others)
        if groups and others and self._period.days > 7:
            raise InputError(
                f"{text[:40]!r} has weekdays with a week's number, and without. Give each its "
                "number, like Sat 2, Sun 2, or use a second column for those of every week."
            )
        return self._weekdays(groups).union(*map(self._undated, others))

    def readable(self, cell: Cell) -> set[int] | None:
        """Return the days in a cell, or None if it cannot be read."""
        with suppress(InputError):
            return self.days(cell)
        return None

    def _joined(self, parts: list[str]) -> list[str]:
        """Join `Mon` and `1 March` again, if that date is a Monday."""
        joined: list[str] = []
        for part in parts:
            span = span_of(f"{joined[-1]} {part}") if joined and is_weekday(joined[-1]) else None
            with suppress(InputError):
                if span and span.has_month and span.first.weekday and self.dates.offsets(span):
                    part = f"{joined.pop()} {part}"
            joined.append(part)
        return joined

    def _by_spaces(self, text: str) -> list[str]:
        """Part `Mon Tue`, or dates that stood on lines of their own. A mix would be a guess."""
        words = text.split()
        if len(words) > _MOST_WORDS or self._group(text) or (span_of(text) and len(words) < 4):
            return [text]
        if all(map(self._group, words)):
            return words
        return _whole_dates(words) or [text]

    def _group(self, text: str) -> DayGroup | None:
        if any(map(str.isdigit, text)) or self._period.first_weekday is None:
            return None
        return DayGroup(((text, text),)) if is_weekday(text) else day_group(text)

    def _weekdays(self, groups: list[DayGroup]) -> set[int]:
        words = [word for group in groups for ends in group.ranges for word in ends]
        number = dict(zip(words, self._numbers(words), strict=True))
        named = {day for group in groups for day in group.days}
        for first, last in (ends for group in groups for ends in group.ranges):
            named |= {
                (number[first] + n) % 7 for n in range((number[last] - number[first]) % 7 + 1)
            }
        first_weekday = self._period.first_weekday or 0
        return {day for day in range(self._period.days) if (first_weekday + day) % 7 in named}

    def _numbers(self, words: list[str]) -> list[int]:
        """Read weekdays in English, or the language of the plan, or of the file, or any."""
        for context in self._contexts:
            readings = {one[len(context) :] for one in weekday_readings([*context, *words])}
            if len(readings) == 1:
                return list(readings.pop())
        if not readings and (rare := weekdays_of(words)) is not None:
            return rare
        raise InputError(
            f"{', '.join(dict.fromkeys(words))!r} can be days of several languages. "
            "Write them in full, in one."
        )

    def _dated(self, items: list[str]) -> set[int]:
        found: set[int] = set()
        spans = []
        for item in items:
            match = _OPEN_ENDED.fullmatch(item)
            if not (span := span_of(match[2] if match else item)):
                found |= self._undated(item)
            elif match and span.has_month:
                own = self.dates.offsets(span)
                days = range(own.start + (match[1] == "after"), max(self._period.days, own.start))
                found |= self.dates.days(
                    span, days if match[1] in ("from", "after") else range(own.stop)
                )
            else:
                spans.append(span._replace(text=item))
        for place, span in enumerate(spans):
            found |= self.dates.days(span if span.has_month else self._with_month(spans, place))
        return found

    def _with_month(self, spans: list[Span], place: int) -> Span:
        """Give the 3 of `3, 5 April` or the 5 of `April 3, 5` its month."""
        before = [span for span in spans[:place] if span.has_month][-1:]
        after = [span for span in spans[place + 1 :] if span.has_month][:1]
        span, ends = spans[place], [one.last for one in before if _month_leads(one)]
        ends += [one.first for one in after if not _month_leads(one)]
        if len(ends) != 1 or _OPEN_ENDED.fullmatch(span.text):
            raise InputError(self._no_day(span.text))
        return Span(span.text, span.first.beside(ends[0]), span.last.beside(ends[0]))

    def _undated(self, text: str) -> set[int]:
        """Read a day's own name, or a range of two. `Mon-Wed 2` lies within the second week."""
        for first, last in possible_ends(text):
            week = last.rpartition(" ")[2]
            start = self._named.get(f"{first} {week}", self._named.get(first))
            if start is not None and start <= (end := self._named.get(last, -1)):
                return set(range(start, end + 1))
        if (span := span_of(text)) and span.has_month:
            return self.dates.days(span)
        raise InputError(self._no_day(text))

    def _no_day(self, text: str) -> str:
        names, kinds = self._period.names, []
        if self._period.first_weekday is not None:
            kinds.append("weekdays like Mon or Sat-Sun")
        if self.dates.first_day is not None:
            kinds.append("dates like 3-5 March or 2027-03-01 to 2027-03-05")
        elif not names[-1].isalpha() or not kinds:
            kinds.append(f"the plan's own names, like {names[-1]!r}")
        return f"{text[:40]!r} is no day or range of days. Name whole days: {', or '.join(kinds)}."


def _whole_dates(words: list[str]) -> list[str] | None:
    """Return the words as dates or ranges that each have their month, the longest first."""
    tails: dict[int, list[str]] = {len(words): []}
    for start in reversed(range(len(words))):
        for end in sorted(tails, reverse=True):
            if (span := span_of(" ".join(words[start:end]))) and span.has_month:
                tails[start] = [span.text, *tails[end]]
                break
    return tails.get(0)


def _month_leads(span: Span) -> bool:
    return span.text.removeprefix(span.first.weekday).strip()[:1].isalpha()
