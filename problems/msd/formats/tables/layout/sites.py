"""Rows of several sites or measures: keeping those of one, and noticing when none was chosen."""

from collections.abc import Mapping
from dataclasses import replace

from easylocal.errors import InputError, suggest
from problems.msd.formats.tables.cells.headings import Role, names_metric, names_staff, role_of
from problems.msd.formats.tables.cells.labels import label_of
from problems.msd.formats.tables.cells.table import Cell, Table, as_text, is_amount, is_faulty
from problems.msd.formats.tables.layout.across import labels_across
from problems.msd.formats.tables.layout.captions import Counts, NoDemandError, counts_of, listed
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.grid_header import Header
from problems.msd.formats.tables.layout.values import find_column
from problems.msd.model.days import normalize

__all__ = ["keep_where", "refuse_several_sites", "rows_of_staff"]


def keep_where(table: Table, header: Header, where: Mapping[str, str], notes: list[str]) -> Table:
    """Return the header and the rows that have the value which `where` gives for each column."""
    rows = range(header.body, len(table.rows))
    kept, found = set(rows), {}
    for name, value in where.items():
        if (column := find_column(header.names, name)) is None:
            names = [as_text(cell) for cell in header.names[:30] if cell != ""]
            raise InputError(f"there is no column {name!r} for --where. {suggest(name, names)}")
        cells = _filled_down(table, list(rows), column)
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
    table = _with_labels_carried(table, header.body, kept, min(found))
    return table.only([*range(header.body), *sorted(kept)])


def _is_heading(row: list[Cell], header: Header) -> bool:
    """Say whether a row heads the rows of all sites: as a day, or as the header of a grid."""
    if any(map(is_amount, reversed(row))):
        return False
    labels = [label_of(cell) for cell in row if cell != ""]
    is_day = len(labels) == 1 and labels[0] and labels[0].start is None
    return bool(is_day or labels_across(row).keys() & header.across.keys())


def _with_labels_carried(table: Table, body: int, kept: set[int], site: int) -> Table:
    """Copy a day or time that is written once for several rows to the first that is kept."""
    rows, carried = list(table.rows), dict[int, Cell]()
    for index in range(body, len(rows)):
        if index not in kept:
            carried.update(
                (c, cell) for c, cell in enumerate(rows[index][: site + 3]) if cell != ""
            )
        elif carried:
            if "" in rows[index] and any(map(is_amount, rows[index])):
                labels = {c: cell for c, cell in carried.items() if c < site or label_of(cell)}
                rows[index] = [
                    labels.get(c, "") if cell == "" else cell for c, cell in enumerate(rows[index])
                ]
            carried = {}
    return replace(table, rows=rows)


def rows_of_staff(columns: Columns, where: Mapping[str, str]) -> dict[str, str]:
    """Return the condition that keeps the staff, where each row has a measure: Calls, Agents."""
    names = columns.header.names
    if any(names_staff(names[column]) for column in columns.of("number")):
        return {}
    given = {find_column(names, name) for name in where}
    for column in set(columns.of("text")) - given:
        cells = [as_text(row[column]) for row in columns.sample]
        measures = list(dict.fromkeys(filter(None, cells)))
        staff = [measure for measure in measures if counts_of(measure) is not Counts.OTHER]
        if not staff and names_metric(names[column]):
            raise NoDemandError(
                f"its rows hold {listed(measures)}, which is not staff. Turn them into workers "
                f"needed, or give --where {f'{columns.name(column)}={measures[0]}'!r} if they are."
            )
        is_site = columns.roles[column] is Role.SITE
        if len(measures) > len(staff) == 1 and names_staff(staff[0]) and not is_site:
            # A measure names the first row, unlike a remark, and many rows, unlike a total.
            filled = _filled_down(
                replace(columns.table, rows=columns.sample), list(range(len(cells))), column
            )
            if cells[0] and 3 * filled.count(staff[0]) < 2 * len(cells) and _times_repeat(columns):
                return {str(column + 1): staff[0]}
    return {}


def _times_repeat(columns: Columns) -> bool:
    keys = columns.of("time") + columns.of("day")
    moments = [tuple(row[column] for column in keys) for row in columns.sample]
    return len(set(moments)) < len(moments) or ("",) * len(keys) in moments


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
        cells = _filled_down(columns.table, rows, column)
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


def _filled_down(table: Table, rows: list[int], column: int) -> list[str]:
    """Return a column's text. An empty cell repeats the one above, as in a merged block."""
    cells, above = [], ""
    for row in rows:
        above = as_text(table.rows[row][column]) or above
        cells.append(above)
    return cells
