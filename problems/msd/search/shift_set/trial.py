"""What a change to the set of shifts costs, once the flow has restaffed it."""

import math

import numpy as np

from problems.msd.flow.grid import NONE, UNLIMITED, Grid
from problems.msd.flow.incremental import IncrementalFlow
from problems.msd.search.shift_set.change import SetChange, next_stamp
from problems.msd.search.state import Staffing

__all__ = ["Trial"]


class Trial:
    """Carries a move out on the flow, notes what it changes, and takes it back.

    The journal keeps the result, so that `redo` has no flow to compute.
    """

    def __init__(self, grid: Grid, slot_cost: float, patience: float) -> None:
        self.grid = grid
        self.engine = IncrementalFlow(grid)
        self.slot_cost = slot_cost
        self.patience = patience
        self.moved = np.zeros(grid.shifts, np.int64)  # workers, by shift

        # The changes that the last complete trial found; all but the first two are in slots.
        self.shifts = self.duties = self.worked = self.excess = self.shortage = 0

    def run(self, state: Staffing, move: SetChange, allowance: float) -> bool:
        """Try a move. Return False if it was given up for a deviation costing over `allowance`."""
        flow, engine = state.flow, self.engine
        self._enlist(state, move)
        engine.journal.begin(flow)
        complete = True
        if move.cut != NONE:
            engine.cut(flow, move.cut)
            engine.join(flow, state.cuts[state.stretch(self.grid, move.cut)])
        elif move.pin != NONE:
            shift, day = divmod(move.pin, self.grid.ring_days)
            engine.pin(flow, shift, day)
        else:
            complete = self._exchange(state, move, allowance)
        if complete:
            self._tally(state)
        engine.journal.swap(flow)
        for shift in (move.also_add, move.add):
            if shift != NONE:
                engine.delist(flow, shift)
        return complete

    def redo(self, state: Staffing, move: SetChange) -> None:
        """Put the outcome of the last trial, which was complete, back into the flow."""
        self._enlist(state, move)
        self.engine.journal.swap(state.flow)

    def _enlist(self, state: Staffing, move: SetChange) -> None:
        for shift in (move.add, move.also_add):
            if shift != NONE:
                self.engine.enlist(state.flow, shift)

    def _exchange(self, state: Staffing, move: SetChange, allowance: float) -> bool:
        """Add and drop day by day, while the days so far keep near their share of the allowance.

        Days resemble each other, so the first few show most bad moves. And of all the days to
        begin with, at least one keeps a good move within its share throughout.
        """
        grid, flow, engine = self.grid, state.flow, self.engine
        before = flow.deviation
        first = next_stamp(state.stamp, move)
        for done in range(1, grid.days + 1):
            day = (first + done) % grid.days
            limit = self._limit(state, move, allowance, done / grid.days)
            for add, drop in ((move.add, move.drop), (move.also_add, move.also_drop)):
                if add == NONE:
                    continue
                add_day = grid.day_beside(add, drop, day)
                held = not engine.open(flow, add, add_day) and grid.allowed[add, add_day]
                if held and drop != NONE:  # no path can staff it across the cut, so hand over
                    engine.set_workers(flow, add, add_day, flow.workers(flow.arc(drop, day)))
                    engine.set_workers(flow, drop, day, 0)
                    engine.balance(flow, UNLIMITED)
            for drop in (move.drop, move.also_drop):
                if drop != NONE:
                    engine.set_workers(flow, drop, day, 0)
            if not engine.balance(flow, before + limit):
                return False
        return True

    def _limit(self, state: Staffing, move: SetChange, allowance: float, share: float) -> int:
        """Return the most that the deviation may have risen with this share of the days done."""
        limit = allowance
        if share < 1:
            leeway = self.patience * state.shift_value * math.sqrt(share * (1 - share))
            limit = allowance * share + leeway
            if move.add == NONE:  # no later day can win anything back
                limit = min(limit, allowance)
        if self.slot_cost == 0 or limit >= UNLIMITED * self.slot_cost:
            return UNLIMITED
        return math.floor(max(limit / self.slot_cost, -UNLIMITED) + 1e-6)

    def _tally(self, state: Staffing) -> None:
        grid, flow, changes = self.grid, state.flow, self.engine.journal.load
        self.shifts = self.duties = self.worked = covered = 0
        for i in range(changes.size):
            shift, day = flow.shift_and_day(changes.cells[i])
            more = flow.workers(changes.cells[i]) - state.on_duty(shift, day)
            workers = state.workers[shift] + self.moved[shift]
            self.shifts += int(workers + more > 0) - int(workers > 0)
            self.moved[shift] += more
            self.duties += more
            self.worked += more * grid.length[shift]
            covered += more * grid.covered(shift, day)
        for i in range(changes.size):
            self.moved[flow.shift_and_day(changes.cells[i])[0]] = 0
        # Excess less shortage is cover less demand, which parts the deviation into the two.
        deviation = flow.deviation - self.engine.journal.deviation
        prices = grid.excess_price + grid.shortage_price
        self.shortage = (deviation - grid.excess_price * covered) // prices
        self.excess = self.shortage + covered
