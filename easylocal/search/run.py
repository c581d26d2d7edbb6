"""One run of one runner, as the runner sees it. All but the constructor is compiled."""

import math
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

import numpy as np

from easylocal.backend.primitives import copy_fields, rare, wrapping
from easylocal.model import Cost, NeighborhoodExplorer
from easylocal.model.cost import FORBIDDEN, differ_by_rounding
from easylocal.moves import DestroyAndRepair, Outcome
from easylocal.objects import clone
from easylocal.search.adaptation import Adaptation
from easylocal.search.deadline import Deadline
from easylocal.search.limits import RunLimits
from easylocal.search.neighborhoods import build_neighborhood, members_of
from easylocal.search.snapshot import Snapshot
from easylocal.search.state import RunState

__all__ = ["EXACT_FLOATS", "NoMoveError", "NotANumberError", "Run", "take_steps"]

State = TypeVar("State")
Move = TypeVar("Move")

EXACT_FLOATS = 2**53
"""Below this, floats hold every integer."""


class NoMoveError(Exception):
    """Ends a run whose neighborhood is empty."""


class NotANumberError(Exception):
    """Ends a run in which a move was priced at NaN."""


class Run(RunState, Generic[State, Move]):
    """Offers a runner moves, prices and makes them, and keeps the best state.

    A runner draws random numbers from `rng`, and may read `best_cost` and the counts
    `evaluations`, `steps` and `moves_made`. `idle` counts the steps since the best state improved,
    and a runner may reset it.
    """

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        state: State,
        cost: Cost,
        parts: list[float],
        rng: np.random.Generator,
        deadline: Deadline,
        adaptation: Adaptation | None = None,
        noted: Any = None,
    ) -> None:
        exact = any(isinstance(part, int) and abs(part) >= EXACT_FLOATS for part in cost)
        super().__init__(state, cost, parts, deadline.clock.elapsed(), exact=exact)
        self.rng = rng
        self.limits = RunLimits(deadline)
        self.is_exact = exact  # whether the cost is too large for floats
        # With one component, or no DeltaCost, a wrong total has only one explanation.
        members = members_of(explorer)
        self.has_tallies = len(parts) > 1 and any(member.deltas for member in members)
        self._has_operators = any(isinstance(member, DestroyAndRepair) for member in members)
        self._neighborhood = build_neighborhood(
            explorer, self.current, adaptation or Adaptation(), exact=exact, noted=noted
        )

    @property
    def state(self) -> State:
        """The current state. Change it only through `apply` and `restore`."""
        return self.current.state  # type: ignore[no-any-return]

    @property
    def cost(self) -> Cost:
        """The cost of the current state."""
        return self.current.cost

    @property
    def stopped(self) -> bool:
        """Whether this step is the last. A loop of the runner's own must check it."""
        return self.limits.is_stopped

    @property
    def seconds_left(self) -> float:
        """The time until the search's limit, or infinity. Reading it takes as long as a move."""
        return self.limits.deadline.remaining()

    @property
    def evaluations_left(self) -> float:
        """The evaluations until the run's or the search's limit, or infinity."""
        return self.limits.evaluations_after(self.evaluations)

    def stop(self) -> None:
        """End the run after this step, as the runner has no more to do."""
        self.limits.finish()

    def moves(self) -> Iterator[Move]:
        """Yield the moves of the current state, until the run stops."""
        if self.limits.is_stopped:
            return
        is_empty = True
        for move in self._neighborhood.moves(self.current.state):
            is_empty = False
            yield move
            if self.limits.is_stopped:
                break
        self.is_empty = is_empty

    def random_move(self) -> Move:
        """Draw a move. If there is none, the run ends here."""
        move = self._neighborhood.random_move(self.current.state, self.rng)
        if move is None:
            raise NoMoveError
        return move  # type: ignore[no-any-return]

    @wrapping
    def price(self, move: Move, cutoff: Cost = FORBIDDEN) -> Cost:
        """Return the change in cost that `move` would make, and count one evaluation.

        A change above `cutoff` is of no use to the caller, so it may be returned as FORBIDDEN.
        """
        at = self.current
        # A soft change cannot rule a move out while the move may remove a violation.
        is_binding = cutoff.violations == 0 and at.cost.violations == 0
        change: Cost = self._neighborhood.price(at, move, cutoff.soft if is_binding else math.inf)
        self.evaluations += 1
        if self.evaluations >= self.limits.next_check:
            self.limits.check(self.evaluations)
        if not change.violations + change.soft < math.inf:
            return self._rule_out(move, change)
        return change

    @rare
    def _rule_out(self, move: Move, change: Cost) -> Cost:
        if math.isnan(change.violations + change.soft):
            self._tally(move)  # so that the component can be named
            raise NotANumberError
        return FORBIDDEN

    def improves(self, change: Cost) -> bool:
        """Say whether `change` lowers the cost by more than a rounding error."""
        return change < Cost(0.0, -self.noise)

    def beats_best(self, change: Cost) -> bool:
        """Say whether `change` would lead to a new best state."""
        return self.improves(self.current.cost.plus(change).minus(self.best_cost))

    def apply(self, move: Move, change: Cost) -> None:
        """Make `move`, which was priced at `change`."""
        self._move_to(move, self.current.cost.plus(change))

    def _move_to(self, move: Move, cost: Cost) -> None:
        at = self.current
        if differ_by_rounding(cost.violations, self.best_cost.violations):
            cost = Cost(self.best_cost.violations, cost.soft)  # so that the soft cost decides
        if self._has_operators:
            self._neighborhood.reward(move, self._outcome(cost))
        if self.is_at_best and self.improves(self.best_cost.minus(cost)):
            self._keep_best()
        if self.has_tallies:
            self._tally(move)
        self._neighborhood.apply(at, move)
        self.moves_made += 1
        at.cost, at.version = cost, self.moves_made
        if self.improves(cost.minus(self.best_cost)):
            self.best_cost, self.is_at_best, self.idle = cost, True, 0
            self.best_seconds = self.limits.deadline.clock.elapsed()
            if cost.violations <= 0 and cost.soft - self.limits.goal <= self.noise:
                self.limits.stop()

    def _outcome(self, cost: Cost) -> Outcome:
        if self.improves(cost.minus(self.best_cost)):
            return Outcome.BEST
        if self.improves(cost.minus(self.current.cost)):
            return Outcome.BETTER
        is_worse = self.improves(self.current.cost.minus(cost))
        return Outcome.ACCEPTED if is_worse else Outcome.UNCHANGED

    def tabu_key(self, move: Move) -> int:
        """Return the explorer's `tabu_key`, hashed to one integer."""
        return self._neighborhood.tabu_key(self.current.state, move)  # type: ignore[no-any-return]

    def banned_key(self, move: Move) -> int:
        """Return the explorer's `banned_key`, hashed to one integer."""
        return self._neighborhood.banned_key(self.current.state, move)  # type: ignore[no-any-return]

    def related(self, previous: Move, move: Move) -> bool:
        """Say whether `move` may follow `previous`, the move just made, in a kick."""
        return self._neighborhood.related(self.current.state, previous, move)  # type: ignore[no-any-return]

    def snapshot(self) -> Snapshot:
        """Return a copy of the current state for `save` and `restore`. Call this in `setup`."""
        return clone(self.current)

    def save(self, snapshot: Snapshot) -> None:
        """Copy the current state and cost into `snapshot`."""
        copy_fields(snapshot, self.current)

    def restore(self, snapshot: Snapshot) -> None:
        """Go back to a saved state."""
        if self.is_at_best:
            self._keep_best()
        copy_fields(self.current, snapshot)

    @rare
    def _tally(self, move: Move) -> None:
        self._neighborhood.tally(self.current, move)

    @rare
    def _keep_best(self) -> None:
        """Copy the best state only now that it is left, so that a descent copies nothing."""
        copy_fields(self.best, self.current)
        self.is_at_best = False


@wrapping
def take_steps(runner: Any, run: Run[Any, Any]) -> None:
    """Let `runner` take steps until the slice is over."""
    limits = run.limits
    while not limits.is_slice_over:
        before = run.evaluations
        run.idle += 1
        runner.step(run)
        run.steps += 1
        if run.idle >= limits.max_idle:
            limits.stop()
        elif run.evaluations == before:
            limits.check(before)
