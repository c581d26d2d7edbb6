"""Find the header below any titles: days or times across a grid, or the names of columns."""

from collections import Counter

from problems.msd.formats.tables.cells.headings import role_of
from problems.msd.formats.tables.cells.labels import cell_type
from problems.msd.formats.tables.cells.table import Table, is_numeric
from problems.msd.formats.tables.layout.across import numbers_across, ranges_across
from problems.msd.formats.tables.layout.captions import NoDemandError
from problems.msd.formats.tables.layout.grid_header import Header, grid_header

__all__ = ["HEADER_ROWS", "find_header"]

HEADER_ROWS = 100  # the rows in which a header is looked for, below any titles


def find_header(table: Table, wanted: str | None, notes: list[str]) -> Header:
    """Return the header of a grid if there is one, and else that of a list.

    Where a grid has several columns a day, `wanted` is the caption of those to read.
    """
    for index, row in enumerate(table.rows[:HEADER_ROWS]):
        below = table.rows[index + 1 : index + 6]
        if header := grid_header(table.rows, index, wanted):
            return header
        follows_numbers = index and sum(map(is_numeric, table.rows[index - 1])) > 1
        if below and not follows_numbers and (across := ranges_across(row, below[0], notes)):
            return Header(row, index, index + 2, across)
        if across := numbers_across(row, below, notes):
            return Header(row, index, index + 1, across)
        if all("time" in map(cell_type, r) and any(map(is_numeric, r)) for r in [row, *below[:1]]):
            break  # the demand has begun
    return _list_header(table)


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
        return Header(table.rows[best], best, best + 1)
    # Without a header, the heading of a day or a faulty first row is no title.
    while first and ("day" in (types := row_types[first - 1]) or types[numbers[-1]] == "number"):
        first -= 1
    return Header([""] * table.width, first, first)


def _is_like(types: tuple[str, ...], usual: tuple[str, ...]) -> bool:
    """Say whether a row has its times, days and numbers where most rows do."""
    gaps = ("empty",) if "time" in usual else ()
    return all(
        found == wanted or (found in gaps and wanted != "time")
        for found, wanted in zip(types, usual, strict=True)
        if wanted in ("time", "day", "number")
    )
