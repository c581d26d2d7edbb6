"""Read demand from a table of any shape.

A list has one column of workers, and each row gives a day and a time. A grid has many: its header
gives each column a day or a time, and each row gives the other. So one reader serves both.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise, product

from easylocal.errors import InputError, suggest
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.parsed import ParsedInstance
from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.labels import Label, label_of
from problems.msd.formats.tables.cells.table import Table, is_amount, is_faulty
from problems.msd.formats.tables.layout.blocks import Selection, keep_staff_blocks
from problems.msd.formats.tables.layout.body import Body
from problems.msd.formats.tables.layout.captions import listed
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.keys import Keys
from problems.msd.formats.tables.layout.parts import find_parts
from problems.msd.formats.tables.layout.sites import refuse_several_sites
from problems.msd.formats.tables.layout.spelled_out import with_days_spelled_out
from problems.msd.formats.tables.meaning.entries import (
    Entry,
    FaultyCellError,
    fault_message,
    number_repeats,
)
from problems.msd.formats.tables.meaning.groups import spread_day_groups
from problems.msd.formats.tables.meaning.handle_times import HandleTimes, Source
from problems.msd.formats.tables.meaning.overlaps import OverlapError
from problems.msd.formats.tables.meaning.periods import untimed_entries
from problems.msd.formats.tables.meaning.row_times import RowTimes
from problems.msd.formats.tables.meaning.slots import fill_slots
from problems.msd.formats.tables.meaning.twelve_hours import on_the_day_clock
from problems.msd.model.checks import at
from problems.msd.model.days import normalize

__all__ = ["read_demand"]


def read_demand(
    table: Table, options: ReadOptions, cyclic: bool, notes: list[str], sheets: Mapping[str, Table]
) -> ParsedInstance:
    """Return the demand in a table, or raise NoDemandError if it does not look like demand.

    Handle times may stand on one of the workbook's `sheets`.
    """
    source = Source.parse(options.handle_time) if options.volume is not None else None
    masked = table
    if source is not None:
        source = source.spelled_in(table)
        if normalize(source.name) == normalize(options.volume or ""):
            raise InputError(
                f"--volume and --handle-time both name {source.name!r}. "
                "Give the handle time a column of its own, or a duration like 3m."
            )
        masked, options = source.masked(table), replace(options, handle_time=source.name)
    blocks = keep_staff_blocks(with_days_spelled_out(masked), options.column, notes)
    try:
        found = _find_entries(blocks, options, notes)
        handle_times = _handle_times(source, table, sheets, options) if source else None
        return fill_slots(*found, options, cyclic, notes, handle_times)
    except OverlapError as error:
        if len(set(blocks.names)) < 2:
            raise
        names = listed(filter(None, blocks.names))
        raise InputError(f"{error} To read one block, name it with --column: {names}.") from None
    except FaultyCellError:
        raise
    except InputError as error:
        # A faulty heading or time hides the layout, so that the error names something else.
        cells = (
            (r, c) for r, row in enumerate(table.rows) for c, v in enumerate(row) if is_faulty(v)
        )
        if cell := next(cells, None):
            fault = fault_message(table.rows[cell[0]][cell[1]])
            raise type(error)(f"{error} Also see {table.place(*cell)}: {fault}") from None
        raise


def _handle_times(
    source: Source, table: Table, sheets: Mapping[str, Table], options: ReadOptions
) -> HandleTimes:
    """Find the handle times just as the volumes were found, so that any layout will do."""
    named = [sheet for name, sheet in sheets.items() if normalize(name) == normalize(source.name)]
    table, column = (named[0], None) if named else (table, source.name)
    if not named and not source.stands_in(table):
        raise InputError(
            f"--handle-time {source.name!r} is no duration like 3m, and names no column or sheet. "
            f"{suggest(source.name, [*sheets, *source.headings(table)][:30])}"
        )
    options = replace(options, column=column, volume=source.name)
    with at(f"the handle times in {source.name!r}"):
        blocks = keep_staff_blocks(with_days_spelled_out(source.masked(table)), column, [])
        found = _find_entries(blocks, options, [])
    return HandleTimes(
        source, *found, dict(zip(table.numbers, table.rows, strict=True)), options.decimal
    )


def _find_entries(
    blocks: Selection, options: ReadOptions, notes: list[str]
) -> tuple[Table, list[Entry]]:
    keys, values, body = find_parts(blocks, options, notes)
    table = keys.columns.table
    entries = _entries(keys, body, values, options, notes)
    if len({entry.day is None for entry in entries}) > 1:
        raise InputError(f"{table.place(entries[0].row)}: its day is not named. Add it.")
    entries = spread_day_groups(entries, table, notes)
    if not body.interrupted:  # else days that repeat may be another site's
        entries = number_repeats(entries, notes)
    return table, entries


def _entries(
    keys: Keys,
    body: Body,
    values: list[int],
    options: ReadOptions,
    notes: list[str],
) -> list[Entry]:
    columns, table = keys.columns, keys.columns.table
    reader = RowTimes(keys, body, options, notes)
    days = reader.days()
    weeks = body.weeks if written_date(days[0] or "") else reader.weeks()  # a date has its week
    across = next(iter(columns.header.across.values()), None)
    if keys.time is None and len(values) > 1 and across in (None, Label()):
        return untimed_entries(body, values, days, options, notes)

    blocks = list(pairwise([*body.headers, len(body.rows)]))
    if across and across.start is not None:
        times = [Label()] * len(body.rows)
    elif across:
        times = reader.times([(b, weeks[n]) for b, stop in blocks for n in range(b, stop)])
    else:
        times = reader.times([day and (day, week) for day, week in zip(days, weeks, strict=True)])
    moments: list[object] = list(zip(days, weeks, (time.start for time in times), strict=True))
    refuse_several_sites(columns, body.rows, moments, keys.used | set(values))

    entries: list[Entry] = []
    for first, stop in blocks:
        header = body.headers[first]
        heads = header.across or {values[0]: _day_heading(columns, keys, values[0])}
        heads = _with_day_clock(heads, table, header.body - 1, notes)
        unheaded = set(values) - heads.keys() - header.captions.keys()
        for row, column in product(body.rows[first:stop], unheaded):
            if is_amount(table.rows[row][column]):
                raise InputError(
                    f"{table.place(row, column)}: no day or time heads this number. "
                    "Correct its heading, or remove it."
                )
        cells = [(n, column) for column in heads for n in range(first, stop)]
        for n, column in sorted(cells) if across and across.day is None else cells:
            head = heads[column]
            time = times[n] if head.start is None else head
            day, week = head.day or days[n], header.weeks.get(column, weeks[n])
            entries.append(Entry(day, week, time.start or 0, time.end, body.rows[n], column))
    return entries


def _with_day_clock(
    heads: dict[int, Label], table: Table, row: int, notes: list[str]
) -> dict[int, Label]:
    columns, labels = list(heads), list(heads.values())
    days = [label.day for label in labels]
    labels = on_the_day_clock(labels, days, lambda n: table.place(row, columns[n]), notes)
    return dict(zip(columns, labels, strict=True))


def _day_heading(columns: Columns, keys: Keys, column: int) -> Label:
    """Return the day that heads a list of one day's times, if any."""
    label = label_of(columns.header.names[column])
    return Label(label.day) if label and keys.day is None and not columns.roles[column] else Label()
