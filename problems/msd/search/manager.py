"""The state manager of shift design."""

import numpy as np

from easylocal import StateManager
from problems.msd.flow.grid import Grid
from problems.msd.instance import Instance
from problems.msd.plan import Plan
from problems.msd.search.components import BrokenRules, DutiesPenalty, Excess, ShiftCount, Shortage
from problems.msd.search.state import Staffing

__all__ = ["ShiftDesigner"]


class ShiftDesigner(StateManager[Staffing]):
    """Builds states for an instance, and holds its cost components by name."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.grid = grid = Grid(instance)
        self.excess = Excess(grid, instance.weights.excess)
        self.shortage = Shortage(grid, instance.weights.shortage)
        self.shift_count = ShiftCount(grid, instance.weights.shift)
        self.duties = DutiesPenalty(grid, instance.rules.duties)
        self.rules = BrokenRules(grid)
        super().__init__([self.excess, self.shortage, self.shift_count, self.duties, self.rules])

    def random_state(self, rng: np.random.Generator) -> Staffing:
        """Staff the required shifts and a few random ones of each type at random."""
        grid = self.grid
        drawn = [rng.permutation(np.flatnonzero(row))[:2] for row in grid.of_type]
        shifts = [*np.flatnonzero(grid.required), *rng.permutation(np.concatenate(drawn))]
        shifts = list(dict.fromkeys(map(int, shifts)))[: grid.max_shifts]
        state = Staffing(grid)
        mean = int(grid.demand.sum()) // max(grid.days * int(grid.length[shifts].sum()), 1)
        for shift in shifts:
            for day in np.flatnonzero(grid.allowed[shift]):
                state.add(grid, shift, int(day), int(rng.integers(1, 2 * mean + 2)))
        return state

    def plan(self, state: Staffing) -> Plan:
        """Return the plan that a state stands for."""
        shifts = state.active[: state.size].tolist()
        return Plan.from_staffing(self.instance, {shift: state.staff[shift] for shift in shifts})
