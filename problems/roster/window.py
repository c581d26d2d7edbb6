"""The days of one row that are planned anew, and what the days between them allow."""

import math
from typing import NamedTuple

import numpy as np

from easylocal import stored
from problems.roster.automaton import Ints
from problems.roster.tables import Tables

__all__ = ["ALWAYS", "GAP", "IF_RESTED", "NEVER", "Stretches", "Window", "draw_stretches"]

GAP = -1
_OTHER_ENTRY = 0.25
NEVER, ALWAYS, IF_RESTED = 0, 1, 2  # when work on a day adds to a total


class Stretches(NamedTuple):
    """The days from `first` up to `end`, and from `second` up to `second_end`, in this order.

    In a cyclic roster they may pass the last day, and go on from the first.
    """

    first: int
    end: int
    second: int = 0
    second_end: int = 0


def draw_stretches(tables: Tables, length: int, rng: np.random.Generator) -> Stretches:
    """Return two stretches of up to `length` days, or all days if there are no more than that.

    Hours and weekends can move between two stretches, however far apart they are.
    """
    days = tables.days
    start = int(rng.integers(days)) if tables.is_cyclic else 0
    if days <= 2 * length:
        return Stretches(start, start + days)
    if tables.is_cyclic:
        second = start + int(rng.integers(length, days - length + 1))
        return Stretches(start, start + length, second, second + length)
    one = int(rng.integers(days)) - length // 2
    other = int(rng.integers(days)) - length // 2
    first, second = min(one, other), max(one, other)
    end = min(first + length, days)
    return Stretches(max(first, 0), end, max(second, end), min(second + length, days))


@stored("roster.Window")
class Window:
    """A path of `steps` through a person's automaton, from the node `entry`.

    A step is a free `day`, where `costs[step, shift]` are to be filled in, or a `GAP` of days that
    stay. A gap leads from a node to `landing[step, node]`, at `toll[step, node]` for the rules that
    it then breaks. The last step is a gap, and in a cyclic roster it must lead back to `entry`.
    """

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.person = self.steps = self.entry = self.present_entry = 0
        self._wraps = False  # whether the window's last days bear on its entry
        self.automaton = tables.automata[0]
        most_steps = tables.days + 2
        self.most_nodes = max(len(automaton.rests) for automaton in tables.automata)
        self.day = np.zeros(most_steps, np.int64)
        self.weekend = np.zeros(most_steps, np.int64)
        self.costs = np.zeros((most_steps, tables.shifts))
        self.landing = np.zeros((most_steps, self.most_nodes), np.int64)
        self.toll = np.zeros((most_steps, self.most_nodes))
        self._is_free = np.zeros(tables.days, np.bool_)

    def open(self, rows: Ints, person: int, stretches: Stretches) -> None:
        """Lay the window on a row. Days on which the person has no choice join the gaps."""
        tables, (first, end, second, second_end) = self.tables, stretches
        for step in range(self.steps):
            self._is_free[max(self.day[step], 0)] = False
        self.person, self.steps, self.automaton = person, 0, tables.automata[person]
        self.entry = self.automaton.node_before(rows, person, first, tables.is_cyclic)
        self.present_entry = self.entry
        reached = self._add_days(rows, first, first, end)
        reached = self._add_days(rows, reached, second, second_end)
        self._add_gap(rows, reached, first + tables.days if tables.is_cyclic else tables.days)
        self._wraps = tables.is_cyclic and first + tables.days - reached < self.automaton.memory
        for step in range(self.steps):
            self.weekend[step] = self._weekend(rows, int(self.day[step]))

    def vary_entry(self, rng: np.random.Generator) -> None:
        """Now and then have a window that spans a whole cycle begin and end in another node."""
        if self._wraps and rng.random() < _OTHER_ENTRY:
            self.entry = int(rng.integers(len(self.automaton.rests)))

    def fill_with_noise(self, noise: float, rng: np.random.Generator) -> None:
        """Give each allowed shift a random cost up to `noise`, so that only the rules matter."""
        for step in range(self.steps):
            for shift in range(0 if self.day[step] == GAP else self.tables.shifts):
                is_allowed = self.tables.allowed[self.person, self.day[step], shift]
                self.costs[step, shift] = noise * rng.random() if is_allowed else math.inf

    def _add_days(self, rows: Ints, reached: int, first: int, end: int) -> int:
        """Add the free days of a stretch, and return the day after the last of them."""
        tables, person = self.tables, self.person
        for later in range(first, end):
            day = later if later < tables.days else later - tables.days
            is_set = (
                tables.choices[person, day] == 1 and tables.allowed[person, day, rows[person, day]]
            )
            if not is_set and tables.choices[person, day] > 0:
                if reached < later:
                    self._add_gap(rows, reached, later)
                self.day[self.steps], self._is_free[day] = day, True
                self.steps, reached = self.steps + 1, later + 1
        return reached

    def _add_gap(self, rows: Ints, first: int, end: int) -> None:
        automaton, tables, step = self.automaton, self.tables, self.steps
        nodes = len(automaton.rests)
        for node in range(nodes):
            self.landing[step, node], self.toll[step, node] = node, 0.0
        for later in range(first, min(end, first + automaton.memory)):
            shift = rows[self.person, later % tables.days]
            for node in range(nodes):
                here = self.landing[step, node]
                self.toll[step, node] += tables.rule_weight * automaton.broken[here, shift]
                self.landing[step, node] = automaton.following[here, shift]
        if end > first + automaton.memory:
            last = automaton.node_before(rows, self.person, end % tables.days, tables.is_cyclic)
            for node in range(nodes):
                self.landing[step, node] = last
        self.day[step] = GAP
        self.steps += 1

    def _weekend(self, rows: Ints, day: int) -> int:
        """Return when work on a day of the window adds a weekend."""
        partner = GAP if day == GAP else int(self.tables.totals.partner[day])
        if partner == GAP:
            return NEVER
        if partner != day and partner == (day - 1) % self.tables.days:
            return IF_RESTED
        return ALWAYS if self._is_free[partner] or rows[self.person, partner] == 0 else NEVER
