"""Everyone's totals as arrays: what adds to each, and what a value of it breaks and costs."""

import math

import numpy as np

from problems.roster.automaton import Floats, Ints
from problems.roster.instance import Instance, Total

__all__ = ["Totals"]

_NO_LIMIT = 2**40


class Totals:
    """The totals of person `p` are those from `first[p]` up to `first[p + 1]`.

    A shift adds `amount[total, shift]` on the days from `first_day` to `last_day`. Amounts and
    limits are divided by the amounts' common divisor, which makes the limits as tight as they can
    be. Totals that can neither break a rule nor cost anything are left out.
    """

    def __init__(self, instance: Instance, allowed: np.ndarray) -> None:
        self.partner: Ints = np.full(instance.days, -1)
        """For a day of a weekend the other one, or itself if there is none; else -1."""
        for days in instance.weekends():
            self.partner[days] = days[::-1]
        owners, totals, amounts = [], [], []
        for number, person in enumerate(instance.people):
            can_work = allowed[number].any(axis=0)
            for total in person.all_totals():
                amount = _amounts(instance, total) * can_work
                if _matters(instance, total, int(amount.max())):
                    owners.append(number)
                    totals.append(total)
                    amounts.append(amount)
        self.owner: Ints = np.array(owners, np.int64)
        self.first: Ints = np.searchsorted(self.owner, np.arange(len(instance.people) + 1))
        amount = np.array(amounts, np.int64).reshape(-1, len(instance.names))
        unit = np.maximum(np.gcd.reduce(amount, axis=1), 1)
        self.amount: Ints = amount // unit[:, None]
        self.largest: Ints = self.amount.max(axis=1)
        self.of_weekends = np.array([total.measure == "weekends" for total in totals], bool)
        spans = [total.days or (0, instance.days - 1) for total in totals]
        self.first_day, self.last_day = np.array(spans, np.int64).reshape(-1, 2).T.copy()
        most = [_NO_LIMIT if total.most is None else total.most for total in totals]
        self.least: Ints = -(-np.array([total.least for total in totals], np.int64) // unit)
        self.most: Ints = np.array(most, np.int64) // unit
        wanted = np.array([total.wanted or (0, math.inf) for total in totals], float)
        self.low, self.high = (wanted.reshape(-1, 2) / unit[:, None]).T.copy()
        self.squared = np.array([total.squared for total in totals], bool)
        weight = np.array([total.weight if total.wanted else 0 for total in totals], float)
        self.weight: Floats = weight * unit ** (1.0 + self.squared)
        self.most_of_one = int(np.diff(self.first).max())
        """The largest number of totals that one person has."""
        self.have_costs = bool(self.weight.any())

    def counts_on(self, total: int, day: int) -> bool:
        """Say whether a day lies in the total's period."""
        return bool(self.first_day[total] <= day <= self.last_day[total])

    def broken(self, total: int, value: int) -> int:
        """Return how far a value lies outside the total's limits."""
        return int(max(self.least[total] - value, 0) + max(value - self.most[total], 0))

    def cost(self, total: int, value: int) -> float:
        """Return what a value costs by its distance from the wanted range."""
        distance = float(max(self.low[total] - value, value - self.high[total], 0.0))
        return float(self.weight[total] * distance * (distance if self.squared[total] else 1.0))

    def dearest(self, days: int) -> float:
        """Return the most that one person's totals can cost together."""
        costs = [
            max(self.cost(n, 0), self.cost(n, days * most))
            for n, most in enumerate(self.largest.tolist())
        ]
        return float(np.bincount(self.owner, costs, minlength=1).max())

    def values(self, rows: Ints) -> Ints:
        """Return the value of every total, from scratch."""
        days, works = np.arange(rows.shape[1]), rows > 0
        weekends = works & (self.partner >= 0) & ((self.partner >= days) | ~works[:, self.partner])
        values = np.zeros(len(self.owner), np.int64)
        for person, row in enumerate(rows):
            own = slice(self.first[person], self.first[person + 1])
            counted = (self.first_day[own, None] <= days) & (days <= self.last_day[own, None])
            counted &= ~self.of_weekends[own, None] | weekends[person]
            values[own] = (self.amount[own][:, row] * counted).sum(axis=1)
        return values


def _amounts(instance: Instance, total: Total) -> Ints:
    amounts = [
        (shift.minutes if total.measure == "minutes" else 1)
        * (total.shifts is None or shift.name in total.shifts)
        for shift in instance.shifts
    ]
    return np.array([0, *amounts], np.int64)


def _matters(instance: Instance, total: Total, largest: int) -> bool:
    first, last = total.days or (0, instance.days - 1)
    reach = (
        len(instance.weekends()) if total.measure == "weekends" else largest * (last - first + 1)
    )
    is_capped = total.most is not None and total.most < reach
    return is_capped or total.least > 0 or total.wanted is not None
