"""What each column is for: the day, the time, the workers, or something else."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from problems.msd.formats.tables.cells.headings import Role, role_of, week_number
from problems.msd.formats.tables.cells.labels import cell_type, label_of
from problems.msd.formats.tables.cells.table import Table, as_text, is_numeric, number_in
from problems.msd.formats.tables.layout.header import Header, labels_across

__all__ = ["NOT_STAFF", "WORKERS", "Columns"]

_SAMPLE = 400
NOT_STAFF = (Role.VOLUME, Role.MEASURE)
WORKERS = (Role.STAFF, Role.DEMAND)
_AMOUNTS = (None, Role.TOTAL, Role.FORECAST, *WORKERS, *NOT_STAFF)


@dataclass
class Columns:
    """The columns of a table, judged by their headings and by a sample of their cells."""

    table: Table
    header: Header

    def __post_init__(self) -> None:
        body = self.table.rows[self.header.body :]
        # An odd stride, so that the sample does not fall on the same hour of every day.
        rows = body[:_SAMPLE] + body[_SAMPLE :: len(body) // _SAMPLE * 2 + 7]
        self.sample = [row for row in rows if any(map(is_numeric, row))]
        self.roles = [role_of(name) for name in self.header.names]
        self._grid = set(self.header.across)
        for row in rows if self.header.across else ():  # a later block may head more columns
            across = {} if any(map(is_numeric, row)) else labels_across(row)
            if across.keys() & self.header.across.keys():
                self._grid.update(across)
        self.types = [self._type(column) for column in range(self.table.width)]

    def _type(self, column: int) -> str:
        if column in self._grid:
            return "grid"
        cells = [row[column] for row in self.sample]
        counts = Counter(map(cell_type, cells))
        del counts["empty"]
        is_staff = self.roles[column] in WORKERS
        if counts["time"] and counts["day"]:
            counts["time"] += counts.pop("day")  # midnight is saved as a bare date
        if not counts:
            # The workers' column is still the one meant if it starts empty, or is faulty.
            return "number" if is_staff and not self.header.across else "empty"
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


def _counts_up(values: Sequence[float]) -> bool:
    """Say whether numbers run 0, 1, 2 or 1, 2, 3 and on."""
    return len(values) > 2 and values[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(values))
