"""Read a staff list: a row for each person, with their hours, absences and wishes."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from easylocal.errors import InputError
from problems.msd.formats.notes import OnNote, announce
from problems.msd.formats.options import CHOICES, ReadOptions
from problems.msd.formats.staff.columns import find_columns
from problems.msd.formats.staff.days import DayReader, means_nothing
from problems.msd.formats.staff.tables import table_of_names
from problems.msd.formats.staff.wishes import read_shift_types, read_wishes
from problems.msd.formats.tables.cells.calendar_names import plain
from problems.msd.formats.tables.cells.numeric_times import serial_date
from problems.msd.formats.tables.cells.staff_headings import staff_header
from problems.msd.formats.tables.cells.table import (
    Cell,
    Table,
    as_text,
    is_faulty,
    is_numeric,
    number_in,
)
from problems.msd.formats.tables.meaning.settings import take_version
from problems.msd.formats.text import read_bytes
from problems.msd.model.checks import at, number, whole
from problems.msd.model.clock import parse_length
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_DAYS, MAX_PEOPLE, check_limit
from problems.msd.model.plan import Plan, type_names
from problems.msd.rostering.period import Period
from problems.msd.rostering.staff import Employee

__all__ = ["read_staff"]

T = TypeVar("T")

_LONGEST_CELL = 280  # the readers of tables cut a longer one short
_LONG_WEEK = 84
_NO_LIMIT = re.compile(r"[-\u2013\u2014]*|n/?a|any|unlimited|no limit")
_YES, _NO = re.compile("y(es)?|true|ja|wahr|ok"), re.compile("no?|never|false|nein|falsch")
_NO_PERSON = re.compile(
    r"#(?!\S+[!?]$|n/a$).*|(grand |sub)?(totals?|average|summe|gesamt)\b.*|sum:"
)
_REMARK = re.compile(
    r"\*.*|\W+|.*:.*|(\S+ ){8,}.*|(exported|generated|printed|updated|page) .*\d.*"
)


def read_staff(
    path: str | PathLike[str],
    instance: Instance,
    plan: Plan | None = None,
    *,
    first_day: date | str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    on_note: OnNote | None = None,
) -> list[Employee]:
    """Read the staff list at `path`, whose days and shift types are those of `instance`.

    `plan` may add shift types of its own, and `first_day` dates undated days. The other options are
    those of `read`. docs/msd-roster.md lists the columns.
    """
    ReadOptions(date_order=date_order, encoding=encoding)  # which checks them
    path, period = Path(path), Period(instance, first_day)
    types = [*filter(None, type_names(instance, plan or ()))]
    notes: list[str] = []
    with at(path):
        table = table_of_names(read_bytes(path), "staff", sheet, encoding, notes)
        take_version(table)
        people = _People(table.without_blank_rows(), period, types, notes)
        staff = people.read([date_order] if date_order else CHOICES["date_order"])
    announce(path, notes, on_note)
    return staff


class _People:
    def __init__(self, table: Table, period: Period, types: list[str], notes: list[str]) -> None:
        self._table, self._period, self._types, self._notes = table, period, types, notes
        self._sheet = "" if table.sheet is None else f"sheet {table.sheet!r}: "
        top = staff_header(table)[1]
        check_limit(len(table.rows) - top - 1, MAX_PEOPLE, "people", "Roster team by team.")
        self._columns = find_columns(table, top, notes)
        self._names = self._find_names(top)

    def read(self, date_orders: Sequence[str]) -> list[Employee]:
        """Return the people. Of several orders of day and month, those that fit must agree."""
        readings, errors = [], []
        columns = self._columns["unavailable"] + self._columns["leave"]
        texts = {
            as_text(self._table.rows[row][column]) for row in self._names for column in columns
        }
        for order in date_orders:
            days = DayReader(self._period, month_first=order == "month-first", texts=texts)
            try:
                readings.append(
                    ([self._person(index, days) for index in self._names], days.dates.outside)
                )
            except InputError as error:
                errors.append(error)
        if not readings:
            raise errors[0]
        (staff, outside), (other, _) = readings[0], readings[-1]
        for index, one, two in zip(self._names, staff, other, strict=True):
            if one != two:
                raise InputError(
                    f"{self._sheet}{self._table.place(index)}: the dates of {one.name} can be read "
                    "in two ways. Say which with --staff-date-order day-first or month-first."
                )
        if outside:
            listed = ", ".join(map(repr, outside[:3])) + ", ..." * (len(outside) > 3)
            self._notes.append(f"Passed over {len(outside)} date(s) outside the plan: {listed}.")
        if long := [
            one.name for one in staff if max(one.min_hours, one.max_hours or 0) > _LONG_WEEK
        ]:
            self._notes.append(f"Hours are per week, and {long[0]} has over {_LONG_WEEK}.")
        return staff

    def _find_names(self, top: int) -> dict[int, str]:
        """Return the name in each row that is a person's."""
        table, columns = self._table, self._columns
        read = {column for own in columns.values() for column in own} - set(columns["name"])
        names: dict[int, str] = {}
        rows: dict[str, int] = {}
        passed_over, bare, titles = [], [], _spread_merged_cells(table, top, columns["name"][0])
        for index, row in enumerate(table.rows[top + 1 :], top + 1):
            name = " ".join(filter(None, (as_text(row[column]) for column in columns["name"])))
            has_rules, place = any(row[c] != "" for c in read), self._sheet + table.place(index)
            is_remark = not has_rules and (not name or _REMARK.fullmatch(plain(name)))
            if (
                row == table.rows[top]
                or is_remark
                or _NO_PERSON.fullmatch(plain(name))
                or index in titles
            ):
                passed_over.append(index)
            elif not name or (name.startswith("#") and is_faulty(name)):
                raise InputError(f"{place}: it has rules, but no name. Give each person one row.")
            elif rows.setdefault(name.casefold(), index) != index:
                raise InputError(
                    f"{place}: {name!r} is in {table.place(rows[name.casefold()])} too. Give each "
                    "person one row, and tell two people of one name apart."
                )
            else:
                names[index] = name
                bare += [] if has_rules else [index]
        if 0 < len(bare) < len(names):
            self._notes.append(
                f"Took {table.name_rows(bare)} for people with no rules. If a row is no person, "
                "put # before it."
            )
        if passed_over:
            self._notes.append(f"Read no person from {table.name_rows(passed_over)}.")
        if not names:
            raise InputError(
                f"{self._sheet}there is nobody below the header. Add a row per person."
            )
        return names

    def _person(self, index: int, days: DayReader) -> Employee:
        def each(field: str, read: Callable[[Cell], T]) -> list[T]:
            return [self._cell(index, column, read) for column in self._columns[field]]

        def wishes(cell: Cell) -> Any:
            return read_wishes(as_text(cell), self._types, days, self._period.days)

        readers: dict[str, Callable[[Cell], object]] = {
            "min_hours": lambda cell: _hours(cell) or 0,
            "max_hours": _hours,
            "shift_types": lambda cell: read_shift_types(as_text(cell), self._types),
            **dict.fromkeys(("max_run", "max_weekends", "max_nights"), _limit),
        }
        fields: dict[str, Any] = {f: one for f, read in readers.items() for one in each(f, read)}
        fields |= {
            field: set().union(*each(field, days.days)) for field in ("unavailable", "leave")
        }
        fields["wishes"] = [wish for own in each("wishes", wishes) for wish in own]
        with at(self._sheet + self._table.place(index)):
            for ends in zip(each("leave_from", _given), each("leave_to", _given), strict=True):
                if bool(ends[0]) != bool(ends[1]):
                    raise InputError("its leave has only one end. Give the first and the last day.")
                fields["leave"] |= days.days(" to ".join(filter(None, ends)))
            return Employee(self._names[index], **fields)

    def _cell(self, index: int, column: int, read: Callable[[Cell], T]) -> T:
        cell = self._table.rows[index][column]
        with at(f"{self._sheet}{self._table.place(index, column)} ({self._names[index]})"):
            if is_faulty(cell):
                raise InputError(f"{cell!r} is an error value or a formula. Type the value.")
            if len(as_text(cell)) > _LONGEST_CELL:
                raise InputError(
                    f"it has more than the limit of {_LONGEST_CELL} characters. Use ranges, or a "
                    "second column with the same heading."
                )
            return read(cell)


def _spread_merged_cells(table: Table, top: int, name_column: int) -> set[int]:
    """Give a rule to all rows that it is merged over. Return the rows that are a merged title."""
    index_of, titles = {number - 1: index for index, number in enumerate(table.numbers)}, set()
    for (first, left), (last, right) in table.merged:
        if index_of.get(first, top) > top:
            if left <= name_column < right:
                titles.add(index_of[first])
            elif left != name_column and left < table.width:
                for index in (own for row, own in index_of.items() if first < row <= last):
                    table.rows[index][left] = table.rows[index_of[first]][left]
    return titles


def _given(cell: Cell) -> str:
    """Return one end of a range of dates. A workbook may hold it as a number."""
    serial = serial_date(cell) if isinstance(cell, float) else None
    return "" if means_nothing(cell) else (serial and serial.day) or as_text(cell)


def _hours(cell: Cell) -> float | None:
    if is_numeric(cell):
        if 0 < (hours := number_in(cell)) <= 1:
            raise InputError(
                f"{hours:g} looks like a share of full time. Give hours a week, like 37.5."
            )
        return number(hours, "the number of hours a week", 168)
    text = re.sub(r" ?(/|per |a )(week|wk|w)$", "", plain(as_text(cell)))
    if _NO_LIMIT.fullmatch(text) or means_nothing(text):
        return None
    try:
        return parse_length(text) / 60
    except InputError:
        raise InputError(
            f"{cell!r} is no number of hours. Write it like 40, 37.5 or 37:30."
        ) from None


def _limit(cell: Cell) -> int | None:
    text = plain(as_text(cell))
    if _NO_LIMIT.fullmatch(text) or _YES.fullmatch(text):
        return None
    if _NO.fullmatch(text):
        return 0
    return whole(number_in(cell) if is_numeric(cell) else cell, "the limit", 0, MAX_DAYS)
