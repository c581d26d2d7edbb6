"""An instance as the plain numbers and arrays that compiled code reads."""

import copy
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from problems.msd.model.instance import Instance

__all__ = ["NONE", "UNLIMITED", "Grid", "Ints", "days_of_weeks", "flow_prices", "on_days"]

Ints = NDArray[np.int64]

NONE = -1  # no node, shift or day
UNLIMITED = 1 << 60  # above any distance or head count, yet safe to add to


class Grid:
    """The slots of the horizon and the candidate shifts, which are numbered as in the instance.

    The flow always runs on a ring of slots. A non-cyclic horizon gets one more day for that, on
    which no shift starts and cover is free.
    """

    def __init__(self, instance: Instance) -> None:
        candidates = instance.candidates
        self.slot_minutes = instance.slot_minutes
        self.per_day = instance.slots_per_day
        self.days = instance.days
        self.slots = len(instance.demand)
        self.cyclic = instance.cyclic
        self.demand = np.array(instance.demand)

        self.shifts = len(candidates)
        self.start = np.array(candidates.start)
        self.length = np.array(candidates.length)
        self.end = (self.start + self.length) % self.per_day
        self.allowed = np.array(candidates.allowed, order="C")
        self.of_type = np.array(candidates.of_type, order="C")
        self.required = np.array(candidates.required)
        self.max_shifts = min(instance.rules.max_shifts or self.shifts, self.shifts)
        self.no_shortage = bool(instance.rules.no_shortage)
        self.by_start_and_length = np.full((self.per_day, self.per_day + 1), NONE, np.int32)
        self.by_start_and_length[self.start, self.length] = np.arange(self.shifts)

        self.ring_days = self.days if self.cyclic else self.days + 1
        self.ring = self.ring_days * self.per_day
        self.day_of, self.clock_of = np.divmod(np.arange(self.ring), self.per_day)
        self.shortage_price, self.excess_price = flow_prices(instance)

    def shift_at(self, start: int, length: int) -> int:
        """Return the candidate with this start, taken modulo a day, and length, or NONE."""
        if length < 1 or length > self.per_day:
            return NONE
        return int(self.by_start_and_length[start % self.per_day, length])

    def first_slot(self, shift: int, day: int) -> int:
        """Return the slot in which a shift begins on a day."""
        first: int = day * self.per_day + self.start[shift]
        return first

    def covered(self, shift: int, day: int) -> int:
        """Return how many slots of the horizon a shift covers, from its first slot on that day."""
        length: int = self.length[shift]
        return length if self.cyclic else min(length, self.slots - self.first_slot(shift, day))

    def span(self, shift: int, day: int) -> Ints:
        """Return the slots that a shift covers when it starts on that day."""
        return (self.first_slot(shift, day) + np.arange(self.covered(shift, day))) % self.slots

    def reach(self, slot: int, shifts: Ints | None = None) -> tuple[Ints, Ints]:
        """Return, by shift, the day on which it would start to cover a slot, and for how long.

        The second is the slots from this one to the shift's end, or 0 if it cannot cover it.
        """
        shifts = np.arange(self.shifts) if shifts is None else shifts
        earlier = (slot - self.start[shifts]) % self.per_day
        days = (slot - earlier) // self.per_day
        can = self.allowed[shifts, days] & (self.cyclic | (days >= 0))
        return days % self.days, np.maximum(self.length[shifts] - earlier, 0) * can

    def day_beside(self, shift: int, other: int, day: int) -> int:
        """Return the day on which a shift starts nearest to another's: midnight may lie between."""
        later = self.start[shift] - self.start[other] if other != NONE else 0
        if 2 * abs(later) > self.per_day:
            day += -1 if later > 0 else 1
        return day % self.days

    def coarsest_step(self) -> int:
        """Return the slots of which all differences between the shifts are multiples."""
        starts, lengths = self.start - self.start[0], self.length - self.length[0]
        return max(int(np.gcd.reduce([*starts, *lengths])), 1)

    def wrap(self, slot: int) -> int:
        """Bring a slot that is less than a lap past the end of the ring back onto it."""
        return slot if slot < self.ring else slot - self.ring

    def pin_number(self, shift: int, day: int) -> int:
        """Return one number for a shift and a day, by which a move names a pin."""
        return shift * self.ring_days + day


def days_of_weeks(weeks: Ints) -> Ints:
    """Return the seven days of each of these weeks, in their order."""
    return (7 * weeks[:, None] + np.arange(7)).ravel()


def on_days(grid: Grid, days: Ints) -> Grid:
    """Return the grid of a cycle that has only these days, with the same candidate shifts."""
    part = copy.copy(grid)
    part.cyclic = True
    part.days = part.ring_days = len(days)
    part.slots = part.ring = len(days) * grid.per_day
    part.demand = grid.demand.reshape(grid.days, grid.per_day)[days].ravel()
    part.allowed = np.ascontiguousarray(grid.allowed[:, days])
    part.required = grid.required & part.allowed.any(axis=1)
    part.day_of, part.clock_of = np.divmod(np.arange(part.ring), grid.per_day)
    return part


def flow_prices(instance: Instance) -> tuple[int, int]:
    """Return whole prices for a worker-slot of shortage and of excess that rank like the weights.

    A cycle of the network passes each slot at most once, so beyond one to the number of slots
    all ratios have the same best flows. Such a ratio stands in for a ban on shortage, and for a
    weight of zero, where it keeps needless deviation out of the plan.
    """
    shortage, excess = instance.weights.shortage, instance.weights.excess
    slots = len(instance.demand)
    safe = (UNLIMITED >> 4) // (slots * (int(instance.demand.max()) + 1))
    most = max(slots + 1, min(safe, 10**6))
    if instance.rules.no_shortage or shortage > excess * most:
        return most, 1
    if excess > shortage * most:
        return 1, most
    if shortage == excess:
        return 1, 1
    small, large = sorted((Fraction(shortage), Fraction(excess)))
    ratio = (small / large).limit_denominator(most)
    low, high = ratio.as_integer_ratio()
    return (low, high) if shortage < excess else (high, low)
