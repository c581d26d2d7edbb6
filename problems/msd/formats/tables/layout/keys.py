"""Choose the columns that give the day and the time of a row."""

from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.day_groups import day_group
from problems.msd.formats.tables.cells.headings import NOT_STAFF, Role
from problems.msd.formats.tables.cells.labels import Label, label_of
from problems.msd.formats.tables.cells.numeric_times import serial_date
from problems.msd.formats.tables.cells.table import is_numeric, number_in
from problems.msd.formats.tables.layout.columns import Columns

__all__ = ["Keys"]

_NO_START = (Role.END, Role.LENGTH, Role.TOTAL, *NOT_STAFF)
_CLOCK = (Role.START, Role.HOUR, Role.TIME)


class Keys:
    """The columns that give the day and the time. Written ones are preferred to numbers."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        head = next(iter(columns.header.across.values()), None)  # what a grid's header gives
        dated = columns.of("number", Role.DATE, Role.DAY, Role.WEEKDAY, *_CLOCK)
        self.serials = [column for column in dated if self._serial(column)]
        self.time: int | None = None
        self.end: int | None = None
        self.length: int | None = None
        self.minute: int | None = None
        self.day: int | None = None
        self.month: int | None = None
        self.year: int | None = None
        if head is None or (head.day and head.start is None):
            self._choose_time()
        if head is None or not head.day:
            self._choose_day()
        self.week = _first(columns.of("number", Role.WEEK), columns.of("text", Role.WEEK))

    def _choose_time(self) -> None:
        of, roles = self.columns.of, self.columns.roles
        clocks = [c for c in of("time") if self.columns.count_distinct(c, "start") > 1]
        # The name of a shift with its hours may stand beside the time of each slot.
        named = [c for c in clocks if any(label.name for label in self._labels(c))]
        starts = [c for c in clocks if roles[c] not in _NO_START and c not in named]
        stamps = [c for c in self.serials if any(label.start for label in self._serial(c))]
        hours = [c for c in of("number", *_CLOCK) if c not in self.serials]
        counts = of("number", Role.PERIOD, Role.MINUTE) + self.columns.counters()
        if (
            time := _first(
                starts,
                stamps,
                [] if self._by_name(named, hours) else hours,
                clocks,
                counts,
                of("time"),
            )
        ) is None:
            return
        beside = [c for c in of("time", None) if c == time + 1 and c not in named]
        ends = [c for c in of("time", Role.END) + of("number", Role.END) + beside if c != time]
        ends = [] if any(label.end for label in self._labels(time)) else ends
        self.time, self.end = time, _first(ends)
        if not ends and roles[time] is Role.START:
            units = (Role.LENGTH, Role.HOUR, Role.MINUTE)
            self.length = _first(of("number", *units), of("time", *units), of("text", *units))
        if time in of("number", Role.HOUR):
            self.minute = _first(of("number", Role.MINUTE))

    def _choose_day(self) -> None:
        of, count_distinct = self.columns.of, self.columns.count_distinct
        written = [c for c in of("day") + of("time") if c != self.end and count_distinct(c, "day")]
        written.sort(key=lambda c: (-count_distinct(c, "day"), c != self.time, not self._dated(c)))
        numbered = [c for c in of("number", Role.DAY) if c not in self.serials]
        # A column that only sorts days into Weekday and Weekend yields to one that counts them.
        single = [
            c for c in written if not all(day_group(own.day or "") for own in self._labels(c))
        ]
        self.day = _first(single, self.serials, numbered, of("number", Role.WEEKDAY), written)
        if self.day in numbered:
            self.month = _first(of("number", Role.MONTH))
            self.year = _first(of("number", Role.YEAR))

    @property
    def required(self) -> list[int]:
        """The columns in which a row must have a day or a time to count as demand."""
        return [self.time] if self.time is not None else [] if self.day is None else [self.day]

    @property
    def used(self) -> set[int | None]:
        """The columns that give any part of the day or the time."""
        time = {self.time, self.end, self.length, self.minute}
        return time | {self.day, self.week, self.month, self.year}

    def _serial(self, column: int) -> list[Label]:
        cells = [row[column] for row in self.columns.sample if is_numeric(row[column])]
        labels = [label for cell in cells if (label := serial_date(number_in(cell)))]
        # 083000 is a time with its seconds, and no count of days.
        is_round = all(number_in(cell) % 500 == 0 and number_in(cell) < 1e6 for cell in cells)
        are_clocks = is_round and self.columns.roles[column] in _CLOCK
        return labels if len(labels) == len(cells) and not are_clocks else []

    def _labels(self, column: int) -> list[Label]:
        return [label for row in self.columns.sample if (label := label_of(row[column]))]

    def _dated(self, column: int) -> bool:
        return any(written_date(label.day or "") for label in self._labels(column))

    def _by_name(self, named: list[int], hours: list[int]) -> bool:
        """Say whether numbers under Hours are just the lengths of the named ranges beside them."""
        rows = [row for row in self.columns.sample if named and label_of(row[named[0]])]
        pairs = {(row[named[0]], row[column]) for row in rows for column in hours[:1]}
        return bool(pairs) and len(pairs) == len({name for name, _ in pairs})


def _first(*choices: list[int]) -> int | None:
    return next((column for columns in choices for column in columns), None)
