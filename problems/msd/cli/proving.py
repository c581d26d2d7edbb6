"""`--prove`: one time limit, shared between the search and the proof."""

import math
from dataclasses import replace
from typing import Any

from easylocal import Observer, Progress, StopReason
from easylocal.errors import InputError
from problems.msd.cli.present import note
from problems.msd.exact import prove
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome
from problems.msd.solvers import solve

__all__ = ["solve_and_prove"]

_PATIENCE = 0.5  # seconds


class _StopWhenStalled(Observer):
    """Ends a search that has gone without a better plan for longer than it took to find this."""

    def on_start(self) -> None:
        self._best, self._found_at = (math.inf, math.inf), 0.0

    def on_progress(self, progress: Progress) -> bool:
        if (progress.violations, progress.cost) < self._best:
            self._best, self._found_at = (progress.violations, progress.cost), progress.seconds
        return progress.seconds > 2 * self._found_at + _PATIENCE


def solve_and_prove(
    instance: Instance, time_limit: float | None, observers: list[Observer], **arguments: Any
) -> Outcome:
    """Search for at most half of the time, and give HiGHS all that is left."""
    if time_limit is not None and arguments["max_evaluations"] is None:
        observers = [*observers, _StopWhenStalled()]
    half = None if time_limit is None else time_limit / 2
    outcome = solve(instance, time_limit=half, observers=observers, **arguments)
    if (search := outcome.search) is None or search.interrupted:
        return outcome
    if search.stop_reason == StopReason.OBSERVER:
        outcome = replace(outcome, search=replace(search, stop_reason=StopReason.IDLE.value))
    if time_limit is None:
        note("Proving, without a time limit. Ctrl-C ends it with the bound reached so far.")
    else:
        time_limit = max(time_limit - search.seconds, 0)
    try:
        return prove(outcome, time_limit)
    except InputError as no_legal_plan:  # the plan is still shown, with the rules that it breaks
        note(f"Note: {no_legal_plan}")
        return outcome
