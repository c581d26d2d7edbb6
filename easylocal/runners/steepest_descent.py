"""Steepest descent."""

from typing import TypeVar

from easylocal.model.cost import NO_CHANGE
from easylocal.objects import stored
from easylocal.runners.choice import Choice
from easylocal.runners.runner import Runner
from easylocal.search import Run, StopReason

__all__ = ["SteepestDescent"]

State = TypeVar("State")
Move = TypeVar("Move")


@stored("SteepestDescent", "_choice")
class SteepestDescent(Runner[State, Move]):
    """Each step makes the best improving move, with random ties, until there is none."""

    stop_reason = StopReason.LOCAL_OPTIMUM
    needs_scan = True

    def setup(self, run: Run[State, Move]) -> None:
        self._choice = Choice()

    def step(self, run: Run[State, Move]) -> None:
        best, chosen = self._choice, None
        best.reset(NO_CHANGE)
        for move in run.moves():
            if best.takes(run.price(move, cutoff=best.change), run.rng):
                chosen = move
        if chosen is not None and run.improves(best.change):
            run.apply(chosen, best.change)
        else:
            run.stop()
