"""Read one row as the days or the times that head the columns of a grid."""

import re
from itertools import pairwise

from problems.msd.formats.tables.cells.calendar_names import week_by_initials, weekdays_of
from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.day_groups import WEEKEND, day_group, days_of
from problems.msd.formats.tables.cells.headings import Role, names_staff, role_of, words_of
from problems.msd.formats.tables.cells.labels import Label, cell_type, is_day, label_of
from problems.msd.formats.tables.cells.numeric_times import clock_times, serial_date, unmarked_date
from problems.msd.formats.tables.cells.table import Cell, is_numeric, number_in
from problems.msd.model.days import WEEKDAYS

__all__ = ["labels_across", "numbers_across", "ranges_across"]

_GAP = re.compile(r" [-\u2013] |[ _:(]+|(?<=[a-z]{3})(?=[A-Z][a-z])")


def labels_across(row: list[Cell]) -> dict[int, Label]:
    """Return the day or time of each column, if `row` heads a grid.

    The `name` of a day's label is the rest of its heading, like the Calls of `Mon calls`.
    """
    if by_initials := _week_by_initials(row):
        return by_initials
    labels = {
        column: label
        for column, cell in enumerate(row)
        if (label := label_of(cell)) and not _ends_range(row, column)
    }
    if len(labels) > 2 and [c for c, label in labels.items() if label.day] == [min(labels)]:
        del labels[min(labels)]  # the corner before the times names a day, or says Weekday
    if all(label.start is None for label in labels.values()):
        labels = {c: label for c, label in labels.items() if not _sorts_days(row, c, labels)}
        labels = _with_short_groups(row, _with_captioned_days(row, labels))
    if len(labels) < 2 or any(map(is_numeric, row[min(labels) :])) or _heads_list(row, labels):
        return {}
    if len({(label.day is None, label.start is None) for label in labels.values()}) == 1:
        return labels
    if all(label.day for label in labels.values()):  # timestamps, whose midnights are bare dates
        return {column: label._replace(start=label.start or 0) for column, label in labels.items()}
    return {}


def _week_by_initials(row: list[Cell]) -> dict[int, Label]:
    """Read M T W Th F, in which only the order tells the days apart."""
    short = {
        column: cell
        for column, cell in enumerate(row)
        if isinstance(cell, str) and cell.rstrip(".").isalpha()
        if len(cell.rstrip(".")) == 1 or (len(cell) < 6 and is_day(cell))
    }
    if not 5 <= len(short) <= 7 or all(map(label_of, short.values())):
        return {}
    days = week_by_initials(list(short.values())) or []
    return {column: Label(WEEKDAYS[day]) for column, day in zip(short, days, strict=False)}


def _ends_range(row: list[Cell], column: int) -> bool:
    """In `From, To` the second word is no Norwegian Thursday."""
    return role_of(row[column]) is Role.END and role_of(row[column - 1]) is Role.START


def _sorts_days(row: list[Cell], column: int, labels: dict[int, Label]) -> bool:
    """Spot a column headed Weekday that stands before the times, or beside dates."""
    if not (group := day_group(labels[column].day or "")) or not group.is_word:
        return False
    is_first = column == min(labels) < len(row) - 1
    is_key = is_first and role_of(row[column + 1]) in (Role.TIME, Role.HOUR, Role.START)
    return is_key or any(written_date(label.day or "") for label in labels.values())


def _with_captioned_days(row: list[Cell], labels: dict[int, Label]) -> dict[int, Label]:
    """Add headings like `Mon calls`, if their words recur or other days stand beside them."""
    found = {
        column: label
        for column, cell in enumerate(row)
        if isinstance(cell, str) and column not in labels and (label := _day_and_caption(cell))
    }
    distinct = set(found.values())
    recurs = len({label.name.lower() for label in distinct}) < len(distinct)
    if not recurs:
        first = min((c for c in labels if not role_of(row[c])), default=len(row))
        found = {c: own for c, own in found.items() if c > first and _is_aside(row[c], own)}
    return dict(sorted((labels | found).items()))


def _is_aside(heading: Cell, label: Label) -> bool:
    """Say whether the words beside a day leave it that one day, unlike those of `Wed onwards`."""
    words = label.name.split()
    is_known = f"({label.name})" in str(heading) or all(map(role_of, words))
    return len(label.day or "") > 2 and is_known and not any(map(is_day, words))


def _day_and_caption(text: str) -> Label | None:
    """Split a heading at the gap that leaves the longest day or group before or after it."""
    found = []
    for gap in _GAP.finditer(text[:80]):
        before, after = text[: gap.start()], text[gap.end() :].removesuffix(")")
        for day, rest in (before, after), (after, before):
            if is_day(day) and not label_of(rest):
                found.append(Label(day, name=rest))
    return max(found, key=lambda label: len(label.day or ""), default=None)


def _with_short_groups(row: list[Cell], labels: dict[int, Label]) -> dict[int, Label]:
    """Read `Semaine` as Monday to Friday where it stands before a weekend, which may be `WE`."""
    labels = dict(labels)
    weeks = [c for c, cell in enumerate(row) if role_of(cell) is Role.WEEK and str(cell).isalpha()]
    if len(labels) == 1 and weeks:
        labels |= {c: Label("Weekend") for c in labels if labels[c].day in ("WE", "We")}
    days = days_of([label.day or "" for label in labels.values()])
    if days and all(set(own) <= set(WEEKEND) for own in days):
        for column in weeks:
            after = (c for c in range(column, len(row)) if row[c] not in ("", row[column]))
            labels |= {column: Label("Weekdays")} if next(after, None) in labels else {}
    return dict(sorted(labels.items()))


def _heads_list(row: list[Cell], labels: dict[int, Label]) -> bool:
    """Spot a list with columns such as Weekday and Weekend beside its column of staff."""
    if weekdays_of([label.day or "" for label in labels.values()]):
        return False
    groups = [day_group(label.day or "") for label in labels.values()]
    beside = [cell for c, cell in enumerate(row) if c > min(labels) and c not in labels]
    is_flag = Role.WEEKDAY in (role_of(row[column]) for column in labels)
    has_staff = any(names_staff(c) and Role.TOTAL not in map(role_of, words_of(c)) for c in beside)
    return is_flag and has_staff and all(group and group.is_word for group in groups)


def ranges_across(upper: list[Cell], lower: list[Cell], notes: list[str]) -> dict[int, Label]:
    """Read two rows of numbers as starts over ends, if the corner of the lower says End."""
    columns = [column for column, cell in enumerate(lower) if is_numeric(cell)]
    if len(columns) < 2 or not columns[0] or role_of(lower[columns[0] - 1]) is not Role.END:
        return {}
    cells = [row[column] for row in (upper, lower) for column in columns]
    if not all(map(is_numeric, cells)) or any(
        label_of(c) and role_of(c) is not Role.WEEKDAY for c in upper
    ):
        return {}
    times = clock_times(list(map(number_in, cells)), notes) or []
    ranges = zip(columns, times, times[len(columns) :], strict=False)
    return {column: Label(None, start, end) for column, start, end in ranges}


def numbers_across(row: list[Cell], below: list[list[Cell]], notes: list[str]) -> dict[int, Label]:
    """Read a header like `Day, 0, 1, ..., 23` or `Time, 1, 2, ..., 7`."""
    columns = [column for column, cell in enumerate(row) if is_numeric(cell)]
    has_label = any(label_of(cell) and role_of(cell) is not Role.WEEKDAY for cell in row)
    if len(columns) < 3 or not columns[0] or not below or has_label:
        return {}
    values = [number_in(row[column]) for column in columns]
    steps = [after - before for before, after in pairwise(values)]
    if sum(not step > 0 for step in steps) > (max(values) <= 24 and min(values) <= 1):
        return {}  # they must rise, but for one turn past midnight
    side = {"day" if unmarked_date(c) else cell_type(c) for c in below[0][: columns[0]]}
    corner = role_of(next(iter(words_of(row[columns[0] - 1])), ""))
    if "time" in side or (side == {"number"} and corner in (Role.HOUR, Role.TIME, Role.PERIOD)):
        if all(dates := [serial_date(value) for value in values]):
            return {column: day for column, day in zip(columns, dates, strict=True) if day}
        if set(steps) == {1} and values[0].is_integer() and 0 <= values[0] < 1000:
            return {c: Label(f"Day {v:.0f}") for c, v in zip(columns, values, strict=True)}
    elif "day" in side or corner in (Role.DAY, Role.WEEKDAY, Role.DATE):
        # 1 to 15 could be hours or periods. Periods are asked about, as a grid without times.
        periods = values[0] == 1 and values[-1] != 24 and set(steps) == {1}
        if periods or (times := clock_times(values, notes)) is None:
            return dict.fromkeys(columns, Label()) if set(steps) == {1} else {}
        return {column: Label(None, time) for column, time in zip(columns, times, strict=True)}
    return {}
