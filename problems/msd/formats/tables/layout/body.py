"""The rows that hold demand, without the totals, headings and remarks among them."""

from dataclasses import dataclass, field
from math import isclose

from problems.msd.formats.tables.cells.headings import Role, role_of, week_number
from problems.msd.formats.tables.cells.labels import Label, label_of
from problems.msd.formats.tables.cells.table import Cell, is_numeric, number_in
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.header import labels_across

__all__ = ["Body", "find_body"]


@dataclass
class Body:
    """Rows of demand, each with the day and week of the headings above it."""

    rows: list[int] = field(default_factory=list)
    days: list[str | None] = field(default_factory=list)
    weeks: list[int | None] = field(default_factory=list)
    grids: dict[int, dict[int, Label]] = field(default_factory=dict)  # by position in `rows`
    interrupted: bool = False  # by a heading that is neither a day nor a week


def find_body(columns: Columns, keys: list[int], values: list[int], notes: list[str]) -> Body:
    """Return the rows of demand. The columns `keys` give their time, and `values` workers."""
    table, header = columns.table, columns.header
    body = Body(grids={0: header.across})
    titles = [cell for row in table.rows[: header.body] for cell in row]
    day, week = None, next(filter(None, map(week_number, reversed(titles))), None)
    times_across = any(label.day is None for label in header.across.values())
    remark = False
    for index in range(header.body, len(table.rows)):
        row = table.rows[index]
        when = [label_of(row[c]) or is_numeric(row[c]) for c in keys]
        has_workers = any(is_numeric(row[c]) for c in values)
        is_placed = bool(when) and all(when)
        if not is_placed and (row == header.names or Role.TOTAL in map(role_of, row)):
            continue
        if _sums_the_hours_too(row, table.rows[index - 1], index == header.body):
            continue
        if not (is_placed and has_workers):
            if header.across and (across := labels_across(row)).keys() & header.across.keys():
                body.grids[len(body.rows)] = across
                continue
            timed = any(w is True or (w and (times_across or w.start is not None)) for w in when)
            if not has_workers and not timed:
                labels = [label for cell in row if (label := label_of(cell)) and label.day]
                weeks = [n for cell in row if (n := week_number(cell)) is not None]
                day, week = labels[0].day if labels else day, weeks[0] if weeks else week
                remark |= bool(body.rows) and not labels and not weeks
                continue
        body.interrupted |= remark
        body.rows.append(index)
        body.days.append(day)
        body.weeks.append(week)
    if len(set(body.weeks)) == 1:
        body.weeks = [None] * len(body.rows)
    # Where no row has a label, it takes more rows and columns to rule out chance.
    enough = len(body.rows) > 2 if keys else len(body.rows) > 5 and len(values) > 2
    if enough and _adds_up(columns, body.rows, keys, values):
        notes.append(f"Left out {table.place(body.rows[-1])}, which is the total of those above.")
        del body.rows[-1], body.days[-1], body.weeks[-1]
    return body


def _sums_the_hours_too(row: list[Cell], above: list[Cell], is_first: bool) -> bool:
    """Spot a totals row that has a number, not a gap, in a column of hours or periods."""
    is_total = row[0] != above[0] and not label_of(row[0]) and role_of(row[0]) is Role.TOTAL
    return is_total and not is_first and not any(map(label_of, row))


def _adds_up(columns: Columns, rows: list[int], keys: list[int], values: list[int]) -> bool:
    """Say whether the last row has no time, and is the sum of the others under any name."""
    *others, last = (columns.table.rows[row] for row in rows)
    if any(label_of(last[column]) or is_numeric(last[column]) for column in keys):
        return False
    totals = {c: number_in(last[c]) for c in values if is_numeric(last[c])}
    return any(totals.values()) and all(
        isclose(total, sum(number_in(r[c]) for r in others if is_numeric(r[c])), abs_tol=0.5)
        for c, total in totals.items()
    )
