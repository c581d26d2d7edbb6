"""Read a roster from JSON, or from the spreadsheet in which it was edited."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from os import PathLike
from pathlib import Path

from easylocal.errors import InputError
from problems.msd.formats.json_document import parse_json
from problems.msd.formats.section import Section
from problems.msd.formats.staff.dates import serial_as_date
from problems.msd.formats.staff.tables import table_of_names
from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.labels import is_day
from problems.msd.formats.tables.cells.staff_headings import staff_field, staff_header
from problems.msd.formats.tables.cells.table import Cell, Table, as_text, is_numeric, number_in
from problems.msd.formats.tables.cells.workbook import is_workbook
from problems.msd.formats.text import decode, read_bytes
from problems.msd.model.checks import at, whole
from problems.msd.model.clock import DAY, parse_clock
from problems.msd.model.days import normalize
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_DAYS
from problems.msd.rostering.duties import ABSENT, ROSTER_VERSION, Duty, Roster
from problems.msd.rostering.period import Period, as_date

__all__ = ["read_roster"]

_CLOCK = r"\d\d?:\d\d"
_DUTY = re.compile(
    rf"(.*?) ?({_CLOCK}) ?[-\u2013] ?({_CLOCK})((?:,? (?:(?!{_CLOCK}).)+ {_CLOCK})*)"
)
_BREAK = re.compile(rf",? (.+?) ({_CLOCK})")
_FREE = ("", "-", "(leave)", "(unavailable)")  # the last two only repeat the staff list
_ABSENT = (ABSENT, "off", "sick", "ill", "leave", "unavailable")


def read_roster(path: str | PathLike[str], instance: Instance) -> Roster:
    """Read a roster that was saved for the days of `instance`, as .json, .xlsx or .csv."""
    path = Path(path)
    with at(path):
        content = read_bytes(path)
        text = "" if is_workbook(content) else decode(content)[0].lstrip()
        if text.startswith(("{", "[")) or path.suffix.lower() == ".json":
            advice = "`msd roster -o roster.json` writes a roster."
            roster = _from_json(parse_json(text, advice), instance)
        else:
            roster = _from_table(table_of_names(content, "roster", None, None, []), instance)
        if not roster.rows:
            raise InputError("it has nobody's duties. Name the file that `msd roster -o` wrote.")
    return roster


def _from_json(top: Section, instance: Instance) -> Roster:
    _check_version(top.values.get("format_version", ROSTER_VERSION))
    rows, absent = Section(top.require("rows", dict), "rows"), top.section("absent")
    if (days := top.get("days", list)) not in (None, list(instance.day_names)):
        raise _other_days(days or (), instance)
    duties = {}
    for name in rows.values:
        with at(f"rows.{name}"):
            duties[name] = [
                _json_duty(Section(one, "")) if one is not None else None
                for one in rows.require(name, list)
            ]
    return Roster(
        duties,
        as_date(top.values["first_day"]) if top.values.get("first_day") else None,
        {
            n: [whole(day, "a day of absence", 0, MAX_DAYS) for day in absent.require(n, list)]
            for n in absent.values
        },
        whole(top.values.get("revision", 0), "revision", 0, 10**6),
    )


def _json_duty(duty: Section) -> Duty:
    breaks = [
        (name, whole(after, name, 0, DAY)) for name, after in duty.section("breaks").values.items()
    ]
    return Duty(
        duty.get("type", str) or "",
        parse_clock(duty.require("start", str)),
        whole(duty.require("minutes", int), "minutes", 1, DAY),
        tuple(sorted(breaks, key=lambda pair: pair[::-1])),
    )


def _from_table(table: Table, instance: Instance) -> Roster:
    top = staff_header(table)[1]
    cells = [[_text(table, cell) for cell in row] for row in table.rows]
    named = next(c for c, cell in enumerate(cells[top]) if staff_field(cell))
    # The settings follow the people, so nobody's name can be taken for one.
    end = max(
        (n for n, row in enumerate(cells) if row[named] == "format_version"), default=len(cells)
    )
    pairs = ([*filter(None, row)] for row in cells[end:])
    settings = {pair[0]: pair[-1] for pair in pairs if len(pair) > 1}
    _check_version(_number(settings.get("format_version", str(ROSTER_VERSION))))
    with at(table.place(top)):
        columns = _day_columns(cells[top], instance)
    rows: dict[str, list[Duty | None]] = {}
    absent = {}
    for index, row in enumerate(cells[top + 1 : end], top + 1):
        if not (name := row[named]) or name in rows:
            raise InputError(f"{table.place(index)}: the name is {name!r}. Give each row its own.")
        rows[name] = []
        for column in columns:
            with at(table.place(index, column)):
                rows[name].append(_cell_duty(row[column]))
        absent[name] = [day for day, column in enumerate(columns) if row[column].lower() in _ABSENT]
    return Roster(
        rows,
        _first_day(settings["first_day"], instance) if "first_day" in settings else None,
        {name: days for name, days in absent.items() if days},
        whole(_number(settings.get("revision", "0")), "revision", 0, 10**6),
    )


def _day_columns(header: list[str], instance: Instance) -> list[int]:
    """Return the column of each day. Others, such as a sum of hours, are passed over."""
    own = [normalize(name) for name in instance.day_names]
    for month_first in (False, True):
        names = [normalize(_as_iso(cell, month_first)) for cell in header]
        days = [name for name in names if name in own or is_day(name)]
        if sorted(days) == sorted(own):
            return [names.index(name) for name in own]
    raise _other_days(days, instance)


def _as_iso(text: str, month_first: bool) -> str:
    """A spreadsheet program rewrites the dates of a CSV file in its own form."""
    if not (written := written_date(serial_as_date(text))) or not written.year:
        return text
    year, month, day, is_plain = written
    return (
        f"{year}-{day:02}-{month:02}"
        if month_first and not is_plain
        else f"{year}-{month:02}-{day:02}"
    )


def _first_day(text: str, instance: Instance) -> date:
    """Return the one reading of a date that the days of `instance` can begin on."""
    readings = set()
    for month_first in (False, True):
        with suppress(InputError):
            readings.add(Period(instance, _as_iso(text, month_first)).dates[0])
    return readings.pop() if len(readings) == 1 else as_date(text)


def _cell_duty(text: str) -> Duty | None:
    if text.lower() in _FREE + _ABSENT:
        return None
    if not (match := _DUTY.fullmatch(text)):
        raise InputError(
            f"{text[:40]!r} is no duty. Write times like 06:00-14:00, or off, or nothing."
        )
    start, end = parse_clock(match[2]), parse_clock(match[3])
    breaks = [(name, (parse_clock(time) - start) % DAY) for name, time in _BREAK.findall(match[4])]
    return Duty(match[1], start, (end - start) % DAY or DAY, tuple(breaks))


def _text(table: Table, cell: Cell) -> str:
    """A CSV file has an apostrophe before text that a spreadsheet would run as a formula."""
    return re.sub("^'(?=[-=+@])", "", as_text(cell)) if table.sheet is None else as_text(cell)


def _number(text: str) -> object:
    return number_in(text) if is_numeric(text) else text


def _other_days(names: Sequence[object], instance: Instance) -> InputError:
    own = f"{len(names)} days" + (f" from {str(names[0])[:40]!r}" if names else "")
    return InputError(
        f"its {own} are not the plan's {instance.days} from {instance.day_names[0]!r}. Start from "
        "a roster of the same days, as `msd roster -o` writes it."
    )


def _check_version(version: object) -> None:
    if whole(version, "format_version", 1, 10**6) > ROSTER_VERSION:
        raise InputError(
            f"format_version {version} is newer than this release reads ({ROSTER_VERSION}). "
            "Upgrade easylocal."
        )
