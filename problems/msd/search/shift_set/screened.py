"""Shift-set search in which the flow prices only the moves that an estimate lets through."""

import math

import numpy as np

from easylocal import Cost
from easylocal.arguments import check_number
from easylocal.objects import stored
from problems.msd.flow.grid import NONE
from problems.msd.search.shift_set.change import SetChange
from problems.msd.search.shift_set.estimate import Estimate
from problems.msd.search.shift_set.explorer import ShiftSet
from problems.msd.search.shift_set.proposals import QuickProposals
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["ScreenedShiftSet"]


@stored("msd.ScreenedShiftSet")
class ScreenedShiftSet(ShiftSet):
    """Has the moves of `ShiftSet`, and rules most bad ones out without running the flow.

    Given a cutoff, `price` gives a move up if a least-squares estimate of its cost is more than
    `margin` over twice that cutoff. `margin` is in units of `cost_scale`.
    """

    _days_per_cut = 3

    def __init__(
        self, manager: StaffingManager, patience: float = 0.18, margin: float = 0.15
    ) -> None:
        super().__init__(manager, patience)
        self.margin = float(check_number("margin", margin, least=0))
        self.estimate = Estimate(self.grid, self.trial.slot_cost)
        self.proposals = QuickProposals(self.grid)

    def prepare(self, state: Staffing, rng: np.random.Generator) -> None:
        super().prepare(state, rng)
        self.estimate.fitted_to = 0  # another state may have had the same stamp

    def price(self, state: Staffing, move: SetChange, cutoff: float) -> Cost:
        changes_shifts = move.add != NONE or move.drop != NONE
        if changes_shifts and cutoff < math.inf and self.estimate.can_fit(state):
            leeway = max(cutoff, 0.0) + self.margin * state.shift_value
            if self.estimate.change(state, move) > self._allowance(state, move, cutoff) + leeway:
                return Cost(0.0, math.inf)
        return super().price(state, move, cutoff)
