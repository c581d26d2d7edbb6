"""Account for the numbers that are not demand: each is left out with a note, or asked about."""

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.day_groups import days_of
from problems.msd.formats.tables.cells.headings import (
    NOT_STAFF,
    Role,
    names_sum,
    names_summary,
    role_of,
    words_of,
)
from problems.msd.formats.tables.cells.labels import cell_type, is_day
from problems.msd.formats.tables.cells.table import as_text, is_amount, is_figure
from problems.msd.formats.tables.layout.body import Body
from problems.msd.formats.tables.layout.captions import matching, question
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.keys import Keys

__all__ = ["account_for_numbers"]

_REASONS = {
    Role.TOTAL: "a total",
    Role.VOLUME: "a volume",
    Role.FORECAST: "a forecast",
    Role.MEASURE: "a measure",
    Role.MONEY: "money",
    Role.SITE: "a site",
    **dict.fromkeys([Role.HOUR, Role.MINUTE, Role.LENGTH], "a length of time"),
    **dict.fromkeys([Role.START, Role.END, Role.TIME, Role.PERIOD], "a time"),
    **dict.fromkeys([Role.DATE, Role.MONTH, Role.YEAR], "a date"),
}
_MOST_NAMED = 8


def account_for_numbers(
    keys: Keys, body: Body, values: list[int], also_read: str, notes: list[str]
) -> None:
    """Name the columns and rows whose numbers are not read, or refuse those nothing explains.

    The numbers under the heading `also_read` are read apart from the demand.
    """
    _refuse_demand_as_key(keys, body, values)
    _account_for_columns(keys, body, values, also_read, notes)
    _account_for_rows(keys.columns, body, notes)


def _unknown_heading(columns: Columns, column: int) -> InputError:
    header = columns.header
    return InputError(
        f"{columns.table.place(header.body - 1, column)}: the heading "
        f"{as_text(header.names[column])[:40]!r} is not a day or a time like its "
        "neighbours. Correct it, or remove the column."
    )


def _refuse_demand_as_key(keys: Keys, body: Body, values: list[int]) -> None:
    """Refuse a column such as Weekday that was taken to number the days, but may hold workers."""
    columns, time = keys.columns, keys.time
    if time is None or columns.roles[values[0]] is not None:
        return
    for column in {keys.day, keys.week}.intersection(columns.of("number")).difference(keys.serials):
        if column is not None and column > time:
            times = [columns.table.rows[row][time] for row in body.rows]
            numbers = {columns.table.rows[row][column] for row in body.rows}
            if len(set(times)) == len(times) and (len(numbers) > 1 or column == keys.day):
                raise _unknown_heading(columns, values[0] if column == keys.day else column)


def _account_for_columns(
    keys: Keys, body: Body, values: list[int], also_read: str, notes: list[str]
) -> None:
    columns = keys.columns
    rows = [columns.table.rows[row] for row in body.rows]
    read, counters = keys.used | set(values), columns.counters()
    named = []
    for column in range(columns.table.width):
        if column in read or columns.types[column] == "other":
            continue
        if matching([columns.name(column)], also_read):
            continue
        if not any(is_amount(row[column]) for row in rows):
            continue
        reason = "counts the rows" if column in counters else _reason(columns, column)
        if _may_be_demand(columns, column, reason):
            raise _unknown_heading(columns, column)
        if len(values) == 1 and columns.roles[values[0]] is None:
            # Min is as likely the least staff as a number of minutes.
            is_least = columns.roles[column] is Role.MINUTE and len({r[column] for r in rows}) > 1
            if is_least or (keys.day is None and _may_be_another_day(columns, column)):
                raise question([columns.name(values[0]), columns.name(column)])
        named.append(repr(columns.name(column)) + (f" ({reason})" if reason else ""))
    named += [
        repr(caption[:60])
        for caption in body.captions_left_out()
        if not matching([caption], also_read)
    ]
    if named := list(dict.fromkeys(named)):
        more = f" and {len(named) - _MOST_NAMED:,} more" if len(named) > _MOST_NAMED else ""
        notes.append(
            f"Left out the numbers under {', '.join(named[:_MOST_NAMED])}{more}: "
            "they are not the workers needed."
        )


def _reason(columns: Columns, column: int) -> str:
    name, role = columns.header.names[column], columns.roles[column]
    if role not in (Role.TOTAL, *NOT_STAFF) and any(
        len(w) > 2 and is_day(w) for w in words_of(name)
    ):
        return ""
    if role in _REASONS:
        return _REASONS[role]
    return "a total" if names_summary(name) else ""


def _may_be_another_day(columns: Columns, column: int) -> bool:
    """Say whether a heading may name days, though one of its words has a meaning of its own."""
    name = columns.header.names[column]
    if columns.roles[column] in (None, Role.TOTAL, Role.FORECAST, Role.SITE, *NOT_STAFF):
        return False
    return not all(map(role_of, words_of(name)))


def _may_be_demand(columns: Columns, column: int, reason: str) -> bool:
    """Say whether a column of numbers stands where one of a grid's would, for no good reason."""
    grid, types = sorted(columns.of("grid") + columns.of("other")), columns.types
    if not columns.header.across or types[column] != "number":
        return False
    days = days_of([label.day or "" for label in columns.header.across.values()])
    lacks_days = days is not None and len({day for own in days for day in own}) < 7
    if reason:  # before Sat and Sun, Peak is no total
        is_extreme = columns.roles[column] is Role.TOTAL and not names_sum(columns.name(column))
        return is_extreme and lacks_days and column < grid[0]
    is_beside = column in (grid[0] - 1, grid[-1] + 1) and columns.roles[column] in (None, Role.DAY)
    is_set_apart = "empty" in types[grid[-1] : column] or set(types[column : grid[0]]) - {"number"}
    return is_beside or grid[0] < column < grid[-1] or (lacks_days and not is_set_apart)


def _account_for_rows(columns: Columns, body: Body, notes: list[str]) -> None:
    table, header = columns.table, columns.header
    read = set(body.rows).union(*(range(own.top, own.body) for own in body.headers.values()))
    left = [
        index
        for index, row in enumerate(table.rows)
        if index not in read and any(map(is_figure, row))
    ]
    usual = [cell_type(cell) for cell in table.rows[body.rows[0]]]
    for index in left:
        row = table.rows[index]
        is_like_demand = "time" in usual and list(map(cell_type, row)) == usual
        if index < header.top and is_like_demand:
            raise InputError(
                f"{table.place(index)} looks like demand, but stands above the headings in "
                f"{table.place(header.top)}. Give it headings like those, or remove it."
            )
    if left:
        notes.append(
            f"Left out the numbers in {table.name_rows(left)}: totals or other figures, "
            "with no time of their own."
        )
