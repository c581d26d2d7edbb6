"""Choose the columns that give the day and the time of a row."""

from problems.msd.formats.tables.columns import Columns
from problems.msd.formats.tables.dates import written_date
from problems.msd.formats.tables.labels import Label, label_of
from problems.msd.formats.tables.numeric_times import (
    serial_date,
)
from problems.msd.formats.tables.table import is_numeric, number_in
from problems.msd.formats.tables.words import Role

__all__ = ["Keys"]


_CLOCK = (Role.START, Role.HOUR, Role.TIME)


class Keys:
    """The columns that say when. Written days and times win over bare numbers."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        across = list(columns.header.across.values())
        of = columns.of
        serials = [c for c in of("number", Role.DATE, Role.DAY, *_CLOCK) if self._serial(c)]
        self.time = self.end = self.length = self.minute = self.day = None
        if not across or (across[0].day and across[0].start is None):
            clocks = [c for c in of("time") if columns.variety(c, "start") > 1]
            numbered = [c for c in of("number", *_CLOCK) if c not in serials]
            counted = of("number", Role.PERIOD, Role.MINUTE) + columns.counters()
            stamps = [c for c in serials if any(label.start for label in self._serial(c))]
            starts = [c for c in clocks if columns.roles[c] not in (Role.END, Role.LENGTH)]
            self.time = _first(starts, stamps, numbered, clocks, counted, of("time"))
        if self.time is not None:
            after = [self.time + 1] if self.time + 1 in of("time", None) else []
            self.end = _first(of("time", Role.END), of("number", Role.END), after)
            self.end = None if self.end == self.time else self.end
            if self.end is None and columns.roles[self.time] is Role.START:
                units = (Role.LENGTH, Role.HOUR, Role.MINUTE)
                self.length = _first(of("number", *units), of("time", *units), of("text", *units))
            if self.time in of("number", Role.HOUR):
                self.minute = _first(of("number", Role.MINUTE))
        self.month, self.year = _first(of("number", Role.MONTH)), _first(of("number", Role.YEAR))
        if not across or not across[0].day:
            written = [
                c for c in of("day") + of("time") if c != self.end and columns.variety(c, "day")
            ]
            written.sort(
                key=lambda c: (-columns.variety(c, "day"), c != self.time, not self._dated(c))
            )
            self.day = _first(written, serials, of("number", Role.DAY), of("number", Role.WEEKDAY))
        self.week = _first(of("number", Role.WEEK), of("text", Role.WEEK))
        if self.day is None or self.day not in of("number", Role.DAY) or self.day in serials:
            self.month = None
        self.serials = serials

    @property
    def when(self) -> list[int]:
        """The columns without which a row is not demand."""
        return [self.time] if self.time is not None else [] if self.day is None else [self.day]

    @property
    def used(self) -> set[int | None]:
        return {self.time, self.end, self.length, self.minute, self.day, self.week, self.month}

    def _serial(self, column: int) -> list[Label]:
        cells = [row[column] for row in self.columns.sample if is_numeric(row[column])]
        labels = [label for cell in cells if (label := serial_date(number_in(cell)))]
        return labels if len(labels) == len(cells) else []

    def _dated(self, column: int) -> bool:
        labels = (label_of(row[column]) for row in self.columns.sample)
        return any(written_date(label.day or "") for label in labels if label)


def _first(*choices: list[int]) -> int | None:
    return next((column for columns in choices for column in columns), None)
