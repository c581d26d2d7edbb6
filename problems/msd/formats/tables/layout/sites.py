"""Several sites in one table: keeping the rows of one, and noticing when none was chosen."""

from collections.abc import Mapping

from easylocal.errors import InputError, suggest
from problems.msd.formats.tables.cells.headings import Role, role_of
from problems.msd.formats.tables.cells.table import Table, as_text
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.header import Header
from problems.msd.formats.tables.layout.values import find_column
from problems.msd.model.days import normalize

__all__ = ["keep_where", "refuse_several_sites"]


def keep_where(table: Table, header: Header, where: Mapping[str, str]) -> Table:
    """Return the header and the rows that have the value which `where` gives for each column."""
    rows = range(header.body, len(table.rows))
    kept = set(rows)
    for name, value in where.items():
        if (column := find_column(header.names, name)) is None:
            names = [as_text(cell) for cell in header.names[:30] if cell != ""]
            raise InputError(f"there is no column {name!r} for --where. {suggest(name, names)}")
        cells = _filled_down(table, list(rows), column)
        matching = {cell for cell in set(cells) if normalize(cell) == normalize(str(value))}
        if not matching:
            known = list(dict.fromkeys(filter(None, cells)))[:30]
            raise InputError(f"no row has {name}={value}. {suggest(str(value), known)}")
        kept &= {row for row, cell in zip(rows, cells, strict=True) if cell in matching}
    if not kept:
        raise InputError("no row meets all of the --where conditions. Drop one.")
    return table.only([*range(header.body), *sorted(kept)])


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
        listed = ", ".join(repr(value[:40]) for value in values[:20])
        raise InputError(
            f"column {name!r} divides the table into {len(values):,} parts: {listed}. "
            f"Choose one, like --where {f'{name}={example[:40]}'!r}."
        )


def _filled_down(table: Table, rows: list[int], column: int) -> list[str]:
    """Return a column's text. An empty cell repeats the one above, as in a merged block."""
    cells, above = [], ""
    for row in rows:
        above = as_text(table.rows[row][column]) or above
        cells.append(above)
    return cells
