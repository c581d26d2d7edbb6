"""A price for each slot, by which an augmented Lagrangian smooths shortage and excess."""

import math

import numpy as np

from easylocal.objects import stored
from problems.msd.flow.grid import NONE
from problems.msd.model.limits import MAX_BREAK_STARTS, MAX_SHIFT_BREAKS
from problems.msd.search.duties.cover_change import CoverChange
from problems.msd.search.duties.layout import Layout
from problems.msd.search.duties.state import DutyChange, DutyList

__all__ = ["SlotPrices"]

_STEP = 0.1  # the share of the way that a price moves in one update


@stored("msd.SlotPrices", "price", "stiffness")
class SlotPrices:
    """One more worker in a slot costs `price + stiffness * gap`, from `-shortage` to `excess`.

    With a high stiffness that is the true cost. With a low one a whole duty can come or go, and
    the prices, which approach the duals of the linear program, say where one should.
    """

    def __init__(self, layout: Layout, shortage: float, excess: float) -> None:
        self.grid, self.patterns = layout.grid, layout.patterns
        self.least, self.most = -shortage, excess
        self.price = np.zeros(self.grid.slots)
        self.stiffness = 0.0
        self._own = np.zeros(self.grid.per_day, np.int64)  # a duty's breaks; zero between calls
        self._best_cost = np.zeros((MAX_SHIFT_BREAKS, MAX_BREAK_STARTS))
        self._best_start = np.zeros((MAX_SHIFT_BREAKS, MAX_BREAK_STARTS), np.int64)

    def marginal(self, slot: int, gap: float) -> float:
        """Return the cost per worker in a slot that has so many to spare."""
        return float(min(max(self.price[slot] + self.stiffness * gap, self.least), self.most))

    def change(self, state: DutyList, cover: CoverChange) -> float:
        """Return the smoothed cost of a change in cover."""
        total = 0.0
        for i in range(cover.size):
            slot, sign = cover.slots[i], cover.signs[i]
            total += sign * self.marginal(slot, state.gap[slot] + 0.5 * sign)
        return total

    def update(self, state: DutyList, first: int, slots: int) -> None:
        """Move the prices of so many slots toward their marginal costs."""
        for later in range(min(slots, self.grid.slots)):
            slot = self.grid.wrap(first + later)
            if slot < self.grid.slots:
                self.price[slot] += _STEP * (
                    self.marginal(slot, state.gap[slot]) - self.price[slot]
                )

    def with_best_breaks(
        self, state: DutyList, move: DutyChange, noise: float, rng: np.random.Generator
    ) -> DutyChange:
        """Return the move with the cheapest breaks in its order, with `noise` on each start's cost.

        For each break in turn, the tables hold the best way to take it and those before it by each
        start. The slots are priced as they are without the duty that the move replaces.
        """
        grid, patterns = self.grid, self.patterns
        row, pattern = patterns.row(move.shift, move.pattern), move.pattern
        if patterns.breaks[row] == 0:
            return move
        old, first = state.shift_of(move), grid.first_slot(move.shift, move.new_day)
        old_first = grid.first_slot(old, move.day)
        old_length = 0 if old == NONE else grid.length[old]
        self._mark_breaks(state, move, 1)
        for place in range(patterns.breaks[row]):
            least, best, earliest = math.inf, 0, patterns.earliest[row, place]
            for start in range(earliest, patterns.latest[row, place] + 1):
                cost = noise * rng.random()
                for ahead in range(first + start, first + start + patterns.length[row, place]):
                    slot, into_old = grid.wrap(ahead), ahead - old_first
                    if slot < grid.slots:
                        own = 1 - self._own[into_old] if 0 <= into_old < old_length else 0
                        cost -= self.marginal(slot, state.gap[slot] - own + 0.5)
                if place > 0:
                    cost += self._best_cost[place - 1, self._last_before(row, place - 1, start)]
                if cost < least:
                    least, best = cost, start
                self._best_cost[place, start - earliest] = least
                self._best_start[place, start - earliest] = best
        self._mark_breaks(state, move, 0)
        following = grid.length[move.shift]
        for place in range(patterns.breaks[row] - 1, -1, -1):
            following = self._best_start[place, self._last_before(row, place, following)]
            pattern = patterns.with_start(row, pattern, place, following)
        return DutyChange(move.day, move.place, move.shift, move.new_day, pattern)

    def _last_before(self, row: int, place: int, following: int) -> int:
        """Return the last place in a break's window that leaves work before `following`."""
        patterns = self.patterns
        latest = min(following - patterns.length[row, place] - 1, patterns.latest[row, place])
        return int(latest - patterns.earliest[row, place])

    def _mark_breaks(self, state: DutyList, move: DutyChange, mark: int) -> None:
        if move.place != NONE:
            patterns, pattern = self.patterns, state.pattern[move.day, move.place]
            row = patterns.row(state.shift_of(move), pattern)
            for place in range(patterns.breaks[row]):
                start = patterns.start(row, pattern, place)
                for slot in range(start, start + patterns.length[row, place]):
                    self._own[slot] = mark
