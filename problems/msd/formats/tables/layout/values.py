"""Choose the columns that hold the workers needed."""

from easylocal.errors import InputError, suggest
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.tables.cells.headings import (
    NOT_STAFF,
    WORKERS,
    Role,
    names_staff,
    role_of,
    titles_something_else,
)
from problems.msd.formats.tables.cells.labels import label_of
from problems.msd.formats.tables.cells.table import Cell, as_text, column_letters, is_figure
from problems.msd.formats.tables.layout.captions import (
    NoDemandError,
    listed,
    matching,
    question,
    staff_among,
    volume_advice,
    volume_among,
)
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.keys import Keys
from problems.msd.model.days import normalize

__all__ = [
    "check_titles",
    "find_column",
    "find_value_columns",
    "find_volume_column",
    "use_named_column",
]


def find_value_columns(columns: Columns, keys: Keys, notes: list[str]) -> list[int]:
    """Return the one column of a list, or all of a grid."""
    if columns.header.across:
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


def find_volume_column(columns: Columns, name: str) -> int:
    """Return the column of a list whose sheet, block or rows the user has named as `name`."""
    amounts = columns.amounts()
    named = [c for c in amounts if normalize(columns.name(c)) == normalize(name)]
    if len(found := named or amounts) != 1:
        raise InputError(
            f"{name!r} has the columns of numbers {listed(map(columns.name, found)) or 'none'}. "
            "Name the one that holds the volume with --volume, and any sheet with --sheet."
        )
    return found[0]


def check_titles(keys: Keys, values: list[int], options: ReadOptions, notes: list[str]) -> None:
    """Refuse numbers whose title says that they are not staff, unless the user has named it."""
    table, header, wanted = keys.columns.table, keys.columns.header, options.column
    captions = [header.captions[column] for column in values if column in header.captions]
    corners = [header.names[column] for column in keys.required if header.across]
    # A name with a number beside it is a figure, like the handling time, and no title.
    rows = [row for row in table.rows[: header.top] if not any(map(is_figure, row))]
    rows += table.rows[header.body : header.body + 1] if _has_subtitle(keys) else []
    titles = [as_text(cell) for row in [*rows, corners] for cell in row if cell != ""]
    if matching(titles + captions, wanted):
        return
    if options.volume is not None and wanted is None:  # it names the sheet
        return
    names = [*captions, *header.captions.values(), *titles]
    if options.volume is not None:
        if header.captions or any(map(names_staff, [*titles, table.sheet or ""])):
            fix = suggest(options.volume, names[:30])
            if table.sheet is not None and not header.captions:
                fix = f"If it holds the volume, name its sheet: --volume {table.sheet!r}."
            raise InputError(f"its grid is not headed {wanted!r}. {fix}")
        notes.append(f"Took the whole grid for {options.volume!r}.")
        return
    if wanted is not None:
        raise InputError(
            f"--column {wanted!r} does not apply to a grid of days and times. Leave the flag out"
            + (f", or name one of its headings: {listed(names)}." if names else ".")
        )
    texts = [cell for row in table.rows[: header.body] for cell in row if header.across]
    if any(map(names_staff, captions if header.across else [header.names[values[0]]])):
        return
    other = [title for title in titles if titles_something_else(title)]
    if other and not any(map(names_staff, [*titles, *texts, table.sheet or ""])):
        raise question(other)
    if doubtful := [title for title in titles if role_of(title) in NOT_STAFF]:
        notes.append(f"Took the numbers under {listed(doubtful)} as the workers needed.")


def _has_subtitle(keys: Keys) -> bool:
    """Say whether a title stands between the header and the numbers."""
    rows = keys.columns.table.rows[keys.columns.header.body :][:1]
    return any(row.count("") == len(row) - 1 and not any(map(is_figure, row)) for row in rows)


def find_column(names: list[Cell], wanted: str) -> int | None:
    """Find a column by its heading, else by its number from 1 or by its letter."""
    key = normalize(str(wanted))
    matches = [c for c, name in enumerate(names) if key and normalize(as_text(name)) == key]
    if len(matches) > 1:
        numbers = " or ".join(str(column + 1) for column in matches)
        raise InputError(f"{len(matches)} columns are named {wanted!r}. Give a number: {numbers}.")
    by_place = (c for c in range(len(names)) if key in (str(c + 1), column_letters(c).lower()))
    return matches[0] if matches else next(by_place, None)


def use_named_column(columns: Columns, wanted: str, is_volume: bool, notes: list[str]) -> int:
    """Return the column that the user named, which then has no other role."""
    if (column := find_column(columns.header.names, wanted)) is None:
        names = [columns.name(column) for column in columns.of("number") + columns.of("grid")]
        raise InputError(f"there is no column {wanted!r}. {suggest(wanted, names[:30])}")
    if columns.roles[column] in NOT_STAFF and not is_volume:
        notes.append(
            f"Took {columns.name(column)!r} as workers needed, as asked. Its name suggests "
            "something else: --volume turns a volume of work into staff."
        )
    columns.types[column], columns.roles[column] = "number", Role.STAFF
    return column


def _workers_column(columns: Columns, notes: list[str]) -> int:
    """Return the one column that holds the workers needed, or ask."""
    amounts = columns.amounts()
    named = [amounts[n] for n in staff_among([columns.header.names[c] for c in amounts])]
    named = named or [column for column in amounts if columns.roles[column] in WORKERS]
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
    names = listed(map(columns.name, candidates), 30)
    example = repr(columns.name(candidates[0])) if len(candidates) == 1 else "NAME"
    if len(named) > 1 or all(columns.roles[column] is None for column in candidates):
        has_day = any(label_of(columns.header.names[column]) for column in candidates)
        hint = " If each is for some days, head them like Sat or Mon-Fri." * has_day
        raise InputError(
            f"several columns could hold the workers needed: {names}. "
            f"Choose one with --column NAME.{hint}"
        )
    volume = volume_among([columns.name(column) for column in candidates])
    advice = volume_advice(volume, map(as_text, columns.header.names))
    raise InputError(
        f"no column is named as workers needed. Its numbers are {names}, and a volume of "
        f"calls or other work is not staff. {advice} Or add a column of staff, or name one with "
        f"--column {example}."
    )
