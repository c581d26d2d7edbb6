"""The rows that hold demand, without the totals, headings and remarks among them."""

import re
from dataclasses import dataclass, field
from math import isclose

from problems.msd.formats.tables.cells.day_groups import day_group
from problems.msd.formats.tables.cells.headings import (
    Role,
    names_staff_alone,
    names_sum,
    names_summary,
    role_of,
    week_number,
    words_of,
)
from problems.msd.formats.tables.cells.labels import cell_type, label_of
from problems.msd.formats.tables.cells.table import (
    Cell,
    Table,
    as_text,
    is_amount,
    is_numeric,
    number_in,
)
from problems.msd.formats.tables.layout.columns import Columns
from problems.msd.formats.tables.layout.grid_header import Header

__all__ = ["Body", "find_body"]


@dataclass
class Body:
    """Rows of demand, each with the day and week of the headings above it."""

    headers: dict[int, Header]  # by the position in `rows` of the first row that each heads
    rows: list[int] = field(default_factory=list)
    days: list[str | None] = field(default_factory=list)
    weeks: list[int | None] = field(default_factory=list)
    interrupted: bool = False  # by a second grid, or a heading that is no day or week

    def captions_left_out(self) -> list[str]:
        """Return the captions of the columns that stand under a day or time, but are no demand."""
        return [
            caption
            for header in self.headers.values()
            for column, caption in header.captions.items()
            if column not in header.across
        ]


def find_body(columns: Columns, keys: list[int], values: list[int]) -> Body:
    """Return the rows of demand. The columns `keys` give their time, and `values` workers."""
    table, header = columns.table, columns.header
    body = Body({0: header})
    titles = [cell for row in table.rows[: header.body] for cell in row]
    day, week = None, next(filter(None, map(week_number, reversed(titles))), None)
    times_across = any(label.day is None for label in header.across.values())
    remark, resume = False, header.body
    for index in range(header.body, len(table.rows)):
        row = table.rows[index]
        if later := columns.later_headers.get(index):
            body.headers[len(body.rows)], resume = later, later.body
            week = next(filter(None, map(week_number, later.names)), week)
            remark |= _names_another_block(later, header)
        if index < resume:
            continue
        when = [columns.label_of(row[c]) or is_numeric(row[c]) for c in keys]
        has_workers = any(is_amount(row[c]) for c in values) or _has_counts_in_words(row, values)
        is_placed = bool(when) and all(when)
        is_aside = not is_placed and (row == header.names or _is_summary(row, keys, values))
        if is_aside and not (
            has_workers and header.across and _stands_among_times(table, index, keys)
        ):
            continue
        if is_placed and _sums_the_hours_too(row, table.rows[index - 1], index == header.body):
            continue
        if not has_workers and not _has_time(row, keys, times_across):
            labels = [label for cell in row if (label := label_of(cell)) and label.day]
            labels.sort(key=lambda label: bool(day_group(label.day or "")))
            weeks = [n for cell in row if (n := week_number(cell)) is not None]
            day, week = labels[0].day if labels else day, weeks[0] if weeks else week
            remark |= bool(body.rows) and not labels and not weeks
            continue
        body.interrupted |= remark
        body.rows.append(index)
        body.days.append(day)
        body.weeks.append(week)
    if any(body.days):  # the heading of the first day may stand above the header
        above = [label_of(cell) for row in table.rows[: header.top][-1:] for cell in row]
        first = next((label.day for label in above if label), None)
        body.days = [day or first for day in body.days]
    if len(set(body.weeks)) == 1:
        body.weeks = [None] * len(body.rows)
    # Where no row has a label, it takes more rows and columns to rule out chance.
    enough = len(body.rows) > 2 if keys else len(body.rows) > 5 and len(values) > 2
    if enough and _adds_up(columns, body.rows, keys, values):
        del body.rows[-1], body.days[-1], body.weeks[-1]
    return body


def _names_another_block(later: Header, first: Header) -> bool:
    """Say whether a header has a corner of its own, like South after North."""
    corner = later.names[0]
    is_new = corner not in ("", first.names[0]) and not label_of(corner)
    return is_new and role_of(corner) in (None, Role.SITE) and week_number(corner) is None


def _is_summary(row: list[Cell], keys: list[int], values: list[int]) -> bool:
    """Say whether a row without a time is named as a total, or as a figure such as FTE."""
    names = [cell for cell in row[: values[0]] if cell != "" and not label_of(cell)]
    # Where a row just lacks its time, a word like Staff or Sales may be the same as in the others.
    named = [row[column] for column in keys if row[column] != ""] or names[:1] * (len(names) == 1)
    has_figure = any(map(is_amount, row)) and bool(keys) and any(map(names_summary, named))
    has_figure |= any(names_staff_alone(row[column]) for column in keys)
    return has_figure or Role.TOTAL in map(role_of, row) or any(map(names_sum, names))


def _has_counts_in_words(row: list[Cell], values: list[int]) -> bool:
    """Spot a row like `Afternoon, 3 RN, 2 RN`, which is no remark but demand, badly written."""
    return len(values) > 1 and all(
        re.fullmatch(r"\d+ [^\W\d]+", as_text(row[c])) and not label_of(row[c]) for c in values
    )


def _stands_among_times(table: Table, index: int, keys: list[int]) -> bool:
    """Spot a row like Peak or Deliveries between two times, where it may well be demand."""
    rows = table.rows[index - 1 : index + 2]
    if len(rows) < 3 or not keys or (name := rows[1][keys[0]]) == "":
        return False
    if role_of(name) is Role.TOTAL and words_of(name) != ("peak",):
        return False
    return all(cell_type(row[keys[0]]) == "time" for row in rows[::2])


def _has_time(row: list[Cell], keys: list[int], times_across: bool) -> bool:
    """Say whether a row without workers is a closed time, and not a heading or a remark."""
    for column in keys:
        if label := label_of(row[column]):
            is_remark = label.name and row.count("") == len(row) - 1
            return not is_remark and (times_across or label.start is not None)
    return any(is_numeric(row[column]) for column in keys)


def _sums_the_hours_too(row: list[Cell], above: list[Cell], is_first: bool) -> bool:
    """Spot a totals row that has a number, not a gap, in a column of hours or periods."""
    is_total = row[0] != above[0] and not label_of(row[0]) and role_of(row[0]) is Role.TOTAL
    return is_total and not is_first and not any(map(label_of, row))


def _adds_up(columns: Columns, rows: list[int], keys: list[int], values: list[int]) -> bool:
    """Say whether the last row has no time, and is the sum of the others under any name.

    Fractions that keep in step with three different sums are those sums in another unit.
    """
    *others, last = (columns.table.rows[row] for row in rows)
    if any(label_of(last[column]) or is_numeric(last[column]) for column in keys):
        return False
    totals = {c: number_in(last[c]) for c in values if is_numeric(last[c])}
    sums = {c: sum(number_in(r[c]) for r in others if is_numeric(r[c])) for c in totals}
    if not any(totals.values()) or not sum(sums.values()):
        return False
    if all(isclose(totals[c], sums[c], abs_tol=0.5) for c in totals):
        return True
    unit = sum(totals.values()) / sum(sums.values())
    in_step = all(isclose(totals[c], unit * sums[c], abs_tol=0.06) for c in totals)
    has_fractions = not all(total.is_integer() for total in totals.values())
    return bool(keys) and in_step and has_fractions and len(set(sums.values()) - {0}) > 2
