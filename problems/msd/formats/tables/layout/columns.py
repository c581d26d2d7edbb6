"""What each column is for: the day, the time, the workers, or something else."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from easylocal.errors import InputError, suggest
from problems.msd.formats.tables.cells.headings import Role, role_of, week_number
from problems.msd.formats.tables.cells.labels import cell_type, label_of
from problems.msd.formats.tables.cells.table import (
    Cell,
    Table,
    as_text,
    column_letters,
    is_numeric,
    number_in,
)
from problems.msd.formats.tables.layout.header import Header, labels_across
from problems.msd.model.days import plain

__all__ = ["Columns", "find_column"]

_SAMPLE = 400
_NOT_STAFF = (Role.VOLUME, Role.MEASURE)
_WORKERS = (Role.STAFF, Role.DEMAND)
_AMOUNTS = (None, Role.TOTAL, Role.FORECAST, *_WORKERS, *_NOT_STAFF)


def find_column(names: list[Cell], wanted: str) -> int | None:
    """Find a column by its heading, else by its number from 1 or by its letter."""
    key = plain(str(wanted))
    matches = [column for column, name in enumerate(names) if key and plain(as_text(name)) == key]
    if len(matches) > 1:
        numbers = " or ".join(str(column + 1) for column in matches)
        raise InputError(f"{len(matches)} columns are named {wanted!r}. Give a number: {numbers}.")
    by_place = (c for c in range(len(names)) if key in (str(c + 1), column_letters(c).lower()))
    return matches[0] if matches else next(by_place, None)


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
        wordy = (row for row in rows if not any(map(is_numeric, row))) if self.header.across else ()
        blocks = [
            across
            for row in wordy
            if (across := labels_across(row)).keys() & self.header.across.keys()
        ]
        self._grid = set(self.header.across).union(*blocks)
        self.kinds = [self._kind(column) for column in range(self.table.width)]

    def _kind(self, column: int) -> str:
        if column in self._grid:
            return "grid"
        cells = [row[column] for row in self.sample]
        kinds = Counter(map(cell_type, cells))
        del kinds["empty"]
        if kinds["time"] and kinds["day"]:
            kinds["time"] += kinds.pop("day")  # midnight is saved as a bare date
        if not kinds:
            # The workers' column is still the one meant if it starts empty, or is faulty.
            return (
                "number" if self.roles[column] in _WORKERS and not self.header.across else "empty"
            )
        kind = kinds.most_common(1)[0][0]
        if (
            kind == "text"
            and 2 * sum(week_number(cell) is not None for cell in cells) > kinds[kind]
        ):
            self.roles[column] = Role.WEEK
        if kind == "text" and kinds["number"] and self.roles[column] in _WORKERS:
            return "number"
        return "text" if kind == "day" and self.roles[column] is Role.SITE else kind

    def name(self, column: int) -> str:
        """Return what to type after --column."""
        return as_text(self.header.names[column])[:60] or str(column + 1)

    def of(self, kind: str, *roles: Role | None) -> list[int]:
        """Return the columns of a kind, and of one of `roles` if any are given."""
        return [
            column
            for column, own in enumerate(self.kinds)
            if own == kind and (not roles or self.roles[column] in roles)
        ]

    def count_distinct(self, column: int, part: str) -> int:
        """Count the different days or starts in the sample of a column."""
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

    def claim(self, wanted: str, notes: list[str]) -> int:
        """Return the column that the user named, which then has no other role."""
        if (column := find_column(self.header.names, wanted)) is None:
            names = [self.name(column) for column in self.of("number") + self.of("grid")]
            raise InputError(f"there is no column {wanted!r}. {suggest(wanted, names[:30])}")
        if self.roles[column] in _NOT_STAFF:
            notes.append(
                f"Took {self.name(column)!r} as workers needed, as asked. Its name suggests "
                "something else: a volume of work must be turned into staff first."
            )
        self.kinds[column], self.roles[column] = "number", Role.STAFF
        return column

    def workers(self, notes: list[str]) -> int:
        """Return the one column that holds the workers needed, or ask."""
        amounts = self.amounts()
        named = [column for column in amounts if self.roles[column] in _WORKERS]
        if len(amounts) == 1 and self.roles[amounts[0]] in (None, Role.TOTAL):
            named = amounts
        if len(named) == 1 and not (stray := self._beside(named[0], amounts)):
            if len(amounts) > 1 or (self.header.names[named[0]] and self.roles[named[0]] is None):
                notes.append(
                    f"Took column {self.name(named[0])!r} as the workers needed. "
                    "--column chooses another."
                )
            return named[0]
        if len(named) == 1:
            raise InputError(
                f"column {stray[0] + 1} has numbers but no heading. If a decimal comma split "
                f"them off, put quotes around them. Else give --column {self.name(named[0])!r}."
            )
        candidates = amounts or self.of("number")
        listed = ", ".join(repr(self.name(column)) for column in candidates[:30])
        if len(named) > 1 or all(self.roles[column] is None for column in candidates):
            raise InputError(
                f"several columns could hold the workers needed: {listed}. "
                "Choose one with --column NAME."
            )
        raise InputError(
            f"no column is named as workers needed. Its numbers are {listed}, and a volume of "
            "calls or other work is not staff. Add a column of staff, or name one with "
            "--column NAME."
        )

    def _beside(self, column: int, amounts: list[int]) -> list[int]:
        names = self.header.names
        return [other for other in amounts if other > column and not names[other]]


def _counts_up(values: Sequence[float]) -> bool:
    """Say whether numbers run 0, 1, 2 or 1, 2, 3 and on."""
    return len(values) > 2 and values[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(values))
