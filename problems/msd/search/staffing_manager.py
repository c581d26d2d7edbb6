"""The states of shift design by a flow, on which the explorers are built."""

from typing import Protocol

import numpy as np

from problems.msd.flow.grid import Grid, Ints
from problems.msd.model.plan import Plan
from problems.msd.search.design_manager import DesignManager
from problems.msd.search.repair import repair_rules
from problems.msd.search.state import Staffing

__all__ = ["Construction", "StaffingManager"]


class Construction(Protocol):
    """Builds a good state. `first_day` and `share` say where GreedyMCMF splits the cycle."""

    grid: Grid

    def build(
        self, rng: np.random.Generator, first_day: int = 0, share: float = 0.0
    ) -> Staffing: ...


class StaffingManager(DesignManager[Staffing]):
    """Builds the states in which a flow can staff the shifts."""

    greedy: Construction
    """A subclass sets this, as a construction may use the explorers."""

    def greedy_state(self, rng: np.random.Generator) -> Staffing:
        return self.greedy.build(rng)

    def random_state(self, rng: np.random.Generator) -> Staffing:
        """Staff the required shifts and a few random ones of each type at random."""
        grid = self.grid
        drawn = [rng.permutation(np.flatnonzero(row))[:2] for row in grid.of_type]
        shifts = [*np.flatnonzero(grid.required), *rng.permutation(np.concatenate(drawn))]
        shifts = list(dict.fromkeys(map(int, shifts)))[: grid.max_shifts]
        mean = int(grid.demand.sum()) // max(grid.days * int(grid.length[shifts].sum()), 1)
        staff = rng.integers(1, 2 * mean + 2, (len(shifts), grid.days))
        state = Staffing(grid)
        state.assign(grid, staff * grid.allowed[shifts], np.array(shifts))
        return state

    def state(self, plan: Plan) -> Staffing:
        instance, grid = self.instance, self.grid
        rows: dict[int, Ints] = {}
        for row in plan.shifts:
            by_day = row.staff_by_clock_day(instance)
            if (shift := instance.candidates.index(row.shift)) is not None:
                rows[shift] = rows.get(shift, 0) + by_day * grid.allowed[shift]
        state = Staffing(grid)
        staff = np.array([*rows.values()], np.int64).reshape(-1, grid.days)
        state.assign(grid, staff, np.array([*rows], np.int64))
        repair_rules(grid, state)
        return state

    def plan(self, state: Staffing) -> Plan:
        shifts = state.active[: state.size]
        rows = zip(shifts.tolist(), state.staff_of(shifts), strict=True)
        return Plan.from_staffing(self.instance, dict(rows))
