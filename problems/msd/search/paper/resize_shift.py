"""ResizeShift: a shift starts or ends one slot earlier or later, with all its workers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from easylocal.objects import stored
from problems.msd.flow.grid import NONE, Grid
from problems.msd.search.paper.deltas import Effect
from problems.msd.search.paper.explorer import TRIES, PaperExplorer
from problems.msd.search.paper.tally import EDGES, edge_of, grows, retally
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["Resize", "ResizeShift"]


class Resize(NamedTuple):
    source: int
    edge: int  # 0 starts earlier, 1 starts later, 2 ends later, 3 ends earlier
    target: int  # the shift that results


class ResizeEffects:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    def of(self, state: Staffing, move: Resize) -> Effect:
        grid = self.grid
        source, edge, target = move
        workers = inside = state.workers[source]
        if not grid.cyclic and edge_of(grid, source, edge) >= grid.per_day:
            inside -= state.on_duty(source, grid.days - 1)
        opened = target if state.workers[target] == 0 else NONE
        excess = state.edge_excess[source, edge]
        shortage = excess - grows(edge) * inside
        return Effect(excess, shortage, opened, source, 0, grows(edge) * workers)


@stored("msd.ResizeShift")
class ResizeShift(PaperExplorer[Resize]):
    """Turns an active shift into an allowed one a slot longer or shorter.

    If that one is active already, the two merge.
    """

    def __init__(self, manager: StaffingManager) -> None:
        super().__init__(manager, ResizeEffects(manager.grid))
        self.daily = np.asarray(self.grid.allowed.all(axis=1))

    def moves(self, state: Staffing) -> Iterator[Resize]:
        self.catch_up(state)
        for place in range(state.size):
            for edge in range(EDGES):
                move = self._resize(state, state.active[place], edge)
                if move.target != NONE:
                    yield move

    def random_move(self, state: Staffing, rng: np.random.Generator) -> Resize | None:
        self.catch_up(state)
        for _ in range(TRIES if state.size else 0):
            source = state.active[rng.integers(0, state.size)]
            move = self._resize(state, source, int(rng.integers(0, EDGES)))
            if move.target != NONE:
                return move
        return super().random_move(state, rng)

    def apply(self, state: Staffing, move: Resize) -> None:
        grid = self.grid
        lag = self._new_start(move.source, move.edge) // grid.per_day
        for day in range(grid.days):
            workers = state.on_duty(move.source, day)
            state.add(grid, move.target, (day + lag) % grid.days, workers)
            state.add(grid, move.source, day, -workers)
        retally(grid, state)
        self.replenish(state)

    def tabu_key(self, state: Staffing, move: Resize) -> int:
        return move.target

    def banned_key(self, state: Staffing, move: Resize) -> int:
        """Ban every move that would bring the old shift back."""
        return move.source

    def _new_start(self, source: int, edge: int) -> int:
        start: int = self.grid.start[source]
        return start - grows(edge) if edge < 2 else start

    def _resize(self, state: Staffing, source: int, edge: int) -> Resize:
        """Return the move, with NONE for a target if the result is not allowed on all its days."""
        grid = self.grid
        start = self._new_start(source, edge)
        target = grid.shift_at(start, grid.length[source] + grows(edge))
        crosses_midnight = not 0 <= start < grid.per_day
        if target != NONE and (crosses_midnight or not self.daily[target]):
            for day in range(grid.days):
                new_day = (day + start // grid.per_day) % grid.ring_days
                closed = new_day == grid.days or not grid.allowed[target, new_day]
                if closed and state.on_duty(source, day) > 0:
                    return Resize(source, edge, NONE)
        return Resize(source, edge, target)
