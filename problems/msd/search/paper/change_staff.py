"""ChangeStaff: one worker more or fewer on a shift on one day."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from easylocal.objects import stored
from problems.msd.flow.grid import NONE, Grid
from problems.msd.search.paper.deltas import Effect
from problems.msd.search.paper.explorer import TRIES, PaperExplorer
from problems.msd.search.paper.tally import add_tallied
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["Change", "ChangeStaff"]


class Change(NamedTuple):
    shift: int
    day: int
    workers: int  # 1 or -1


class ChangeEffects:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    def of(self, state: Staffing, move: Change) -> Effect:
        grid = self.grid
        shift, day, workers = move
        start, length = grid.start[shift], grid.length[shift]
        if workers > 0:
            excess = state.covered_before[day, start + length] - state.covered_before[day, start]
        else:
            excess = state.over_before[day, start] - state.over_before[day, start + length]
        opened = shift if state.workers[shift] == 0 else NONE
        closed = shift if state.workers[shift] + workers == 0 else NONE
        shortage = excess - workers * grid.covered(shift, day)
        return Effect(excess, shortage, opened, closed, workers, workers * length)


@stored("msd.ChangeStaff")
class ChangeStaff(PaperExplorer[Change]):
    """Adds a worker to an active or inactive shift on one day, or takes one off."""

    def __init__(self, manager: StaffingManager) -> None:
        super().__init__(manager, ChangeEffects(manager.grid))

    def moves(self, state: Staffing) -> Iterator[Change]:
        self.catch_up(state)
        for place in range(self.at_hand(state)):
            shift = self.shift_at_hand(state, place)
            if shift != NONE:
                for day in range(self.grid.days):
                    if self.grid.allowed[shift, day]:
                        yield Change(shift, day, 1)
                    if state.on_duty(shift, day) > 0:
                        yield Change(shift, day, -1)

    def random_move(self, state: Staffing, rng: np.random.Generator) -> Change | None:
        self.catch_up(state)
        for _ in range(TRIES):
            shift = self.shift_at_hand(state, int(rng.integers(0, self.at_hand(state))))
            day, workers = int(rng.integers(0, self.grid.days)), 2 * int(rng.integers(0, 2)) - 1
            legal = shift != NONE and self.grid.allowed[shift, day]
            if legal and state.on_duty(shift, day) + workers >= 0:
                return Change(shift, day, workers)
        return super().random_move(state, rng)

    def apply(self, state: Staffing, move: Change) -> None:
        add_tallied(self.grid, state, move.shift, move.day, move.workers)
        self.replenish(state)

    def banned_key(self, state: Staffing, move: Change) -> Change:
        """Ban the opposite change."""
        return Change(move.shift, move.day, -move.workers)
