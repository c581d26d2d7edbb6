"""What a move does to a staffing, and the change in each cost component that follows from it."""

from abc import abstractmethod
from typing import Any, NamedTuple, Protocol

from easylocal import CostComponent, DeltaCost
from problems.msd.flow.grid import NONE
from problems.msd.search.components import BrokenRules, DutiesPenalty, Excess, ShiftCount, Shortage
from problems.msd.search.state import Staffing

__all__ = [
    "BrokenRulesDelta",
    "DutiesDelta",
    "Effect",
    "Effects",
    "ExcessDelta",
    "ShiftCountDelta",
    "ShortageDelta",
]


class Effect(NamedTuple):
    """The changes that one move makes. Times are in worker-slots."""

    excess: int
    shortage: int
    opened: int  # the shift that gets its first worker, or NONE
    closed: int  # the shift that loses its last, or NONE
    duties: int
    worked: int


class Effects(Protocol):
    """Finds the effect of one kind of move, in constant time."""

    def of(self, state: Staffing, move: Any) -> Effect: ...


class EffectDelta(DeltaCost[Staffing, Any]):
    """A delta that follows from the move's effect, so that one effect can serve all five."""

    def __init__(self, component: CostComponent[Staffing], effects: Effects) -> None:
        super().__init__(component)
        self.effects = effects

    def delta(self, state: Staffing, move: Any) -> float:
        return self.given(state, self.effects.of(state, move))

    @abstractmethod
    def given(self, state: Staffing, effect: Effect) -> float:
        """Return the unweighted change in the component."""


class ExcessDelta(EffectDelta):
    component: Excess

    def given(self, state: Staffing, effect: Effect) -> int:
        return effect.excess * self.component.grid.slot_minutes


class ShortageDelta(EffectDelta):
    component: Shortage

    def given(self, state: Staffing, effect: Effect) -> int:
        return effect.shortage * self.component.grid.slot_minutes


class ShiftCountDelta(EffectDelta):
    component: ShiftCount

    def given(self, state: Staffing, effect: Effect) -> int:
        return int(effect.opened != NONE) - int(effect.closed != NONE)


class DutiesDelta(EffectDelta):
    component: DutiesPenalty

    def given(self, state: Staffing, effect: Effect) -> float:
        return self.component.change(state, effect.duties, effect.worked)


class BrokenRulesDelta(EffectDelta):
    component: BrokenRules

    def given(self, state: Staffing, effect: Effect) -> int:
        return self.component.change(state, effect.shortage, effect.opened, effect.closed)
