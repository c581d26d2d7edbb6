"""Choose the columns that hold the workers needed."""

from easylocal.errors import InputError
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.tables.cells.headings import Role, role_of, words_of
from problems.msd.formats.tables.cells.table import as_text
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.header import NoDemandError
from problems.msd.formats.tables.layout.keys import Keys

__all__ = ["find_value_columns"]


def find_value_columns(
    columns: Columns, keys: Keys, chosen: int | None, options: ReadOptions, notes: list[str]
) -> list[int]:
    if chosen is not None:
        return [chosen]
    if columns.header.across:
        _check_grid(columns, keys, options, notes)
        return columns.of("grid")
    amounts = columns.amounts()
    if keys.time is None and all(columns.roles[column] in (None, Role.TOTAL) for column in amounts):
        if not (
            amounts := [column for column in amounts if columns.roles[column] is None] or amounts
        ):
            raise NoDemandError("it has no column of workers needed. Add one.")
        return amounts
    try:
        return [columns.workers(notes)]
    except InputError as error:
        raise (NoDemandError if keys.time is None else InputError)(str(error)) from None


def _check_grid(columns: Columns, keys: Keys, options: ReadOptions, notes: list[str]) -> None:
    """Refuse a grid of call volumes, and one with numbers under a heading that is unknown."""
    table, header = columns.table, columns.header
    if options.column is not None:
        raise InputError(
            f"--column {options.column!r} does not apply to a grid of days and times. "
            "Leave the flag out."
        )
    titles = [cell for row in table.rows[: header.body] for cell in row]
    roles = [role_of(cell) for cell in titles]
    if Role.VOLUME in roles and Role.STAFF not in roles:
        title = as_text(titles[roles.index(Role.VOLUME)])[:60]
        if {"calls", "volume", "volumes", "anrufe", "appels", "llamadas"} & set(words_of(title)):
            raise NoDemandError(
                f"its title {title!r} says that it holds a volume of work, which is not staff. "
                "Turn it into workers needed, and put 'staff' in the title."
            )
    first, last = min(header.across), max(header.across)
    for column in columns.of("number"):
        if column in keys.used or columns.roles[column] not in (None, Role.DAY):
            continue
        if first - 1 <= column <= last + 1 and column not in columns.counters():
            raise InputError(
                f"{table.place(header.body - 1, column)}: the heading "
                f"{as_text(header.names[column])[:40]!r} is not a day or a time like its "
                "neighbours. Correct it, or remove the column."
            )
        notes.append(f"Left out column {columns.name(column)!r}, which is not part of the grid.")
