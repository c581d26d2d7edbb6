"""Read the day and the time of each row."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import count, pairwise, zip_longest
from typing import TypeVar

from easylocal.errors import InputError
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.day_groups import day_group
from problems.msd.formats.tables.cells.headings import Role, week_number
from problems.msd.formats.tables.cells.labels import Label
from problems.msd.formats.tables.cells.numeric_times import clock_times, length_text, serial_date
from problems.msd.formats.tables.cells.table import Cell, as_text, is_numeric, number_in
from problems.msd.formats.tables.layout.body import Body
from problems.msd.formats.tables.layout.keys import Keys
from problems.msd.formats.tables.meaning.periods import count_slots, no_times_error
from problems.msd.formats.tables.meaning.twelve_hours import on_the_day_clock
from problems.msd.model.clock import DAY, parse_length

__all__ = ["RowTimes"]

T = TypeVar("T")


class RowTimes:
    """Reads the key columns of the body. Its errors name the cell that does not fit."""

    def __init__(self, keys: Keys, body: Body, options: ReadOptions, notes: list[str]) -> None:
        self.keys, self.columns = keys, keys.columns
        self.body, self.options, self.notes = body, options, notes

    def _read(
        self, column: int, what: str, convert: Callable[[Cell], T | None], fill: bool = False
    ) -> list[T]:
        """Convert a column. With `fill`, an empty cell repeats the one above, as if merged."""
        table = self.columns.table
        values: list[T] = []
        for row in self.body.rows:
            cell = table.rows[row][column]
            value = values[-1] if fill and values and cell == "" else convert(cell)
            if value is None:
                raise InputError(
                    f"{table.place(row, column)}: {as_text(cell)[:40]!r} is not {what}. "
                    "Correct it, or remove the row."
                )
            values.append(value)
        return values

    def _label(self, cell: Cell) -> Label | None:
        label = self.columns.label_of(cell)
        return serial_date(number_in(cell)) if not label and is_numeric(cell) else label

    def _counts(self, column: int, what: str, fill: bool = False) -> list[int]:
        return self._read(column, what, _count, fill)

    def weeks(self) -> list[int | None]:
        """Return the week of each row, if the table has weeks."""
        if self.keys.week is None:
            return self.body.weeks
        return [*self._read(self.keys.week, "a week", lambda c: week_number(c) or _count(c), True)]

    def days(self) -> list[str | None]:
        """Return the day of each row, if the rows have days."""
        if self.keys.day is None:
            return self.body.days
        if self.columns.types[self.keys.day] != "number" or self.keys.day in self.keys.serials:
            table, column = self.columns.table, self.keys.day
            first = as_text(table.rows[self.body.rows[0]][column])
            if self.body.days[0] and (not first or day_group(first)):
                return self.body.days

            def day_in(cell: Cell) -> str | None:
                return label.day if (label := self._label(cell)) else None

            return list(self._read(column, "a day like Mon or 2026-01-05", day_in, True))
        numbers = self._counts(self.keys.day, "the number of a day", True)
        if self.keys.month is None:
            return [f"Day {number}" for number in numbers]
        months = self._counts(self.keys.month, "the number of a month", True)
        if self.keys.year is None:
            return [f"{d}.{m}." for m, d in zip(months, numbers, strict=True)]
        years = self._counts(self.keys.year, "a year", True)
        return [f"{y}-{m:02}-{d:02}" for y, m, d in zip(years, months, numbers, strict=True)]

    def times(self, days: list[object]) -> list[Label]:
        """Return the start of each row, and its end if that is given."""
        if self.keys.time is None:
            if not (self.options.first_time and self.options.slot_minutes):
                raise no_times_error(f"it lists {len(self.body.rows):,} rows of numbers")
            counters: defaultdict[object, count[int]] = defaultdict(count)
            periods = [next(counters[day]) for day in days]
            return count_slots(periods, days, self.options, self.notes)
        column = self.keys.time
        if self.columns.types[column] == "number" and column not in self.keys.serials:
            labels = self._numbers(column, days)
        else:
            labels = self._clocks(column)
            if self.keys.end is not None:
                labels = self._with_ends(labels, self._clocks(self.keys.end))
        labels = self._on_the_day_clock(labels, days, column)
        if self.keys.length is not None:
            labels = self._with_lengths(labels, self.keys.length)
        return _ending_at(labels, self.notes) if self.columns.roles[column] is Role.END else labels

    def _on_the_day_clock(
        self, labels: list[Label], days: list[object], column: int
    ) -> list[Label]:
        table, rows = self.columns.table, self.body.rows
        if (
            labels[0].end is not None
            and labels[0].dial is None
            and (texts := self.columns.of("text"))
        ):
            labels = [
                label._replace(name=label.name or as_text(table.rows[row][texts[0]]))
                for row, label in zip(rows, labels, strict=True)
            ]
        return on_the_day_clock(labels, days, lambda n: table.place(rows[n], column), self.notes)

    def _numbers(self, column: int, days: list[object]) -> list[Label]:
        role, end, minute = self.columns.roles[column], self.keys.end, self.keys.minute
        starts = self._read(column, "a time like the others", _number)
        ends = [] if end is None else self._read(end, "a time like the starts", _number)
        may_count = role in (None, Role.PERIOD, Role.MINUTE)
        counts = may_count and any(n + 1 in starts for n in starts[:9])
        if counts or (times := clock_times(starts + ends, self.notes)) is None:
            periods = self._counts(column, "a time, or the number of a period")
            slot = {Role.HOUR: 60, Role.MINUTE: 1}.get(role) if role else None
            options = replace(self.options, slot_minutes=slot) if slot else self.options
            return count_slots(periods, days, options, self.notes)
        if min(starts) == 1 and max(starts) < 24 and not ends:
            self.notes.append("Took hour 1 to start at 01:00, since there is no hour 24.")
        if minute is not None:
            past = self._read(
                minute, "a minute", lambda c: n if (n := _count(c)) in range(60) else None
            )
            return [Label(None, hour + more) for hour, more in zip(times, past, strict=False)]
        pairs = zip_longest(times[: len(starts)], times[len(starts) :])
        return [Label(None, first, last) for first, last in pairs]

    def _clocks(self, column: int) -> list[Label]:
        dated = column in self.keys.serials or self.columns.count_distinct(column, "day")

        def time_in(cell: Cell) -> Label | None:
            if (label := self._label(cell)) is None and is_numeric(cell):
                # Among a workbook's times, 1 is a whole day.
                minutes = [DAY] if cell == 1.0 else clock_times([number_in(cell)], [])
                label = Label(None, minutes[0]) if minutes else None
            if label and label.start is None:
                return label._replace(start=0) if dated and written_date(label.day or "") else None
            return label

        labels = self._read(column, "a time like 06:30 or 06:00-08:00", time_in)
        if zones := sorted({label.zone.upper() for label in labels if label.zone}):
            self.notes.append(f"Took times as they are written, in {' and '.join(zones[:4])}.")
        return labels

    def _with_ends(self, starts: list[Label], ends: list[Label]) -> list[Label]:
        labels = []
        for row, start, end in zip(self.body.rows, starts, ends, strict=True):
            first, last = start.start or 0, end.start or 0
            if start.day and end.day and end.day != start.day and last > first:
                place = self.columns.table.place(row)
                raise InputError(f"{place}: it lasts more than a day. Give a row per day.")
            clocks_go_back = start.day and end.day == start.day and last <= first < last + 60
            labels.append(
                start._replace(
                    end=last + 60 if clocks_go_back else last, dial=start.dial or end.dial
                )
            )
        return labels

    def _with_lengths(self, starts: list[Label], column: int) -> list[Label]:
        heading = self.columns.header.names[column]

        def minutes_in(cell: Cell) -> int | None:
            with suppress(InputError):
                if 0 < (minutes := parse_length(length_text(cell, heading))) <= DAY:
                    return minutes
            return None

        lengths = self._read(column, "a length like 2h or 90m", minutes_in)
        return [
            start._replace(end=(start.start or 0) + minutes)
            for start, minutes in zip(starts, lengths, strict=True)
        ]


def _number(cell: Cell) -> float | None:
    return number_in(cell) if is_numeric(cell) else None


def _count(cell: Cell) -> int | None:
    number = _number(cell)
    return int(number) if number is not None and 0 <= number < 1e7 and number.is_integer() else None


def _ending_at(labels: list[Label], notes: list[str]) -> list[Label]:
    """Turn the times of a lone column of ends into ranges."""
    times = sorted({label.start or 0 for label in labels})
    step = min((b - a for a, b in pairwise(times)), default=60)
    notes.append(f"Took each time as the end of a {step}-minute slot, as its heading says.")
    ends = [label.start or (0 if label.day else DAY) for label in labels]
    return [Label(None, end - step, end) for end in ends]
