"""What a move does to the workers present."""

import numpy as np

from problems.msd.flow.grid import NONE
from problems.msd.search.duties.layout import Layout
from problems.msd.search.duties.state import DutyChange, DutyList

__all__ = ["CoverChange"]


class CoverChange:
    """Working memory for one move: `slots[i]` gains `signs[i]` workers, for i below `size`.

    `shortage` and `excess` rise by so many worker-slots.
    """

    def __init__(self, layout: Layout) -> None:
        self.grid, self.patterns = layout.grid, layout.patterns
        self.slots = np.zeros(4 * self.grid.per_day, np.int64)
        self.signs = np.zeros(4 * self.grid.per_day, np.int64)
        self.size = self.shortage = self.excess = 0
        self._net = np.zeros(self.grid.ring, np.int64)  # zero between moves

    def find(self, state: DutyList, move: DutyChange) -> None:
        """Work out a move. Where the two duties overlap, only their ends and breaks are visited."""
        grid, old = self.grid, state.shift_of(move)
        self.size = first = end = new_first = new_end = 0
        if old != NONE:
            first = grid.first_slot(old, move.day)
            end = first + grid.length[old]
            self._add_breaks(old, state.pattern[move.day, move.place], first, 1)
        if move.shift != NONE:
            new_first = grid.first_slot(move.shift, move.new_day)
            new_end = new_first + grid.length[move.shift]
            self._add_breaks(move.shift, move.pattern, new_first, -1)
        self._add(first, min(end, new_first), -1)
        self._add(max(first, new_end), end, -1)
        self._add(new_first, min(new_end, first), 1)
        self._add(max(new_first, end), new_end, 1)
        self._sum_up(state)

    def _add_breaks(self, shift: int, pattern: int, first: int, sign: int) -> None:
        patterns = self.patterns
        row = patterns.row(shift, pattern)
        for place in range(patterns.breaks[row]):
            start = first + patterns.start(row, pattern, place)
            self._add(start, start + patterns.length[row, place], sign)

    def _add(self, first: int, end: int, sign: int) -> None:
        size = self.size
        for slot in range(first, end):
            self.slots[size] = wrapped = self.grid.wrap(slot)
            self._net[wrapped] += sign
            size += 1
        self.size = size

    def _sum_up(self, state: DutyList) -> None:
        """Keep each slot of the horizon that changes, once."""
        size = shortage = covered = 0
        for i in range(self.size):
            slot = self.slots[i]
            sign, self._net[slot] = self._net[slot], 0
            if sign != 0 and slot < self.grid.slots:
                self.slots[size], self.signs[size] = slot, sign
                size += 1
                covered += sign
                shortage -= sign * int(2 * state.gap[slot] + sign < 0)
        self.size, self.shortage, self.excess = size, int(shortage), int(shortage + covered)
