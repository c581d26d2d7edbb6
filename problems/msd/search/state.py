"""The search state of shift design."""

from typing import Any

import numpy as np

from easylocal.backend.primitives import rare
from easylocal.objects import stored
from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import NONE, Grid, Ints

__all__ = ["INACTIVE_PER_TYPE", "Staffing"]

INACTIVE_PER_TYPE = 2
_MOST_DENSE_CELLS = 2**20


@stored(
    "msd.Staffing",
    *(
        "is_dense",
        "gap",
        "workers",
        "duties",
        "worked",
        "size",
        "active",
        "place",
        "inactive",
        "seed",
    ),
    *("tallied", "covered_before", "over_before", "edge_excess"),
    *("flow", "cuts", "stamp", "shift_value"),
    staff="table",
)
class Staffing:
    """The workers of each shift on each day, and running sums over them.

    A new one has no workers. Change it through `add` and `assign`, which keep the sums right.
    Its numbers, and its flow's, stay Python's: a NumPy number would need other machine code.
    """

    def __init__(self, grid: Grid) -> None:
        # A dense table has a row for every candidate. Any other has one for each place in
        # `active`, and ends in an empty row, which is that of the place NONE.
        self.is_dense = grid.shifts * grid.days <= _MOST_DENSE_CELLS
        self.table = np.zeros((grid.shifts if self.is_dense else 1, grid.days), np.int64)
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

    @property
    def staff(self) -> Ints:
        """The workers by candidate shift and day, to be read only: it may be a copy."""
        return self.table if self.is_dense else self.table[self.place]

    def on_duty(self, shift: int, day: int) -> int:
        """Return the workers who start a shift on a day."""
        workers: int = self.table[shift if self.is_dense else self.place[shift], day]
        return workers

    def staff_of(self, shifts: Ints) -> Ints:
        """Return a copy of the workers of some shifts, with a row for each."""
        return self.table[shifts if self.is_dense else self.place[shifts]]

    def stretch(self, grid: Grid, slot: int) -> int:
        """Return which of the cuts may lie at a slot. Each has an equal stretch of the horizon."""
        return slot * len(self.cuts) // grid.slots

    def assign(self, grid: Grid, staff: Ints, shifts: Ints | None = None) -> None:
        """Replace all workers by `staff`, which has a row for each of `shifts`, or for all."""
        shifts = np.arange(grid.shifts) if shifts is None else shifts
        rows = np.flatnonzero(staff.any(axis=1))
        rows = rows[np.argsort(shifts[rows])]
        active, staff = shifts[rows], staff[rows]
        self.table = np.zeros(
            (grid.shifts if self.is_dense else len(rows) + 1, grid.days), np.int64
        )
        self.table[active if self.is_dense else np.arange(len(rows))] = staff
        self.workers[:] = 0
        self.workers[active] = staff.sum(axis=1)
        self.duties, self.worked = int(self.workers.sum()), int(self.workers @ grid.length)
        self.size, self.stamp, self.tallied = len(active), 0, False
        self.active[:] = self.place[:] = NONE
        self.active[: self.size], self.place[active] = active, np.arange(self.size)

        steps = np.zeros(grid.slots + grid.per_day, np.int64)
        first = grid.start[active, None] + grid.per_day * np.arange(grid.days)
        np.add.at(steps, first, staff)
        np.subtract.at(steps, first + grid.length[active, None], staff)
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
        if self.place[shift] == NONE:
            self._activate(shift)
        self.table[shift if self.is_dense else self.place[shift], day] += workers
        self.workers[shift] += workers
        self.duties += int(workers)
        self.worked += int(workers * grid.length[shift])
        self.stamp = 0
        self.tallied = False
        if self.workers[shift] == 0:
            self._deactivate(shift)

    def _activate(self, shift: int) -> None:
        self.place[shift] = self.size
        self.active[self.size] = shift
        self.size += 1
        if not self.is_dense and self.size == len(self.table):
            self._grow()

    def _deactivate(self, shift: int) -> None:
        self.size -= 1
        last, place = self.active[self.size], self.place[shift]
        self.active[place], self.place[last] = last, place
        self.active[self.size] = self.place[shift] = NONE
        if not self.is_dense:
            for day in range(self.table.shape[1]):
                self.table[place, day] = self.table[self.size, day]
                self.table[self.size, day] = 0

    @rare
    def _grow(self) -> None:
        rows, days = self.table.shape
        table = np.zeros((2 * rows, days), np.int64)
        for row in range(rows):
            for day in range(days):
                table[row, day] = self.table[row, day]
        self.table = table

    def from_version_1(self, values: dict[str, Any]) -> dict[str, Any]:
        """Add what checkpoints of format 1 lack."""
        return values | {"is_dense": True}

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return {"is_dense": None, "staff": self.staff}
