"""Restarts of the paper's method that let the cycle begin on another day."""

from easylocal import InputError, Rounds, Search, Solution, Solver
from easylocal.arguments import check_limit, check_number
from easylocal.objects import stored
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["CycleRestarts"]


@stored("msd.CycleRestarts")
class CycleRestarts(Solver[Staffing]):
    """Repeats a solver from GreedyMCMF, each restart with a random day as the cycle's first.

    No day of a cycle is truly the first. Splitting it on the same morning every time would force
    the same needless shifts into every start. It uses the whole budget if there is one, and else
    ends after `max_idle_rounds` restarts in a row without improvement.

    With a `split_off_share`, a restart may split the cycle at any time of that day's week that is
    among this share of the best, and not only at the best of its morning.
    """

    def __init__(
        self,
        manager: StaffingManager,
        solver: Solver[Staffing],
        *,
        max_idle_rounds: int = 20,
        split_off_share: float = 0.0,
    ) -> None:
        super().__init__(manager, [solver])
        self.solver = solver
        self.max_idle_rounds = check_limit("max_idle_rounds", max_idle_rounds, least=1)
        if check_number("split_off_share", split_off_share, least=0) > 1:
            raise InputError(f"split_off_share is {split_off_share}. Use a share from 0 to 1.")
        self.split_off_share = float(split_off_share)
        self._greedy = _GreedyOnAnyDay(manager, self.split_off_share)

    def improve(self, search: Search[Staffing], start: Solution[Staffing]) -> Solution[Staffing]:
        restarts = Rounds(search, start, max_idle_rounds=self.max_idle_rounds, use_budget=True)
        for number in restarts:
            fresh = search.run(self._greedy, start) if number else start
            restarts.offer(search.run(self.solver, fresh))
        return restarts.best

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return {"split_off_share": self.split_off_share or None}


class _GreedyOnAnyDay(Solver[Staffing]):
    """Builds a new state. It is a solver so that the search records its result for checkpoints."""

    def __init__(self, manager: StaffingManager, share: float) -> None:
        super().__init__(manager)
        self._greedy = manager.greedy
        self._share = share

    def as_in_version_1(self) -> dict[str, object]:
        return {"_share": None}

    def improve(self, search: Search[Staffing], start: Solution[Staffing]) -> Solution[Staffing]:
        first_day = int(search.rng.integers(self._greedy.grid.days))
        state = self._greedy.build(search.rng, first_day, self._share)
        return Solution(state, self.manager.evaluate(state))
