"""The search state of shift design."""

import numpy as np

from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import NONE, Grid

__all__ = ["INACTIVE_PER_TYPE", "Staffing"]

INACTIVE_PER_TYPE = 2


class Staffing:
    """The workers of every candidate shift on every day, and running sums over them.

    A new one has no workers. Change it through `add` alone, which keeps the sums right.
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

        # Shift-set search keeps this flow, and stamps it. Any other change wipes the stamp.
        self.flow = Flow(grid)
        self.stamp = 0
        self.temperature_scale = 0.0

    def add(self, grid: Grid, shift: int, day: int, workers: int) -> None:
        """Put more workers on a shift on one day, or take some off, in time O(its length)."""
        if workers == 0:
            return
        first = grid.first_slot(shift, day)
        for slot in range(first, first + grid.covered(shift, day)):
            self.gap[grid.wrap(slot)] += workers
        self.staff[shift, day] += workers
        self.workers[shift] += workers
        self.duties += workers
        self.worked += workers * grid.length[shift]
        self.stamp = 0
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
