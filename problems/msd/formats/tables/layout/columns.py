"""What each column is for: the day, the time, the workers, or something else."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from math import isclose

from problems.msd.formats.tables.cells.day_groups import day_group, days_of
from problems.msd.formats.tables.cells.headings import (
    NOT_STAFF,
    WORKERS,
    Role,
    role_of,
    week_number,
)
from problems.msd.formats.tables.cells.labels import cell_type, label_of
from problems.msd.formats.tables.cells.numeric_times import unmarked_date
from problems.msd.formats.tables.cells.table import (
    Cell,
    Table,
    as_text,
    is_amount,
    is_numeric,
    number_in,
)
from problems.msd.formats.tables.layout.grid_header import Header, grid_header

__all__ = ["Columns"]

_SAMPLE = 400
_CLOCK = re.compile(r"[0-2]\d\.?[0-5][05]")
_AMOUNTS = (None, Role.TOTAL, Role.FORECAST, *WORKERS, *NOT_STAFF)


@dataclass
class Columns:
    """The columns of a table, judged by their headings and by a sample of their cells."""

    table: Table
    header: Header
    wanted: str | None = None  # the caption of the columns to read, in a grid

    def __post_init__(self) -> None:
        # A long table has more timestamps than the shared cache holds, and each is read thrice.
        self.label_of = cache(label_of)
        body = self.table.rows[self.header.body :]
        # An odd stride, so that the sample does not fall on the same hour of every day.
        rows = body[:_SAMPLE] + body[_SAMPLE :: len(body) // _SAMPLE * 2 + 7]
        self.sample = [row for row in rows if any(map(is_amount, row)) or self._is_closed(row)]
        self.roles = list(map(_role_of_heading, self.header.names))
        self.later_headers = self._later_headers() if self.header.across else {}
        headers = [self.header, *self.later_headers.values()]
        self._grid = {column for header in headers for column in header.across}
        self._other = {column for header in headers for column in header.captions} - self._grid
        self.types = [self._type(column) for column in range(self.table.width)]
        for column in self.of("number", None, Role.WEEK, Role.DAY, Role.WEEKDAY, *WORKERS):
            if self._sums_the_grid(column):
                self.roles[column] = Role.TOTAL
            elif self.roles[column] is None and self._holds_dates(column):
                self.roles[column] = Role.DATE
        if not self.of("time") and not any(own.start for own in self.header.across.values()):
            self._find_clocks()

    def _is_closed(self, row: list[Cell]) -> bool:
        """Say whether a row of a list has no workers, but a day that the next rows may lack."""
        return not self.header.across and {"day", "time"} <= set(map(cell_type, row))

    def _later_headers(self) -> dict[int, Header]:
        """Return the headers of a grid's further blocks, by their first rows."""
        rows, grid = self.table.rows, self.header.across.keys() | self.header.captions.keys()
        headers = (
            grid_header(rows, index, self.wanted)
            for index in range(self.header.body, len(rows))
            if not any(map(is_numeric, rows[index]))
        )
        return {header.top: header for header in headers if header and grid & header.across.keys()}

    def _sums_the_grid(self, column: int) -> bool:
        if not self._grid or column < max(self._grid):
            return False
        rows = [row for row in self.sample[:20] if is_numeric(row[column])]
        totals = [number_in(row[column]) for row in rows]
        across = self.header.across
        groups = days_of([label.day or "" for label in across.values()]) or [(0,)] * len(across)
        for counts in [1] * len(across), list(map(len, groups)):  # Mon-Fri may count five times
            days = list(zip(across, counts, strict=True))
            sums = [
                sum(n * number_in(row[c]) for c, n in days if is_numeric(row[c])) for row in rows
            ]
            if len(set(sums)) > 1 and all(map(isclose, sums, totals)):
                return True
        return False

    def _find_clocks(self) -> None:
        """Take numbers that are written like 09.30 or 0930 for times, whatever their heading."""
        corners = [c for c in self.of("number", *_AMOUNTS) if c + 1 == min(self._grid, default=0)]
        for column in sorted({*self.of("number", None, Role.PERIOD), *corners}):
            cells = [row[column] for row in self.sample if is_numeric(row[column])]
            texts = [cell for cell in cells if isinstance(cell, str) and _CLOCK.fullmatch(cell)]
            shows_it = self.roles[column] is Role.PERIOD or any(text[0] == "0" for text in texts)
            follows = column > 0 and self.roles[column - 1] in (Role.START, Role.TIME)
            if len(texts) == len(cells) and shows_it:
                self.roles[column] = Role.END if follows else Role.TIME

    def _holds_dates(self, column: int) -> bool:
        """Say whether all numbers are dates without marks, like 20260316, or start with one."""
        cells = [row[column] for row in self.sample if is_numeric(row[column])]
        return bool(cells) and all(map(unmarked_date, cells))

    def _type(self, column: int) -> str:
        if column in self._grid:
            return "grid"
        if column in self._other:
            return "other"
        cells = [row[column] for row in self.sample]
        counts = Counter(map(cell_type, cells))
        del counts["empty"]
        is_staff = self.roles[column] in WORKERS
        if counts["time"] and counts["day"]:
            counts["time"] += counts.pop("day")  # midnight is saved as a bare date
        if not counts:
            # The workers' column is still the one meant if it starts empty, or is faulty.
            return "number" if is_staff and not self.header.across else "empty"
        if counts["time"] and self.roles[column] is Role.TIME:
            del counts["text"]  # a short table may have more footers than times
        found = counts.most_common(1)[0][0]
        if found == "text" and 2 * sum(week_number(c) is not None for c in cells) > counts[found]:
            self.roles[column] = Role.WEEK
        if found == "text" and counts["number"] and self.roles[column] in WORKERS:
            return "number"
        return "text" if found == "day" and self.roles[column] is Role.SITE else found

    def name(self, column: int) -> str:
        """Return what to type after --column."""
        return as_text(self.header.names[column])[:60] or str(column + 1)

    def of(self, wanted: str, *roles: Role | None) -> list[int]:
        """Return the columns of the `wanted` cell type that have one of `roles`, if given."""
        return [
            column
            for column, own in enumerate(self.types)
            if own == wanted and (not roles or self.roles[column] in roles)
        ]

    def keep_own_times(self, values: list[int]) -> None:
        """Where blocks stand side by side, pass over the times of those before `values`."""
        for kind in ("time", "day"):
            before = [column for column in self.of(kind) if column < values[0]]
            for column in before[:-1]:
                between = self.types[column : before[-1]]
                repeated = self.header.names[column] == self.header.names[before[-1]] != ""
                if ("number" in between and repeated) or "other" in between:
                    self.types[column] = "other"

    def count_distinct(self, column: int, part: str) -> int:
        """Count the different values of `part` (day or start) in the sample of a column."""
        labels = (label_of(row[column]) for row in self.sample)
        return len({getattr(label, part) for label in labels if label} - {None})

    def counters(self) -> list[int]:
        """Return the unnamed or unknown columns that only count the rows."""
        rows = self.sample[:_SAMPLE]
        return [
            column
            for column in self.of("number", None)[:1]
            if column < self.of("number")[-1] or self.header.across
            if _counts_up([number_in(row[column]) for row in rows if is_numeric(row[column])])
        ]

    def amounts(self) -> list[int]:
        """Return the columns of numbers that could be the workers needed."""
        counters = self.counters()
        return [column for column in self.of("number", *_AMOUNTS) if column not in counters]


def _role_of_heading(name: Cell) -> Role | None:
    """Return the role of a column. The words of a group of days, like Every day, give it none."""
    role = role_of(name)
    return None if role is not Role.WEEKDAY and day_group(as_text(name)) else role


def _counts_up(values: Sequence[float]) -> bool:
    """Say whether numbers run 0, 1, 2 or 1, 2, 3 and on."""
    return len(values) > 2 and values[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(values))
