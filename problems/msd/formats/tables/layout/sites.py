"""Several sites in one table: keeping the rows of one, and noticing when none was chosen."""

from collections.abc import Mapping
from dataclasses import replace

from easylocal.errors import InputError, suggest
from problems.msd.formats.tables.cells.headings import Role, role_of
from problems.msd.formats.tables.cells.labels import label_of
from problems.msd.formats.tables.cells.table import Cell, Table, as_text, is_amount, is_faulty
from problems.msd.formats.tables.layout.across import labels_across
from problems.msd.formats.tables.layout.captions import listed
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.grid_header import Header
from problems.msd.formats.tables.layout.values import find_column
from problems.msd.model.days import normalize

__all__ = ["filled_down", "keep_where", "refuse_several_sites"]

_KEYS = (Role.DATE, Role.DAY, Role.WEEKDAY, Role.WEEK, Role.TIME, Role.HOUR, Role.START, Role.END)


def keep_where(table: Table, header: Header, where: Mapping[str, str], notes: list[str]) -> Table:
    """Return the header and the rows that have the value which `where` gives for each column."""
    rows = range(header.body, len(table.rows))
    kept, found = set(rows), {}
    for name, value in where.items():
        if (column := find_column(header.names, name)) is None:
            names = [as_text(cell) for cell in header.names[:30] if cell != ""]
            raise InputError(f"there is no column {name!r} for --where. {suggest(name, names)}")
        cells = filled_down(table.rows[header.body :], column)
        found[column] = f"{as_text(header.names[column]) or name}={value}"
        if faulty := [row for row in rows if is_faulty(table.rows[row][column])]:
            raise InputError(
                f"{table.place(faulty[0], column)}: {table.rows[faulty[0]][column]!r} does not "
                f"say whether the row has {name}={value}. Correct it."
            )
        matching = {cell for cell in set(cells) if normalize(cell) == normalize(str(value))}
        if not matching:
            known = list(dict.fromkeys(filter(None, cells)))[:30]
            raise InputError(f"no row has {name}={value}. {suggest(str(value), known)}")
        kept &= {row for row, cell in zip(rows, cells, strict=True) if cell in matching}
    if not kept:
        raise InputError("no row meets all of the --where conditions. Drop one.")
    kept.update(row for row in rows if _is_heading(table.rows[row], header))
    if left := len(rows) - len(kept):
        notes.append(f"Read the rows with {' and '.join(found.values())}, and left out {left:,}.")
    table = _with_labels_carried(table, header, kept)
    return table.only([*range(header.body), *sorted(kept)])


def _is_heading(row: list[Cell], header: Header) -> bool:
    """Say whether a row heads the rows of all sites: as a day, or as the header of a grid."""
    if any(map(is_amount, reversed(row))):
        return False
    labels = [label_of(cell) for cell in row if cell != ""]
    is_day = len(labels) == 1 and labels[0] and labels[0].start is None
    return bool(is_day or labels_across(row).keys() & header.across.keys())


def _with_labels_carried(table: Table, header: Header, kept: set[int]) -> Table:
    """Copy a day or time that is written once for several rows to the rows that are kept."""
    rows, body = list(table.rows), table.rows[header.body :]
    numbered = [row for row in body if any(map(is_amount, reversed(row)))]
    for column, name in enumerate(header.names[: min(header.across, default=table.width)]):
        cells = [row[column] for row in numbered]
        first = next((cell for cell in cells if cell != ""), "")
        is_key = header.across or label_of(first) or role_of(name) in _KEYS
        if not is_key or 3 * cells.count("") < len(cells):
            continue
        above: Cell = ""
        for index, row in enumerate(body, header.body):
            above = above if row[column] == "" else row[column]
            follows_gap = index in kept and index - 1 not in kept
            if row[column] == "" and follows_gap and not _is_heading(row, header):
                rows[index] = [*rows[index][:column], above, *row[column + 1 :]]
    return replace(table, rows=rows)


def refuse_several_sites(
    columns: Columns, rows: list[int], times: list[object], taken: set[int | None]
) -> None:
    """Ask for --where if a column not in `taken` names sites, or splits `rows` of equal `times`."""
    repeats = len(times) - len(set(times))
    splits = []
    for column, content in enumerate(columns.types):
        is_site = columns.roles[column] is Role.SITE
        label = content == "text" or (content == "number" and columns.roles[column] is None)
        if column in taken or not (is_site or (label and repeats > len(times) / 10)):
            continue
        cells = filled_down([columns.table.rows[row] for row in rows], column)
        values = [cell for cell in dict.fromkeys(cells) if cell]
        if len(set(map(normalize, values))) < 2:
            continue
        left = len(times) - len(set(zip(times, cells, strict=True)))
        # A column of sites has few values, and most of its repeats go when it is split.
        has_few = content == "text" or len(values) <= 2 * len(times) / len(set(times))
        if is_site or (has_few and left < repeats * 0.9):
            splits.append((not is_site, len(values), column, values))
    if splits:
        *_, column, values = min(splits)
        name = columns.name(column)
        example = next((value for value in values if role_of(value) is not Role.TOTAL), values[0])
        raise InputError(
            f"column {name!r} divides the table into {len(values):,} parts: {listed(values, 20)}. "
            f"Choose one, like --where {f'{name}={example[:40]}'!r}."
        )


def filled_down(rows: list[list[Cell]], column: int) -> list[str]:
    """Return a column's text. An empty cell repeats the one above, as in a merged block."""
    cells, above = [], ""
    for row in rows:
        above = as_text(row[column]) or above
        cells.append(above)
    return cells
