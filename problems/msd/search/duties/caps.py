"""The limits on workers and hours, as a hard component."""

import numpy as np

from easylocal import CostComponent
from problems.msd.flow.grid import NONE
from problems.msd.search.duties.layout import Layout
from problems.msd.search.duties.state import DutyChange, DutyList

__all__ = ["OverCaps"]


class OverCaps(CostComponent[DutyList]):
    """The workers and slots over the caps. Like a shift too many, each outweighs all shortage."""

    def __init__(self, layout: Layout, weight: int) -> None:
        super().__init__(weight=weight, hard=True)
        self.layout = layout

    def cost(self, state: DutyList) -> int:
        return int(np.maximum(state.used - self.layout.most, 0).sum())

    def change(self, state: DutyList, move: DutyChange) -> int:
        """Return the change in cost that a move makes."""
        layout, old, total = self.layout, state.shift_of(move), 0
        for cap in range(layout.caps):
            freed = 0 if old == NONE else int(layout.amount[cap, old, move.day])
            taken = 0 if move.shift == NONE else int(layout.amount[cap, move.shift, move.new_day])
            period, new_period = layout.period[cap, move.day], layout.period[cap, move.new_day]
            over = state.used[cap, period] - layout.most[cap, period]
            total += max(over - freed, 0) - max(over, 0)
            over = state.used[cap, new_period] - layout.most[cap, new_period]
            over -= freed if new_period == period else 0
            total += max(over + taken, 0) - max(over, 0)
        return int(total)
