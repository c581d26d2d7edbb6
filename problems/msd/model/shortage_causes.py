"""Which rule leaves which demand uncovered."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from problems.msd.model.caps import Cap
from problems.msd.model.instance import Instance
from problems.msd.model.objective import coverage
from problems.msd.model.plan import Plan
from problems.msd.model.rules import Rules

__all__ = ["ShortageCause", "shortage_causes"]

Slots = NDArray[np.bool_]


@dataclass(frozen=True)
class ShortageCause:
    """The `rule` named leaves so many worker-minutes short, at the times that `when` names."""

    rule: str
    shortage_minutes: int
    when: str


def shortage_causes(instance: Instance, plan: Plan) -> list[ShortageCause]:
    """Return the rules behind the shortage of a legal plan. No slot is put down to two of them.

    Opening hours cause the shortage that only shifts outside them could cover. A cap causes that
    within the duties which it has no room for, and which would fit the demand better.
    """
    if not instance.caps and not instance.rules.open:
        return []
    gap = coverage(instance, plan) - instance.demand
    causes, unexplained = [], gap < 0
    for rule, slots in _blocked(instance, plan, gap):
        if (slots := slots & unexplained).any():
            minutes = -int(gap[slots].sum()) * instance.slot_minutes
            causes.append(ShortageCause(rule, minutes, instance.name_hours(slots, most=4)))
            unexplained &= ~slots
    return causes


def _blocked(instance: Instance, plan: Plan, gap: NDArray[np.int64]) -> Iterator[tuple[str, Slots]]:
    rules = instance.rules
    if rules.open:
        grid = Rules(None, (), rules.forbidden, rules.start_step, rules.length_step)
        by_types = replace(instance, rules=grid).uncoverable()
        hours = ", ".join(map(str, rules.open))
        yield f"the opening hours {hours}", instance.uncoverable() & ~by_types
    if instance.caps:
        wanted, staffing = _wanted(instance, gap), plan.staffing(instance)
        for cap in instance.caps:
            yield cap.name, instance.covered_by(wanted & _lacks_room(cap, cap.used(staffing)))


def _lacks_room(cap: Cap, used: NDArray[np.int64]) -> NDArray[np.bool_]:
    return np.asarray(cap.amount > (cap.most - used)[cap.period])


def _wanted(instance: Instance, gap: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Return by candidate and day whether one more worker would lower shortage and excess."""
    shifts, weights, per_day = instance.candidates, instance.weights, instance.slots_per_day
    prices = np.where(gap < 0, -float(weights.shortage), weights.excess)
    sums = np.r_[0, prices, prices[:per_day] * instance.cyclic].cumsum()
    wanted = np.zeros_like(shifts.allowed)
    for day in range(instance.days):
        first = day * per_day + shifts.start
        wanted[:, day] = sums[first + shifts.length] < sums[first]
    return wanted & shifts.allowed
