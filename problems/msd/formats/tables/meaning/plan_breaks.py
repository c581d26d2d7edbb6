"""Read back the table of breaks that stands below a plan in CSV, or on a sheet of its own."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace

from easylocal.errors import InputError, suggest
from problems.msd.formats.tables.cells.labels import label_of
from problems.msd.formats.tables.cells.table import Cell, Table, as_text, is_numeric, number_in
from problems.msd.model.breaks import BreakGroup
from problems.msd.model.checks import at, whole
from problems.msd.model.clock import DAY
from problems.msd.model.days import normalize
from problems.msd.model.limits import MAX_STAFF
from problems.msd.model.plan import Plan
from problems.msd.model.shifts import Shift

__all__ = ["breaks_header", "with_breaks"]

_HEADINGS = ["day", "shift", "workers"]  # and then the name of each break


def breaks_header(table: Table) -> int | None:
    """Return the row at which a table of breaks begins, if there is one."""
    rows = (n for n, row in enumerate(table.rows) if [str(c).lower() for c in row[:3]] == _HEADINGS)
    return next(rows, None)


def with_breaks(
    plan: Plan, table: Table, days: Mapping[str, int], clock: Callable[[Cell], int]
) -> Plan:
    """Add the breaks in `table`. `days` gives the index of each day, and `clock` reads a time."""
    top = breaks_header(table)
    assert top is not None
    names = [_unescaped(table, cell) for cell in table.rows[top]]
    rows = {row.shift: number for number, row in enumerate(plan)}
    groups = defaultdict(list)
    # Planners add totals and remarks as rows, and people's names as a column.
    body = {
        index: cells
        for index, cells in enumerate(table.rows[top + 1 :], top + 1)
        if cells[1] != "" or normalize(_unescaped(table, cells[0])) in days
    }
    columns = [
        column
        for column in range(len(_HEADINGS), len(names))
        if names[column] and any(_is_time(cells[column]) for cells in body.values())
    ]
    for index, cells in body.items():
        with at(table.place(index)):
            day, shift = normalize(_unescaped(table, cells[0])), Shift.parse(as_text(cells[1]))
            if day not in days:
                raise InputError(
                    f"the plan has no day {cells[0]!r}. {suggest(day, list(days)[:14])}"
                )
            if shift not in rows:
                raise InputError(
                    f"the plan has no shift {cells[1]}. Correct it, or delete its rows of breaks: "
                    "`msd solve --start` places breaks that are missing."
                )
            amount = number_in(cells[2]) if is_numeric(cells[2]) else cells[2]
            workers = whole(amount, "the number of workers", 0, MAX_STAFF)
        after = {}
        for column in columns:
            if cells[column] != "":
                with at(table.place(index, column)):
                    after[names[column]] = (clock(cells[column]) - shift.start) % DAY
        if workers:
            groups[rows[shift]].append(BreakGroup(days[day], workers, after))
    return Plan(tuple(replace(row, breaks=tuple(groups[n])) for n, row in enumerate(plan)))


def _is_time(cell: Cell) -> bool:
    label = label_of(cell)
    return is_numeric(cell) or (label is not None and label.start is not None)


def _unescaped(table: Table, cell: Cell) -> str:
    """Drop the apostrophe that keeps a name in CSV from being taken for a formula."""
    text = as_text(cell)
    return text[1:] if table.sheet is None and text[:2] in ("'=", "'+", "'-", "'@") else text
