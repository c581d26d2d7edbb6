"""Read demand from a table of any shape.

A list has one column of workers, and each row gives a day and a time. A grid has many: its header
gives each column a day or a time, and each row gives the other. So one reader serves both.
"""

from itertools import product

from easylocal.errors import InputError
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.parsed import ParsedInstance
from problems.msd.formats.tables.cells.headings import words_of
from problems.msd.formats.tables.cells.labels import Label, label_of
from problems.msd.formats.tables.cells.table import Table, is_numeric
from problems.msd.formats.tables.layout.body import Body, find_body
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.header import NoDemandError, find_header
from problems.msd.formats.tables.layout.keys import Keys
from problems.msd.formats.tables.layout.sites import keep_where, refuse_several_sites
from problems.msd.formats.tables.layout.values import find_value_columns, use_named_column
from problems.msd.formats.tables.meaning.entries import Entry, number_repeats, spread_weekday_ranges
from problems.msd.formats.tables.meaning.periods import untimed_entries
from problems.msd.formats.tables.meaning.row_times import RowTimes
from problems.msd.formats.tables.meaning.slots import fill_slots
from problems.msd.model.limits import MAX_SLOTS, check_limit

__all__ = ["read_demand"]

_PLAN_HEADER = [("type",), ("start",), ("end",), ("hours",)]


def read_demand(
    table: Table, options: ReadOptions, cyclic: bool, notes: list[str]
) -> ParsedInstance:
    """Return the demand in a table, or raise NoDemandError if it does not look like demand."""
    header = find_header(table, notes)
    if [words_of(name) for name in header.names[:4]] == _PLAN_HEADER:
        raise NoDemandError("it is a plan, not demand. Name the file of demand first.")
    if options.where:
        table = keep_where(table, header, options.where)
    columns = Columns(table, header)
    chosen = None
    if options.column is not None and not header.across:
        chosen = use_named_column(columns, options.column, notes)
    keys = Keys(columns)
    values = find_value_columns(columns, keys, chosen, options, notes)
    body = find_body(columns, keys.required, values, notes)
    if not body.rows:
        raise NoDemandError("it has no rows of demand. Give times and the workers needed.")
    check_limit(len(body.rows) * len(values), MAX_SLOTS, "slots", "Plan a shorter period.")

    entries = _entries(columns, keys, body, values, options, notes)
    if len({entry.day is None for entry in entries}) > 1:
        raise InputError(f"{table.place(entries[0].row)}: its day is not named. Add it.")
    entries = spread_weekday_ranges(entries)
    # Days that repeat under a new heading, or in a second grid, may be another site's.
    second_grid = any(values[0] < column < values[-1] for column in columns.of("time"))
    if not body.interrupted and not second_grid:
        entries = number_repeats(entries, notes)
    return fill_slots(table, entries, options, cyclic, notes)


def _entries(
    columns: Columns,
    keys: Keys,
    body: Body,
    values: list[int],
    options: ReadOptions,
    notes: list[str],
) -> list[Entry]:
    reader = RowTimes(keys, body, options, notes)
    days, weeks = reader.days(), reader.weeks()
    across = next(iter(columns.header.across.values()), None)
    if keys.time is None and len(values) > 1 and across in (None, Label()):
        return untimed_entries(body, values, days, options, notes)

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
