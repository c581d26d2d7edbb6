"""Read back the plan that `msd solve -o` wrote as CSV or XLSX, after a planner has edited it."""

from easylocal.errors import InputError
from problems.msd.formats.numbers import parse_number
from problems.msd.formats.tables.cells.delimited import split_table
from problems.msd.formats.tables.cells.headings import Role, means_closed, role_of
from problems.msd.formats.tables.cells.labels import label_of
from problems.msd.formats.tables.cells.numeric_times import clock_times
from problems.msd.formats.tables.cells.table import Cell, Table, as_text, is_numeric, number_in
from problems.msd.formats.tables.cells.workbook import read_sheets
from problems.msd.formats.tables.layout.header import HEADER_ROWS
from problems.msd.formats.tables.meaning.plan_breaks import breaks_header, with_breaks
from problems.msd.model.checks import at, check_version, whole
from problems.msd.model.clock import DAY, format_clock, format_length, parse_length
from problems.msd.model.days import is_weekday, normalize, weekdays_of
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_STAFF
from problems.msd.model.plan import Plan, StaffedShift

__all__ = ["read_delimited_plan", "read_workbook_plan"]

_FIELDS = ("type", "start", "end", "hours", "minutes")
_NO_PLAN = (
    "it has no header of Type, Start, End, Hours and a column per day. "
    "`msd solve -o plan.xlsx` writes a plan to edit."
)


def read_delimited_plan(text: str, instance: Instance) -> Plan:
    """Read a plan from CSV."""
    table = split_table(text).without_blank_rows()
    if not (top := breaks_header(table)):
        return _plan(table, instance)[0]
    plan, days = _plan(table.only(list(range(top))), instance)
    return with_breaks(plan, table, days, _clock)


def read_workbook_plan(content: bytes, instance: Instance) -> Plan:
    """Read the sheet named Plan, or else the only one that has a plan's header."""
    sheets = read_sheets(content)
    tables = [table for table in sheets if _header_row(table) is not None]
    tables = [table for table in tables if normalize(table.sheet or "") == "plan"] or tables
    if len(tables) > 1:
        names = ", ".join(repr(table.sheet) for table in tables)
        raise InputError(f"several sheets hold a plan: {names}. Name the right one 'Plan'.")
    if not tables:
        raise InputError(_NO_PLAN)
    with at(f"sheet {tables[0].sheet!r}"):
        plan, days = _plan(tables[0], instance)
    for table in sheets:
        if normalize(table.sheet or "") == "breaks" and breaks_header(table) is not None:
            with at(f"sheet {table.sheet!r}"):
                plan = with_breaks(plan, table, days, _clock)
    return plan


def _header_row(table: Table) -> int | None:
    for index, row in enumerate(table.rows[:HEADER_ROWS]):
        names = {normalize(as_text(cell)) for cell in row}
        if {"type", "start"} <= names and not names.isdisjoint(_FIELDS[2:]):
            return index
    return None


def _plan(table: Table, instance: Instance) -> tuple[Plan, dict[str, int]]:
    """Return the plan, and the instance's day for each of its headings."""
    if (top := _header_row(table)) is None:
        raise InputError(_NO_PLAN)
    header = table.rows[top]
    names = [normalize(as_text(cell)) for cell in header]
    fields = {field: names.index(field) for field in _FIELDS if field in names}
    for row in table.rows:
        cells = [cell for cell in row if cell != ""]
        if normalize(as_text(cells[0])) == "format_version" and len(cells) == 2:
            check_version(number_in(cells[1]) if is_numeric(cells[1]) else cells[1])
    with at(table.place(top)):
        days = _day_columns(header, set(fields.values()), instance)

    shifts = []
    for index, row in enumerate(table.rows[top + 1 :], top + 1):
        name = as_text(row[fields["type"]])
        untimed = not label_of(row[fields["start"]]) and role_of(name) is Role.TOTAL
        remark = not any(is_numeric(row[c]) for c in days) and not label_of(row[fields["start"]])
        if untimed or remark:
            continue
        with at(table.place(index)):
            start, minutes = _times({field: row[column] for field, column in fields.items()})
        staff = []
        for column in days:
            with at(table.place(index, column)):
                staff.append(_staff(row[column]))
        name = name.removeprefix("'") if table.sheet is None else name
        shifts.append(StaffedShift(name, start, minutes, tuple(staff)))
    headings = (normalize(as_text(header[column])).removeprefix("'") for column in days)
    return Plan(tuple(shifts)), {heading: day for day, heading in enumerate(headings)}


def _day_columns(header: list[Cell], fields: set[int], instance: Instance) -> list[int]:
    """Match columns to days by name where the names are the same, and else by position."""
    columns = [c for c, name in enumerate(header) if name != "" and c not in fields]
    own = [normalize(name) for name in instance.day_names]
    names = {c: normalize(as_text(header[c])) for c in columns}
    by_name = {name.removeprefix("'"): column for column, name in names.items()}
    if len(by_name) == len(columns) and by_name.keys() >= set(own):
        extra = [c for name, c in by_name.items() if name not in own and label_of(header[c])]
        if not extra:
            return [by_name[name] for name in own]
    columns = [c for c in columns if role_of(header[c]) is not Role.TOTAL]
    if len(columns) != instance.days:
        raise InputError(
            f"the plan has {len(columns)} days, but the demand has {instance.days}. "
            f"Give a column for each day from {instance.day_names[0]} to {instance.day_names[-1]}."
        )
    # Last period's plan has other dates. If its week starts on another day, turn it to fit.
    texts = [as_text(header[column]) for column in columns]
    theirs, ours = weekdays_of(texts), weekdays_of(instance.day_names)
    if theirs and ours and theirs != ours:
        turn = theirs.index(ours[0]) if ours[0] in theirs else 0
        if theirs[turn:] + theirs[:turn] == ours:
            return columns[turn:] + columns[:turn]
        if all(map(is_weekday, texts)):
            raise InputError(
                f"the plan's days ({', '.join(texts[:7])}) are not those of the demand "
                f"({', '.join(instance.day_names[:7])}). Rename or reorder them."
            )
    return columns


def _times(cells: dict[str, Cell]) -> tuple[int, int]:
    """Return the start and the length, on which End, Hours and Minutes must agree."""
    start = _clock(cells["start"])
    lengths = {}
    if cells.get("end", "") != "":
        lengths["End"] = (_clock(cells["end"]) - start) % DAY or DAY
    for field, unit in [("hours", 60), ("minutes", 1)]:
        if (cell := cells.get(field, "")) != "":
            minutes = number_in(cell) * unit if is_numeric(cell) else parse_length(as_text(cell))
            finite = round(min(max(minutes, 0), 1e9))
            lengths[field.title()] = whole(finite, "the length in minutes", 1, DAY)
    if not lengths:
        raise InputError(f"the shift from {format_clock(start)} has no End or Hours. Give one.")
    if len(set(lengths.values())) > 1:
        sides = " but ".join(f"{format_length(m)} by {field}" for field, m in lengths.items())
        raise InputError(
            f"the shift from {format_clock(start)} lasts {sides}. Make them agree, or empty one."
        )
    return start, next(iter(lengths.values()))


def _clock(cell: Cell) -> int:
    if is_numeric(cell) and (minutes := clock_times([number_in(cell)], [])):
        return minutes[0]
    if (label := label_of(cell)) and label.start is not None and label.end is None:
        return label.start
    raise InputError(f"{as_text(cell)[:40]!r} is not a time of day. Write it like 06:30.")


def _staff(cell: Cell) -> int:
    if means_closed(cell):
        return 0
    return whole(cell if isinstance(cell, float) else parse_number(cell), "the staff", 0, MAX_STAFF)
