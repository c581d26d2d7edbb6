"""The objective and the rules, defined once. Every solver's result is judged here."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.model.breaks import breaks_due
from problems.msd.model.broken_breaks import broken_breaks
from problems.msd.model.clock import DAY, format_clock
from problems.msd.model.days import name_days
from problems.msd.model.instance import Instance
from problems.msd.model.opening_hours import open_slots
from problems.msd.model.plan import Plan, StaffedShift

__all__ = ["Score", "broken_rules", "coverage", "score"]


@dataclass(frozen=True)
class Score:
    """A plan's `cost = excess_cost + shortage_cost + shift_cost + duties_penalty`, in detail."""

    cost: float
    excess_minutes: int
    shortage_minutes: int
    shifts: int
    duties_penalty: float
    excess_cost: float
    shortage_cost: float
    shift_cost: float
    worked_minutes: int  # the full length of every duty
    duties_per_week: float | None  # None unless the criterion is on and someone works


def coverage(instance: Instance, plan: Plan) -> NDArray[np.int64]:
    """Return the workers of `plan` who are on duty, and on no break, in each slot."""
    step, slots, per_day = instance.slot_minutes, len(instance.demand), instance.slots_per_day
    change = np.zeros(slots + per_day, np.int64)
    for row in plan.shifts:
        if row.start % step or row.minutes % step:
            raise InputError(
                f"shift {row.shift} does not fit the demand's {step}-minute slots. "
                "Move it, or split the slots with --slot-minutes."
            )
        staff = row.staff_by_clock_day(instance)
        first = np.arange(instance.days) * per_day + row.shift.start // step
        change[first] += staff
        change[first + row.minutes // step] -= staff
        for start, end, workers in _absences(instance, row):
            change[start] -= workers
            change[end] += workers
    present = np.cumsum(change)
    if instance.cyclic:
        present[:per_day] += present[slots:]
    return present[:slots]


def _absences(instance: Instance, row: StaffedShift) -> Iterator[tuple[int, int, int]]:
    """Yield the first slot, the end and the workers of each break whose length a rule gives."""
    step, due = instance.slot_minutes, breaks_due(instance.rules.breaks, row.minutes)
    for group in row.breaks:
        start = group.day * DAY + row.start
        if start == instance.days * DAY and not instance.cyclic:
            continue
        start %= instance.days * DAY
        for name, after in group.after:
            if name not in due or after >= row.minutes:
                continue
            if after % step or due[name].minutes % step:
                raise InputError(
                    f"shift {row.shift} has {name} at {format_clock(row.start + after)}, which "
                    f"does not fit the demand's {step}-minute slots. Move it, or split the slots "
                    "with --slot-minutes."
                )
            end = min(after + due[name].minutes, row.minutes)
            yield (start + after) // step, (start + end) // step, group.workers


def score(instance: Instance, plan: Plan) -> Score:
    """Price `plan` by the weights of `instance`, whether or not it keeps the rules."""
    gap = coverage(instance, plan) - instance.demand
    excess = int(gap[gap > 0].sum()) * instance.slot_minutes
    shortage = -int(gap[gap < 0].sum()) * instance.slot_minutes
    shifts = len({row.shift for row in plan.shifts if any(row.staff)})
    duties = sum(sum(row.staff) for row in plan.shifts)
    worked = sum(sum(row.staff) * row.minutes for row in plan.shifts)
    penalty, per_week = 0.0, None
    if (criterion := instance.rules.duties) and duties:
        penalty, per_week = criterion.penalty(worked / duties), criterion.per_week(worked / duties)
    weights = instance.weights
    parts = weights.excess * excess, weights.shortage * shortage, weights.shift * shifts
    cost = parts[0] + parts[1] + parts[2] + (penalty or 0)
    return Score(cost, excess, shortage, shifts, penalty or 0, *parts, worked, per_week)


def broken_rules(instance: Instance, plan: Plan) -> list[str]:
    """Return a sentence for each rule of `instance` that `plan` breaks: none if it is legal."""
    rules = instance.rules
    rows = [row for row in plan.shifts if any(row.staff)]
    used = Counter(row.shift for row in rows)
    broken = [sentence for row in rows if (sentence := _rule_broken_by(instance, row))]
    broken += [f"Shift {shift} is listed {n} times." for shift, n in used.items() if n > 1]
    broken += [
        f"Shift {s} is required, but nobody works it." for s in rules.required if not used[s]
    ]
    if rules.max_shifts is not None and len(used) > rules.max_shifts:
        broken.append(
            f"The plan has {len(used)} shifts, but at most {rules.max_shifts} may be used."
        )
    if rules.no_shortage and (short := coverage(instance, plan) < instance.demand).any():
        broken.append(f"No shortage is allowed, but staff is short {instance.name_hours(short)}.")
    broken += [sentence for row in plan for sentence in broken_breaks(instance, row)]
    return [*broken, *_broken_caps(instance, rows)]


def _broken_caps(instance: Instance, rows: list[StaffedShift]) -> Iterator[str]:
    if not instance.caps:
        return
    allowed = [row for row in rows if instance.candidates.index(row.shift) is not None]
    staffing = Plan(tuple(allowed)).staffing(instance)  # the others are reported already
    for cap in instance.caps:
        used = cap.used(staffing)
        if len(over := np.flatnonzero(used > cap.most)):
            first = int(over[0])
            more = f", and so on in {len(over) - 1:,} more" if len(over) > 1 else ""
            yield (
                f"The plan is over {cap.name}: {cap.name_period(first, instance.day_names)} has "
                f"{cap.quantity(int(used[first]))} of {cap.quantity(int(cap.most[first]))}{more}."
            )


def _rule_broken_by(instance: Instance, row: StaffedShift) -> str | None:
    rules, shift = instance.rules, row.shift
    if shift in rules.forbidden:
        return f"Shift {shift} is forbidden."
    if shift.start % (rules.start_step or 1):
        return f"Shift {shift} does not start on a multiple of {rules.start_step} minutes."
    if shift.minutes % (rules.length_step or 1):
        return f"Shift {shift} does not last a multiple of {rules.length_step} minutes."
    if rules.open:
        step, starts = instance.slot_minutes, np.flatnonzero(row.staff_by_clock_day(instance))
        is_open = open_slots(rules.open, instance.day_names, step, instance.cyclic)
        slots = (starts[:, None] * DAY + shift.start + np.arange(0, shift.minutes, step)) // step
        if outside := starts[~is_open[slots].all(axis=1)].tolist():
            days = name_days(outside, instance.day_names)
            return f"Shift {shift} lies outside the opening hours on {days}."
    if (candidate := instance.candidates.index(shift)) is None:
        return f"Shift {shift} is of no shift type."
    closed = (row.staff_by_clock_day(instance) > 0) & ~instance.candidates.allowed[candidate]
    if closed.any():
        days = ", ".join(instance.day_names[day] for day in np.flatnonzero(closed))
        return f"Shift {shift} is staffed on {days}, when no shift type allows it."
    return None
