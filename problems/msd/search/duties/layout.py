"""An instance with breaks and caps as the arrays that compiled code reads."""

import numpy as np

from problems.msd.flow.grid import Grid, Ints
from problems.msd.model.instance import Instance
from problems.msd.search.duties.patterns import Patterns

__all__ = ["Layout"]


class Layout:
    """The `grid` of slots and shifts, the `patterns` of breaks, and tables with a row per cap."""

    def __init__(self, instance: Instance) -> None:
        self.grid = grid = Grid(instance)
        self.patterns = Patterns(instance)
        self.caps = len(instance.caps)
        self.amount = np.zeros((self.caps, grid.shifts, grid.days), np.int16)
        self.period = np.zeros((self.caps, grid.days), np.int64)
        self.most = np.zeros((self.caps, grid.days), np.int64)  # by period
        for row, cap in enumerate(instance.caps):
            self.amount[row], self.period[row] = cap.amount, cap.period
            self.most[row, : len(cap.most)] = cap.most

    def on_duty(self, days: Ints, shifts: Ints) -> Ints:
        """Return how many of these duties cover each slot, on a break or not."""
        first = days * self.grid.per_day + self.grid.start[shifts]
        return self._by_slot(first, self.grid.length[shifts])

    def on_break(self, days: Ints, shifts: Ints, patterns: Ints) -> Ints:
        """Return how many of these duties are on a break in each slot."""
        after, lengths = self.patterns.spans(shifts, patterns)
        first = days * self.grid.per_day + self.grid.start[shifts]
        return self._by_slot((first[:, None] + after).ravel(), lengths.ravel())

    def _by_slot(self, first: Ints, lengths: Ints) -> Ints:
        grid = self.grid
        size = grid.slots + grid.per_day
        steps = np.bincount(first, minlength=size) - np.bincount(first + lengths, minlength=size)
        counts = steps.cumsum()
        if grid.cyclic:
            counts[: grid.per_day] += counts[grid.slots :]
        return counts[: grid.slots]
