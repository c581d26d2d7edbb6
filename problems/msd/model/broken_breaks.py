"""What is wrong with the breaks in a plan."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from problems.msd.model.breaks import Break, BreakGroup, breaks_due
from problems.msd.model.clock import format_clock, format_length, format_lengths
from problems.msd.model.days import name_days
from problems.msd.model.instance import Instance
from problems.msd.model.plan import StaffedShift

__all__ = ["broken_breaks"]


def broken_breaks(instance: Instance, row: StaffedShift) -> Iterator[str]:
    """Yield a sentence for each way in which the breaks of a shift are not those that are due."""
    due = breaks_due(instance.rules.breaks, row.minutes)
    faults: dict[str, set[int]] = {}
    placed: Counter[int] = Counter()
    for group in row.breaks:
        placed[group.day] += group.workers
        if fault := _fault(group, row, due):
            faults.setdefault(fault, set()).add(group.day)
    for day, workers in enumerate(row.staff if due else ()):
        if placed[day] < workers:
            faults.setdefault(f"has workers without {' and '.join(due)}", set()).add(day)
        elif placed[day] > workers:
            faults.setdefault("has breaks for more workers than it has", set()).add(day)
    for fault, days in faults.items():
        yield f"On {name_days(sorted(days), instance.day_names)}, shift {row.shift} {fault}."


def _fault(group: BreakGroup, row: StaffedShift, due: dict[str, Break]) -> str | None:
    after = dict(group.after)
    if unknown := [name for name in after if name not in due]:
        return f"has the break {unknown[0]}, which no rule gives it. Add one with --break"
    if missing := [name for name in due if name not in after]:
        return f"has workers without {' and '.join(missing)}"
    for name, minutes in group.after:
        if not due[name].earliest <= minutes <= due[name].latest:
            window = format_lengths(due[name].earliest, due[name].latest)
            return (
                f"has {name} at {format_clock(row.start + minutes)}, which is "
                f"{format_length(minutes)} after its start, and not {window}"
            )
    spans = [(minutes, minutes + due[name].minutes) for name, minutes in group.after]
    spans = [(0, 0), *spans, (row.minutes, row.minutes)]
    if any(end >= start for (_, end), (start, _) in pairwise(spans)):
        return "has a break with no work before or after it"
    return None
