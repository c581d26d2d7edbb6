"""Entries, the cells of demand with their day and time. Every shape of table yields them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.formats.numbers import decimal_mark, is_number, parse_number
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.tables.cells.calendar_names import is_weekday
from problems.msd.formats.tables.cells.headings import means_closed
from problems.msd.formats.tables.cells.table import Cell, Table, is_faulty

__all__ = ["Entry", "FaultyCellError", "fault_message", "number_repeats", "read_workers"]


class FaultyCellError(InputError):
    """A cell of demand holds an error value, or a formula in place of its result."""


class Entry(NamedTuple):
    """A cell of demand. `start` and `end` are minutes after 00:00 of `day`, or of the first day."""

    day: str | None
    week: int | None
    start: int
    end: int | None
    row: int
    column: int


def read_workers(
    table: Table, entries: Sequence[Entry], options: ReadOptions, notes: list[str]
) -> NDArray[np.float64]:
    """Return the number in each entry's cell. Closed and empty cells are zero."""
    cells = [table.rows[entry.row][entry.column] for entry in entries]
    distinct = dict.fromkeys(cells)
    mark = options.decimal or decimal_mark(cell for cell in distinct if isinstance(cell, str))

    def place(cell: Cell) -> str:
        entry = entries[cells.index(cell)]
        return table.place(entry.row, entry.column)

    if table.may_hide_faults and "" in distinct:
        raise InputError(
            f"{place('')} is empty or an error value, and this file does not show which. "
            "Write a number there, or save the file again as XLSX."
        )
    values: dict[Cell, float] = {}
    for cell in distinct:
        if isinstance(cell, float) or means_closed(cell):
            values[cell] = cell if isinstance(cell, float) else 0
        elif is_faulty(cell):
            raise FaultyCellError(f"{place(cell)}: {fault_message(cell)}")
        elif not is_number(cell):
            raise InputError(
                f"{place(cell)}: {cell[:40]!r} is not "
                f"{'a number of workers' if options.volume is None else 'a volume'}. "
                "Write a number, or 0 where nobody is needed."
            )
        else:
            try:
                values[cell] = parse_number(cell, mark or (None if "," in cell else table.decimal))
            except InputError as error:
                raise InputError(f"{place(cell)}: {error}") from None
    if closed := [cell for cell in distinct if means_closed(cell)]:
        notes.append(
            f"Took empty and closed cells as zero demand: {sum(map(cells.count, closed)):,} in "
            f"all, the first at {place(closed[0])}."
        )
    return np.array([values[cell] for cell in cells])


def fault_message(cell: Cell) -> str:
    """Say what is wrong with an error value or a formula, and how to mend it."""
    if str(cell).startswith("="):
        what = (
            f"it holds a {str(cell)[1:]}"
            if str(cell).startswith("=formula")
            else f"{cell!r} is a formula"
        )
        return f"{what}. Have a spreadsheet program calculate the file, and save it again."
    return f"{cell!r} is an error value. Correct its formula, or write a number."


def number_repeats(entries: list[Entry], notes: list[str]) -> list[Entry]:
    """Number the weeks where the weekdays repeat, and the days where times without a day do."""
    keys = [entry[:3] for entry in entries]
    first = entries[0]
    if first.week is not None or (first.day and not is_weekday(first.day)):
        return entries
    period = next((index for index in range(1, len(keys)) if keys[index] == keys[0]), 0)
    regular = period > 1 and len(set(keys[:period])) == period and keys[period:] == keys[:-period]
    is_one_cell = period and entries[period - 1][4:] == first[4:]  # that of a group of days
    if not regular or is_one_cell or len(keys) < period + 2:
        return entries
    if first.day is None:
        notes.append("No days are named: took each run of times as the next day.")
        return [e._replace(day=f"Day {n // period + 1}") for n, e in enumerate(entries)]
    if len({day for day, _, _ in keys}) < 5:
        return entries
    notes.append("The weekdays repeat: took each run of them as the next week.")
    return [entry._replace(week=n // period + 1) for n, entry in enumerate(entries)]
