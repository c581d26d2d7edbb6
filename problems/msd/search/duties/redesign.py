"""Shift-set search on the demand plus the breaks."""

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

_TIME_SHARE = 0.4  # of what remains
_DEARER = 1.5  # breaks even out the steps in cover, so a shift is worth less than the flow sees
_DOUBLING_EVALUATIONS = 2_000_000


@stored("msd.RedesignShifts")
class RedesignShifts(Solver[DutyList]):
    """Adds the breaks of a plan to the demand, and anneals its set of shifts by the flow on that.

    It gives back the new duties, with their breaks spread evenly, even if they are worse. `effort`
    is that of `SizedAnnealing`, and grows with the evaluations that the search has made.
    """

    def __init__(self, manager: DutyDesigner, *, effort: float = 20) -> None:
        super().__init__(manager)
        self._instance, self._layout = manager.instance, manager.layout
        self.effort = check_number("effort", effort, above=0)

    def improve(self, search: Search[DutyList], start: Solution[DutyList]) -> Solution[DutyList]:
        layout, grid, rng = self._layout, self._layout.grid, search.rng
        days, shifts, _ = start.state.listed()
        # The breaks as they are fill the dips of just this plan, which would keep it in place.
        away = layout.on_break(days, shifts, layout.patterns.spread(days, shifts, rng))
        manager = on_demand(self._instance, layout, grid.demand + away)
        if away.any():
            manager.shift_count.weight *= 1 + _DEARER * rng.random()
        used, rows = np.unique(shifts, return_inverse=True)
        staff = np.zeros((len(used), grid.days), np.int64)
        np.add.at(staff, (rows, days), 1)
        staffing = Staffing(manager.grid)
        staffing.assign(manager.grid, staff, used)
        annealing = SizedAnnealing(
            screened(manager),
            start_temperature=0.15,
            final_temperature=0.045,
            effort=self.effort * (1 + search.evaluations / _DOUBLING_EVALUATIONS),
        )
        staffing = run_alone(annealing, staffing, rng, current_deadline().share(_TIME_SHARE))
        days, shifts = duties_of(staffing)
        return search.submit(within_rules(layout, days, shifts, np.full(len(days), NONE), rng))
