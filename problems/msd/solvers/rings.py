"""The two solvers through which `default` adapts itself to an instance."""

from collections.abc import Sequence

from easylocal import Rounds, Search, Solution, Solver, TokenRing
from easylocal.arguments import check_number
from easylocal.objects import stored
from easylocal.solvers import Part
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["IfDuties", "SizedRing"]

_SHORTEST_TURN, _LONGEST_TURN = 250, 10**15


@stored("msd.SizedRing")
class SizedRing(Solver[Staffing]):
    """A token ring over `runners` that uses the whole budget, and without one ends when it is idle.

    Without a budget, a turn of a runner also ends after
    `effort` * (possible shifts) * (shifts in use)**4 evaluations, so a small instance ends soon.
    """

    def __init__(
        self,
        manager: StaffingManager,
        runners: Sequence["Part[Staffing]"],
        *,
        effort: float,
        default_time_limit: float | None = None,
    ) -> None:
        super().__init__(manager, runners, default_time_limit=default_time_limit)
        self.runners = self.parts
        self.effort = check_number("effort", effort, above=0)
        self._possible_shifts = manager.grid.shifts

    def improve(self, search: Search[Staffing], start: Solution[Staffing]) -> Solution[Staffing]:
        if self.runners and not search.is_bounded:  # a first plan has needless shifts
            start = search.run(self._turn(self.runners[0], _SHORTEST_TURN), start)
        laps = Rounds(search, start, max_idle_rounds=1, use_budget=True)
        for _ in laps:
            for runner in self.runners:
                size = self.effort * self._possible_shifts * int(laps.current.state.size) ** 4
                turn = runner if search.is_bounded else self._turn(runner, int(size))
                laps.current = search.run(turn, laps.current)
                laps.offer(laps.current)
        return laps.best

    def _turn(self, runner: "Part[Staffing]", evaluations: int) -> Solver[Staffing]:
        most = min(max(evaluations, _SHORTEST_TURN), _LONGEST_TURN)
        return TokenRing(self.manager, [runner], max_rounds=1, max_evaluations=most)


@stored("msd.IfDuties")
class IfDuties(TokenRing[Staffing]):
    """One lap of `runners` if the instance counts duties per week, and else nothing.

    Runners that are left out are not compiled either.
    """

    def __init__(self, manager: StaffingManager, runners: Sequence["Part[Staffing]"]) -> None:
        super().__init__(manager, runners if manager.duties.weight else [], max_rounds=1)
