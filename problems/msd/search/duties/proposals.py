"""Drawing a change to one duty that is likely to pay."""

import numpy as np

from problems.msd.flow.grid import NONE
from problems.msd.search.duties.layout import Layout
from problems.msd.search.duties.state import DutyChange, DutyList

__all__ = ["NO_MOVE", "Proposals", "below"]

NO_MOVE = DutyChange(0, NONE, NONE, 0, 0)

# Percentages: of all draws, of those that are no break move, and of the changes of shift.
_BREAK, _ADD, _REMOVE, _REPLACE, _TRANSFER, _RESIZE = 50, 4, 8, 8, 2, 60
_FARTHEST = 4  # steps by which an end of a shift moves
_NEAR_HOURS = 6  # between the starts of two shifts, and between their ends, together
_TRIES = 4


class Proposals:
    """Draws random moves. A duty on a new shift or day has its earliest breaks."""

    def __init__(self, layout: Layout) -> None:
        self.grid = grid = layout.grid
        self.patterns = layout.patterns
        self.required = np.flatnonzero(grid.required)
        self.step = grid.coarsest_step()

    def draw(self, state: DutyList, day: int, favored: int, rng: np.random.Generator) -> DutyChange:
        """Return a move on a day, or NO_MOVE. The shift `favored`, if any, is drawn often."""
        bits = int(rng.integers(0, 1 << 62))  # one draw serves three choices
        count, patterns = int(state.count[day]), self.patterns
        place = (bits & 0xFFFFFF) * count >> 24
        kind, other = (bits >> 24 & 0xFFFF) * 100 >> 16, bits >> 40
        old = int(state.shift[day, place])
        if old != NONE and kind < _BREAK:
            pattern = int(state.pattern[day, place])
            row = patterns.row(old, pattern)
            if patterns.breaks[row] > 0:
                which = (other & 0x7FF) * int(patterns.breaks[row]) >> 11
                starts = patterns.latest[row, which] - patterns.earliest[row, which] + 1
                start = patterns.earliest[row, which] + ((other >> 11) * starts >> 11)
                moved = patterns.moved(row, pattern, which, start)
                return NO_MOVE if moved == pattern else DutyChange(day, place, old, day, moved)

        kind, new_day = below(rng, 100), day
        if old == NONE or kind < _ADD:
            place, shift = NONE, self._any_shift(state, favored, rng)
        elif kind < _ADD + _REMOVE:
            return DutyChange(day, place, NONE, day, 0)
        elif kind < _ADD + _REMOVE + _REPLACE:
            shift = self._any_shift(state, favored, rng)
        elif kind < _ADD + _REMOVE + _REPLACE + _TRANSFER:
            shift, new_day = old, below(rng, self.grid.days)
        else:
            is_resize = other % 100 < _RESIZE
            shift = self.resized(old, rng) if is_resize else self._near(state, old, favored, rng)
            new_day = day if shift == NONE else self.grid.day_beside(shift, old, day)
        if shift == NONE or not self.grid.allowed[shift, new_day]:
            return NO_MOVE
        orders = int(patterns.orders[shift])
        pattern = patterns.earliest_of(below(rng, orders) if orders > 1 else 0)
        return DutyChange(day, place, shift, new_day, pattern)

    def resized(self, shift: int, rng: np.random.Generator) -> int:
        """Return the shift with its start or end or both moved a little, or NONE."""
        bits = below(rng, 5 << 1 + 2 * _FARTHEST)
        later, bits, steps = self.step * (2 * (bits & 1) - 1), bits >> 1, 1
        while steps < _FARTHEST and bits >> 2 * steps & 3 == 0:
            steps += 1
        start, length, kind = self.grid.start[shift], self.grid.length[shift], bits >> 2 * _FARTHEST
        if kind < 2:
            return self.grid.shift_at(start, length + steps * later)
        return self.grid.shift_at(start + steps * later, length - steps * later * (kind < 4))

    def in_use(self, state: DutyList, rng: np.random.Generator) -> int:
        """Return the shift of a random duty of a random day, or NONE if that day has none."""
        bits = int(rng.integers(0, 1 << 48))
        day = (bits & 0xFFFFFF) * self.grid.days >> 24
        return int(state.shift[day, (bits >> 24) * state.count[day] >> 24])

    def _any_shift(self, state: DutyList, favored: int, rng: np.random.Generator) -> int:
        kind = below(rng, 8)
        if kind == 0 and favored != NONE:
            return favored
        if kind == 1 and len(self.required) > 0:
            return int(self.required[below(rng, len(self.required))])
        shift = self.in_use(state, rng) if kind < 7 else NONE
        return below(rng, self.grid.shifts) if shift == NONE else shift

    def _near(self, state: DutyList, old: int, favored: int, rng: np.random.Generator) -> int:
        grid = self.grid
        for attempt in range(_TRIES):
            is_favored = attempt == 0 and favored != NONE and below(rng, 3) == 0
            shift = favored if is_favored else self.in_use(state, rng)
            if shift not in (NONE, old):
                starts = abs(grid.start[shift] - grid.start[old])
                ends = abs(grid.end[shift] - grid.end[old])
                apart = min(starts, grid.per_day - starts) + min(ends, grid.per_day - ends)
                if 24 * apart <= _NEAR_HOURS * grid.per_day:
                    return shift
        return NONE


def below(rng: np.random.Generator, count: int) -> int:
    """Return a random whole number from 0, below `count`."""
    return int(rng.integers(0, count))
