"""The objective, as cost components over the running sums of a state.

Every instance has all five, so that one compiled program serves any set of rules. Weights are
floats for the same reason.
"""

from typing import Any, Protocol

import numpy as np

from easylocal import CostComponent
from problems.msd.flow.grid import NONE, Grid, Ints
from problems.msd.model.rules import Duties

__all__ = ["BrokenRules", "DutiesPenalty", "Excess", "ShiftCount", "Shortage"]


class Totals(Protocol):
    """The sums that both kinds of state keep."""

    gap: Ints
    workers: Ints
    size: int
    duties: int
    worked: int


class Excess(CostComponent[Any]):
    """Worker-minutes above the demand."""

    def __init__(self, grid: Grid, weight: float) -> None:
        super().__init__(weight=float(weight))
        self.grid = grid

    def cost(self, state: Totals) -> int:
        return int(np.maximum(state.gap, 0).sum()) * self.grid.slot_minutes


class Shortage(CostComponent[Any]):
    """Worker-minutes below the demand."""

    def __init__(self, grid: Grid, weight: float) -> None:
        super().__init__(weight=float(weight))
        self.grid = grid

    def cost(self, state: Totals) -> int:
        return -int(np.minimum(state.gap, 0).sum()) * self.grid.slot_minutes


class ShiftCount(CostComponent[Any]):
    """Shifts that have a worker on some day."""

    def __init__(self, grid: Grid, weight: float) -> None:
        super().__init__(weight=float(weight))
        self.grid = grid

    def cost(self, state: Totals) -> int:
        return state.size


class DutiesPenalty(CostComponent[Any]):
    """The distance of the duties per week from their range. Its weight is 0 unless asked for."""

    def __init__(self, grid: Grid, duties: Duties | None) -> None:
        duties = duties or Duties(0, 0, 0, 0)
        super().__init__(weight=float(duties.weight))
        self.least = float(duties.least)
        self.most = float(duties.most)
        self.slots_per_week = duties.hours_per_week * 60 / grid.slot_minutes

    def cost(self, state: Totals) -> float:
        return self._distance(state.duties, state.worked)

    def change(self, state: Totals, duties: int, worked: int) -> float:
        """Return the change in cost from so many more duties, and slots worked."""
        if self.slots_per_week == 0 and self.least == 0:
            return 0.0
        return self._distance(state.duties + duties, state.worked + worked) - self.cost(state)

    def _distance(self, duties: int, worked: int) -> float:
        if duties == 0:
            return 0.0
        per_week = self.slots_per_week * duties / worked
        return max(self.least - per_week, per_week - self.most, 0.0)


class BrokenRules(CostComponent[Any]):
    """Worker-slots of banned shortage, shifts over the limit and required shifts that are missing.

    The last two can always be mended, so each of them counts for more than all shortage.
    """

    def __init__(self, grid: Grid) -> None:
        super().__init__(weight=1, hard=True)
        self.grid = grid
        self.per_shift = int(grid.demand.sum()) + 1 if grid.no_shortage else 1

    def cost(self, state: Totals) -> int:
        grid = self.grid
        short = -int(np.minimum(state.gap, 0).sum()) if grid.no_shortage else 0
        missing = int((grid.required & (state.workers == 0)).sum())
        return short + self.per_shift * (missing + max(state.size - grid.max_shifts, 0))

    def change(self, state: Totals, shortage: int, opened: int, closed: int) -> int:
        """Return the change in cost from more worker-slots of shortage and two shifts.

        `opened` gets its first worker and `closed` loses its last. Either may be NONE.
        """
        grid = self.grid
        size, missing = state.size, 0
        if opened != NONE:
            size += 1
            missing -= int(grid.required[opened])
        if closed != NONE:
            size -= 1
            missing += int(grid.required[closed])
        over = max(size - grid.max_shifts, 0) - max(state.size - grid.max_shifts, 0)
        return (shortage if grid.no_shortage else 0) + self.per_shift * (missing + over)
