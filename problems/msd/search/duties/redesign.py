"""Shift-set search on the demand plus the present breaks."""

import numpy as np

from easylocal import Search, Solution, Solver, current_deadline, run_alone
from easylocal.arguments import check_number
from easylocal.objects import stored
from problems.msd.flow.grid import NONE
from problems.msd.search.duties.construction import duties_of, on_demand, within_rules
from problems.msd.search.duties.manager import DutyDesigner
from problems.msd.search.duties.state import DutyList
from problems.msd.search.shift_set import SizedAnnealing, screened
from problems.msd.search.state import Staffing

__all__ = ["RedesignShifts"]


@stored("msd.RedesignShifts")
class RedesignShifts(Solver[DutyList]):
    """Lets the flow choose shifts anew, and gives back that state even if it is worse."""

    def __init__(self, manager: DutyDesigner, *, effort: float = 6, factor: float = 1) -> None:
        super().__init__(manager)
        self._instance, self._layout = manager.instance, manager.layout
        self.effort = check_number("effort", effort, above=0)
        self.factor = factor

    def improve(self, search: Search[DutyList], start: Solution[DutyList]) -> Solution[DutyList]:
        layout, grid, rng = self._layout, self._layout.grid, search.rng
        days, shifts, patterns = start.state.listed()
        spread = within_rules(layout, days, shifts, np.full(len(days), NONE), rng).listed()
        manager = on_demand(self._instance, layout, grid.demand + layout.on_break(*spread))
        manager.shift_count.weight *= self.factor
        used, rows = np.unique(shifts, return_inverse=True)
        staff = np.zeros((len(used), grid.days), np.int64)
        np.add.at(staff, (rows, days), 1)
        staffing = Staffing(grid)
        staffing.assign(manager.grid, staff, used)
        annealing = SizedAnnealing(
            screened(manager), start_temperature=0.15, final_temperature=0.04, effort=self.effort
        )
        days, shifts = duties_of(run_alone(annealing, staffing, rng, current_deadline().share(0.3)))
        return search.submit(within_rules(layout, days, shifts, np.full(len(days), NONE), rng))
