"""`--prove`: one time limit, shared between the search and the proof."""

import math
from dataclasses import replace
from threading import Event
from typing import Any

from easylocal import Observer, Progress, StopReason
from easylocal.cli.exit_codes import describe
from easylocal.errors import InputError
from problems.msd.cli.present import note
from problems.msd.exact import prove
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome
from problems.msd.solvers import solve

__all__ = ["solve_and_prove"]

_LEAST_IDLE_SECONDS = 0.5


class _StopWhenStalled(Observer):
    """Ends a search that has gone without a better plan for longer than it took to find this."""

    def on_start(self) -> None:
        self._best, self._found_at = (math.inf, math.inf), 0.0

    def on_progress(self, progress: Progress) -> bool:
        if (progress.violations, progress.cost) < self._best:
            self._best, self._found_at = (progress.violations, progress.cost), progress.seconds
        return progress.seconds > 2 * self._found_at + _LEAST_IDLE_SECONDS


def solve_and_prove(
    instance: Instance, time_limit: float | None, observers: list[Observer], **arguments: Any
) -> tuple[Outcome, bool]:
    """Search for at most half of `time_limit`, and give HiGHS all that is left.

    `observers` and the other `arguments` go to `solve`. Returns the outcome, and whether Ctrl-C
    cut either stage short. If the proof fails, the outcome is that of the search.
    """
    if time_limit is not None and arguments["max_evaluations"] is None:
        observers = [*observers, _StopWhenStalled()]
    half = None if time_limit is None else time_limit / 2
    outcome = solve(instance, time_limit=half, observers=observers, **arguments)
    if (search := outcome.search) is None or search.interrupted:
        return outcome, search is not None
    if search.stop_reason == StopReason.OBSERVER:
        outcome = replace(outcome, search=replace(search, stop_reason=StopReason.IDLE.value))
    if time_limit is None:
        note("Proving, without a time limit. Ctrl-C ends it with the bound reached so far.")
    else:
        time_limit = max(time_limit - search.seconds, 0)
    interrupted = Event()
    try:
        outcome = prove(outcome, time_limit, on_interrupt=interrupted.set)
    except KeyboardInterrupt:  # before HiGHS began, or after it ended
        interrupted.set()
    except InputError as no_legal_plan:  # the plan is still shown, with the rules that it breaks
        note(f"Note: {no_legal_plan}")
    except Exception as error:
        note(f"Warning: the plan has no proof: {describe(error)}")
    return outcome, interrupted.is_set()
