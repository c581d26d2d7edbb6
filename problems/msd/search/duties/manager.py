"""The state manager of shift design with breaks or caps."""

from typing import Any

import numpy as np

from problems.msd.flow.grid import NONE
from problems.msd.model.duty_groups import DutyGroup, groups_of, plan_of
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_DUTIES, check_limit
from problems.msd.model.plan import Plan
from problems.msd.search.design_manager import DesignManager
from problems.msd.search.duties.caps import OverCaps
from problems.msd.search.duties.construction import first_duties, within_rules
from problems.msd.search.duties.layout import Layout
from problems.msd.search.duties.state import DutyList

__all__ = ["DutyDesigner"]


class DutyDesigner(DesignManager[DutyList]):
    """The StateManager of an `instance` with breaks or caps, whose states list every duty."""

    def __init__(self, instance: Instance) -> None:
        self.layout = Layout(instance)
        super().__init__(instance, self.layout.grid)
        self.caps = OverCaps(self.layout, self.rules.per_shift)
        self.components.append(self.caps)
        _check_size(int(instance.demand.sum()) // int(self.grid.length.min()))
        if instance.rules.no_shortage or instance.rules.required:
            from problems.msd.exact.feasibility import refuse_clashing_rules

            refuse_clashing_rules(instance)

    def fingerprint(self) -> dict[str, Any]:
        """Return what tells this instance from another, for checkpoints and experiments."""
        return self.defining_data(self.caps)

    def greedy_state(self, rng: np.random.Generator) -> DutyList:
        return first_duties(self.instance, self.layout, rng)

    def random_state(self, rng: np.random.Generator) -> DutyList:
        """Put about as many duties as the demand needs on a few random shifts."""
        grid = self.grid
        chosen = rng.permutation(grid.shifts)[: 2 * len(grid.of_type)]
        count = int(grid.demand.sum() / grid.length[chosen].mean()) + 1
        days, shifts = rng.integers(grid.days, size=count), rng.choice(chosen, count)
        kept = grid.allowed[shifts, days]
        return within_rules(self.layout, days[kept], shifts[kept], np.full(kept.sum(), NONE), rng)

    def state(self, plan: Plan) -> DutyList:
        """Return a state as near to a plan as the rules allow. Missing breaks are spread evenly."""
        encode = self.layout.patterns.encode
        rows = [
            (day, shift, NONE if order is None else encode(shift, order, after), workers)
            for shift, day, workers, order, after in groups_of(self.instance, plan)
        ]
        *columns, workers = np.array(rows, np.int64).reshape(-1, 4).T
        _check_size(int(workers.sum()))
        days, shifts, patterns = (np.repeat(column, workers) for column in columns)
        return within_rules(self.layout, days, shifts, patterns, np.random.default_rng(0))

    def plan(self, state: DutyList) -> Plan:
        """Return the plan of a state. On a shift, the first to take one break is first at all."""
        patterns = self.layout.patterns
        days, shifts, codes = state.listed()
        keys = np.stack([shifts, days, patterns.orders_of(codes)])
        # Sorting each break on its own keeps the cover and the rules, and makes fewer groups.
        starts = [one[np.lexsort((one, *keys))] for one in patterns.spans(shifts, codes)[0].T]
        duties = np.vstack([keys[:, np.lexsort(keys)], *starts]).T
        distinct, counts = np.unique(duties, axis=0, return_counts=True)
        groups = []
        for (shift, day, order, *after), workers in zip(
            distinct.tolist(), counts.tolist(), strict=True
        ):
            breaks = patterns.breaks[patterns.first_row[shift] + order]
            groups.append(DutyGroup(shift, day, workers, order, tuple(after[:breaks])))
        return plan_of(self.instance, groups)


def _check_size(duties: int) -> None:
    what = "duties, which a search with breaks or caps holds one by one,"
    check_limit(duties, MAX_DUTIES, what, "Plan a shorter period.")
