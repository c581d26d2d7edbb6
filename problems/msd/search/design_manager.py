"""What the state managers of shift design share."""

import dataclasses
from abc import abstractmethod
from typing import Any, TypeVar

from easylocal import StateManager
from problems.msd.flow.grid import Grid
from problems.msd.model.instance import Instance
from problems.msd.model.plan import Plan
from problems.msd.search.components import BrokenRules, DutiesPenalty, Excess, ShiftCount, Shortage

__all__ = ["DesignManager"]

State = TypeVar("State")


class DesignManager(StateManager[State]):
    """Holds the cost components of an instance by name, and converts between states and plans.

    With a `grid` of only some days, the states are those of that part of the horizon, and costs
    that do not grow with the horizon count in proportion.
    """

    def __init__(self, instance: Instance, grid: Grid | None = None) -> None:
        self.instance = instance
        self.grid = grid = grid or Grid(instance)
        share = grid.days / instance.days
        self.excess = Excess(grid, instance.weights.excess)
        self.shortage = Shortage(grid, instance.weights.shortage)
        self.shift_count = ShiftCount(grid, instance.weights.shift * share)
        self.duties = DutiesPenalty(grid, instance.rules.duties)
        self.duties.weight *= share
        self.rules = BrokenRules(grid)
        super().__init__([self.excess, self.shortage, self.shift_count, self.duties, self.rules])

    @abstractmethod
    def state(self, plan: Plan) -> State:
        """Return a state as near to a plan as the shift types and the rules allow."""

    @abstractmethod
    def plan(self, state: State) -> Plan:
        """Return the plan that a state stands for."""

    def lower_bound(self) -> float:
        """Return the cost of the required shifts."""
        return self.shift_count.weight * int(self.grid.required.sum())

    def defining_data(self, *derived: object) -> dict[str, Any]:
        """Return what tells this instance from another. `derived` components follow from it.

        Only a class's own `fingerprint` counts, so each manager has one that calls this.
        """
        own = [self.excess, self.shortage, self.shift_count, self.duties, self.rules, *derived]
        return {
            "instance": _without_defaults(self.instance),
            "weights": [self.excess.weight, self.shortage.weight, self.shift_count.weight],
            "more components": [one for one in self.components if one not in own],
        }


def _without_defaults(value: Any) -> Any:
    """Leave out each field that is at its default, so that a new field changes no fingerprint."""
    if isinstance(value, tuple):
        return list(map(_without_defaults, value))
    if not dataclasses.is_dataclass(value):
        return value
    return {
        field.name: _without_defaults(getattr(value, field.name))
        for field in dataclasses.fields(value)
        if field.default is dataclasses.MISSING or getattr(value, field.name) != field.default
    }
