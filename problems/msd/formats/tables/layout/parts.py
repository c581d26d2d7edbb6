"""Find the parts of a table: the columns of its times and of its workers, and its rows."""

from dataclasses import replace

from easylocal.errors import InputError
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.tables.cells.headings import words_of
from problems.msd.formats.tables.layout.blocks import Selection
from problems.msd.formats.tables.layout.body import Body, find_body
from problems.msd.formats.tables.layout.captions import NoDemandError
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.header import find_header
from problems.msd.formats.tables.layout.keys import Keys
from problems.msd.formats.tables.layout.leftovers import account_for_numbers
from problems.msd.formats.tables.layout.measure_rows import rows_named, rows_of_staff
from problems.msd.formats.tables.layout.sites import keep_where
from problems.msd.formats.tables.layout.values import (
    check_titles,
    find_column,
    find_value_columns,
    find_volume_column,
    use_named_column,
)
from problems.msd.model.limits import MAX_SLOTS, check_limit

__all__ = ["find_parts"]

_PLAN_HEADER = [("type",), ("start",), ("end",), ("hours",)]


def find_parts(
    blocks: Selection, options: ReadOptions, notes: list[str]
) -> tuple[Keys, list[int], Body]:
    """Return the columns that give the time, those that give the workers, and the rows to read."""
    keys, values = _find_columns(blocks, options, notes)
    body = find_body(keys.columns, keys.required, values)
    if not body.rows:
        raise NoDemandError("it has no rows of demand. Give times and the workers needed.")
    check_limit(len(body.rows) * len(values), MAX_SLOTS, "slots", "Plan a shorter period.")
    account_for_numbers(keys, body, values, str(options.handle_time or ""), notes)
    body.interrupted |= _has_second_grid(keys, body, values)
    return keys, values, body


def _find_columns(
    blocks: Selection, options: ReadOptions, notes: list[str]
) -> tuple[Keys, list[int]]:
    table, wanted = blocks.table, options.column
    header = find_header(table, wanted, notes)
    if [words_of(name) for name in header.names[:4]] == _PLAN_HEADER:
        raise NoDemandError("it is a plan, not demand. Name the file of demand first.")
    if options.where:
        table = keep_where(table, header, options.where, notes)
    columns = Columns(table, header, wanted)
    named = None if header.across else wanted
    if named and blocks.is_wanted and find_column(header.names, named) is None:
        named = None  # it is the title of the block
    is_settled = named is not None and len(columns.amounts()) > 1
    if options.volume is not None:
        if wanted and (rows := rows_named(columns, wanted)):
            columns = Columns(keep_where(table, header, rows, notes), header, wanted)
            named, options = None, replace(options, column=None)
    elif not is_settled and (staff := rows_of_staff(columns, options.where)):
        columns = Columns(keep_where(table, header, staff, notes), header, wanted)
    if named is not None:
        values = [use_named_column(columns, named, options.volume is not None, notes)]
    elif options.volume is not None and not header.across and columns.of("time"):
        values = [find_volume_column(columns, options.volume)]
    else:
        values = find_value_columns(columns, Keys(columns), notes)
    columns.keep_own_times(values)
    keys = Keys(columns)
    if named is None and not blocks.is_wanted:
        check_titles(keys, values, options, notes)
    return keys, values


def _has_second_grid(keys: Keys, body: Body, values: list[int]) -> bool:
    """Say whether the grid has a further column of times or days, and refuse one that differs."""
    columns, table = keys.columns, keys.columns.table
    kinds = {columns.types[key] for key in keys.required} - {"number"}
    further = [c for kind in kinds for c in columns.of(kind) if values[0] < c < values[-1]]
    own = keys.required + ([] if keys.end is None else [keys.end])
    for column in further:
        for row in body.rows:
            if table.rows[row][column] not in ["", *(table.rows[row][key] for key in own)]:
                raise InputError(
                    f"{table.place(row, column)} differs from {table.place(row, own[0])}. "
                    "Put blocks with times of their own below each other."
                )
    return bool(further)
