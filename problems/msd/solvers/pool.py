"""A pool of good and different sets of shifts, which are recombined by the flow."""

from collections.abc import Sequence

import numpy as np

from easylocal import Cost, InputError, Rounds, Search, Solution, Solver, current_deadline
from easylocal.arguments import check_count
from easylocal.objects import stored
from easylocal.solvers import Part
from problems.msd.flow.grid import Ints
from problems.msd.flow.incremental import IncrementalFlow
from problems.msd.search.restaffing import Restaffer
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["ShiftPool"]

# A cost, the shifts in use, their staff and the cuts: far less to keep and to save than a state.
Member = tuple[Cost, Ints, Ints, Ints]
Stage = Sequence["Part[Staffing]"]


@stored("msd.ShiftPool")
class ShiftPool(Solver[Staffing]):
    """Keeps up to `size` plans, and searches on from the union of the shifts of two.

    A stage is a list of runners or solvers, which run in turn. The stage `first` runs on the
    start. After that, one round in `children` + 1 runs `mutation` on its own latest result, and
    the others run `child` on a union. `polish` follows each of them. With workers, the pool also
    takes in the best plans of the others.

    It uses the whole budget. Without one, it ends after (shifts in use)**2 / 30 rounds without
    improvement.
    """

    cooperates = True

    def __init__(
        self,
        manager: StaffingManager,
        *,
        first: Stage,
        mutation: Stage,
        child: Stage,
        polish: Stage = (),
        size: int = 8,
        children: int = 2,
        default_time_limit: float | None = None,
    ) -> None:
        stages = {"first": first, "polish": polish, "mutation": mutation, "child": child}
        for name, stage in stages.items():
            if not isinstance(stage, Sequence):
                raise InputError(f"{name} is {stage!r}. Use a list of runners or solvers.")
        parts = [part for stage in stages.values() for part in stage]
        super().__init__(manager, parts, default_time_limit=default_time_limit)
        self.first, self.mutation, self.child, self.polish = first, mutation, child, polish
        self.size = check_count("size", size, least=1)
        self.children = check_count("children", children)
        self._restaffer = Restaffer(IncrementalFlow(manager.grid))

    def improve(self, search: Search[Staffing], start: Solution[Staffing]) -> Solution[Staffing]:
        start = self._run(search, self.first, start)
        idle = int(start.state.size) ** 2 // 30
        rounds = Rounds(search, start, max_idle_rounds=idle, use_budget=True)
        first = _member(start)
        for number in rounds:
            pool: list[Member] = rounds.notes.setdefault("pool", [first])
            for solution in search.receive():
                self._admit(pool, solution)
            if len(pool) < 2 or number % (self.children + 1) == 0:
                found = rounds.current = self._run(search, self.mutation, rounds.current)
            else:
                found = self._run(search, self.child, search.submit(self._unite(search, pool)))
            rounds.offer(found)
            self._admit(pool, found)
        return rounds.best

    def _run(
        self, search: Search[Staffing], stage: Stage, start: Solution[Staffing]
    ) -> Solution[Staffing]:
        for part in (*stage, *self.polish):
            start = search.run(part, start)
        return start

    def _unite(self, search: Search[Staffing], pool: list[Member]) -> Staffing:
        """Staff the shifts of two members together, and drop those that are needed least."""
        rng, grid = search.rng, self._restaffer.grid
        one, other = rng.choice(len(pool), 2, replace=False)
        _, shifts, staff, cuts = pool[one]
        union = rng.permutation(np.union1d(shifts, pool[other][1]))
        state = Staffing(grid)
        state.assign(grid, staff, shifts)
        self._restaffer.restaff_and_thin(state, union, cuts.copy(), current_deadline())
        return state

    def _admit(self, pool: list[Member], solution: Solution[Staffing]) -> None:
        """Add a plan. In a full pool it replaces the most similar of those that it beats."""
        member = cost, shifts, _, _ = _member(solution)
        if any(cost == old[0] for old in pool):  # most likely the same plan, or its like
            return
        if len(pool) < self.size:
            pool.append(member)
        elif beaten := [place for place, old in enumerate(pool) if cost < old[0]]:
            common = [np.isin(pool[place][1], shifts).sum() for place in beaten]
            pool[beaten[int(np.argmax(common))]] = member


def _member(solution: Solution[Staffing]) -> Member:
    state = solution.state
    shifts = state.active[: state.size].copy()
    return solution.cost, shifts, state.staff_of(shifts), state.cuts.copy()
