"""Find the header below any titles: days or times across a grid, or the names of columns."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.headings import Role, means_closed, role_of, words_of
from problems.msd.formats.tables.cells.labels import Label, cell_type, label_of
from problems.msd.formats.tables.cells.numeric_times import clock_times, serial_date
from problems.msd.formats.tables.cells.table import Cell, Table, is_numeric, number_in
from problems.msd.model.days import WEEKDAYS

__all__ = ["HEADER_ROWS", "Header", "NoDemandError", "find_header", "labels_across"]

HEADER_ROWS = 100  # the rows in which a header is looked for, below any titles


_INITIALS = ("mtwtfss", "mdmdfss", "lmmjvsd", "lmxjvsd", "lmmgvsd", "mdwdvzz", "mtotfls")


class NoDemandError(InputError):
    """A table does not even look like demand, so another sheet may be the one meant."""


@dataclass
class Header:
    """The name of each column, the first row below, and in a grid each column's day or time."""

    names: list[Cell]
    body: int
    across: dict[int, Label] = field(default_factory=dict)


def labels_across(row: list[Cell]) -> dict[int, Label]:
    """Return the days or the times that head the columns of a grid, if `row` is such a header."""
    if by_initials := _week_by_initials(row):
        return by_initials
    labels = {
        column: label
        for column, cell in enumerate(row)
        if (label := label_of(cell)) and not _ends_range(row, column)
    }
    if len(labels) < 2 or any(map(is_numeric, row[min(labels) :])):
        return {}
    if len({(label.day is None, label.start is None) for label in labels.values()}) == 1:
        return labels
    if all(label.day for label in labels.values()):  # timestamps, whose midnights are bare dates
        return {column: label._replace(start=label.start or 0) for column, label in labels.items()}
    return {}


def _week_by_initials(row: list[Cell]) -> dict[int, Label]:
    """Read M T W T F S S, in which only the whole week tells the days apart."""
    letters = {
        c: cell.lower() for c, cell in enumerate(row) if isinstance(cell, str) and len(cell) == 1
    }
    for week in _INITIALS if len(letters) == 7 else ():
        if (first := (2 * week).find("".join(letters.values()))) >= 0:
            return {column: Label(WEEKDAYS[(first + n) % 7]) for n, column in enumerate(letters)}
    return {}


def _ends_range(row: list[Cell], column: int) -> bool:
    """In `From, To` the second word is no Norwegian Thursday."""
    return role_of(row[column]) is Role.END and role_of(row[column - 1]) is Role.START


def find_header(table: Table, notes: list[str]) -> Header:
    """Return the header of a grid if there is one, and else that of a list."""
    top = table.rows[: HEADER_ROWS + 5]
    for index, row in enumerate(top[:HEADER_ROWS]):
        below = top[index + 1 : index + 6]
        if (across := labels_across(row)) and _heads_numbers(across, below):
            above = labels_across(top[index - 1]) if index else {}
            if above.keys() == across.keys():
                return Header(top[index - 1], index + 1, _joined(above, across))
            return Header(row, index + 1, across)
        if across := _numbers_across(row, below, notes):
            return Header(row, index + 1, across)
        if all("time" in map(cell_type, r) and any(map(is_numeric, r)) for r in [row, *below[:1]]):
            break  # the demand has begun
    return _list_header(table)


def _heads_numbers(across: dict[int, Label], below: list[list[Cell]]) -> bool:
    for row in below:
        cells = [row[column] for column in across if not means_closed(row[column])]
        if cells and 2 * sum(map(is_numeric, cells)) >= len(cells):
            return True
        if len(set(cells)) > 1 or any(map(label_of, cells)):
            return False  # one word repeated is a unit, and may stand between
    return False


def _joined(above: dict[int, Label], below: dict[int, Label]) -> dict[int, Label]:
    """Join two header rows: starts over ends, days over times, or weekdays and dates."""
    joined = {}
    for column, upper in above.items():
        lower = below[column]
        day = upper.day if not lower.day or written_date(upper.day or "") else lower.day
        if upper.start is not None and lower.start is not None:
            joined[column] = Label(day, upper.start, lower.start)
        else:
            joined[column] = (lower if upper.start is None else upper)._replace(day=day)
    return joined


def _numbers_across(row: list[Cell], below: list[list[Cell]], notes: list[str]) -> dict[int, Label]:
    """Read a header like `Day, 0, 1, ..., 23` or `Time, 1, 2, ..., 7`."""
    columns = [column for column, cell in enumerate(row) if is_numeric(cell)]
    if len(columns) < 3 or not columns[0] or not below or any(map(label_of, row)):
        return {}
    values = [number_in(row[column]) for column in columns]
    steps = [after - before for before, after in pairwise(values)]
    if sum(not step > 0 for step in steps) > (max(values) <= 24 and min(values) <= 1):
        return {}  # they must rise, but for one turn past midnight
    side = {cell_type(cell) for cell in below[0][: columns[0]]}
    corner = role_of(next(iter(words_of(row[columns[0] - 1])), ""))
    if "time" in side or (side == {"number"} and corner in (Role.HOUR, Role.TIME, Role.PERIOD)):
        if all(dates := [serial_date(value) for value in values]):
            return {column: day for column, day in zip(columns, dates, strict=True) if day}
        if set(steps) == {1} and values[0].is_integer() and 0 <= values[0] < 1000:
            return {c: Label(f"Day {v:.0f}") for c, v in zip(columns, values, strict=True)}
    elif "day" in side or corner in (Role.DAY, Role.WEEKDAY, Role.DATE):
        # 1 to 15 could be hours or periods. Periods are asked about, as a grid without times.
        periods = values[0] == 1 and values[-1] != 24 and set(steps) == {1}
        if periods or (times := clock_times(values, notes)) is None:
            return dict.fromkeys(columns, Label()) if set(steps) == {1} else {}
        return {column: Label(None, time) for column, time in zip(columns, times, strict=True)}
    return {}


def _list_header(table: Table) -> Header:
    row_types = [tuple(map(cell_type, row)) for row in table.rows[: 3 * HEADER_ROWS]]
    counts = Counter(types for types in row_types if "number" in types)
    if not counts:
        raise NoDemandError(
            "it holds no numbers of workers. Give a table with times and the workers needed; "
            "`msd init` writes an example."
        )
    usual = max(counts, key=lambda types: (counts[types], -types.count("empty")))
    numbers = [column for column, found in enumerate(usual) if found == "number"]
    first = next(index for index, types in enumerate(row_types) if _is_like(types, usual))
    # A title fills one cell. So does a header with an empty corner, but not the first.
    least = 1 if numbers[0] or usual.count("empty") == table.width - 1 else 2
    ranks = [
        (sum(map(bool, map(role_of, table.rows[index]))), index)
        for index, types in enumerate(row_types[:first])
        if "number" not in types and table.width - types.count("empty") >= least
        if any(types[column] in ("text", "day") for column in numbers)
    ]
    if ranks:
        _, best = max(ranks)  # the most words that name a role, and then the lowest row
        return Header(table.rows[best], best + 1)
    # Without a header, the heading of a day or a faulty first row is no title.
    while first and ("day" in (types := row_types[first - 1]) or types[numbers[-1]] == "number"):
        first -= 1
    return Header([""] * table.width, first)


def _is_like(types: tuple[str, ...], usual: tuple[str, ...]) -> bool:
    """Say whether a row has its times, days and numbers where most rows do."""
    gaps = ("empty",) if "time" in usual else ()
    return all(
        found == wanted or (found in gaps and wanted != "time")
        for found, wanted in zip(types, usual, strict=True)
        if wanted in ("time", "day", "number")
    )
