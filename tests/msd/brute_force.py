"""The optimum of a tiny instance by trying every staffing, and seeded instances that small."""

from dataclasses import replace

import numpy as np

from easylocal.errors import InputError
from problems.msd.model.instance import Instance
from problems.msd.model.objective import broken_rules, score
from problems.msd.model.plan import Plan
from problems.msd.model.rules import Duties, Rules, Weights
from problems.msd.model.shifts import ShiftType

LINEAR_RULES = ("max_shifts", "required", "forbidden", "grid", "days", "no_shortage", "non_cyclic")
ALL_RULES = (*LINEAR_RULES, "duties")
MOST_STAFFINGS = 70_000


def brute_force(instance):
    """Return the best legal plan and its cost, or (None, inf) if no plan keeps the rules.

    Staff runs up to the peak demand. More never pays, except to sway the duties criterion.
    """
    shifts, rules, weights = instance.candidates, instance.rules, instance.weights
    candidate, day = np.nonzero(shifts.allowed)
    assert _staffings(instance) <= 30 * MOST_STAFFINGS, "too large for brute force"
    staff = np.indices([_most_staff(instance) + 1] * len(day), np.int8).reshape(len(day), -1).T

    slots = len(instance.demand)
    covers = np.zeros((len(day), slots))
    for cell, (c, d) in enumerate(zip(candidate, day, strict=True)):
        span = d * instance.slots_per_day + shifts.start[c] + np.arange(shifts.length[c])
        covers[cell, span % slots if instance.cyclic else span[span < slots]] = 1
    gap = (staff @ covers - instance.demand) * instance.slot_minutes
    used = staff @ (candidate[:, None] == np.arange(len(shifts))).astype(float) > 0

    cost = np.maximum(weights.excess * gap, -weights.shortage * gap).sum(1)
    cost += weights.shift * used.sum(1)
    if duties := rules.duties:
        minutes = staff[1:] @ (shifts.length[candidate] * instance.slot_minutes)  # row 0 is empty
        per_week = duties.hours_per_week * 60 * staff[1:].sum(1) / minutes
        cost[1:] += duties.weight * abs(per_week - per_week.clip(duties.least, duties.most))
    legal = used[:, shifts.required].all(1) & (used.sum(1) <= (rules.max_shifts or len(shifts)))
    if rules.no_shortage:
        legal &= (gap >= 0).all(1)
    if not legal.any():
        return None, np.inf

    best = np.where(legal, cost, np.inf).argmin()
    table = np.zeros(shifts.allowed.shape, np.int64)
    table[candidate, day] = staff[best]
    plan = Plan.from_staffing(instance, dict(enumerate(table)))
    assert broken_rules(instance, plan) == []
    assert np.isclose(score(instance, plan).cost, cost[best])
    return plan, score(instance, plan).cost


def tiny_instance(seed, rules=()):
    """Return a random instance for `brute_force`, with the `rules` named, out of ALL_RULES."""
    assert set(rules) <= set(ALL_RULES)
    rng = np.random.default_rng(seed)
    while True:
        try:
            instance = _draw(rng, rules)
        except InputError:  # the rules drawn contradict each other
            continue
        if len(instance.candidates) >= 3 and _staffings(instance) <= MOST_STAFFINGS:
            return instance


def _most_staff(instance):
    return max(1, int(instance.demand.max()))


def _staffings(instance):
    return (_most_staff(instance) + 1) ** int(instance.candidates.allowed.sum())


def _draw(rng, rules):
    step, per_day = 240, 6
    days = 2 if "days" in rules else int(rng.integers(1, 3))
    kinds = []
    for name in "ABC"[: rng.integers(2, 4)]:
        first, shortest = rng.integers(per_day), rng.integers(1, 5)
        last, longest = first + rng.integers(2), shortest + rng.integers(2)
        only = (int(rng.integers(days)),) if "days" in rules and name == "A" else None
        kinds.append(ShiftType(name, *(step * np.array([first, last, shortest, longest])), only))
    weights = Weights(*rng.choice([1, 1, 1, 2, 5, 0.5], 2), rng.choice([0, 60, 240, 600]))
    demand = rng.integers(rng.integers(3, 5), size=days * per_day)
    instance = Instance(demand, step, kinds, weights, cyclic="non_cyclic" not in rules)

    first, second = map(instance.candidates.shift, rng.integers(len(instance.candidates), size=2))
    settings = {
        "max_shifts": {"max_shifts": int(rng.integers(1, 4))},
        "required": {"required": (first,)},
        "forbidden": {"forbidden": (second,)},
        "grid": {str(rng.choice(["start_step", "length_step"])): 2 * step},
        "no_shortage": {"no_shortage": True},
        "duties": {"duties": Duties(3, 4, 38.5, 200)},
    }
    chosen = {key: value for rule in rules for key, value in settings.get(rule, {}).items()}
    return replace(instance, rules=Rules(**chosen))
