"""The stages of `default` that only some instances need."""

from collections.abc import Sequence

from easylocal import Search, Solution, TokenRing
from easylocal.objects import stored
from easylocal.solvers import Part
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["IfDuties", "IfSmall"]

_FEW_CHOICES = 3000  # candidate shifts times days
_FEW_SHIFTS = 28
_SHORTEST_TURN = 250


@stored("msd.IfDuties")
class IfDuties(TokenRing[Staffing]):
    """One lap of `runners` if the instance counts duties per week, and else nothing.

    Runners that are left out are not compiled either.
    """

    def __init__(self, manager: StaffingManager, runners: Sequence["Part[Staffing]"]) -> None:
        super().__init__(manager, runners if manager.duties.weight else [], max_rounds=1)


@stored("msd.IfSmall")
class IfSmall(TokenRing[Staffing]):
    """One lap of `runners` if the candidate shifts are few, or if few shifts fit closely.

    Without a budget, a runner's turn ends after 0.01 * (candidates) * (shifts in use)**4
    evaluations, so that a plan of a few shifts is done at once.
    """

    def __init__(self, manager: StaffingManager, runners: Sequence["Part[Staffing]"]) -> None:
        super().__init__(manager, runners, max_rounds=1)
        self._grid = manager.grid
        self._shift_count = manager.shift_count

    def improve(self, search: Search[Staffing], start: Solution[Staffing]) -> Solution[Staffing]:
        shifts = int(start.state.size)
        is_close = shifts * self._shift_count.weight >= 0.75 * start.cost.soft
        has_few_choices = self._grid.shifts * self._grid.days <= _FEW_CHOICES
        if not (has_few_choices or (is_close and shifts <= _FEW_SHIFTS)):
            return start
        most = max(self._grid.shifts * shifts**4 // 100, _SHORTEST_TURN)
        for runner in self.runners:
            if not search.is_bounded:
                runner = TokenRing(self.manager, [runner], max_rounds=1, max_evaluations=most)
            start = search.run(runner, start)
        return start
