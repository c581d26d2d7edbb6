"""Which moves there are."""

from collections.abc import Iterator

from problems.msd.flow.grid import NONE, Grid
from problems.msd.search.shift_set.change import SetChange
from problems.msd.search.state import Staffing

__all__ = ["FARTHEST", "Moves", "swap"]

FARTHEST = 4  # steps by which a handover moves


class Moves:
    """Builds moves, tells the legal ones and lists them. One that cannot be built does nothing."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.step = grid.coarsest_step()

    def every(self, state: Staffing) -> Iterator[SetChange]:
        """Yield each move once."""
        grid = self.grid
        for slot in range(grid.slots):
            if self.can_cut(state, slot):
                yield SetChange(NONE, NONE, NONE, NONE, slot, NONE)
        for shift in range(grid.shifts):
            for day in range(grid.days):
                if grid.required[shift] and self.can_pin(state, shift, day):
                    yield SetChange(NONE, NONE, NONE, NONE, NONE, grid.pin_number(shift, day))
        for place in range(-1, state.size):
            drop = state.active[place] if place >= 0 else NONE
            for add in range(NONE, grid.shifts):
                if self.is_legal(state, swap(add, drop)):
                    yield swap(add, drop)
        for drop in state.active[: state.size]:
            for other in state.active[: state.size]:
                crossed = self.cross(drop, other)
                if self.is_legal(state, crossed):
                    yield crossed
                for steps in range(-FARTHEST, FARTHEST + 1):
                    handed = self.hand_over(drop, other, steps * self.step)
                    if self.is_legal(state, handed):
                        yield handed

    def between(self, start: int, end: int) -> int:
        """Return the shift from one slot of the day to another, or NONE."""
        return self.grid.shift_at(start, (end - start - 1) % self.grid.per_day + 1)

    def cross(self, first: int, second: int) -> SetChange:
        """Let two shifts trade their ends."""
        start, end = self.grid.start, self.grid.end
        if first >= second:
            return swap(NONE, NONE)
        add, also = (
            self.between(start[first], end[second]),
            self.between(start[second], end[first]),
        )
        return _double_swap(add, first, also, second)

    def hand_over(self, first: int, second: int, later: int) -> SetChange:
        """Move the time at which two shifts meet, both start or both end."""
        start, end = self.grid.start, self.grid.end
        starts, also_starts = False, True  # which of their two times moves
        if end[first] != start[second]:
            starts = also_starts = start[first] == start[second]
            if first >= second or not (starts or end[first] == end[second]):
                return swap(NONE, NONE)
        add = self._moved(first, later, starts)
        return _double_swap(add, first, self._moved(second, later, also_starts), second)

    def _moved(self, shift: int, later: int, at_start: bool) -> int:
        start, length = self.grid.start[shift], self.grid.length[shift]
        if at_start:
            return self.grid.shift_at(start + later, length - later)
        return self.grid.shift_at(start, length + later)

    def is_legal(self, state: Staffing, move: SetChange) -> bool:
        """Tell whether a move adds or drops something, and keeps the rules on shifts."""
        if move.drop == NONE and (move.add == NONE or state.size >= self.grid.max_shifts):
            return False
        for add, drop in ((move.add, move.drop), (move.also_add, move.also_drop)):
            if (add != NONE and state.workers[add] > 0) or (
                drop != NONE and self.grid.required[drop]
            ):
                return False
        return True

    def can_cut(self, state: Staffing, slot: int) -> bool:
        """Tell whether a cut may move here. The one at the start of a non-cyclic horizon stays."""
        movable = self.grid.cyclic or state.stretch(self.grid, slot) > 0
        return movable and not state.flow.is_cut(slot)

    def can_pin(self, state: Staffing, shift: int, day: int) -> bool:
        """Tell whether a required shift's pin may move to this day."""
        flow = state.flow
        return bool(self.grid.allowed[shift, day] and flow.pinned[shift] != flow.arc(shift, day))


def swap(add: int, drop: int) -> SetChange:
    """Return the move that adds one shift and drops one. Either may be NONE."""
    return SetChange(add, drop, NONE, NONE, NONE, NONE)


def _double_swap(add: int, drop: int, also_add: int, also_drop: int) -> SetChange:
    if min(add, also_add) == NONE or add == also_add or drop == also_drop:
        return swap(NONE, NONE)
    return SetChange(add, drop, also_add, also_drop, NONE, NONE)
