"""Spell out the days that only their place in a table shows to be days."""

from dataclasses import replace

from problems.msd.formats.tables.cells.day_groups import WEEKEND, days_of
from problems.msd.formats.tables.cells.headings import Role, role_of
from problems.msd.formats.tables.cells.labels import is_day
from problems.msd.formats.tables.cells.numeric_times import unmarked_date
from problems.msd.formats.tables.cells.table import Cell, Table, is_amount, is_numeric

__all__ = ["with_days_spelled_out"]

_MOST_ROWS = 2000  # more than the five-minute slots of a few groups of days


def with_days_spelled_out(table: Table) -> Table:
    """Return the table with marks in dates that are headings, and with Week as a group of days."""
    rows = list(map(_with_marked_dates, table.rows))
    for column in range(min(table.width, 2) if len(rows) < _MOST_ROWS else 0):
        texts = {cell for row in rows if isinstance(cell := row[column], str)}
        days = days_of(list(filter(is_day, texts)))
        if days and all(set(own) <= set(WEEKEND) for own in days):
            rows = [_with_working_days(row, column) for row in rows]
    return replace(table, rows=rows)


def _with_marked_dates(row: list[Cell]) -> list[Cell]:
    """Mark dates like 20260316 in a row that has no other numbers."""
    if not all(unmarked_date(cell) for cell in reversed(row) if is_numeric(cell)):
        return row
    dates = {column: unmarked_date(cell) for column, cell in enumerate(row) if is_numeric(cell)}
    is_heading = len(dates) > 1 or row.count("") == len(row) - 1
    return [dates.get(c) or cell for c, cell in enumerate(row)] if is_heading else row


def _with_working_days(row: list[Cell], column: int) -> list[Cell]:
    """Read Semaine as Monday to Friday, in a column whose other days are the weekend."""
    is_week = role_of(row[column]) is Role.WEEK and str(row[column]).isalpha()
    is_header = not any(map(is_amount, row)) and row.count("") < len(row) - 1
    return [*row[:column], "Weekdays", *row[column + 1 :]] if is_week and not is_header else row
