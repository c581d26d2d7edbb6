"""Shift types in a table: on a sheet of their own, or beside or below the demand."""

from itertools import takewhile

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.headings import WORKERS, Role, role_of, words_of
from problems.msd.formats.tables.cells.labels import label_of
from problems.msd.formats.tables.cells.numeric_times import clock_times, length_text
from problems.msd.formats.tables.cells.table import Cell, Table, as_text, is_numeric, number_in
from problems.msd.formats.tables.meaning.weights import names_weight
from problems.msd.model.checks import at
from problems.msd.model.clock import format_clock, parse_length
from problems.msd.model.shifts import Shift, ShiftType

__all__ = ["take_shift_types"]

_HEADINGS = {  # the first that fits wins
    "starts": {"earliest", "latest", "fruhester", "spatester", *Role.START.value.split()},
    "end": set(Role.END.value.split()),
    "lengths": {"shortest", "longest", "min", "max", "minimum", "maximum", "hours", "minutes"}
    | set(Role.LENGTH.value.split()),
    "days": {"weekdays", *Role.DAY.value.split()},
    "remark": {"description", "note", "notes", "comment", "comments", "remark", "remarks"},
    "name": {"type", "types", "name", "shift", "typ", "schicht", "schichttyp", "turno", "tipo"},
}


def take_shift_types(table: Table) -> list[ShiftType]:
    """Return the shift types in a table, and blank their cells."""
    for index, row in enumerate(table.rows):
        if sum(isinstance(cell, str) and cell[:1].isalpha() for cell in row) < 3:
            continue
        for first in (column for column, cell in enumerate(row) if _heading(cell) == "name"):
            names = list(takewhile(lambda cell: cell != "", row[first : first + 20]))
            if not _is_header(names):
                continue
            if unknown := [name for name in names if _heading(name) is None]:
                raise InputError(
                    f"{table.place(index, first + names.index(unknown[0]))}: {unknown[0]!r} is no "
                    "part of a shift type. Use the headings Shift type, Starts, Lengths and Days."
                )
            return _shift_types(table, index, first, names)
    return []


def _is_header(names: list[Cell]) -> bool:
    """Tell the header of shift types from that of demand by shift, or of a plan."""
    for name in names:
        role = role_of(name)
        if role in WORKERS or (label_of(name) and _heading(name) not in ("end", "days")):
            return False
    headings = set(map(_heading, names))
    return {"starts", "lengths"} <= headings or (
        {"starts", "end"} <= headings and None not in headings
    )


def _heading(cell: Cell) -> str | None:
    words = words_of(cell)
    return next((name for name, known in _HEADINGS.items() if not known.isdisjoint(words)), None)


def _shift_types(table: Table, top: int, first: int, names: list[Cell]) -> list[ShiftType]:
    block = slice(first, first + len(names))
    types = []
    table.rows[top][block] = [""] * len(names)
    for index in range(top + 1, len(table.rows)):
        cells = table.rows[index][block]
        if not any(cell != "" for cell in cells[1:]):
            continue
        has_times = any((label := label_of(cell)) and label.day is None for cell in cells[1:])
        names_columns = any(role_of(cell) or names_weight(cell) for cell in cells)
        if names_weight(cells[0]) or (
            names_columns and not has_times and not any(map(is_numeric, cells))
        ):
            break  # the header of the next table
        with at(table.place(index)):
            types.append(_shift_type(names, cells))
        table.rows[index][block] = [""] * len(names)
    return types


def _shift_type(names: list[Cell], cells: list[Cell]) -> ShiftType:
    parts: dict[str | None, list[str]] = {heading: [] for heading in _HEADINGS}
    for name, cell in zip(names, cells, strict=True):
        if cell != "":
            heading = _heading(name)
            if heading == "lengths":
                parts[heading].append(length_text(cell, name))
            elif heading in ("starts", "end") and is_numeric(cell):
                minutes = clock_times([number_in(cell)], [])
                parts[heading].append(format_clock(minutes[0]) if minutes else as_text(cell))
            else:
                parts[heading].append(as_text(cell))
    if parts["end"]:
        fixed = Shift.parse("-".join(parts["starts"] + parts["end"]))
        if any(parse_length(length) != fixed.minutes for length in parts["lengths"]):
            raise InputError(
                "its end and its length disagree. For a window, use the headings Earliest start "
                "and Latest start."
            )
        parts["lengths"] = [f"{fixed.minutes}m"]
    days = ",".join(parts["days"])
    return ShiftType.from_text(
        as_text(cells[0]),
        "-".join(parts["starts"]),
        "-".join(parts["lengths"]),
        None if days.lower() in ("", "*", "all", "any", "daily", "every day") else days,
    )
