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


@stored("msd.IfDuties")
class IfDuties(TokenRing[Staffing]):
    """One lap of `runners` if the instance counts duties per week, and else nothing.

    Runners that are left out are not compiled either.
    """

    def __init__(self, manager: StaffingManager, runners: Sequence["Part[Staffing]"]) -> None:
        super().__init__(manager, runners if manager.duties.weight else [], max_rounds=1)


@stored("msd.IfSmall")
class IfSmall(TokenRing[Staffing]):
    """One lap of `runners` if the candidate shifts are few, or if few shifts fit closely."""

    def __init__(self, manager: StaffingManager, runners: Sequence["Part[Staffing]"]) -> None:
        super().__init__(manager, runners, max_rounds=1)
        self._has_few_choices = manager.grid.shifts * manager.grid.days <= _FEW_CHOICES
        self._shift_count = manager.shift_count

    def improve(self, search: Search[Staffing], start: Solution[Staffing]) -> Solution[Staffing]:
        shifts = start.state.size
        is_close = shifts * self._shift_count.weight >= 0.75 * start.cost.soft
        is_small = self._has_few_choices or (is_close and shifts <= _FEW_SHIFTS)
        return super().improve(search, start) if is_small else start
