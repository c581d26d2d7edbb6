"""The neighborhood that changes one duty: its shift, its day or one of its breaks."""

from collections.abc import Iterator

import numpy as np

from easylocal import Cost, NeighborhoodExplorer
from easylocal.objects import stored
from problems.msd.flow.grid import NONE
from problems.msd.search.duties.cover_change import CoverChange
from problems.msd.search.duties.manager import DutyDesigner
from problems.msd.search.duties.proposals import NO_MOVE, Proposals, below
from problems.msd.search.duties.state import DutyChange, DutyList

__all__ = ["DutyMoves"]


@stored("msd.DutyMoves")
class DutyMoves(NeighborhoodExplorer[DutyList, DutyChange]):
    """Moves a break, or adds or removes a duty, or gives one another shift or day.

    After `price`, `cover` tells which slots that move changes.
    """

    def __init__(self, manager: DutyDesigner) -> None:
        super().__init__(manager)
        self.layout = layout = manager.layout
        self.proposals = Proposals(layout)
        self.cover = CoverChange(layout)
        self.excess_weight = manager.excess.weight * layout.grid.slot_minutes
        self.shortage_weight = manager.shortage.weight * layout.grid.slot_minutes
        self.shift_weight = manager.shift_count.weight
        self.duties, self.rules, self.caps = manager.duties, manager.rules, manager.caps

    def moves(self, state: DutyList) -> Iterator[DutyChange]:
        grid = self.layout.grid
        for day in range(grid.days):
            for place in range(NONE, state.count[day]):
                old = NONE if place == NONE else int(state.shift[day, place])
                for shift in range(grid.shifts):
                    yield from self._in_each_order(day, place, shift, day)
                    if (beside := grid.day_beside(shift, old, day)) != day:
                        yield from self._in_each_order(day, place, shift, beside)
                if place != NONE:
                    yield DutyChange(day, place, NONE, day, 0)
                    yield from self._break_moves(state, day, place)
                    for later in range(1, grid.days):
                        yield from self._in_each_order(day, place, old, (day + later) % grid.days)

    def _in_each_order(self, day: int, place: int, shift: int, to: int) -> Iterator[DutyChange]:
        patterns = self.layout.patterns
        for order in range(patterns.orders[shift] if self.layout.grid.allowed[shift, to] else 0):
            yield DutyChange(day, place, shift, to, patterns.earliest_of(order))

    def _break_moves(self, state: DutyList, day: int, place: int) -> Iterator[DutyChange]:
        patterns = self.layout.patterns
        shift, pattern = int(state.shift[day, place]), int(state.pattern[day, place])
        row, earliest = patterns.row(shift, pattern), patterns.earliest_of(patterns.order(pattern))
        for which in range(patterns.breaks[row]):
            for start in range(patterns.earliest[row, which], patterns.latest[row, which] + 1):
                moved = patterns.moved(row, pattern, which, start)
                if moved not in (pattern, earliest):
                    yield DutyChange(day, place, shift, day, moved)

    def random_move(self, state: DutyList, rng: np.random.Generator) -> DutyChange:
        move = NO_MOVE
        while move == NO_MOVE:  # some duty can always be added
            move = self.proposals.draw(state, below(rng, self.layout.grid.days), NONE, rng)
        return move

    def price(self, state: DutyList, move: DutyChange, cutoff: float) -> Cost:
        cover, length = self.cover, self.layout.grid.length
        cover.find(state, move)
        soft = self.excess_weight * cover.excess + self.shortage_weight * cover.shortage
        old, new = state.shift_of(move), move.shift
        opened = closed = NONE
        if old != new:
            opened = new if new != NONE and state.workers[new] == 0 else NONE
            closed = old if old != NONE and state.workers[old] == 1 else NONE
            soft += self.shift_weight * (int(opened != NONE) - int(closed != NONE))
            duties = int(new != NONE) - int(old != NONE)
            worked = int(length[new] * (new != NONE) - length[old] * (old != NONE))
            soft += self.duties.weight * self.duties.change(state, duties, worked)
        broken = self.rules.change(state, cover.shortage, opened, closed)
        return Cost(float(broken + self.caps.weight * self.caps.change(state, move)), soft)

    def apply(self, state: DutyList, move: DutyChange) -> None:
        cover = self.cover
        cover.find(state, move)
        for i in range(cover.size):
            state.gap[cover.slots[i]] += cover.signs[i]
        state.change(self.layout, move)

    def tabu_key(self, state: DutyList, move: DutyChange) -> tuple[int, int, int]:
        return move.new_day, move.shift, move.pattern

    def banned_key(self, state: DutyList, move: DutyChange) -> tuple[int, int, int]:
        """Ban bringing the same duty back, or after an addition, removing one on that day."""
        pattern = 0 if move.place == NONE else int(state.pattern[move.day, move.place])
        return move.day, state.shift_of(move), pattern
