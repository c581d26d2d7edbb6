"""Tables in which each row holds one measure, such as Calls or Agents: find those of staff."""

from collections.abc import Mapping

from problems.msd.formats.tables.cells.headings import (
    NOT_STAFF,
    Role,
    names_metric,
    names_staff,
    role_of,
)
from problems.msd.formats.tables.layout.captions import (
    Counts,
    NoDemandError,
    counts_of,
    listed,
    matching,
    volume_advice,
    volume_among,
)
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.sites import filled_down
from problems.msd.formats.tables.layout.values import find_column

__all__ = ["rows_named", "rows_of_staff"]


def rows_named(columns: Columns, measure: str) -> dict[str, str]:
    """Return the condition that keeps the rows of a measure, or none if no row names it."""
    if find_column(columns.header.names, measure) is None:
        for column in columns.of("text"):
            if found := matching(filled_down(columns.sample, column), measure):
                return {str(column + 1): found.pop()}
    return {}


def rows_of_staff(columns: Columns, where: Mapping[str, str]) -> dict[str, str]:
    """Return the condition that keeps the rows of staff, or none if the rows name no measures."""
    names = columns.header.names
    if any(names_staff(names[column]) for column in columns.of("number")):
        return {}
    given = {find_column(names, name) for name in where}
    for column in sorted(set(columns.of("text")) - given):
        cells = filled_down(columns.sample, column)
        measures = list(dict.fromkeys(filter(None, cells)))
        staff = [measure for measure in measures if counts_of(measure) is not Counts.OTHER]
        is_corner = names[column] == "" or columns.roles[column] in (Role.DAY, Role.TIME)
        is_metric = names_metric(names[column]) or (columns.header.across and is_corner)
        if is_metric and all(role_of(measure) in NOT_STAFF for measure in measures):
            raise NoDemandError(
                f"its rows hold {listed(measures)}, which is not staff. "
                f"{volume_advice(volume_among(measures), measures)} If they are workers needed, "
                f"give --where {f'{columns.name(column)}={measures[0]}'!r}."
            )
        if len(staff) != 1 or not names_staff(staff[0]) or columns.roles[column] is Role.SITE:
            continue
        # Measures name the first row, unlike remarks, and share the rows, unlike a total.
        if cells[0] and 3 * cells.count(staff[0]) < 2 * len(cells) and _times_repeat(columns):
            return {str(column + 1): staff[0]}
    return {}


def _times_repeat(columns: Columns) -> bool:
    keys = columns.of("time") + columns.of("day")
    moments = [tuple(row[column] for column in keys) for row in columns.sample]
    return len(set(moments)) < len(moments) or ("",) * len(keys) in moments
