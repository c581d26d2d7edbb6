"""GreedyMCMF, the construction of section 3.1 of the paper."""

import numpy as np

from easylocal import Deadline, SteepestDescent, current_deadline, run_alone
from problems.msd.flow.grid import Grid, Ints
from problems.msd.flow.incremental import IncrementalFlow
from problems.msd.search.paper import ExchangeStaff
from problems.msd.search.repair import repair_rules, staff_required
from problems.msd.search.restaffing import Restaffer
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["GreedyMCMF", "split_off_times"]

_EARLIEST, _LATEST = 5 * 60, 8 * 60

# Under a time limit, the share of the remaining time after which each stage is cut short.
_SURVEY_SHARE, _FLOW_SHARE, _REPAIR_SHARE = 0.05, 0.5, 0.03


class GreedyMCMF:
    """Staffs all shifts by a min-cost flow, then removes as many as it can at no more deviation."""

    def __init__(self, manager: StaffingManager) -> None:
        self.grid = manager.grid
        self.restaffer = Restaffer(IncrementalFlow(manager.grid))
        self.repair = SteepestDescent(ExchangeStaff(manager))
        self._best_times: dict[tuple[int, float], Ints] = {}

    def build(self, rng: np.random.Generator, first_day: int = 0, share: float = 0.0) -> Staffing:
        """Return a plan that keeps the rules if it can, however early the deadline.

        The cycle is split on the morning of `first_day`, or with a `share`, at one of that share
        of the best times in its week. All ties are broken at random.
        """
        state = self.construct(rng, first_day, share)
        repair_rules(self.grid, state)
        return run_alone(self.repair, state, rng, current_deadline().share(_REPAIR_SHARE))

    def construct(
        self, rng: np.random.Generator, first_day: int = 0, share: float = 0.0
    ) -> Staffing:
        """Return the state before the repair: nobody works across the split-off time."""
        grid, deadline = self.grid, current_deadline()
        times = self.best_split_offs(first_day, deadline.share(_SURVEY_SHARE), share)
        cut = times[[rng.integers(len(times))]]
        state = Staffing(grid)
        staff_required(grid, state)
        deadline = deadline.share(_FLOW_SHARE)
        if self.restaffer.restaff(state, rng.permutation(grid.shifts), cut, deadline):
            self.restaffer.thin(state, rng.permutation(grid.shifts), deadline)
        return state

    def best_split_offs(self, first_day: int, deadline: Deadline, share: float = 0.0) -> Ints:
        """Return the split-off times, as slots, at which all shifts give the least deviation."""
        grid = self.grid
        times = split_off_times(grid, first_day)
        if share and grid.cyclic:
            first_day -= first_day % 7
            times = np.arange(first_day * grid.per_day, grid.slots)[: 7 * grid.per_day]
        if len(times) == 1 or (first_day, share) in self._best_times:
            return self._best_times.get((first_day, share), times)
        state = Staffing(grid)
        if not self.restaffer.restaff(state, np.arange(grid.shifts), times[:1], deadline):
            return times
        deviations = self.restaffer.survey(state, times, deadline)
        rank = int(share * (len(deviations) - 1))
        best = times[np.flatnonzero(deviations <= np.sort(deviations)[rank])]
        if len(deviations) == len(times):
            self._best_times[first_day, share] = best
        return best


def split_off_times(grid: Grid, day: int = 0) -> Ints:
    """Return the slots that start from 5:00 to 8:00 of a day, or else the one nearest to that.

    A non-cyclic horizon is split already, at its start.
    """
    if not grid.cyclic:
        return np.zeros(1, np.int64)
    minutes = np.arange(grid.per_day) * grid.slot_minutes
    distance = np.maximum(np.maximum(_EARLIEST - minutes, minutes - _LATEST), 0)
    return day * grid.per_day + np.flatnonzero(distance == distance.min())
