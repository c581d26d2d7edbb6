"""The optimum of a tiny instance with breaks and caps, by trying every set of duties."""

from dataclasses import replace
from itertools import combinations_with_replacement, pairwise, product

import numpy as np

from easylocal import InputError
from problems.msd import Break, Instance, Rules, ShiftType, Weights

RULES = ("breaks", "overlapping", "workers", "type", "hours", "open")
OLDER_RULES = ("max_shifts", "required", "no_shortage", "non_cyclic")
STEP, PER_DAY, MOST_DUTIES, MOST_KINDS = 120, 12, 7, 11


def kinds_of_duty(instance):
    """Return each candidate, day and the slots in which such a worker is present."""
    kinds, slots = [], len(instance.demand)
    for candidate, day in zip(*np.nonzero(instance.candidates.allowed), strict=True):
        shift = instance.candidates.shift(candidate)
        due = [
            b for b in instance.rules.breaks if b.shortest_shift <= shift.minutes <= b.longest_shift
        ]
        for starts in product(*(range(b.earliest, b.latest + 1, STEP) for b in due)):
            away = sorted((start, start + b.minutes) for start, b in zip(starts, due, strict=True))
            if all(
                end < start
                for (_, end), (start, _) in pairwise([(0, 0), *away, (shift.minutes, 0)])
            ):
                present = np.zeros(slots, np.int64)
                for minute in range(0, shift.minutes, STEP):
                    slot = day * PER_DAY + (shift.start + minute) // STEP
                    if (instance.cyclic or slot < slots) and not any(
                        a <= minute < b for a, b in away
                    ):
                        present[slot % slots] = 1
                kinds.append((candidate, day, shift.minutes, present))
    return kinds


def brute_force(instance):
    """Return the least cost with at most MOST_DUTIES duties, or inf if none keeps the rules."""
    candidate, day, minutes, present = map(np.array, zip(*kinds_of_duty(instance), strict=True))
    picks = np.array(list(combinations_with_replacement(range(len(day) + 1), MOST_DUTIES)))
    counts = (picks[:, :, None] == np.arange(len(day))).sum(axis=1)
    rules, weights, shifts = instance.rules, instance.weights, instance.candidates
    gap = (counts @ present - instance.demand) * STEP
    used = counts @ (candidate[:, None] == np.arange(len(shifts))) > 0
    cost = np.maximum(weights.excess * gap, -weights.shortage * gap).sum(
        1
    ) + weights.shift * used.sum(1)
    legal = used[:, shifts.required].all(1) & (used.sum(1) <= (rules.max_shifts or len(shifts)))
    legal &= (gap >= 0).all(1) | (not rules.no_shortage)
    legal &= 7 * (counts @ minutes) <= 60 * instance.days * (rules.max_hours or np.inf)
    for limit, today in product(rules.max_workers, range(instance.days)):
        counted = (day == today) & (shifts.of_type[0, candidate] | (limit.type is None))
        legal &= counts @ counted <= limit.most
    return np.where(legal, cost, np.inf).min()


def tiny_instance(seed, rules):
    """Return a random instance with the `rules` named, out of RULES and OLDER_RULES."""
    rng = np.random.default_rng(seed)
    while True:
        try:
            instance = _draw(rng, rules)
        except InputError:  # the rules drawn contradict each other
            continue
        if 4 <= len(kinds_of_duty(instance)) <= MOST_KINDS:
            return instance


def _draw(rng, rules):
    days, types = int(rng.integers(1, 3)), []
    for name in "AB":
        first, shortest = rng.integers(PER_DAY), rng.integers(4, 7) + 2 * ("overlapping" in rules)
        last, longest = first + rng.integers(2), shortest + rng.integers(2)
        types.append(ShiftType(name, *(STEP * np.array([first, last, shortest, longest]))))
    weights = Weights(*rng.choice([1, 1, 1, 2, 0.5], 2), rng.choice([0, 60, 240, 600]))
    demand = rng.integers(4 - days, size=days * PER_DAY)
    instance = Instance(demand, STEP, types, weights, cyclic="non_cyclic" not in rules)
    opening = int(rng.integers(PER_DAY)) * 2
    settings = {
        "breaks": {
            "breaks": [Break("L", STEP, STEP * rng.integers(2, 4), STEP, rng.choice([0, 600]))]
        },
        "overlapping": {"breaks": ["L=2h-8h/4h", "T=2h-10h/2h"]},
        "workers": {"max_workers": [int(rng.integers(1, 4))]},
        "type": {"max_workers": [3, f"A={rng.integers(2)}"]},
        "hours": {"max_hours": int(rng.integers(70, 200))},
        "open": {"open": f"{opening}:00-{(opening + 18) % 24}:00"},
        "max_shifts": {"max_shifts": int(rng.integers(1, 3))},
        "required": {
            "required": [instance.candidates.shift(rng.integers(len(instance.candidates)))]
        },
        "no_shortage": {"no_shortage": True},
    }
    if "no_shortage" in rules:
        instance = replace(instance, demand=np.minimum(demand, 1) * ~instance.uncoverable())
    chosen = {key: value for rule in rules for key, value in settings.get(rule, {}).items()}
    return replace(instance, rules=Rules(**chosen))
