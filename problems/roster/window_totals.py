"""The totals that a window can change, and the prices by which they are relaxed."""

import numpy as np

from easylocal import stored
from problems.roster.automaton import Floats, Ints
from problems.roster.state import Roster
from problems.roster.window import ALWAYS, GAP, IF_RESTED, NEVER, Window

__all__ = ["WindowTotals"]


@stored("roster.WindowTotals")
class WindowTotals:
    """The `count` totals that the choices in a window bear on. `total[k]` is the number of each.

    A total's value is `outside[k]` plus what the window adds, which must lie from `least[k]` to
    `most[k]`. Those limits are widened where the row breaks them already. `left[step, k]` is the
    most that can be added from a step on.

    Each unit added is charged `price[k]`. What that leaves unpaid of the total's true cost is at
    least `floor[k]`, whatever is added. This is a Lagrangian relaxation.
    """

    def __init__(self, window: Window) -> None:
        self.window, self.totals = window, window.tables.totals
        size, steps = self.totals.most_of_one, len(window.day)
        self.count = 0
        self.total, self.outside = np.zeros(size, np.int64), np.zeros(size, np.int64)
        self.least, self.most = np.zeros(size, np.int64), np.zeros(size, np.int64)
        self.present = np.zeros(size, np.int64)
        """What the row adds now."""
        self.when = np.zeros((steps, size), np.int64)
        self.left = np.zeros((steps + 1, size), np.int64)
        self.price, self.floor = np.zeros(size), np.zeros(size)
        self._surplus = np.zeros(size)

    def open(self, state: Roster, prices: Floats) -> None:
        """Find the totals of the window as it now lies, and take their `prices`."""
        totals, window, person = self.totals, self.window, self.window.person
        self.count = 0
        for total in range(totals.first[person], totals.first[person + 1]):
            k, present, reach = self.count, 0, 0
            self.total[k], self.left[window.steps, k] = total, 0
            for step in range(window.steps - 1, -1, -1):
                day, when = int(window.day[step]), int(window.weekend[step])
                if not totals.of_weekends[total]:
                    when = ALWAYS if day != GAP and totals.counts_on(total, day) else NEVER
                if when != NEVER:
                    reach += int(totals.largest[total])
                    if when == ALWAYS or state.rows[person, totals.partner[day]] == 0:
                        present += int(totals.amount[total, state.rows[person, day]])
                self.when[step, k], self.left[step, k] = when, reach
            outside = int(state.totals[total]) - present
            self.outside[k], self.present[k] = outside, present
            self.least[k] = max(min(totals.least[total] - outside, present), 0)
            self.most[k] = min(max(totals.most[total] - outside, present), reach)
            if reach > 0 and (self.cost(k, 0) > 0 or self.cost(k, reach) > 0):
                self.count += 1
                self._set_price(k, float(prices[total]))

    def gain(self, k: int, step: int, node: int, shift: int) -> int:
        """Return what a shift adds to a total, if it is read in this step and node."""
        when = self.when[step, k]
        if when == ALWAYS or (when == IF_RESTED and self.window.automaton.rests[node]):
            return int(self.totals.amount[self.total[k], shift])
        return 0

    def cost(self, k: int, added: int) -> float:
        """Return the true cost of a total to which the window adds so much."""
        total, value = int(self.total[k]), int(self.outside[k]) + added
        return self.window.tables.rule_weight * self.totals.broken(total, value) + self.totals.cost(
            total, value
        )

    def unpaid(self, k: int, added: int) -> float:
        """Return what the true cost exceeds the price and the floor by."""
        return self.cost(k, added) - float(self.price[k] * added + self.floor[k])

    def adjust_prices(self, added: Ints, gap: float) -> None:
        """Take the subgradient step that would close `gap`, where the relaxation `added` this."""
        norm = 0.0
        for k in range(self.count):
            largest = self.totals.largest[self.total[k]]
            self._surplus[k] = (added[k] - self._cheapest(k, int(added[k]))) / largest
            norm += self._surplus[k] ** 2
        for k in range(self.count):
            if self._surplus[k] != 0:
                change = gap * self._surplus[k] / norm / self.totals.largest[self.total[k]]
                price = float(self.price[k] + change)
                # At 0 the cheapest value jumps from one limit to the other.
                self._set_price(k, 0.0 if price * self.price[k] < 0 else price)

    def save_prices(self, prices: Floats) -> None:
        """Keep the prices for the person's next window."""
        for k in range(self.count):
            prices[self.total[k]] = self.price[k]

    def _set_price(self, k: int, price: float) -> None:
        self.price[k] = price
        cheapest = self._cheapest(k, 0)
        self.floor[k] = self.cost(k, cheapest) - price * cheapest

    def _cheapest(self, k: int, near: int) -> int:
        """Return what to add so that the least is unpaid, and in a tie what is nearest `near`."""
        low, high = int(self.least[k]), int(self.most[k])
        while low < high:  # the cost is convex
            middle = (low + high) // 2
            rise = self.cost(k, middle + 1) - self.cost(k, middle) - self.price[k]
            if rise < 0 or (rise == 0 and middle < near):
                low = middle + 1
            else:
                high = middle
        return low
