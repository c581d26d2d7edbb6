"""Plans to present, built without a solver."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from problems.msd import Instance, Outcome, Plan, StaffedShift, TradeOff, coverage

TYPES = (
    "Early=06:00-08:00/7h-9h",
    "Day=09:00-11:00/7h-9h",
    "Late=13:00-15:00/7h-9h",
    "Night=22:00-24:00/7h-9h",
)
SHIFTS = [
    ("Early", 360, 480),
    ("Late", 840, 480),
    ("Night", 1320, 480),
    ("Day", 540, 450),
    ("Early", 450, 510),
]
AWKWARD_NAMES = (
    "=1+1",
    "<script>alert(1)</script>",
    "[bold]x[/red] :smile:",
    "$\\frac{1}$",
    '@SUM(A1), "so"',
    "https://example.org/\x1b[2J",
    "Größe & {{ 7*7 }}",
)


def sample(days=7, dated=False, seed=0):
    """Return a plan whose demand it misses here and there, in both directions."""
    rng = np.random.default_rng(seed)
    plan = Plan(StaffedShift(*shift, tuple(rng.integers(0, 7, days).tolist())) for shift in SHIFTS)
    names = [str(date(2027, 3, 1) + timedelta(day)) for day in range(days)] if dated else ()
    empty = Instance(np.zeros((days, 48)), 30, TYPES, day_names=names, name="Recovery ward")
    noise = np.repeat(rng.choice([-1, 0, 0, 0, 0, 1, 2], days * 16), 3)
    return Outcome(replace(empty, demand=np.maximum(coverage(empty, plan) + noise, 0)), plan)


def awkward():
    """Return a plan whose names look like formulas, markup and terminal codes."""
    outcome = sample()
    renamed = {kind.name: AWKWARD_NAMES[i] for i, kind in enumerate(outcome.instance.shift_types)}
    kinds = [replace(kind, name=renamed[kind.name]) for kind in outcome.instance.shift_types]
    instance = replace(
        outcome.instance, shift_types=kinds, day_names=AWKWARD_NAMES, name="</title><script>$x^$"
    )
    return Outcome(instance, Plan(replace(row, type=renamed[row.type]) for row in outcome.plan))


def crowded(shifts, days=7, slot_minutes=15):
    """Return a plan of many shifts, of which the first few cover most of the demand."""
    rng = np.random.default_rng(0)
    plan = Plan(
        StaffedShift("Any", 15 * (n % 90), 360 + 15 * (n // 90), tuple(staff.tolist()))
        for n in range(shifts)
        for staff in [rng.integers(1, 4, days) + 200 // (n + 1) ** 2]
    )
    names = [str(date(2027, 1, 1) + timedelta(day)) for day in range(days)]
    nobody = np.zeros((days, 1440 // slot_minutes))
    empty = Instance(nobody, slot_minutes, ["Any=00:00-23:45/6h-9h"], day_names=names)
    noise = rng.integers(0, 2, nobody.size)
    return Outcome(replace(empty, demand=coverage(empty, plan) + noise), plan)


def daily_hours(outcome):
    """Return the hours short and the hours in excess on each day, counted from `by_hand`."""
    instance = outcome.instance
    missing = (instance.demand - by_hand(outcome)).reshape(instance.days, -1)
    return [np.maximum(x, 0).sum(axis=1) * instance.slot_minutes / 60 for x in (missing, -missing)]


def curve_of(outcome):
    """Return the trade-off that adds a plan's shifts one by one."""
    rows = outcome.plan.shifts
    return TradeOff({n: Outcome(outcome.instance, Plan(rows[:n])) for n in range(1, len(rows) + 1)})


def by_hand(outcome):
    """Return the workers present in each slot of a cyclic horizon, counted one by one."""
    instance = outcome.instance
    present = [0] * len(instance.demand)
    for row in outcome.plan:
        for day, workers in enumerate(row.staff):
            for minute in range(row.start, row.start + row.minutes, instance.slot_minutes):
                present[(day * 1440 + minute) // instance.slot_minutes % len(present)] += workers
    return present
