"""Random instances with a planted plan, made as in section 4 of the paper."""

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.model.checks import check_slot_minutes, number, whole
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_DAYS
from problems.msd.model.objective import coverage
from problems.msd.model.plan import Plan
from problems.msd.model.rules import Weights
from problems.msd.model.shifts import ShiftType

__all__ = ["generate"]

# The shift types of the public benchmark: hours of the earliest and the latest start.
_START_HOURS = {"M": (5, 8), "D": (9, 11), "E": (13, 15), "N": (21, 23)}
_LENGTH_HOURS = (7, 9)
_MOST_STAFF = 5
_ODD_DAY = 0.15  # the chance that a day departs from the shift's usual staff
_OWN_WEEKEND = 0.6  # the chance that a shift's weekends differ from its weekdays


def generate(
    shifts: int = 10, slot_minutes: int = 30, days: int = 7, noise: float = 0, seed: int = 0
) -> tuple[Instance, Plan]:
    """Draw a plan of `shifts` shifts from `seed`, and return the instance it covers, and the plan.

    The demand has `days` days in slots of `slot_minutes`. `noise` is the chance that a slot needs
    one worker more or fewer. A shift weighs one worker for one slot. The plan need not be optimal.
    """
    slot_minutes = check_slot_minutes(slot_minutes)
    days = whole(days, "the number of days", 1, MAX_DAYS)
    noise = number(noise, "the noise", 1)
    seed = whole(seed, "the seed", 0, 2**64 - 1)
    rng = np.random.default_rng(seed)

    types, weights = _shift_types(slot_minutes), Weights(shift=slot_minutes)
    blank = Instance(np.zeros(days * 24 * 60 // slot_minutes), slot_minutes, types)
    shifts = whole(
        shifts, f"with {slot_minutes}-minute slots, the number of shifts", 1, len(blank.candidates)
    )
    chosen = _spread_over_types(blank.candidates.of_type, shifts, rng)
    plan = Plan.from_staffing(blank, {candidate: _staff(days, rng) for candidate in chosen})

    demand = coverage(blank, plan)
    demand += rng.choice([-1, 1], len(demand)) * (rng.random(len(demand)) < noise)
    name = f"planted-{shifts}-shifts-seed-{seed}"
    return Instance(np.maximum(demand, 0), slot_minutes, types, weights, name=name), plan


def _shift_types(slot_minutes: int) -> list[ShiftType]:
    """Return the benchmark's types, widened outward to slots that do not divide an hour."""
    if slot_minutes > 60 * _LENGTH_HOURS[0]:
        raise InputError(f"slots of {slot_minutes} minutes outlast a shift. Try 15, 30 or 60.")

    def on_grid(low: int, high: int) -> tuple[int, int]:
        return 60 * low - 60 * low % slot_minutes, 60 * high + -60 * high % slot_minutes

    return [
        ShiftType(name, *on_grid(*hours), *on_grid(*_LENGTH_HOURS))
        for name, hours in _START_HOURS.items()
    ]


def _spread_over_types(
    of_type: NDArray[np.bool_], shifts: int, rng: np.random.Generator
) -> list[int]:
    """Draw distinct candidates from the types in turn, skipping a type that has run out."""
    free = np.ones(of_type.shape[1], np.bool_)
    chosen: list[int] = []
    while len(chosen) < shifts:
        for members in rng.permutation(of_type)[: shifts - len(chosen)]:
            if len(left := np.flatnonzero(members & free)):
                chosen.append(int(rng.choice(left)))
                free[chosen[-1]] = False
    return chosen


def _staff(days: int, rng: np.random.Generator) -> NDArray[np.int64]:
    staff = np.zeros(days, np.int64)
    while not staff.any():
        staff[:] = rng.integers(1, _MOST_STAFF + 1)
        if rng.random() < _OWN_WEEKEND:
            staff[np.arange(days) % 7 >= 5] = rng.integers(_MOST_STAFF + 1)
        odd = rng.random(days) < _ODD_DAY
        staff[odd] = rng.integers(_MOST_STAFF + 1, size=odd.sum())
    return staff
