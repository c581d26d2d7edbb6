"""Planning some days of one person anew, at the least cost that keeps the person's rules."""

import math
from typing import NamedTuple

from easylocal import stored
from problems.roster.automaton import Floats
from problems.roster.labels import ROUNDING, LabelSearch
from problems.roster.relaxation import Relaxation
from problems.roster.state import Roster
from problems.roster.tables import Tables
from problems.roster.window import GAP, Window
from problems.roster.window_totals import WindowTotals

__all__ = ["Replan", "Replanner"]

_STEP = 0.3  # the share of the gap to the bound that one adjustment of the prices aims to close
_REPAIR_ROUNDS = 6


class Replan(NamedTuple):
    """A move that gives a person other shifts. `changes` are pairs of day and shift, in order."""

    person: int
    changes: tuple[tuple[int, int], ...]


@stored("roster.Replanner")
class Replanner:
    """Open `window`, fill in its costs, and call `best`, which can hold `most_labels`."""

    def __init__(self, tables: Tables, most_labels: int) -> None:
        self.window = Window(tables)
        self.most_labels = most_labels
        self.most_gain = math.inf
        """A bound on what any move could have saved in the latest window."""
        self._totals = WindowTotals(self.window)
        self._relaxation = Relaxation(self._totals)
        self._labels = LabelSearch(self._relaxation, most_labels)

    def best(self, state: Roster, prices: Floats, rounds: int, labels: int) -> Replan:
        """Return the move to the cheapest shifts for the window. It may change nothing.

        Each of up to so many `rounds` makes up to so many `labels`, and then adjusts the `prices`
        of the person's totals. If those suffice, the move is exact. Good prices need few labels.
        """
        totals, relaxation = self._totals, self._relaxation
        totals.open(state, prices)
        cost = present = self._present_cost(state)
        is_repair = present > self.window.tables.rule_weight / 2
        proved, has_found = -math.inf, False
        for _ in range(max(rounds, _REPAIR_ROUNDS) if is_repair else rounds):
            bound = relaxation.solve()
            proved = max(proved, min(bound, cost))
            if not bound < cost - ROUNDING:
                break
            excess = self._labels.search(cost - bound, min(labels, self.most_labels))
            if excess < cost - bound:
                cost, has_found = bound + excess, True
            relaxation.follow()
            totals.adjust_prices(relaxation.added, _STEP * (cost - bound))
            if self._labels.is_exact:
                proved = cost
                break
        if not is_repair:  # whose prices have the size of a broken rule
            totals.save_prices(prices)
        self.most_gain = present - proved
        return self._move(state, self.window.steps if has_found else 0)

    def _move(self, state: Roster, steps: int) -> Replan:
        window, changes = self.window, []
        for step in range(steps):
            day, shift = int(window.day[step]), int(self._labels.shifts[step])
            if day != GAP and shift != state.rows[window.person, day]:
                changes.append((day, shift))
        if window.tables.is_cyclic:
            changes.sort()
        return Replan(window.person, tuple(changes))

    def _present_cost(self, state: Roster) -> float:
        window, totals, node, cost = self.window, self._totals, self.window.present_entry, 0.0
        for step in range(window.steps):
            if window.day[step] == GAP:
                cost += float(window.toll[step, node])
                node = int(window.landing[step, node])
            else:
                shift = state.rows[window.person, window.day[step]]
                cost += min(float(window.costs[step, shift]), self.window.tables.rule_weight)
                cost += self.window.tables.rule_weight * int(window.automaton.broken[node, shift])
                node = int(window.automaton.following[node, shift])
        for k in range(totals.count):
            cost += totals.cost(k, int(totals.present[k]))
        return cost
