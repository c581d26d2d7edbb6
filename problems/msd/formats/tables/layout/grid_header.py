"""Read the header of a grid, which may take several rows: days over Calls and Agents, or times."""

from dataclasses import dataclass, field

from problems.msd.formats.tables.cells.calendar_names import month_number
from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.day_groups import day_group
from problems.msd.formats.tables.cells.headings import (
    NOT_STAFF,
    Role,
    means_closed,
    names_sum,
    role_of,
    week_number,
    words_of,
)
from problems.msd.formats.tables.cells.labels import Label, cell_type, label_of
from problems.msd.formats.tables.cells.table import Cell, as_text, is_amount, is_numeric, number_in
from problems.msd.formats.tables.layout.across import labels_across
from problems.msd.formats.tables.layout.captions import (
    Counts,
    counts_of,
    matching,
    question,
    staff_among,
)

__all__ = ["Header", "grid_header"]

Row = list[Cell]


@dataclass
class Header:
    """The names of the columns, from the rows `top` up to `body`, where the numbers begin.

    In a grid, `across` has the day or time of each column of demand. `captions` says what a column
    counts, also for those that are left out for it.
    """

    names: Row
    top: int
    body: int
    across: dict[int, Label] = field(default_factory=dict)
    weeks: dict[int, int] = field(default_factory=dict)
    captions: dict[int, str] = field(default_factory=dict)


def grid_header(rows: list[Row], index: int, wanted: str | None) -> Header | None:
    """Return the header of a grid, if `rows[index]` is its lowest row of days or times."""
    if not (across := labels_across(rows[index])):
        return None
    header = Header(list(rows[index]), index, index + 1, across)
    header.captions = {c: own.name for c, own in across.items() if own.name and own.start is None}
    if header.body < len(rows) and _is_row_of_captions(rows[header.body], min(across)):
        _add_captions(header, rows[header.body])
    below = rows[header.body : header.body + 5]
    _drop_corner(header, below)
    if len(header.across) < 2 or not _heads_numbers(header.across, below):
        return None
    _add_day_in_corner(header, below)
    while header.top > max(index - 3, 0) and _add_row_above(header, rows[header.top - 1]):
        header.top -= 1
        header.names = [n or upper for n, upper in zip(header.names, rows[header.top], strict=True)]
    if _repeats(header, list(header.across)):  # blocks side by side, named in their corners
        corners = [c if n not in across and counts_of(c) else "" for n, c in enumerate(rows[index])]
        _add_row_above(header, corners)
    if header.captions:
        header.across = {column: header.across[column] for column in _choose(header, wanted)}
    return header


def _is_row_of_captions(row: Row, first: int) -> bool:
    """Say whether a row has no time of its own, and words that recur or have an empty corner."""
    words = [cell for cell in row[first:] if not means_closed(cell)]
    has_time = any(label_of(cell) and not role_of(cell) for cell in row[:first])
    if has_time or any(map(is_amount, row)) or labels_across(row):
        return False
    return len(set(words)) < len(words) or (len(words) > 1 and row[:first] == [""] * first != [])


def _add_captions(header: Header, captions: Row) -> None:
    """Let each heading hold for the captions below it, up to the next heading."""
    above: int | None = None
    first, headings = min(header.across), list(header.names)
    for column, caption in enumerate(map(as_text, captions)):
        if headings[column] != "" or not caption:
            above = column if column >= first and headings[column] != "" else None
        if above is None:
            header.names[column] = caption or headings[column]
        elif caption:
            header.names[column] = f"{as_text(headings[above])} {caption}"
            if above in header.across:
                header.across[column] = header.across[above]
                header.captions[column] = caption
    header.across = dict(sorted(header.across.items()))
    header.body += 1


def _drop_corner(header: Header, below: list[Row]) -> None:
    """Take out a heading like Weekday or a date if times stand below it, and not numbers."""
    for column in list(header.across):
        has_times = {"time"} == {cell_type(row[column]) for row in below} - {"empty", "text"}
        if has_times and role_of(header.captions.get(column, "")) not in NOT_STAFF:
            header.captions.pop(column, None)
            del header.across[column]


def _add_day_in_corner(header: Header, below: list[Row]) -> None:
    """Let a day in the corner hold for the times beside it, unless the rows name their days."""
    first = min(header.across)
    corner = label_of(header.names[first - 1]) if first else None
    has_days = any(map(label_of, below[0][:first])) or header.across[first].day
    if corner and not has_days and role_of(header.names[first - 1]) is not Role.END:
        header.across = {c: own._replace(day=corner.day) for c, own in header.across.items()}


def _heads_numbers(across: dict[int, Label], below: list[Row]) -> bool:
    for row in below:
        cells = [row[column] for column in across if not means_closed(row[column])]
        if cells and 2 * sum(map(is_amount, cells)) >= len(cells):
            return True
        if len(set(cells)) > 1 or any(map(label_of, cells)):
            return False  # one word is a title or a unit, and may stand between
    return False


def _add_row_above(header: Header, row: Row) -> bool:
    """Add what a row says of the columns, and say whether it is a part of the header."""
    across = header.across
    labels = labels_across(row)
    if across.keys() <= labels.keys() and len(labels) <= len(across) + 1:
        header.across = {c: _joined(labels[c], lower) for c, lower in across.items()}
        return True
    # Only where the columns repeat can a row with gaps be told from a title.
    spread = _filled_right(row)
    cells = {column: spread[column] for column in across}
    if not _repeats(header, list(across)) or len(set(cells.values())) < 2:
        return False
    numbered = role_of(row[min(across) - 1]) is Role.WEEK
    weeks = {c: _week(cell, numbered) for c, cell in cells.items()}
    if None not in weeks.values():
        header.weeks = {column: week or 0 for column, week in weeks.items()}
        return True
    if labels:
        labels = labels_across(spread)
        lacks_day = next(iter(across.values())).day is None
        if not any((own.day is not None) == lacks_day for own in labels.values()):
            return False  # the dates on which weeks begin
        header.across = {c: _joined(labels[c], own) for c, own in across.items() if c in labels}
        return True
    if any(is_amount(cell) or _names_period(cell) for cell in cells.values()):
        return False
    for column, cell in cells.items():
        header.captions[column] = f"{cell} {header.captions.get(column, '')}".strip()
    return True


def _filled_right(row: Row) -> Row:
    filled = list(row)
    for column in range(1, len(row)):
        if filled[column] == "":
            filled[column] = filled[column - 1]
    return filled


def _week(cell: Cell, numbered: bool) -> int | None:
    is_count = numbered and is_numeric(cell) and 0 <= number_in(cell) < 1000
    return int(number_in(cell)) if is_count else week_number(cell)


def _names_period(cell: Cell) -> bool:
    """Say whether a cell names a stretch of the calendar, like `Odd week` or `w/c 2 March`."""
    names_month = any(len(word) > 2 and month_number(word, True) for word in words_of(cell))
    is_period = role_of(cell) in (Role.WEEK, Role.MONTH) or names_month or label_of(cell)
    return bool(is_period) and not counts_of(cell)


def _joined(upper: Label, lower: Label) -> Label:
    """Join two headings: a start over an end, a day over a time, or a weekday and a date."""
    is_finer = written_date(upper.day or "") or (upper.day and day_group(lower.day or ""))
    day = upper.day if not lower.day or is_finer else lower.day
    if upper.start is not None and lower.start is not None and lower.end is None:
        return Label(day, upper.start, lower.start, dial=upper.dial or lower.dial)
    return (upper if lower.start is None else lower)._replace(day=day)


def _repeats(header: Header, columns: list[int], by_caption: bool = True) -> bool:
    """Say whether two columns have the same time, and with `by_caption` the same caption."""
    moments = {
        (header.across[c][:3], header.weeks.get(c), by_caption and header.captions.get(c))
        for c in columns
    }
    return len(moments) < len(columns)


def _choose(header: Header, wanted: str | None) -> list[int]:
    """Return the columns whose captions make them demand, or ask."""
    captions = list(dict.fromkeys(header.captions.get(column, "") for column in header.across))

    def under(kept: list[str]) -> list[int]:
        return [column for column in header.across if header.captions.get(column, "") in kept]

    if chosen := matching(captions, wanted):
        return under(list(chosen))
    if len(captions) == 1 and role_of(captions[0]) not in NOT_STAFF:
        return list(header.across)
    if not _repeats(header, list(header.across), by_caption=False) and not all(
        map(counts_of, captions)
    ):
        return under([caption for caption in captions if not names_sum(caption)])  # mere names
    rest = [caption for caption in captions if counts_of(caption) is not Counts.OTHER]
    staff = [rest[n] for n in staff_among(rest)]
    has_evidence = staff or "" in rest or rest == captions
    if has_evidence and (len(rest) == 1 or not _repeats(header, under(rest), by_caption=False)):
        return under(rest)
    if len(staff) == 1 and role_of(staff[0]) is not Role.JOB and "" not in rest:
        return under(staff)
    raise question(captions)
