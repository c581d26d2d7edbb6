"""The cheapest way from each node to the end of a window, if totals only have their prices."""

import math

import numpy as np

from easylocal import stored
from problems.roster.window import ALWAYS, GAP, IF_RESTED
from problems.roster.window_totals import WindowTotals

__all__ = ["Relaxation"]


@stored("roster.Relaxation")
class Relaxation:
    """`to_go[step, node]` is the least priced cost from there on, by dynamic programming.

    Work that breaks a rule on runs or successions is left out. A day off is always an option.
    """

    def __init__(self, totals: WindowTotals) -> None:
        self.totals, self.window = totals, totals.window
        steps, shifts = self.window.costs.shape
        self.to_go = np.zeros((steps + 1, self.window.most_nodes))
        self.added = np.zeros(len(totals.total), np.int64)
        """What the cheapest path adds to each total."""
        self._priced = np.zeros((steps, shifts))
        self._if_rested = np.zeros(steps)  # what work costs more after a day off
        self._of_group = np.zeros(shifts)

    def solve(self) -> float:
        """Fill in `to_go`, and return a lower bound on the true cost of the window."""
        window, to_go, is_cyclic = self.window, self.to_go, self.window.tables.is_cyclic
        nodes = len(window.automaton.rests)
        for node in range(nodes):
            to_go[window.steps, node] = math.inf if is_cyclic and node != window.entry else 0.0
        for step in range(window.steps - 1, -1, -1):
            if window.day[step] == GAP:
                for node in range(nodes):
                    landing = window.landing[step, node]
                    to_go[step, node] = window.toll[step, node] + to_go[step + 1, landing]
            else:
                self._add_prices(step)
                self._solve_day(step)
        bound = float(to_go[0, window.entry])
        for k in range(self.totals.count):
            bound += float(self.totals.floor[k])
        return bound

    def detour(self, step: int, node: int, shift: int) -> float:
        """Return how much more than `to_go` the cheapest path with this shift costs."""
        automaton = self.window.automaton
        cost, broken = self._priced[step, shift], automaton.broken[node, shift]
        if shift == 0:
            cost += self.window.tables.rule_weight * broken
        elif broken:
            return math.inf
        else:
            cost += self._if_rested[step] * automaton.rests[node]
        after = self.to_go[step + 1, automaton.following[node, shift]]
        return float(cost + after - self.to_go[step, node])

    def follow(self) -> None:
        """Walk along the cheapest path, and fill in `added`."""
        window, totals, node = self.window, self.totals, self.window.entry
        for k in range(totals.count):
            self.added[k] = 0
        for step in range(window.steps):
            if window.day[step] == GAP:
                node = int(window.landing[step, node])
                continue
            best, least = 0, math.inf
            for shift in range(window.tables.shifts):
                detour = self.detour(step, node, shift)
                if detour < least:
                    best, least = shift, detour
            for k in range(totals.count):
                self.added[k] += totals.gain(k, step, node, best)
            node = int(window.automaton.following[node, best])

    def _add_prices(self, step: int) -> None:
        totals, priced, shifts = self.totals, self._priced, self.window.tables.shifts
        for shift in range(shifts):
            priced[step, shift] = self.window.costs[step, shift]
        self._if_rested[step] = 0.0
        for k in range(totals.count):
            price, total = totals.price[k], totals.total[k]
            if totals.when[step, k] == IF_RESTED:
                self._if_rested[step] += price
            elif totals.when[step, k] == ALWAYS and price != 0:
                for shift in range(1, shifts):
                    priced[step, shift] += price * totals.totals.amount[total, shift]

    def _solve_day(self, step: int) -> None:
        automaton, to_go, of_group = self.window.automaton, self.to_go, self._of_group
        nodes, groups = len(automaton.rests), len(automaton.first_edge) - 1
        for group in range(groups):
            of_group[group] = math.inf
        for shift in range(1, self.window.tables.shifts):
            group = int(automaton.group[shift])
            of_group[group] = min(of_group[group], self._priced[step, shift])
        for node in range(nodes):
            to_go[step, node] = math.inf
        for group in range(groups):
            cost = of_group[group]
            if cost < math.inf:
                for edge in range(automaton.first_edge[group], automaton.first_edge[group + 1]):
                    source = automaton.source[edge]
                    through = cost + to_go[step + 1, automaton.target[edge]]
                    to_go[step, source] = min(to_go[step, source], through)
        for node in range(nodes):
            working = to_go[step, node] + self._if_rested[step] * automaton.rests[node]
            resting = (
                self._priced[step, 0] + self.window.tables.rule_weight * automaton.broken[node, 0]
            )
            to_go[step, node] = min(
                working, resting + to_go[step + 1, automaton.following[node, 0]]
            )
