"""The table of options in the workbook of `msd init`: rules, and how to read volumes."""

import re
from collections.abc import Callable
from typing import Any

from easylocal.errors import InputError, suggest
from problems.msd.demand.units import Ratio, ServiceLevel, parse_seconds, parse_share
from problems.msd.demand.volumes import parse_shrinkage
from problems.msd.formats.options import SIZING
from problems.msd.formats.tables.cells.table import Table, as_text, is_numeric, number_in
from problems.msd.formats.tables.meaning.handle_times import WORKBOOK_CLOCK, Source
from problems.msd.model.checks import at, check_version
from problems.msd.model.days import normalize
from problems.msd.model.rules import Rules

__all__ = ["OPTIONS_HEADING", "split_settings", "take_settings", "take_version"]

# A heading as common as "Setting" would turn planners' own remarks, such as a shrinkage that their
# figures already allow for, into orders.
OPTIONS_HEADING = "Option of msd"
_LISTS = {"break": "breaks", "max_workers": "max_workers", "open": "open"}
_NAMES = (*_LISTS, "max_hours", "volume", *SIZING)
_PARSERS: dict[str, Callable[[str], object]] = {
    "handle_time": lambda text: Source.parse(text) or parse_seconds(text, "the handle time"),
    "service_level": ServiceLevel.parse,
    "patience": lambda text: parse_seconds(text, "the patience"),
    "max_occupancy": lambda text: parse_share(text, "the most occupancy"),
    "shrinkage": parse_shrinkage,
    "per_worker": Ratio.parse,
}


def take_version(table: Table) -> None:
    """Refuse a table that a later release wrote, and blank the cells that give its version."""
    for row in table.rows:
        if "format_version" in row[:-1]:
            column = row.index("format_version")
            version = row[column + 1]
            check_version(number_in(version) if is_numeric(version) else version)
            row[column : column + 3] = [""] * len(row[column : column + 3])


def take_settings(table: Table) -> dict[str, Any] | None:
    """Return the options that have a value, and blank their table. Rules come as lists.

    None means that there is no table of options, filled in or not.
    """
    heading = OPTIONS_HEADING.lower()
    places = (
        (index, column)
        for index, row in enumerate(table.rows)
        for column, cell in enumerate(row[:-1])
        if isinstance(cell, str) and cell.lower() == heading
    )
    if (place := next(places, None)) is None:
        return None
    top, column = place
    settings: dict[str, Any] = {}
    width = [*table.rows[top][column:], ""].index("")
    for index in range(top, len(table.rows)):
        row = table.rows[index]
        name = "_".join(normalize(as_text(row[column])).replace("-", " ").split())
        if (
            index > top
            and name not in _NAMES
            and table.numbers[index] > table.numbers[index - 1] + 1
        ):
            break  # another table
        if index > top and (value := as_text(row[column + 1])):
            with at(table.place(index, column + 1)):
                if table.sheet is not None:
                    _refuse_time_cell(name, value)
                _add(settings, name, value)
        row[column : column + width] = [""] * width
    return settings


def _refuse_time_cell(name: str, value: str) -> None:
    if name in ("handle_time", "patience") and WORKBOOK_CLOCK.fullmatch(value):
        raise InputError(
            f"the {name.replace('_', ' ')} {value} may be h:mm or m:ss. "
            "Write it with units, like 3m or 3m20s."
        )


def _hours(text: str) -> float | str:
    """Read `900`, `337,5` or `900 h`. The rules refuse other text, such as the unclear 1.200."""
    match = re.fullmatch(r"(\d{1,12}(?:[.,](?!\d{3}\b)\d+)?) ?(?:h|hours)?", text, re.ASCII)
    return float(match[1].replace(",", ".")) if match else text


def _add(settings: dict[str, Any], name: str, value: str) -> None:
    if name not in _NAMES:
        known = [known.replace("_", " ") for known in _NAMES]
        raise InputError(f"{name!r} is no option. {suggest(name.replace('_', ' '), known)}")
    if name in _LISTS:
        settings.setdefault(_LISTS[name], []).append(value)
    elif name in settings:
        raise InputError(f"{name.replace('_', ' ')} is given twice. Keep one.")
    else:
        settings[name] = _hours(value) if name == "max_hours" else value
    # A wrong value is refused here, where its cell is known.
    _PARSERS.get(name, str)(value)
    split_settings(settings)


def split_settings(settings: dict[str, Any]) -> tuple[Rules, dict[str, Any]]:
    """Return the rules among the settings, and the options of reading."""
    options = {name: value for name, value in settings.items() if name in ("volume", *SIZING)}
    return Rules(**{name: settings[name] for name in settings.keys() - options.keys()}), options
