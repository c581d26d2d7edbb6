"""The construction for long horizons, on which a flow over all candidate shifts is too large."""

import numpy as np

from easylocal import SimulatedAnnealing, current_deadline, run_alone
from problems.msd.flow.grid import Grid, days_of_weeks, on_days
from problems.msd.search.repair import repair_rules, staff_required
from problems.msd.search.shift_set import screened
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["TypicalWeeks", "is_long"]

_WEEKS = 3
_MOST_SAMPLED = 600  # candidate shifts that the first flow chooses from
_EVALUATIONS = 400_000

# Under a time limit, the share of the remaining time after which each stage is cut short.
_FLOW_SHARE, _ANNEALING_SHARE, _STAFFING_SHARE = 0.2, 0.2, 0.8


def is_long(grid: Grid) -> bool:
    """Tell whether a horizon is better planned from its typical weeks."""
    return grid.days > 12 * 7 or (grid.days >= 2 * 7 * _WEEKS and grid.shifts * grid.days > 2**18)


class TypicalWeeks:
    """Chooses shifts on a quiet, a middling and a busy week, then staffs the whole horizon."""

    def __init__(self, manager: StaffingManager) -> None:
        self.grid = grid = manager.grid
        weeks = grid.demand[: grid.days // 7 * 7 * grid.per_day].reshape(grid.days // 7, -1)
        ranks = (2 * np.arange(_WEEKS) + 1) * len(weeks) // (2 * _WEEKS)
        typical = np.argsort(weeks.sum(axis=1), kind="stable")[ranks]
        part = on_days(grid, days_of_weeks(typical))
        self.part = screened(StaffingManager(manager.instance, part))
        self.whole = screened(manager)

        # Each day begins with the staff of that weekday in the most similar typical week.
        nearest = np.abs(weeks[:, None] - weeks[typical]).sum(axis=2).argmin(axis=1)
        self.stand_ins = days_of_weeks(np.append(nearest, nearest[-1]))[: grid.days]

    def build(self, rng: np.random.Generator, first_day: int = 0, share: float = 0.0) -> Staffing:
        """Return a plan that keeps the rules if it can, however early the deadline."""
        grid, part = self.grid, self._solve_part(rng)
        shifts, state = part.active[: part.size], Staffing(grid)
        state.assign(grid, part.staff_of(shifts)[:, self.stand_ins] * grid.allowed[shifts], shifts)
        with current_deadline().share(_STAFFING_SHARE).in_force():
            self.whole.prepare(state, rng)
        repair_rules(grid, state)
        return state

    def _solve_part(self, rng: np.random.Generator) -> Staffing:
        grid, restaffer, deadline = self.part.grid, self.part.restaffer, current_deadline()
        state = Staffing(grid)
        staff_required(grid, state)
        sample = rng.permutation(grid.shifts)[:_MOST_SAMPLED]
        shifts = rng.permutation(np.union1d(sample, np.flatnonzero(grid.required)))
        quietest = grid.demand.reshape(_WEEKS, -1).argmin(axis=1)
        cuts = quietest + np.arange(_WEEKS) * 7 * grid.per_day
        restaffer.restaff_and_thin(state, shifts, cuts, deadline.share(_FLOW_SHARE))
        repair_rules(grid, state)
        annealing = SimulatedAnnealing(
            self.part,
            start_temperature=0.2,
            final_temperature=0.02,
            relative=True,
            cycle=5000,
            growth=2,
            hard_weight=np.inf,
            max_idle=None,
            max_evaluations=_EVALUATIONS,
        )
        return run_alone(annealing, state, rng, deadline.share(_ANNEALING_SHARE))
