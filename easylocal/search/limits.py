"""When a search or a run must stop, and why it did."""

import math
from time import perf_counter
from typing import Any

from easylocal.arguments import NEVER
from easylocal.backend.primitives import rare
from easylocal.search.budget import Budget, StopReason
from easylocal.search.deadline import Deadline
from easylocal.search.state import RunState, SearchState

__all__ = ["RunLimits", "SearchLimits"]

_CHECK_SECONDS = 1e-4  # the clock is read about this often,
_LONGEST_STRIDE = 512  # and at least once in so many evaluations
_PATIENCE_SECONDS = 0.02  # after a slice's end, how long a step may take before Ctrl-C cuts it


class SearchLimits:
    """Compares the search's `state` with its budget, and holds the reason why it stopped."""

    def __init__(self, budget: Budget, deadline: Deadline, state: SearchState[Any]) -> None:
        self.budget = budget
        self.deadline = deadline
        self.lower_bound = -math.inf
        self.allowance = NEVER
        """The count of evaluations at which the innermost solver must return."""
        self.part_reason = StopReason.FINISHED
        """Why the latest runner or solver ended."""
        self._reason: StopReason | None = None
        self._state = state
        self._max_evaluations = NEVER if budget.max_evaluations is None else budget.max_evaluations

    @property
    def goal(self) -> float:
        """The cost at which a feasible state ends the search."""
        return max(self._bound, -math.inf if self.budget.target is None else self.budget.target)

    @property
    def evaluations_left(self) -> int:
        """How many evaluations the innermost solver may still make."""
        return min(self._max_evaluations, self.allowance) - self._state.evaluations

    @property
    def is_stopped(self) -> bool:
        """Whether the search is known to be over. This looks at no limit."""
        return self._reason is not None

    def stop(self, reason: StopReason) -> None:
        """End the search. The first reason stands, unless the later one is an interruption."""
        if self._reason is None or reason is StopReason.INTERRUPTED:
            self._reason = reason

    def check(self) -> bool:
        """End the search if it has reached a limit, and say whether it is over."""
        self._reason = self._reason or self.reached()
        return self.is_stopped

    def reason(self) -> StopReason:
        """Return why the search ended."""
        return self._reason or self.part_reason

    def reached(self) -> StopReason | None:
        """Return the limit that the search has reached, if there is one."""
        self._state.follow_weights()
        best = self._state.best
        if best is not None and best.cost.violations <= 0:
            cost = best.cost.soft
            cost -= 0 if isinstance(cost, int) else 1e-9 * abs(cost)
            if self.budget.target is not None and cost <= self.budget.target:
                return StopReason.TARGET
            if cost <= self._bound:
                return StopReason.LOWER_BOUND
        if self.deadline.interrupted:
            return StopReason.INTERRUPTED
        if self._state.evaluations >= self._max_evaluations:
            return StopReason.MAX_EVALUATIONS
        return StopReason.TIME_LIMIT if self.deadline.remaining() <= 0 else None

    @property
    def _bound(self) -> float:
        """The lower bound, which holds for the first weights alone."""
        return -math.inf if self._state.weights_have_changed else self.lower_bound


class RunLimits:
    """Ends a run, and the slices that it is made in. Machine code calls `check` and `stop`.

    A slice ends between two steps. Only the end of the run cuts a step short.
    """

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self.goal = -math.inf
        self.max_idle = NEVER
        self.is_stopped = self.is_slice_over = False
        self.next_check = 1
        """The count of evaluations at which `check` is due."""
        self._has_finished = False
        self._max_evaluations = self._pause_at = NEVER
        self._slice_end = self._overdue_at = self._last_check = 0.0
        self._stride = 1

    def set_for(self, run: RunState, max_evaluations: int, max_idle: int, goal: float) -> None:
        """Set the limits, which `run` may have reached already."""
        self._max_evaluations, self.max_idle, self.goal = max_evaluations, max_idle, goal
        if run.evaluations >= max_evaluations or run.idle >= max_idle or run.best_cost <= (0, goal):
            self.stop()

    def evaluations_after(self, made: int) -> float:
        """Return how many more evaluations the run may make after so many, or infinity."""
        is_limited = self._max_evaluations < NEVER // 2  # NEVER less what earlier runs made
        return float(self._max_evaluations - made) if is_limited else math.inf

    def start_slice(self, run: RunState, evaluations: int, seconds: float) -> None:
        """Begin a slice of so many `evaluations` or `seconds`, even if the clock is paused."""
        now = perf_counter()
        self._pause_at, self._slice_end = run.evaluations + evaluations, now + seconds
        self._overdue_at = now + min(seconds + _PATIENCE_SECONDS, self.deadline.remaining())
        self.next_check, self.is_slice_over = run.evaluations + 1, False

    def stop(self) -> None:
        """End the run."""
        self.is_stopped = self.is_slice_over = True

    def stop_as_empty(self, run: RunState) -> None:
        """End the run because its neighborhood has no move."""
        run.is_empty = True
        self.stop()

    def finish(self) -> None:
        """End the run at the runner's wish, which is the reason unless it was over already."""
        self._has_finished = self._has_finished or not self.is_stopped
        self.stop()

    def why_stopped(self, run: RunState, if_finished: StopReason) -> StopReason:
        """Return why the run ended, unless the whole search did."""
        if run.is_empty:
            return StopReason.EMPTY_NEIGHBORHOOD
        if self._has_finished:
            return if_finished
        return StopReason.IDLE if run.idle >= self.max_idle else StopReason.MAX_EVALUATIONS

    @rare
    def check(self, evaluations: int) -> None:
        """Read the clock, end the slice or the run if it is time, and plan the next check."""
        now = perf_counter()
        if now - self._last_check < _CHECK_SECONDS:
            self._stride = min(2 * self._stride, _LONGEST_STRIDE)
        else:
            self._stride = max(self._stride // 4, 1)
        self._last_check = now
        self.next_check = min(evaluations + self._stride, self._max_evaluations)
        if evaluations < self._pause_at:
            self.next_check = min(self.next_check, self._pause_at)
        if now >= self._slice_end or evaluations >= self._pause_at:
            self.is_slice_over = True
        is_overdue = now >= self._overdue_at
        if evaluations >= self._max_evaluations or (is_overdue and self.deadline.passed()):
            self.stop()
