"""Limits on head count and on hours, in the one form that checks, searches and proofs share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from problems.msd.model.candidates import Candidates
from problems.msd.model.days import week_starts
from problems.msd.model.rules import WorkerLimit

__all__ = ["Cap", "hours_cap", "workers_cap"]

Ints = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Cap:
    """The duties that start in a period may use at most so much, in workers or in slots worked."""

    name: str  # such as "the limit of 25 workers a day"
    amount: NDArray[np.int16]  # [candidate, day]: what one duty uses
    period: Ints  # of each day
    most: Ints  # by period
    slot_minutes: int | None = None  # if the amounts are slots

    def used(self, staffing: Mapping[int, Ints]) -> Ints:
        """Return what the staff by candidate and day uses in each period."""
        used = np.zeros_like(self.most)
        for candidate, staff in staffing.items():
            np.add.at(used, self.period, staff * self.amount[candidate])
        return used

    def name_period(self, period: int, day_names: Sequence[str]) -> str:
        """Name a day, or a run of days."""
        first, last = np.flatnonzero(self.period == period)[[0, -1]].tolist()
        return day_names[first] if first == last else f"{day_names[first]} to {day_names[last]}"

    def quantity(self, amount: int) -> str:
        """Write an amount in the user's unit."""
        if self.slot_minutes is None:
            return f"{amount:,} worker{'s' * (amount != 1)}"
        return f"{round(amount * self.slot_minutes / 60, 2):,.12g} hours"


def workers_cap(limit: WorkerLimit, counted: NDArray[np.bool_]) -> Cap:
    """Return the cap on the duties that are `counted`, by candidate and day."""
    kind = "" if limit.type is None else f" of type {limit.type}"
    days = counted.shape[1]
    name = f"the limit of {limit.most:,} worker{'s' * (limit.most != 1)}{kind} a day"
    return Cap(name, counted.astype(np.int16), np.arange(days), np.full(days, limit.most))


def hours_cap(hours: float, candidates: Candidates, day_names: Sequence[str]) -> Cap:
    """Return the cap on each week. A part of a week has its share of the hours."""
    week = np.searchsorted(week_starts(day_names), np.arange(len(day_names)), "right") - 1
    per_day = Fraction(str(hours)) * 60 / (7 * candidates.slot_minutes)
    most = np.array([int(per_day * days) for days in np.bincount(week).tolist()])
    amount = candidates.length[:, None].astype(np.int16) * candidates.allowed
    name = f"the limit of {hours:,.12g} hours a week"
    return Cap(name, amount, week, most, candidates.slot_minutes)
