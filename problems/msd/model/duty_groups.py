"""A plan as the solvers number it: workers by candidate shift, day and the starts of breaks."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from problems.msd.model.breaks import BreakGroup, Order, breaks_due
from problems.msd.model.clock import DAY
from problems.msd.model.instance import Instance
from problems.msd.model.plan import Plan

__all__ = ["DutyGroup", "groups_of", "plan_of"]


class DutyGroup(NamedTuple):
    """So many `workers` start a `candidate` shift on a `day`, and take their breaks together.

    `order` is an index into the instance's `break_orders` for the shift's length, and `after` has
    the slots from the shift's start to each break in it. None means that breaks are not placed yet.
    """

    candidate: int
    day: int
    workers: int
    order: int | None = None
    after: tuple[int, ...] = ()


def groups_of(instance: Instance, plan: Plan) -> Iterator[DutyGroup]:
    """Yield the workers of the shifts and days that are allowed, with the breaks that are legal."""
    shifts, step = instance.candidates, instance.slot_minutes
    for row in plan:
        staff = row.staff_by_clock_day(instance)
        if (candidate := shifts.index(row.shift)) is None:
            continue
        staff *= shifts.allowed[candidate]
        orders = instance.break_orders[row.minutes // step]
        due = breaks_due(instance.rules.breaks, row.minutes)
        for group in row.breaks:
            day = (group.day + row.start // DAY) % instance.days
            if not all(name in due and minutes % step == 0 for name, minutes in group.after):
                continue
            taken = [(minutes // step, due[name].minutes // step) for name, minutes in group.after]
            order = next((n for n, windows in enumerate(orders) if _fits(taken, windows)), None)
            if order is not None and (workers := min(group.workers, int(staff[day]))):
                staff[day] -= workers
                yield DutyGroup(candidate, day, workers, order, tuple(first for first, _ in taken))
        for day in np.flatnonzero(staff).tolist():
            yield DutyGroup(candidate, day, int(staff[day]), None if due else 0)


def _fits(taken: Sequence[tuple[int, int]], windows: Order) -> bool:
    return (
        len(taken) == len(windows)
        and all(first + length < following for (first, length), (following, _) in pairwise(taken))
        and all(
            window.earliest <= first <= window.latest and length == window.length
            for (first, length), window in zip(taken, windows, strict=True)
        )
    )


def plan_of(instance: Instance, groups: Iterable[DutyGroup]) -> Plan:
    """Return the plan of these workers. Those who take the same breaks are listed together."""
    staffing: dict[int, list[int]] = defaultdict(lambda: [0] * instance.days)
    together: dict[int, Counter[tuple[int, tuple[int, ...], int]]] = defaultdict(Counter)
    for candidate, day, workers, order, after in groups:
        staffing[candidate][day] += workers
        if after and order is not None:
            together[candidate][day, after, order] += workers
    rows = []
    for candidate, row in zip(
        sorted(staffing), Plan.from_staffing(instance, staffing), strict=True
    ):
        orders = instance.break_orders[row.minutes // instance.slot_minutes]
        breaks = [
            BreakGroup(
                day,
                workers,
                {
                    w.name: n * instance.slot_minutes
                    for w, n in zip(orders[order], after, strict=True)
                },
            )
            for (day, after, order), workers in sorted(together[candidate].items())
        ]
        rows.append(replace(row, breaks=tuple(breaks)))
    return Plan(tuple(rows))
