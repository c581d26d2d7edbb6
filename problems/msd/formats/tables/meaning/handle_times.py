"""Read the handle time that belongs to each cell of volume."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import zip_longest
from statistics import median
from typing import Self

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.demand.units import MOST_SECONDS, seconds_in
from problems.msd.formats.numbers import decimal_mark, parse_number
from problems.msd.formats.tables.cells.headings import role_of
from problems.msd.formats.tables.cells.labels import label_of
from problems.msd.formats.tables.cells.table import Cell, Table, as_text, is_numeric
from problems.msd.formats.tables.layout.header import HEADER_ROWS
from problems.msd.formats.tables.meaning.entries import Entry
from problems.msd.model.checks import at
from problems.msd.model.days import normalize

__all__ = ["WORKBOOK_CLOCK", "HandleTimes", "Source"]

_UNITS = {
    "milliseconds": (0.001, {"ms", "msec", "milliseconds"}),
    "seconds": (1, {"s", "sec", "secs", "second", "seconds", "sek", "sekunden", "seg"}),
    "minutes": (60, {"m", "min", "mins", "minute", "minutes", "minuten", "minutos"}),
    "hours": (3600, {"h", "hr", "hrs", "hour", "hours", "std", "stunden"}),
    "days": (86400, {"days"}),
}
_PLAUSIBLE = 20, 4 * 3600  # seconds. Outside these, a column without a unit is asked about
_NO_TIME_OF_DAY = re.compile(r"00?:\d\d:(?!00|59).*|00:\d[^059]|.*\d ?(?:s|sec|m|min)")
_TWO_PARTS = re.compile(r"\d+:\d\d")
# A workbook leaves out seconds that are zero, so its 0:03:00 arrives as 00:03. It also takes a
# typed 3:20 for hours and minutes, which arrives as 03:20.
WORKBOOK_CLOCK = re.compile(r"\d\d:\d\d")


@dataclass(frozen=True)
class Source:
    """The column, block or sheet `name` holds the handle times, in a `unit` if the user gave it."""

    name: str
    unit: str | None

    @classmethod
    def parse(cls, given: float | str | None) -> Self | None:
        """Read `AHT` or `AHT in minutes`. A duration, which is for all slots, gives None."""
        if not isinstance(given, str) or is_numeric(given) or seconds_in(given) is not None:
            return None
        name, _, unit = given.strip().rpartition(" in ")
        return cls(name, unit) if unit in _UNITS else cls(given, None)

    def spelled_in(self, table: Table) -> Self:
        """Return the source with the unit as part of its name, if a heading is written so."""
        whole = f"{self.name} in {self.unit}"
        return replace(self, name=whole) if any(_headings(table, whole)) else self

    def unit_named(self) -> str | None:
        """Return the unit that the user gave, or else the one that the name holds."""
        if self.unit is not None:
            return self.unit
        name = normalize(re.sub(r"(?<=[A-Za-z])(?=[A-Z][a-z])", " ", self.name))
        if clock := re.search(r"\b[hm]{1,2}(?::[ms]{1,2})+\b", name):
            return None if clock[0].count(":") > 1 else "hours" if "h" in clock[0] else "minutes"
        # These name no unit: "last 7 days", "per hour", "nurse's".
        name = re.sub(r"(?:\d ?|\bper |['\u2019])[a-z]+", " ", name)
        words = set(re.findall(r"[a-z]+", name))
        return next((unit for unit, (_, known) in _UNITS.items() if known & words), None)

    def stands_in(self, table: Table) -> bool:
        """Say whether some cell of a table holds the name."""
        texts = {cell for row in table.rows for cell in row if isinstance(cell, str)}
        return any(normalize(text) == normalize(self.name) for text in texts if text[:1].isalpha())

    def headings(self, table: Table) -> list[str]:
        """Return the words at the top of a table, one of which may have been meant."""
        cells = (cell for row in table.rows[:3] for cell in row)
        return [cell for cell in cells if isinstance(cell, str) and cell[:1].isalpha()]

    def masked(self, table: Table) -> Table:
        """Return a copy with a number for each duration, which would pass for a time of day."""
        columns = {column for _, column in _headings(table, self.name) if column > 0}

        def masked_cell(cell: Cell, is_ours: bool) -> Cell:
            is_ours |= not columns and bool(_NO_TIME_OF_DAY.fullmatch(str(cell)))
            return 1.0 if is_ours and seconds_in(str(cell)) is not None else cell

        rows = [
            [masked_cell(cell, c in columns or c in values) for c, cell in enumerate(row)]
            for row, values in zip(table.rows, self._value_columns(table), strict=True)
        ]
        return replace(table, rows=rows)

    def _value_columns(self, table: Table) -> Iterator[Container[int]]:
        """Yield the columns of each row that follow the name, or lie in the body of a grid."""
        name, of_grid = normalize(self.name), set[int]()
        is_name = cache(lambda cell: isinstance(cell, str) and normalize(cell) == name)
        above: Sequence[Cell] = ()
        for row, below in zip_longest(table.rows, table.rows[1:], fillvalue=["", ""]):
            named = next((c for c, cell in enumerate(row) if is_name(cell)), None)
            is_corner = named == 0 and label_of(below[0]) and any(below[1:])
            if named is not None and not is_corner:
                yield range(named + 1, len(row))
            elif label_of(row[0]):
                yield of_grid
            else:
                yield ()
            # A list may leave its day empty after the first row, and such a row is no header.
            goes_on = row[0] == "" and any(map(label_of, above))
            above = row
            if not (goes_on or label_of(row[0]) or any(map(is_numeric, row))):
                # The heading "To" is also a Danish Thursday, so its role decides.
                heads = {c for c, cell in enumerate(row) if label_of(cell) and not role_of(cell)}
                of_grid = heads if len(heads) > 1 else of_grid


@dataclass(frozen=True)
class HandleTimes:
    """The `entries` of handle time in a `table`. `cells` are the rows as typed, by number."""

    source: Source
    table: Table
    entries: Sequence[Entry]
    cells: dict[int, list[Cell]]
    decimal: str | None

    def seconds(
        self, table: Table, entries: Sequence[Entry], volumes: NDArray[np.float64], notes: list[str]
    ) -> NDArray[np.float64]:
        """Return the handle time for each of the `entries` of `table`, and 0 without a volume."""
        own = dict(zip(_moments(self.entries), self.entries, strict=True))
        needed = {}
        for index, moment in enumerate(_moments(entries)):
            if volumes[index] > 0 and moment not in own:
                raise InputError(
                    f"{table.place(entries[index].row, entries[index].column)} has a volume, but "
                    f"{self.source.name!r} has no handle time for its day and time. Add one."
                )
            if volumes[index] > 0:
                needed[index] = own[moment]
        seconds = np.zeros(len(entries))
        seconds[list(needed)] = self._read(list(needed.values()), notes) if needed else []
        return seconds

    def _read(self, entries: list[Entry], notes: list[str]) -> list[float]:
        cells = [self.cells[self.table.numbers[entry.row]][entry.column] for entry in entries]
        texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]
        unit = self.source.unit_named()
        mark = self.decimal or decimal_mark(texts) or self.table.decimal
        with_hours = self._hours_and_minutes(texts, unit)

        def seconds_of(cell: Cell) -> float | None:
            if is_numeric(cell):
                amount = cell if isinstance(cell, float) else parse_number(cell, mark)
                return amount * _UNITS[unit or "seconds"][0]
            return seconds_in(f"{cell}:00" if cell in with_hours else str(cell))

        values: dict[Cell, float] = {}
        for entry, cell in zip(entries, cells, strict=True):
            if cell not in values:
                with at(self._place(entry)):
                    values[cell] = _checked(cell, seconds_of(cell))
        seconds, name = [values[cell] for cell in cells], self.source.name
        is_bare = unit is None and any(is_numeric(cell) or ":" in str(cell) for cell in values)
        if is_bare and not _PLAUSIBLE[0] <= median(seconds) <= _PLAUSIBLE[1]:
            raise InputError(
                f"the handle times under {name!r}, like {as_text(cells[0])}, have no unit. Say it, "
                f"like --handle-time '{name} in minutes' or '{name} in seconds'."
            )
        minutes, rest = divmod(round(seconds[0]), 60)
        notes.append(
            f"Read the handle time {as_text(cells[0])} under {name!r} as {minutes}m{rest}s."
        )
        return seconds

    def _hours_and_minutes(self, texts: list[str], unit: str | None) -> set[str]:
        """Return the texts of two parts that are h:mm. Any others are m:ss."""
        if unit == "hours":
            return set(filter(_TWO_PARTS.fullmatch, texts))
        if self.table.sheet is None:
            return set()
        clocks = list(filter(WORKBOOK_CLOCK.fullmatch, texts))
        short = [text for text in clocks if text.startswith("00:")]
        if short == clocks or any(re.fullmatch(r"\d\d:\d\d:\d\d", text) for text in texts):
            return set(clocks)
        if short and unit is None:
            name = self.source.name
            raise InputError(
                f"the handle times under {name!r}, like {short[0]} and {max(clocks)}, may be h:mm "
                f"or m:ss. Say which, with --handle-time '{name} in hours' or '{name} in minutes'."
            )
        return set()

    def _place(self, entry: Entry) -> str:
        is_other_sheet = normalize(self.table.sheet or "") == normalize(self.source.name)
        sheet = f"its handle time on sheet {self.table.sheet!r}, " if is_other_sheet else ""
        return sheet + self.table.place(entry.row, entry.column)


def _checked(cell: Cell, seconds: float | None) -> float:
    if seconds is None or not 0 < seconds <= MOST_SECONDS:
        found = "no handle time" if cell == "" else f"the handle time {as_text(cell)[:40]!r}"
        raise InputError(
            f"there is a volume with {found}. Give one above 0 and up to a day, like 200 or 3:20."
        )
    return seconds


def _headings(table: Table, name: str) -> Iterator[tuple[int, int]]:
    for index, row in enumerate(table.rows[:HEADER_ROWS]):
        for column, cell in enumerate(row):
            if isinstance(cell, str) and cell and normalize(cell) == normalize(name):
                yield index, column


def _moments(entries: Sequence[Entry]) -> Iterator[tuple[object, ...]]:
    """Yield the day and time of each entry, and how often they came before."""
    seen: Counter[tuple[object, ...]] = Counter()
    for entry in entries:
        yield *entry[:3], seen[entry[:3]]
        seen[entry[:3]] += 1
