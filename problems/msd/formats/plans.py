"""Read a plan from JSON, or from the spreadsheet in which it was edited."""

from os import PathLike
from pathlib import Path

from problems.msd.formats.plan_json import parse_plan_json
from problems.msd.formats.tables import is_workbook, read_delimited_plan, read_workbook_plan
from problems.msd.formats.text import decode, read_bytes
from problems.msd.model.checks import at
from problems.msd.model.instance import Instance
from problems.msd.model.objective import coverage
from problems.msd.model.plan import Plan

__all__ = ["read_plan"]


def read_plan(path: str | PathLike[str], instance: Instance) -> Plan:
    """Read a plan for the days and slots of `instance`. It may break the instance's rules."""
    path = Path(path)
    with at(path):
        content = read_bytes(path)
        if is_workbook(content):
            plan = read_workbook_plan(content, instance)
        else:
            text, _ = decode(content)
            if path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "[")):
                plan = parse_plan_json(text)
            else:
                plan = read_delimited_plan(text, instance)
        coverage(instance, plan)  # refuses other days and other slots, while the file is known
    return plan
