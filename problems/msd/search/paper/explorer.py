"""What the paper's neighborhoods share: their deltas, and the inactive shifts."""

from typing import TypeVar

import numpy as np

from easylocal import Cost, NeighborhoodExplorer
from easylocal.backend import compiled
from problems.msd.flow.grid import NONE
from problems.msd.search.paper import deltas
from problems.msd.search.paper.tally import retally
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import INACTIVE_PER_TYPE, Staffing

__all__ = ["TRIES", "PaperExplorer"]

Move = TypeVar("Move")

TRIES = 64  # blind draws of a random move, before the moves are counted instead

# `apply` gets no generator, so the state carries a small one: Park and Miller's.
_MODULUS, _MULTIPLIER = 2**31 - 1, 48271

_retally = compiled(retally)


class PaperExplorer(NeighborhoodExplorer[Staffing, Move]):
    """A neighborhood over the active shifts and two random inactive ones of each type."""

    def __init__(self, manager: StaffingManager, effects: deltas.Effects) -> None:
        self.effects = effects
        self.excess = deltas.ExcessDelta(manager.excess, effects)
        self.shortage = deltas.ShortageDelta(manager.shortage, effects)
        self.shift_count = deltas.ShiftCountDelta(manager.shift_count, effects)
        self.duties = deltas.DutiesDelta(manager.duties, effects)
        self.rules = deltas.BrokenRulesDelta(manager.rules, effects)
        super().__init__(
            manager, [self.excess, self.shortage, self.shift_count, self.duties, self.rules]
        )
        self.grid = manager.grid
        types, members = np.nonzero(self.grid.of_type)
        self.by_type = np.array(members)  # of type t: from type_begins[t] to type_begins[t + 1]
        self.type_begins = np.searchsorted(types, np.arange(len(self.grid.of_type) + 1))

    def prepare(self, state: Staffing, rng: np.random.Generator) -> None:
        """Draw new inactive shifts."""
        state.seed = int(rng.integers(1, _MODULUS))
        state.inactive.fill(NONE)
        self.replenish(state)
        if not state.tallied:
            _retally(self.grid, state)

    def price(self, state: Staffing, move: Move, cutoff: float) -> Cost:
        """Sum the deltas as the default does, but find the move's effect only once."""
        effect = self.effects.of(state, move)
        soft = (
            self.excess.component.weight * self.excess.given(state, effect)
            + self.shortage.component.weight * self.shortage.given(state, effect)
            + self.shift_count.component.weight * self.shift_count.given(state, effect)
            + self.duties.component.weight * self.duties.given(state, effect)
        )
        return Cost(float(self.rules.given(state, effect)), soft)

    def catch_up(self, state: Staffing) -> None:
        """Follow what a neighborhood of another kind has done, in a union with this one."""
        if not state.tallied:
            retally(self.grid, state)
            self.replenish(state)

    def at_hand(self, state: Staffing) -> int:
        """Return the number of places for `shift_at_hand`."""
        return state.size + state.inactive.size

    def shift_at_hand(self, state: Staffing, place: int) -> int:
        """Return an active shift, or past them an inactive one: NONE if its type has run out."""
        spare = place - state.size
        shift: int = (
            state.active[place]
            if spare < 0
            else state.inactive[spare // INACTIVE_PER_TYPE, spare % INACTIVE_PER_TYPE]
        )
        return shift

    def replenish(self, state: Staffing) -> None:
        """Replace the inactive shifts that have got workers."""
        for kind in range(len(state.inactive)):
            for place in range(INACTIVE_PER_TYPE):
                shift = state.inactive[kind, place]
                if shift == NONE or state.workers[shift] > 0:
                    state.inactive[kind, place] = self._draw_inactive(state, kind)

    def _draw_inactive(self, state: Staffing, kind: int) -> int:
        first = self.type_begins[kind]
        count = self.type_begins[kind + 1] - first
        state.seed = state.seed * _MULTIPLIER % _MODULUS
        for step in range(count):
            shift: int = self.by_type[first + (state.seed + step) % count]
            if state.workers[shift] == 0 and not self._is_inactive(state, shift):
                return shift
        return NONE

    def _is_inactive(self, state: Staffing, shift: int) -> bool:
        for kind in range(len(state.inactive)):
            for place in range(INACTIVE_PER_TYPE):
                if state.inactive[kind, place] == shift:
                    return True
        return False
