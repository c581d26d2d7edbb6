"""One line that shows how a search is doing."""

import math
import os
import sys
from collections.abc import Sequence
from time import monotonic
from typing import TYPE_CHECKING, Any

from easylocal.observers.formatting import cost_text
from easylocal.search import Observer, Progress, Result

if TYPE_CHECKING:
    from easylocal.observers.screens import Screen

__all__ = ["ProgressDisplay"]

_COMPILING = "Compiling the search. This happens once: later runs load it from the cache."
_REFRESH_SECONDS = 0.1


class ProgressDisplay(Observer):
    """Shows the best cost, the speed and the budget spent, live, on stderr or in a notebook.

    In a pipe or a file it writes nothing but one line before the first compilation.
    """

    def __init__(self, label: str = "") -> None:
        self._prefix = f"{label}: " if label else ""
        self._screen = _find_screen()  # now, so that importing rich costs the search no time
        self._drawn_at = -math.inf
        self._has_announced = False
        self._compiling = ""  # what is being compiled, while anything is

    def on_start(self) -> None:
        self._drawn_at, self._compiling = -math.inf, ""
        if self._screen:
            self._screen.open(f"{self._prefix}Starting")

    def on_compile(self) -> None:
        if not (self._screen or self._has_announced) and sys.stderr is not None:
            print(_COMPILING, file=sys.stderr, flush=True)
        self._has_announced = True

    def on_compile_progress(self, pending: Sequence[str], done: int) -> None:
        total = len(pending) + done
        what = f"compiling once: {len(pending)} of {total} left ({', '.join(pending)})"
        self._compiling, self._drawn_at = what if pending else "", -math.inf
        if self._screen and pending:
            self._screen.draw(self._prefix + what, done / total)

    def on_progress(self, progress: Progress) -> None:
        if self._screen and monotonic() - self._drawn_at >= _REFRESH_SECONDS:
            line = f"{self._prefix}{_figures(progress)}  {progress.runner}"
            if self._compiling:  # the clock stands, so there is no speed to show
                best = cost_text(progress.cost, progress.violations)
                line = f"{self._prefix}{best}  {self._compiling}"
            self._screen.draw(line, _share_spent(progress))
            self._drawn_at = monotonic()

    def on_finish(self, result: Result[Any] | None) -> None:
        if self._screen:
            summary = f"{_figures(result)}  stopped: {result.stop_reason}" if result else "Failed"
            self._screen.close(self._prefix + summary)


def _find_screen() -> "Screen | None":
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    in_notebook = hasattr(shell, "kernel")
    on_terminal = sys.stderr is not None and sys.stderr.isatty() and os.getenv("TERM") != "dumb"
    if not (in_notebook or on_terminal):
        return None
    from easylocal.observers.screens import NotebookScreen, TerminalScreen

    return NotebookScreen() if in_notebook else TerminalScreen()


def _figures(at: Progress | Result[Any]) -> str:
    speed = at.evaluations / at.seconds if at.seconds > 0 else 0
    return f"{cost_text(at.cost, at.violations)}  {at.seconds:.1f} s  {speed:,.0f} moves/s"


def _share_spent(progress: Progress) -> float | None:
    """Return how near the nearest limit is, from 0 to 1, or None if there is no limit."""
    budget = progress.budget
    pairs = (progress.seconds, budget.time_limit), (progress.evaluations, budget.max_evaluations)
    return max((min(spent / limit, 1.0) for spent, limit in pairs if limit), default=None)
