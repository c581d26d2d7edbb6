"""Who takes which break when, as every form of a report lists it."""

from typing import NamedTuple

from problems.msd.model.clock import format_clock
from problems.msd.model.plan import Plan, StaffedShift

__all__ = ["BreakLine", "BreakList", "list_breaks"]


class BreakLine(NamedTuple):
    """So many `workers` of a `shift` go at these `times`: one for each name, or "" for none."""

    shift: StaffedShift
    workers: int
    times: list[str]


class BreakList(NamedTuple):
    """The `names` of the breaks, earliest first, and the lines of each day that has any."""

    names: list[str]
    days: dict[int, list[BreakLine]]

    def first_days(self, most: int) -> "BreakList":
        """Return the first days, as many as have `most` lines together, but at least one."""
        days: dict[int, list[BreakLine]] = {}
        for day, lines in self.days.items():
            if (most := most - len(lines)) < 0 and days:
                break
            days[day] = lines
        return self._replace(days=days)


def list_breaks(plan: Plan) -> BreakList:
    """Return the breaks of a plan by day, and within a day by shift."""
    groups = sorted(((g, row) for row in plan for g in row.breaks), key=lambda pair: pair[0].day)
    starts = sorted({(minutes, name) for group, _ in groups for name, minutes in group.after})
    found = BreakList(list(dict.fromkeys(name for _, name in starts)), {})
    for group, row in groups:
        clocks = {name: format_clock(row.start + minutes) for name, minutes in group.after}
        line = BreakLine(row, group.workers, [clocks.get(name, "") for name in found.names])
        found.days.setdefault(group.day, []).append(line)
    return found
