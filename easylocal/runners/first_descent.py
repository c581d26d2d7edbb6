"""First-improvement descent."""

from typing import TypeVar

from easylocal.model.cost import NO_CHANGE
from easylocal.runners.runner import Runner
from easylocal.search import Run, StopReason

__all__ = ["FirstDescent"]

State = TypeVar("State")
Move = TypeVar("Move")


class FirstDescent(Runner[State, Move]):
    """Each step makes the first improving move in the explorer's order, until there is none."""

    stop_reason = StopReason.LOCAL_OPTIMUM
    needs_scan = True

    def step(self, run: Run[State, Move]) -> None:
        for move in run.moves():
            change = run.price(move, cutoff=NO_CHANGE)
            if run.improves(change):
                run.apply(move, change)
                return
        run.stop()
