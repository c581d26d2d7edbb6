"""The neighborhood that adds, drops and swaps whole shifts."""

import math
from collections.abc import Iterator

import numpy as np

from easylocal import Cost, NeighborhoodExplorer, current_deadline
from easylocal.arguments import check_number
from easylocal.objects import stored
from problems.msd.flow.grid import NONE, UNLIMITED
from problems.msd.search.repair import staff_required
from problems.msd.search.restaffing import Restaffer, commit, retire
from problems.msd.search.shift_set.change import STAMPS, SetChange, next_stamp
from problems.msd.search.shift_set.estimate import MOST_SHIFTS, Estimate
from problems.msd.search.shift_set.proposals import Proposals
from problems.msd.search.shift_set.trial import Trial
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["ShiftSet", "screened"]

_MANY_SHIFTS = 45


@stored("msd.ShiftSet")
class ShiftSet(NeighborhoodExplorer[Staffing, SetChange]):
    """Changes the set of shifts, and lets a min-cost flow restaff all of them.

    Given a cutoff, `price` works day by day and gives a move up when the days so far are well over
    their share of it. That loses a few good moves and saves most of the time. `patience` is how
    far over they may be, in units of `cost_scale`; with `math.inf` all days are priced.

    With a finite `margin`, moves are screened: one is given up without running the flow if a
    least-squares estimate of its cost is over twice the cutoff by more than `margin`, in the same
    units. That pays where the shifts are many or do not fit the demand closely.

    It has moves only in a state that it has prepared and that no other explorer has changed since.
    """

    exact_cutoff = False

    def __init__(
        self, manager: StaffingManager, patience: float = 0.3, margin: float = math.inf
    ) -> None:
        super().__init__(manager)
        for name, value in (("patience", patience), ("margin", margin)):
            if value != math.inf:
                check_number(name, value, least=0)
        self.grid = grid = manager.grid
        self.excess_weight = manager.excess.weight * grid.slot_minutes
        self.shortage_weight = manager.shortage.weight * grid.slot_minutes
        self.shift_weight = manager.shift_count.weight
        self.duties = manager.duties
        self.per_shift = manager.rules.per_shift

        # The cost of one unit of the flow's deviation.
        if grid.no_shortage or grid.excess_price > grid.shortage_price:
            unit = self.excess_weight / grid.excess_price
        else:
            unit = self.shortage_weight / grid.shortage_price
        self.trial = Trial(grid, unit, float(patience))
        self.restaffer = Restaffer(self.trial.engine)
        self.margin = float(margin)
        self.estimate = Estimate(grid, unit, MOST_SHIFTS if margin < math.inf else 0)
        self.proposals = Proposals(grid, quick=margin < math.inf)
        self.tried = SetChange(NONE, NONE, NONE, NONE, NONE, NONE)  # what the journal holds,
        self.tried_on = 0  # and the stamp of the state it belongs to

    @property
    def patience(self) -> float:
        return self.trial.patience

    def prepare(self, state: Staffing, rng: np.random.Generator) -> None:
        """Cut the cycle at random, and give the shifts in use their best staffing."""
        grid, deadline = self.grid, current_deadline()
        # No path leaves its piece of the ring, so cuts keep the work on a change local. They also
        # hold workers fast, which costs more than it saves unless the pieces are large.
        short = 2 if self.margin == math.inf else 3  # a screen leaves the flow less to do
        stretches = max(grid.days // (7 if state.size <= _MANY_SHIFTS else short), 1)
        bounds = -(-np.arange(stretches + 1) * grid.slots // stretches)
        state.cuts = rng.integers(bounds[:-1], bounds[1:])
        state.cuts[0] *= grid.cyclic
        stamp = int(rng.integers(1, STAMPS))
        staff_required(grid, state)
        state.stamp = self.tried_on = self.estimate.fitted_to = 0
        shifts = state.active[: state.size].copy()
        if self.restaffer.restaff(state, shifts, state.cuts.copy(), deadline):
            if state.size < len(shifts):
                self.restaffer.thin(state, shifts[:0], deadline)
            state.shift_value = float(self._shift_value(state))
            state.stamp = stamp

    def cost_scale(self, state: Staffing) -> float:
        """Return about what one shift more is worth, to which temperatures can be relative."""
        return state.shift_value or 1.0

    def moves(self, state: Staffing) -> Iterator[SetChange]:
        if state.stamp != 0:
            yield from self.proposals.moves.every(state)

    def random_move(self, state: Staffing, rng: np.random.Generator) -> SetChange | None:
        return self.proposals.draw(state, rng) if state.stamp != 0 else None

    def price(self, state: Staffing, move: SetChange, cutoff: float) -> Cost:
        grid, trial = self.grid, self.trial
        allowance = self._allowance(state, move, cutoff)
        if cutoff < math.inf and self.estimate.applies(state, move):
            leeway = max(cutoff, 0.0) + self.margin * state.shift_value
            if self.estimate.change(state, move) > allowance + leeway:
                return Cost(0.0, math.inf)
        if not self._try(state, move, allowance):
            return Cost(0.0, math.inf)
        over = max(state.size + trial.shifts - grid.max_shifts, 0)
        over -= max(state.size - grid.max_shifts, 0)
        return Cost(
            float(over * self.per_shift + (trial.shortage if grid.no_shortage else 0)),
            self.excess_weight * trial.excess
            + self.shortage_weight * trial.shortage
            + self.shift_weight * trial.shifts
            + self.duties.weight * self.duties.change(state, trial.duties, trial.worked),
        )

    def apply(self, state: Staffing, move: SetChange) -> None:
        if self.tried_on != state.stamp or self.tried != move:
            self._try(state, move, math.inf)
        engine, stamp = self.trial.engine, next_stamp(state.stamp, move)
        self.trial.redo(state, move)
        commit(engine, state)
        for shift in (move.add, move.also_add):
            retire(engine, state, shift)
        state.flow.make_room(2)  # now, as pricing a move must leave the state as it is
        if move.cut != NONE:
            state.cuts[state.stretch(self.grid, move.cut)] = move.cut
        state.stamp, self.tried_on = int(stamp), 0

    def tabu_key(self, state: Staffing, move: SetChange) -> int:
        return move.add if move.add != NONE else move.drop

    def banned_key(self, state: Staffing, move: SetChange) -> int:
        """Ban bringing a dropped shift back, or else dropping an added one."""
        return move.drop if move.drop != NONE else move.add

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return {"estimate": None, "margin": None if self.margin == math.inf else self.margin}

    def _allowance(self, state: Staffing, move: SetChange, cutoff: float) -> float:
        """Return the most that a move within `cutoff` can raise the cost of the deviation."""
        shifts = int(move.add != NONE) + int(move.also_add != NONE)
        shifts -= int(move.drop != NONE) + int(move.also_drop != NONE)
        return cutoff - self.shift_weight * shifts + self.duties.weight * self.duties.cost(state)

    def _try(self, state: Staffing, move: SetChange, allowance: float) -> bool:
        if state.stamp == 0:
            raise ValueError("The flow is out of date. Call ShiftSet.prepare on this state first.")
        complete = self.trial.run(state, move, allowance)
        self.tried, self.tried_on = move, state.stamp if complete else 0
        return complete

    def _shift_value(self, state: Staffing) -> float:
        """Return the weight of a shift, or more if their number is what holds the search back."""
        grid, value = self.grid, self.shift_weight
        if grid.max_shifts < grid.shifts and state.size >= max(grid.max_shifts - 1, 1):
            rise = self.restaffer.cheapest_drop(state, current_deadline().share(0.1))
            if rise >= (grid.shortage_price // 2 if grid.no_shortage else UNLIMITED):
                rise = int(np.abs(state.gap).sum()) // state.size  # no shift can go
            value = max(value, self.trial.slot_cost * rise / 2)
        others = (self.excess_weight, self.shortage_weight, self.duties.weight)
        return value or min((weight for weight in others if weight > 0), default=1.0)


def screened(manager: StaffingManager) -> ShiftSet:
    """Return the neighborhood with the screen that was tuned for large instances."""
    return ShiftSet(manager, patience=0.18, margin=0.15)
