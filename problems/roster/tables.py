"""An instance as the arrays in which the search looks things up."""

import math

import numpy as np

from problems.roster.automaton import Floats, Ints, build_automata
from problems.roster.instance import Instance
from problems.roster.totals import Totals

__all__ = ["Tables"]

_RULE_WEIGHT = 1e9


class Tables:
    """Arrays by person, day and shift, or by day and shift. Shift 0 is a day off.

    `allowed` leaves out work on days off, shifts with a cap of 0, and what a request rules out.
    `requests` is what a choice costs in requests that it does not grant.
    """

    def __init__(self, instance: Instance) -> None:
        number = {name: position for position, name in enumerate(instance.names)}
        self.people, self.days, self.shifts = len(instance.people), instance.days, len(number)
        self.is_cyclic = bool(instance.cyclic)
        self.allowed = np.ones((self.people, self.days, self.shifts), bool)
        self.requests: Floats = np.zeros(self.allowed.shape)
        others = ~np.eye(self.shifts, dtype=bool)
        for person, allowed, requests in zip(
            instance.people, self.allowed, self.requests, strict=True
        ):
            allowed[list(person.days_off), 1:] = False
            allowed[:, [number[s] for s, most in person.max_shifts.items() if most == 0]] = False
            for day, shift, weight, wanted in person.requests:
                against = others[number[shift]] if wanted else number[shift]
                if weight == math.inf:
                    allowed[day, against] = False
                else:
                    requests[day, against] += weight
        self.choices: Ints = self.allowed.sum(axis=2)
        self.needed: Ints = np.zeros((self.days, self.shifts), np.int64)
        self.under: Floats = np.zeros(self.needed.shape)
        self.over: Floats = np.zeros(self.needed.shape)
        for day, shift, *cover in instance.cover:
            cell = day, number[shift]
            self.needed[cell], self.under[cell], self.over[cell] = cover
        self.automata = build_automata(instance)
        self.totals = Totals(instance, self.allowed)
        weights = [self.under, self.over, self.requests]
        self.is_whole = not self.totals.have_costs and not any((w % 1).any() for w in weights)
        """Whether every cost is a whole number."""
        self.rule_weight = max(_RULE_WEIGHT, 10 * self.totals.dearest(self.days))
        """What a broken rule costs while a window is planned: more than any soft cost there."""
        for array in (*vars(self).values(), *vars(self.totals).values()):
            if isinstance(array, np.ndarray):
                array.flags.writeable = False

    def one_more(self, day: int, shift: int, present: int) -> float:
        """Return what one more person costs on a shift that has so many."""
        is_short = present < self.needed[day, shift]
        return float(-self.under[day, shift] if is_short else self.over[day, shift])

    def broken_rules(self, rows: Ints, values: Ints, person: int) -> int:
        """Return all that a row breaks. `values` are those of the totals."""
        broken = self.broken_sequences(rows, person, 0, self.days - 1)
        for day in range(self.days):
            broken += int(not self.allowed[person, day, rows[person, day]])
        for total in range(self.totals.first[person], self.totals.first[person + 1]):
            broken += self.totals.broken(total, int(values[total]))
        return broken

    def broken_sequences(self, rows: Ints, person: int, first: int, last: int) -> int:
        """Return a row's broken rules on runs and successions, around days `first` to `last`."""
        return self.automata[person].count(rows, person, first, last, self.is_cyclic)
