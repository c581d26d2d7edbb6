"""ExchangeStaff: one worker moves to another shift of the same type on the same day."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from easylocal.objects import stored
from problems.msd.flow.grid import NONE, Grid
from problems.msd.model.clock import DAY
from problems.msd.model.instance import Instance
from problems.msd.search.paper.deltas import Effect
from problems.msd.search.paper.explorer import TRIES, PaperExplorer
from problems.msd.search.paper.tally import add_tallied
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["Exchange", "ExchangeStaff"]

_UNRELATED = 2


class Exchange(NamedTuple):
    source: int
    day: int
    target: int
    lag: int  # days from source to target: 1 from 23:00 to 24:00, which is 00:00 of the next day


class ExchangeEffects:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    def of(self, state: Staffing, move: Exchange) -> Effect:
        grid = self.grid
        source, day, target, lag = move
        target_day = _day_after(grid, day, lag)
        start, end = grid.start[source], grid.start[source] + grid.length[source]
        new_start, new_end = grid.start[target], grid.start[target] + grid.length[target]
        excess = (
            state.covered_before[target_day, new_end] - state.covered_before[target_day, new_start]
        ) - (state.over_before[day, end] - state.over_before[day, start])

        # Where both shifts cover a slot, nothing changes. A one-day cycle can overlap twice.
        laps = 1 if grid.ring_days == 1 else 0
        for later in range(lag - laps, lag + laps + 1):
            first = min(max(start, new_start + later * grid.per_day), end)
            last = max(min(end, new_end + later * grid.per_day), first)
            excess -= state.covered_before[day, last] - state.covered_before[day, first]
            excess += state.over_before[day, last] - state.over_before[day, first]

        shortage = excess - grid.covered(target, target_day) + grid.covered(source, day)
        opened = target if state.workers[target] == 0 else NONE
        closed = source if state.workers[source] == 1 else NONE
        worked = grid.length[target] - grid.length[source]
        return Effect(excess, shortage, opened, closed, 0, worked)


@stored("msd.ExchangeStaff")
class ExchangeStaff(PaperExplorer[Exchange]):
    """Moves a worker from an active shift to an active or inactive one that shares a type."""

    def __init__(self, manager: StaffingManager) -> None:
        super().__init__(manager, ExchangeEffects(manager.grid))
        self.family, self.lags = _families(manager.instance)

    def moves(self, state: Staffing) -> Iterator[Exchange]:
        self.catch_up(state)
        for source_place in range(state.size):
            source = state.active[source_place]
            for place in range(self.at_hand(state)):
                target = self.shift_at_hand(state, place)
                lag = self._lag(source, target)
                if lag != _UNRELATED:
                    for day in range(self.grid.days):
                        if self._is_legal(state, Exchange(source, day, target, lag)):
                            yield Exchange(source, day, target, lag)

    def random_move(self, state: Staffing, rng: np.random.Generator) -> Exchange | None:
        self.catch_up(state)
        for _ in range(TRIES if state.size else 0):
            source = state.active[rng.integers(0, state.size)]
            target = self.shift_at_hand(state, int(rng.integers(0, self.at_hand(state))))
            lag = self._lag(source, target)
            if lag != _UNRELATED:
                move = Exchange(source, int(rng.integers(0, self.grid.days)), target, lag)
                if self._is_legal(state, move):
                    return move
        return super().random_move(state, rng)

    def apply(self, state: Staffing, move: Exchange) -> None:
        add_tallied(self.grid, state, move.target, _day_after(self.grid, move.day, move.lag), 1)
        add_tallied(self.grid, state, move.source, move.day, -1)
        self.replenish(state)

    def tabu_key(self, state: Staffing, move: Exchange) -> tuple[int, int]:
        return move.source, move.target

    def banned_key(self, state: Staffing, move: Exchange) -> tuple[int, int]:
        """Ban the way back on all days, so that a shift can drain into another day by day."""
        return move.target, move.source

    def _lag(self, source: int, target: int) -> int:
        if target in (NONE, source):
            return _UNRELATED
        return int(self.lags[self.family[source], self.family[target]])

    def _is_legal(self, state: Staffing, move: Exchange) -> bool:
        grid = self.grid
        if state.on_duty(move.source, move.day) == 0:
            return False
        day = _day_after(grid, move.day, move.lag)
        return day < grid.days and bool(grid.allowed[move.target, day])


def _day_after(grid: Grid, day: int, lag: int) -> int:
    """Return a day of the ring, which is past the last day if it is off a non-cyclic horizon."""
    return day if lag == 0 else (day + lag) % grid.ring_days


def _families(instance: Instance) -> tuple[NDArray[np.int64], NDArray[np.int8]]:
    """Group the shifts that are alike in their types, and give the lag between each two groups."""
    shifts = instance.candidates
    opens = np.array([kind.earliest_start % DAY for kind in instance.shift_types])
    after_midnight = shifts.start * instance.slot_minutes < opens[:, None]
    roles, family = np.unique(shifts.of_type * (1 + after_midnight), axis=1, return_inverse=True)
    lags = np.full((roles.shape[1],) * 2, _UNRELATED, np.int8)
    for role in roles[::-1]:  # the first type that two shifts share decides
        inside = np.flatnonzero(role)
        lags[np.ix_(inside, inside)] = role[inside] - role[inside, None]
    return family.ravel(), lags
