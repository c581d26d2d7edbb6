"""Read the shifts of a plan from the JSON that `msd solve --json` prints."""

import json
from collections import Counter
from typing import Any

from easylocal.errors import InputError
from problems.msd.formats.draft import FORMAT_VERSION, check_version
from problems.msd.formats.section import Section
from problems.msd.model.checks import at
from problems.msd.model.clock import parse_clock
from problems.msd.model.plan import Plan, StaffedShift

__all__ = ["parse_plan_json"]


def parse_plan_json(text: str) -> Plan:
    """Read a plan. The figures beside its shifts are not trusted, so they are not read."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"it is not valid JSON: {str(error)[:200]}. `msd solve -o plan.json` writes a plan."
        ) from None
    top = Section(document, "")
    check_version(top.values.get("format_version", FORMAT_VERSION))
    return Plan(tuple(_shift(row, n) for n, row in enumerate(top.need("shifts", list))))


def _shift(row: object, number: int) -> StaffedShift:
    with at(f"shifts[{number}]"):
        shift = Section(row, "")
        return StaffedShift(
            shift.get("type", str) or "",
            parse_clock(shift.need("start", str)),
            shift.values.get("minutes") or shift.need("minutes", int),
            tuple(shift.need("staff", list)),
        )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(values := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {key!r} is given twice")
    return values
