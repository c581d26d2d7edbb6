"""The search state of shift design."""

import numpy as np

from easylocal.objects import stored
from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import NONE, Grid, Ints

__all__ = ["INACTIVE_PER_TYPE", "Staffing"]

INACTIVE_PER_TYPE = 2


@stored(
    "msd.Staffing",
    *("staff", "gap", "workers", "duties", "worked", "size", "active", "place", "inactive", "seed"),
    *("tallied", "covered_before", "over_before", "edge_excess"),
    *("flow", "cuts", "stamp", "shift_value"),
)
class Staffing:
    """The workers of every candidate shift on every day, and running sums over them.

    A new one has no workers. Change it through `add` and `assign`, which keep the sums right.
    Its numbers, and its flow's, stay Python's: a NumPy number would need other machine code.
    """

    def __init__(self, grid: Grid) -> None:
        self.staff = np.zeros((grid.shifts, grid.days), np.int64)
        self.gap = -grid.demand  # workers present minus workers needed, by slot
        self.workers = np.zeros(grid.shifts, np.int64)  # by shift, over all days
        self.duties = 0  # over all shifts
        self.worked = 0  # their full lengths, in slots

        self.size = 0
        self.active = np.full(grid.shifts, NONE)  # the first `size` are the shifts with workers
        self.place = np.full(grid.shifts, NONE)  # of each shift in `active`

        # The paper's neighborhoods keep these empty shifts at hand, by type.
        self.inactive = np.full((len(grid.of_type), INACTIVE_PER_TYPE), NONE)
        self.seed = 1  # for drawing them

        # They also keep these sums, in paper/tally.py. Any other change leaves them untallied.
        self.tallied = False
        shape = (grid.days, 2 * grid.per_day + 1)  # the first k slots from each midnight
        self.covered_before = np.zeros(shape, np.int32)  # how many have no shortage
        self.over_before = np.zeros(shape, np.int32)  # how many have excess
        self.edge_excess = np.zeros((grid.shifts, 4), np.int64)  # from each resize of a shift

        # Shift-set search keeps this flow, and stamps it. Any other change wipes the stamp.
        self.flow = Flow(grid)
        self.cuts = np.zeros(1, np.int64)
        self.stamp = 0
        self.shift_value = 0.0  # about what one more shift is worth

    def stretch(self, grid: Grid, slot: int) -> int:
        """Return which of the cuts may lie at a slot. Each has an equal stretch of the horizon."""
        return slot * len(self.cuts) // grid.slots

    def assign(self, grid: Grid, staff: Ints) -> None:
        """Replace all workers by `staff[shift, day]`."""
        self.staff[:] = staff
        self.workers[:] = staff.sum(axis=1)
        self.duties, self.worked = int(self.workers.sum()), int(self.workers @ grid.length)
        active = np.flatnonzero(self.workers)
        self.size, self.stamp, self.tallied = len(active), 0, False
        self.active[:] = self.place[:] = NONE
        self.active[: self.size], self.place[active] = active, np.arange(self.size)

        steps = np.zeros(grid.slots + grid.per_day, np.int64)
        first = grid.start[active, None] + grid.per_day * np.arange(grid.days)
        np.add.at(steps, first, staff[active])
        np.subtract.at(steps, first + grid.length[active, None], staff[active])
        present = steps.cumsum()
        if grid.cyclic:
            present[: grid.per_day] += present[grid.slots :]
        self.gap[:] = present[: grid.slots] - grid.demand

    def add(self, grid: Grid, shift: int, day: int, workers: int) -> None:
        """Put more workers on a shift on one day, or take some off, in time O(its length)."""
        if workers == 0:
            return
        first = grid.first_slot(shift, day)
        for slot in range(first, first + grid.covered(shift, day)):
            self.gap[grid.wrap(slot)] += workers
        self.staff[shift, day] += workers
        self.workers[shift] += workers
        self.duties += int(workers)
        self.worked += int(workers * grid.length[shift])
        self.stamp = 0
        self.tallied = False
        if self.place[shift] == NONE:
            self.place[shift] = self.size
            self.active[self.size] = shift
            self.size += 1
        elif self.workers[shift] == 0:
            self.size -= 1
            last = self.active[self.size]
            self.active[self.place[shift]] = last
            self.place[last] = self.place[shift]
            self.active[self.size] = NONE
            self.place[shift] = NONE
