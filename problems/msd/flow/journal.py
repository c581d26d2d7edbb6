"""Undo and redo for a flow, in time proportional to what changed."""

import numpy as np

from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import Grid, Ints

__all__ = ["Changes", "Journal"]


class Changes:
    """The cells of one array that were written, each with the value it had at first."""

    def __init__(self, cells: int) -> None:
        self.size = 0
        self.cells = np.zeros(cells, np.int64)
        self.values = np.zeros(cells, np.int64)
        self.noted = np.zeros(cells, np.bool_)

    def write(self, array: Ints, cell: int, value: int) -> None:
        """Set a cell of the array."""
        if not self.noted[cell]:
            self.noted[cell] = True
            self.cells[self.size] = cell
            self.values[self.size] = array[cell]
            self.size += 1
        array[cell] = value

    def swap(self, array: Ints) -> None:
        """Exchange the noted values with those in the array."""
        for i in range(self.size):
            cell = self.cells[i]
            array[cell], self.values[i] = self.values[i], array[cell]

    def clear(self) -> None:
        """Forget all cells."""
        for i in range(self.size):
            self.noted[self.cells[i]] = False
        self.size = 0


class Journal:
    """The changes to a flow since `begin`. The lists of shifts are not covered."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.following = Changes(grid.ring)
        self.preceding = Changes(2 * grid.ring)
        self.potential = Changes(2 * grid.ring)
        self.cover = Changes(grid.ring)
        self.raise_cost = Changes(grid.ring)
        self.lower_cost = Changes(grid.ring)
        self.load = Changes(0)
        self.pinned = Changes(grid.shifts)
        self.deviation = 0

    def begin(self, flow: Flow) -> None:
        """Make the flow as it is now the one to come back to."""
        self.following.clear()
        self.preceding.clear()
        self.potential.clear()
        self.cover.clear()
        self.raise_cost.clear()
        self.lower_cost.clear()
        self.load.clear()
        if len(self.load.noted) < len(flow.load):
            self.load = Changes(len(flow.load))
        self.pinned.clear()
        self.deviation = flow.deviation

    def swap(self, flow: Flow) -> None:
        """Undo the changes, or redo them if they have just been undone."""
        self.following.swap(flow.following)
        self.preceding.swap(flow.preceding)
        self.potential.swap(flow.potential)
        self.cover.swap(flow.cover)
        self.raise_cost.swap(flow.raise_cost)
        self.lower_cost.swap(flow.lower_cost)
        self.load.swap(flow.load)
        self.pinned.swap(flow.pinned)
        flow.deviation, self.deviation = self.deviation, flow.deviation

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return {"grid": None, "load": Changes(self.grid.shifts * self.grid.ring_days)}
