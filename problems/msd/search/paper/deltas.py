"""What a move does to a staffing, and the change in each cost component that follows from it."""

from typing import Any, NamedTuple, Protocol

from easylocal import DeltaCost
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
    cover: int  # work inside the horizon: what of it is not excess is less shortage
    opened: int  # the shift that gets its first worker, or NONE
    closed: int  # the shift that loses its last, or NONE
    duties: int
    worked: int


class Effects(Protocol):
    """Finds the effect of one kind of move, in constant time."""

    def of(self, state: Staffing, move: Any) -> Effect: ...


class EffectDelta(DeltaCost[Staffing, Any]):
    def __init__(
        self,
        component: Excess | Shortage | ShiftCount | DutiesPenalty | BrokenRules,
        effects: Effects,
    ) -> None:
        super().__init__(component)
        self.effects = effects


class ExcessDelta(EffectDelta):
    component: Excess

    def delta(self, state: Staffing, move: Any) -> int:
        return self.effects.of(state, move).excess * self.component.grid.slot_minutes


class ShortageDelta(EffectDelta):
    component: Shortage

    def delta(self, state: Staffing, move: Any) -> int:
        effect = self.effects.of(state, move)
        return (effect.excess - effect.cover) * self.component.grid.slot_minutes


class ShiftCountDelta(EffectDelta):
    def delta(self, state: Staffing, move: Any) -> int:
        effect = self.effects.of(state, move)
        return int(effect.opened != NONE) - int(effect.closed != NONE)


class DutiesDelta(EffectDelta):
    component: DutiesPenalty

    def delta(self, state: Staffing, move: Any) -> float:
        effect = self.effects.of(state, move)
        return self.component.change(state, effect.duties, effect.worked)


class BrokenRulesDelta(EffectDelta):
    component: BrokenRules

    def delta(self, state: Staffing, move: Any) -> int:
        effect = self.effects.of(state, move)
        shortage = effect.excess - effect.cover
        return self.component.change(state, shortage, effect.opened, effect.closed)
