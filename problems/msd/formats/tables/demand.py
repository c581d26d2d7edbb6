"""Read demand from a table of any shape.

A list has one column of workers, and each row gives a day and a time. A grid has many: its header
gives each column a day or a time, and each row gives the other. So one reader serves both.
"""

from itertools import product

from easylocal.errors import InputError
from problems.msd.formats.draft import Draft
from problems.msd.formats.options import Layout
from problems.msd.formats.tables.assemble import assemble
from problems.msd.formats.tables.bare import bare_entries
from problems.msd.formats.tables.body import Body, find_body
from problems.msd.formats.tables.columns import Columns
from problems.msd.formats.tables.entries import Entry, number_repeats, spread_weekday_ranges
from problems.msd.formats.tables.header import find_header
from problems.msd.formats.tables.keys import Keys
from problems.msd.formats.tables.labels import Label, label_of
from problems.msd.formats.tables.row_times import RowTimes
from problems.msd.formats.tables.sites import keep_where, refuse_several_sites
from problems.msd.formats.tables.table import NoDemandError, Table, as_text, is_numeric
from problems.msd.formats.tables.words import Role, role_of, words_of
from problems.msd.model.limits import MAX_SLOTS, check_limit

__all__ = ["read_demand"]

_PLAN_HEADER = [("type",), ("start",), ("end",), ("hours",)]


def read_demand(table: Table, layout: Layout, cyclic: bool, notes: list[str]) -> Draft:
    """Return the demand in a table, or raise NoDemandError if it does not look like demand."""
    header = find_header(table, notes)
    if [words_of(name) for name in header.names[:4]] == _PLAN_HEADER:
        raise NoDemandError("it is a plan, not demand. Name the file of demand first.")
    if layout.where:
        table = keep_where(table, header, layout.where)
    columns = Columns(table, header)
    chosen = None
    if layout.column is not None and not header.across:
        chosen = columns.claim(layout.column, notes)
    keys = Keys(columns)
    values = _value_columns(columns, keys, chosen, layout, notes)
    body = find_body(columns, keys.when, values, notes)
    if not body.rows:
        raise NoDemandError("it has no rows of demand. Give times and the workers needed.")
    check_limit(len(body.rows) * len(values), MAX_SLOTS, "slots", "Plan a shorter period.")

    entries = spread_weekday_ranges(_entries(columns, keys, body, values, layout, notes))
    # Days that repeat under a new heading, or in a second grid, may be another site's.
    second_grid = any(values[0] < column < values[-1] for column in columns.of("time"))
    if not body.interrupted and not second_grid:
        entries = number_repeats(entries, notes)
    if len({entry.day is None for entry in entries}) > 1:
        raise InputError(f"{table.place(entries[0].row)}: its day is not named. Add it.")
    return assemble(table, entries, layout, cyclic, notes)


def _value_columns(
    columns: Columns, keys: Keys, chosen: int | None, layout: Layout, notes: list[str]
) -> list[int]:
    if chosen is not None:
        return [chosen]
    if columns.header.across:
        _check_grid(columns, keys, layout, notes)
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


def _check_grid(columns: Columns, keys: Keys, layout: Layout, notes: list[str]) -> None:
    """Refuse a grid of call volumes, and one with numbers under a heading that is unknown."""
    table, header = columns.table, columns.header
    if layout.column is not None:
        raise InputError(
            f"--column {layout.column!r} does not apply to a grid of days and times. "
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


def _entries(
    columns: Columns, keys: Keys, body: Body, values: list[int], layout: Layout, notes: list[str]
) -> list[Entry]:
    reader = RowTimes(keys, body, layout, notes)
    days, weeks = reader.days(), reader.weeks()
    across = next(iter(columns.header.across.values()), None)
    if keys.time is None and len(values) > 1 and across in (None, Label()):
        return bare_entries(body.rows, values, days, layout, notes)

    blocks = sorted(body.grids)
    if across and across.start is not None:
        times = [Label()] * len(body.rows)
    elif across:
        times = reader.times([(sum(b <= n for b in blocks), week) for n, week in enumerate(weeks)])
    else:
        times = reader.times([day and (day, week) for day, week in zip(days, weeks, strict=True)])
    moments: list[object] = list(zip(days, weeks, (time.start for time in times), strict=True))
    refuse_several_sites(columns, body.rows, moments, keys.used | set(values))

    entries: list[Entry] = []
    for first, stop in zip(blocks, [*blocks[1:], len(body.rows)], strict=True):
        heads = body.grids[first] or {values[0]: _day_heading(columns, keys, values[0])}
        for row, column in product(body.rows[first:stop], set(values) - heads.keys()):
            if is_numeric(columns.table.rows[row][column]):
                raise InputError(
                    f"{columns.table.place(row, column)}: no day or time heads this number. "
                    "Correct its heading, or remove it."
                )
        cells = [(n, column) for column in heads for n in range(first, stop)]
        for n, column in sorted(cells) if across and across.day is None else cells:
            head = heads[column]
            time = times[n] if head.start is None else head
            day = head.day or days[n]
            entries.append(Entry(day, weeks[n], time.start or 0, time.end, body.rows[n], column))
    return entries


def _day_heading(columns: Columns, keys: Keys, column: int) -> Label:
    """Return the day that heads a list of one day's times, if any."""
    label = label_of(columns.header.names[column])
    return Label(label.day) if label and keys.day is None and not columns.roles[column] else Label()
