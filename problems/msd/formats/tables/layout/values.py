"""Choose the columns that hold the workers needed."""

from easylocal.errors import InputError, suggest
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.tables.cells.headings import Role, role_of, words_of
from problems.msd.formats.tables.cells.table import Cell, as_text, column_letters
from problems.msd.formats.tables.layout.columns import NOT_STAFF, WORKERS, Columns
from problems.msd.formats.tables.layout.header import NoDemandError
from problems.msd.formats.tables.layout.keys import Keys
from problems.msd.model.days import normalize

__all__ = ["find_column", "find_value_columns", "use_named_column"]


def find_value_columns(
    columns: Columns, keys: Keys, chosen: int | None, options: ReadOptions, notes: list[str]
) -> list[int]:
    """Return the one column of a list, or all of a grid. `chosen` is the one the user named."""
    if chosen is not None:
        return [chosen]
    if columns.header.across:
        _check_grid(columns, keys, options, notes)
        return columns.of("grid")
    amounts = columns.amounts()
    if keys.time is None and all(columns.roles[column] in (None, Role.TOTAL) for column in amounts):
        if not amounts:
            raise NoDemandError("it has no column of workers needed. Add one.")
        return [column for column in amounts if columns.roles[column] is None] or amounts
    try:
        return [_workers_column(columns, notes)]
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


def find_column(names: list[Cell], wanted: str) -> int | None:
    """Find a column by its heading, else by its number from 1 or by its letter."""
    key = normalize(str(wanted))
    matches = [c for c, name in enumerate(names) if key and normalize(as_text(name)) == key]
    if len(matches) > 1:
        numbers = " or ".join(str(column + 1) for column in matches)
        raise InputError(f"{len(matches)} columns are named {wanted!r}. Give a number: {numbers}.")
    by_place = (c for c in range(len(names)) if key in (str(c + 1), column_letters(c).lower()))
    return matches[0] if matches else next(by_place, None)


def use_named_column(columns: Columns, wanted: str, notes: list[str]) -> int:
    """Return the column that the user named, which then has no other role."""
    if (column := find_column(columns.header.names, wanted)) is None:
        names = [columns.name(column) for column in columns.of("number") + columns.of("grid")]
        raise InputError(f"there is no column {wanted!r}. {suggest(wanted, names[:30])}")
    if columns.roles[column] in NOT_STAFF:
        notes.append(
            f"Took {columns.name(column)!r} as workers needed, as asked. Its name suggests "
            "something else: a volume of work must be turned into staff first."
        )
    columns.types[column], columns.roles[column] = "number", Role.STAFF
    return column


def _workers_column(columns: Columns, notes: list[str]) -> int:
    """Return the one column that holds the workers needed, or ask."""
    amounts = columns.amounts()
    named = [column for column in amounts if columns.roles[column] in WORKERS]
    if len(amounts) == 1 and columns.roles[amounts[0]] in (None, Role.TOTAL):
        named = amounts
    if len(named) == 1:
        column, name, headings = named[0], columns.name(named[0]), columns.header.names
        if stray := [other for other in amounts if other > column and not headings[other]]:
            raise InputError(
                f"column {stray[0] + 1} has numbers but no heading. If a decimal comma split "
                f"them off, put quotes around them. Else give --column {name!r}."
            )
        if len(amounts) > 1 or (headings[column] and columns.roles[column] is None):
            notes.append(f"Took column {name!r} as the workers needed. --column chooses another.")
        return column
    candidates = amounts or columns.of("number")
    listed = ", ".join(repr(columns.name(column)) for column in candidates[:30])
    if len(named) > 1 or all(columns.roles[column] is None for column in candidates):
        raise InputError(
            f"several columns could hold the workers needed: {listed}. "
            "Choose one with --column NAME."
        )
    raise InputError(
        f"no column is named as workers needed. Its numbers are {listed}, and a volume of "
        "calls or other work is not staff. Add a column of staff, or name one with "
        "--column NAME."
    )
