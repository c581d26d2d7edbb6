"""Read a plan from JSON, or from the spreadsheet in which it was edited."""

from os import PathLike
from pathlib import Path

from problems.msd.formats.json_document import parse_json
from problems.msd.formats.section import Section
from problems.msd.formats.tables.cells.workbook import is_workbook
from problems.msd.formats.text import decode, read_bytes
from problems.msd.model.breaks import BreakGroup
from problems.msd.model.checks import FORMAT_VERSION, at, check_version
from problems.msd.model.clock import parse_clock
from problems.msd.model.instance import Instance
from problems.msd.model.objective import coverage
from problems.msd.model.plan import Plan, StaffedShift

__all__ = ["read_plan"]


def read_plan(path: str | PathLike[str], instance: Instance) -> Plan:
    """Read the plan at `path`. It must fit the days and slots of `instance`, but not its rules."""
    from problems.msd.formats.tables.meaning.plans import read_delimited_plan, read_workbook_plan

    path = Path(path)
    with at(path):
        content = read_bytes(path)
        if is_workbook(content):
            plan = read_workbook_plan(content, instance)
        else:
            text, _ = decode(content)
            if path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "[")):
                plan = _parse_json(text)
            else:
                plan = read_delimited_plan(text, instance)
        coverage(instance, plan)  # refuses other days and other slots, while the file is known
    return plan


def _parse_json(text: str) -> Plan:
    """Read a plan. The figures beside its shifts are not trusted, so they are not read."""
    top = parse_json(text, "`msd solve -o plan.json` writes a plan.")
    check_version(top.values.get("format_version", FORMAT_VERSION))
    return Plan(tuple(_shift(row, n) for n, row in enumerate(top.require("shifts", list))))


def _shift(row: object, number: int) -> StaffedShift:
    with at(f"shifts[{number}]"):
        shift = Section(row, "")
        return StaffedShift(
            shift.get("type", str) or "",
            parse_clock(shift.require("start", str)),
            shift.values.get("minutes") or shift.require("minutes", int),
            tuple(shift.require("staff", list)),
            tuple(
                _break_group(group, n) for n, group in enumerate(shift.get("breaks", list) or ())
            ),
        )


def _break_group(values: object, number: int) -> BreakGroup:
    with at(f"breaks[{number}]"):
        group = Section(values, "")
        return BreakGroup(
            group.require("day", int), group.require("workers", int), group.require("after", dict)
        )
