"""One run of one runner, as the runner sees it. All but the constructor is compiled."""

import math
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

import numpy as np

from easylocal.arguments import NEVER
from easylocal.backend.objects import clone
from easylocal.backend.primitives import copy_fields, rare, wrapping
from easylocal.model import Cost, NeighborhoodExplorer
from easylocal.model.cost import FORBIDDEN
from easylocal.search.budget import Deadline
from easylocal.search.neighborhoods import build_neighborhood, members_of
from easylocal.search.pricing import Snapshot

__all__ = ["EXACT_FLOATS", "NoMoveError", "NotANumberError", "Run", "advance"]

State = TypeVar("State")
Move = TypeVar("Move")

EXACT_FLOATS = 2**53
"""Below this, floats hold every integer."""

_LOOK_SECONDS = 1e-4  # the clock is read about this often,
_LONGEST_STRIDE = 512  # and at least once in so many evaluations
_PATIENCE_SECONDS = 0.02  # after a slice's end, how long a step may take before Ctrl-C cuts it


class NoMoveError(Exception):
    """Ends a run whose neighborhood is empty."""


class NotANumberError(Exception):
    """Ends a run in which a move was priced at NaN."""


class Run(Generic[State, Move]):
    """Offers moves, prices and makes them, and keeps the best state and the counts."""

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        state: State,
        cost: Cost,
        parts: list[float],
        rng: np.random.Generator,
        deadline: Deadline,
    ) -> None:
        exact = any(isinstance(part, int) and abs(part) >= EXACT_FLOATS for part in cost)
        tracked = cost if exact else Cost(float(cost.violations), float(cost.soft))
        self.rng = rng
        self.evaluations = 0
        self.steps = 0
        self.moves_made = 0
        self.idle = 0
        """The steps since the best state improved. A runner may reset it."""
        self.best_cost = tracked

        self._is_exact = exact
        self._current = Snapshot(state, tracked, np.array(parts, dtype=float))
        self._best = self.snapshot()  # stale while the current state is as good
        self._at_best = True
        self._best_seconds = deadline._clock.elapsed()
        self._neighborhood = build_neighborhood(explorer, self._current, exact=exact)
        # With one component, or no DeltaCost, a wrong total has only one explanation.
        self._tallies = len(parts) > 1 and any(member.deltas for member in members_of(explorer))
        self._noise = 0.0 if isinstance(cost.soft, int) else 1e-12 * abs(cost.soft)

        self._deadline = deadline
        self._goal = -math.inf
        self._max_evaluations = self._max_idle = self._pause_at = NEVER
        self._stopped = self._converged = self._is_empty = self._slice_over = False
        self._slice_end = self._last_look = 0.0
        self._stride = self._next_look = 1

    @property
    def state(self) -> State:
        """The current state. Change it only through `apply` and `restore`."""
        return self._current.state  # type: ignore[no-any-return]

    @property
    def cost(self) -> Cost:
        return self._current.cost

    @property
    def stopped(self) -> bool:
        """Whether this step is the last. A loop of the runner's own must check it."""
        return self._stopped

    def stop(self) -> None:
        """End the run after this step, as the runner has no more to do."""
        self._converged = not self._stopped or self._converged
        self._stopped = self._slice_over = True

    def moves(self) -> Iterator[Move]:
        """Yield the moves of the current state, until the run stops."""
        if self._stopped:
            return
        is_empty = True
        for move in self._neighborhood._moves(self._current.state):
            is_empty = False
            yield move
            if self._stopped:
                break
        self._is_empty = is_empty

    def random_move(self) -> Move:
        """Draw a move. If there is none, the run ends here."""
        move = self._neighborhood._random_move(self._current.state, self.rng)
        if move is None:
            raise NoMoveError
        return move  # type: ignore[no-any-return]

    @wrapping
    def price(self, move: Move, cutoff: Cost = FORBIDDEN) -> Cost:
        """Return the change that `move` would make. One above `cutoff` may come as FORBIDDEN."""
        at = self._current
        # A soft change cannot rule a move out while the move may remove a violation.
        is_binding = cutoff.violations == 0 and at.cost.violations == 0
        change: Cost = self._neighborhood._price(at, move, cutoff.soft if is_binding else math.inf)
        self.evaluations += 1
        if self.evaluations >= self._next_look:
            self._look()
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
        """Say whether `change` lowers the cost, by more than floats can err."""
        return change < Cost(0.0, -self._noise)

    def beats_best(self, change: Cost) -> bool:
        """Say whether `change` would lead to a new best state."""
        return self.improves(self.cost.plus(change).minus(self.best_cost))

    def apply(self, move: Move, change: Cost) -> None:
        """Make `move`, which was priced at `change`."""
        at = self._current
        cost = at.cost.plus(change)
        if self._at_best and self.improves(self.best_cost.minus(cost)):
            self._keep_best()
        if self._tallies:
            self._tally(move)
        self._neighborhood._apply(at.state, move)
        self.moves_made += 1
        at.cost, at.version = cost, self.moves_made
        if self.improves(cost.minus(self.best_cost)):
            self.best_cost, self._at_best, self.idle = cost, True, 0
            self._best_seconds = self._deadline._clock.elapsed()
            if cost.violations <= 0 and cost.soft - self._goal <= self._noise:
                self._stopped = self._slice_over = True

    def tabu_key(self, move: Move) -> int:
        """Return the explorer's `tabu_key`, hashed to one integer."""
        return self._neighborhood._tabu_key(self._current.state, move)  # type: ignore[no-any-return]

    def banned_key(self, move: Move) -> int:
        """Return the explorer's `banned_key`, hashed to one integer."""
        return self._neighborhood._banned_key(self._current.state, move)  # type: ignore[no-any-return]

    def related(self, previous: Move, move: Move) -> bool:
        """Say whether `move` may follow `previous`, the move just made, in a kick."""
        return self._neighborhood._related(self._current.state, previous, move)  # type: ignore[no-any-return]

    def snapshot(self) -> Snapshot:
        """Return room for `save` and `restore`, filled with the current state. For `setup`."""
        return clone(self._current)

    def save(self, snapshot: Snapshot) -> None:
        """Copy the current state and cost into `snapshot`."""
        copy_fields(snapshot, self._current)

    def restore(self, snapshot: Snapshot) -> None:
        """Go back to a saved state."""
        if self._at_best:
            self._keep_best()
        copy_fields(self._current, snapshot)

    @rare
    def _tally(self, move: Move) -> None:
        self._neighborhood._tally(self._current, move)

    @rare
    def _keep_best(self) -> None:
        """Copy the best state only now that it is left, so that a descent copies nothing."""
        copy_fields(self._best, self._current)
        self._at_best = False

    @rare
    def _look(self) -> None:
        """Check the limits. A slice ends between steps; only the run's end cuts a step short."""
        now = self._deadline._clock.elapsed()
        if now - self._last_look < _LOOK_SECONDS:
            self._stride = min(2 * self._stride, _LONGEST_STRIDE)
        else:
            self._stride = max(self._stride // 4, 1)
        self._last_look = now
        self._next_look = min(self.evaluations + self._stride, self._max_evaluations)
        if self.evaluations < self._pause_at:
            self._next_look = min(self._next_look, self._pause_at)
        if now >= self._slice_end or self.evaluations >= self._pause_at:
            self._slice_over = True
        is_overdue = now >= min(self._slice_end + _PATIENCE_SECONDS, self._deadline._seconds)
        if self.evaluations >= self._max_evaluations or (is_overdue and self._deadline.passed()):
            self._stopped = self._slice_over = True


@wrapping
def advance(runner: Any, run: Run[Any, Any]) -> None:
    """Let `runner` take steps until the slice is over."""
    while not run._slice_over:
        before = run.evaluations
        run.idle += 1
        runner.step(run)
        run.steps += 1
        if run.idle >= run._max_idle:
            run._stopped = run._slice_over = True
        elif run.evaluations == before:
            run._look()
