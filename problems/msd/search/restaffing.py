"""Staffing a whole set of shifts by the flow, and keeping a state in step with its flow."""

import numpy as np

from easylocal import Deadline, compiled
from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import NONE, UNLIMITED, Ints
from problems.msd.flow.incremental import IncrementalFlow
from problems.msd.flow.layout import lay_out, optimize
from problems.msd.search.state import Staffing

__all__ = ["Restaffer", "commit", "retire"]

_RESTAFF, _SURVEY, _THIN, _CHEAPEST_DROP = range(4)
_SPARE_ROWS = 16


class Restaffer:
    """The long jobs on the flow of a state. All but `restaff` need a flow that is optimal."""

    def __init__(self, engine: IncrementalFlow) -> None:
        self.engine = engine
        self.grid = engine.grid
        self.cuts = np.zeros(1, np.int64)

    def restaff(self, state: Staffing, shifts: Ints, cuts: Ints, deadline: Deadline) -> bool:
        """Give the state a new, optimal flow over `shifts`, which include all active ones.

        Workers across a cut stay, and a required shift that has workers keeps one. Of equally good
        flows, the order of `shifts` decides. Unused shifts stay in the flow. If the deadline comes
        first the result is False: the staffing is then legal but the flow is of no use.
        """
        grid = self.grid
        state.flow = flow = Flow(grid, len(shifts) + _SPARE_ROWS)
        staff = state.staff_of(shifts)
        loads = flow.load.reshape(-1, grid.ring_days)  # a new flow hands its rows out in order
        loads[: len(shifts), : grid.days] = np.where(grid.allowed[shifts], staff, ~0)
        for row in np.flatnonzero(grid.required[shifts] & staff.any(axis=1)).tolist():
            flow.pinned[shifts[row]] = row * grid.ring_days + staff[row].argmax()
        self.cuts = cuts
        return bool(self._run(_RESTAFF, state, shifts, deadline))

    def survey(self, state: Staffing, slots: Ints, deadline: Deadline) -> Ints:
        """Return the least deviation with nobody across each of `slots`, as far as time allows.

        The flow must have its one cut at the first of them. It is of no use afterwards.
        """
        deviations = slots.copy()
        return deviations[: self._run(_SURVEY, state, deviations, deadline)]

    def thin(self, state: Staffing, order: Ints, deadline: Deadline) -> None:
        """Drop the unused shifts, then in this order those that the deviation does not need.

        If more are left than the rules allow, go on with those that it needs least.
        """
        self._run(_THIN, state, order, deadline)

    def restaff_and_thin(
        self, state: Staffing, shifts: Ints, cuts: Ints, deadline: Deadline
    ) -> None:
        """Staff `shifts`, and if that ends in time, thin them in the same order."""
        if self.restaff(state, shifts, cuts, deadline):
            self.thin(state, shifts, deadline)

    def cheapest_drop(self, state: Staffing, deadline: Deadline) -> int:
        """Return the least that the deviation rises when a shift is dropped, or UNLIMITED."""
        return self._run(_CHEAPEST_DROP, state, state.active[: state.size].copy(), deadline)

    @compiled
    def _run(self, job: int, state: Staffing, items: Ints, deadline: Deadline) -> int:
        """All jobs have this one entry point, so that the flow is compiled once for them."""
        if job == _RESTAFF:
            return self._restaff(state, items, deadline)
        if job == _SURVEY:
            return self._survey(state, items, deadline)
        if job == _THIN:
            return self._thin(state, items, deadline)
        return self._cheapest_drop(state, items, deadline)

    def _restaff(self, state: Staffing, shifts: Ints, deadline: Deadline) -> int:
        for i in range(len(shifts)):
            self.engine.enlist(state.flow, shifts[i])
        self.engine.journal.begin(state.flow)
        lay_out(self.engine, state.flow, state.gap, self.cuts)
        self.engine.journal.begin(state.flow)
        in_time = optimize(self.engine, state.flow, deadline)
        _copy_loads(self.engine, state)
        return int(in_time)

    def _survey(self, state: Staffing, slots: Ints, deadline: Deadline) -> int:
        """Overwrite each slot by its deviation, and count them."""
        engine, flow, cut = self.engine, state.flow, slots[0]
        slots[0] = flow.deviation
        for i in range(1, len(slots)):
            if deadline.passed():
                return i
            engine.cut(flow, slots[i])
            engine.join(flow, cut)
            cut = slots[i]
            for j in range(engine.find_spanning(flow, cut)):
                shift, day = flow.shift_and_day(engine.spanning[j])
                engine.set_workers(flow, shift, day, 0)
            engine.balance(flow, UNLIMITED)
            slots[i] = flow.deviation
        return len(slots)

    def _thin(self, state: Staffing, order: Ints, deadline: Deadline) -> int:
        engine, flow = self.engine, state.flow
        for shift in range(self.grid.shifts):
            retire(engine, state, shift)
        allowance = 0
        while allowance == 0 or (state.size > self.grid.max_shifts and allowance < UNLIMITED):
            for i in range(len(order)):
                if state.workers[order[i]] == 0:
                    continue
                if deadline.passed() or (allowance > 0 and state.size <= self.grid.max_shifts):
                    return 0
                if self._try_drop(state, order[i], flow.deviation + allowance):
                    commit(engine, state)
                else:
                    engine.journal.swap(flow)
            allowance += allowance // 2 + 1
        return 0

    def _cheapest_drop(self, state: Staffing, shifts: Ints, deadline: Deadline) -> int:
        flow, least = state.flow, UNLIMITED
        before = flow.deviation
        for i in range(len(shifts)):
            if not deadline.passed():
                if self._try_drop(state, shifts[i], before + least):
                    least = flow.deviation - before
                self.engine.journal.swap(flow)
        return least

    def _try_drop(self, state: Staffing, shift: int, limit: int) -> bool:
        """Reroute a shift's workers in the flow alone, unless the deviation would pass `limit`."""
        self.engine.journal.begin(state.flow)
        if self.grid.required[shift]:
            return False
        for day in range(self.grid.days):
            self.engine.set_workers(state.flow, shift, day, 0)
            if not self.engine.balance(state.flow, limit):
                return False
        return True


def commit(engine: IncrementalFlow, state: Staffing) -> None:
    """Copy the journal's changes from the flow to the staffing, and retire the emptied shifts."""
    _copy_loads(engine, state)
    changes = engine.journal.load
    for i in range(changes.size):
        retire(engine, state, state.flow.shift_and_day(changes.cells[i])[0])


def retire(engine: IncrementalFlow, state: Staffing, shift: int) -> None:
    """Take a shift out of the flow if nobody works it."""
    if shift != NONE and state.flow.listed[shift] and state.workers[shift] == 0:
        engine.remove(state.flow, shift)


def _copy_loads(engine: IncrementalFlow, state: Staffing) -> None:
    changes = engine.journal.load
    for i in range(changes.size):
        shift, day = state.flow.shift_and_day(changes.cells[i])
        workers = state.flow.workers(changes.cells[i])
        state.add(engine.grid, shift, day, workers - state.on_duty(shift, day))
