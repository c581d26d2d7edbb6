"""A runner of the plug-in's own."""

from typing import Any

from easylocal import NO_CHANGE, InputError, NeighborhoodExplorer, Run, Runner
from problems.tardiness.model import Schedule

__all__ = ["KickedClimbing"]


class KickedClimbing(Runner[Schedule, Any]):
    """Iterated local search in one loop, as a round is too short to pay for a change of runner.

    It climbs until `patience` steps per job have brought nothing, goes back to the last peak
    if that was better, and kicks with up to `longest_kick` random moves.
    """

    def __init__(
        self,
        explorer: NeighborhoodExplorer[Schedule, Any],
        *,
        patience: int = 60,
        longest_kick: int = 20,
        **limits: Any,
    ) -> None:
        super().__init__(explorer, **limits)
        for name, value in (("patience", patience), ("longest_kick", longest_kick)):
            if type(value) is not int or not 1 <= value <= 1_000_000:
                raise InputError(f"{name} is {value!r}. Use a whole number from 1 to 1000000.")
        self.patience = patience
        self.longest_kick = longest_kick

    def setup(self, run: Run[Schedule, Any]) -> None:
        self._peak = run.snapshot()
        self._peak_cost = run.cost
        self._most_stalled = self.patience * len(run.state.order)
        self._stalled = self._kicks_left = 0

    def step(self, run: Run[Schedule, Any]) -> None:
        move = run.random_move()
        if self._kicks_left > 0:
            self._kicks_left -= 1
            run.apply(move, run.price(move))
            return
        change = run.price(move, cutoff=NO_CHANGE)
        if change <= NO_CHANGE:
            run.apply(move, change)
        self._stalled = 0 if run.improves(change) else self._stalled + 1
        if self._stalled == self._most_stalled:
            self._end_round(run)

    def _end_round(self, run: Run[Schedule, Any]) -> None:
        if run.cost <= self._peak_cost:
            run.save(self._peak)
            self._peak_cost = run.cost
        else:
            run.restore(self._peak)
        self._stalled = 0
        self._kicks_left = 1 + int(run.rng.integers(self.longest_kick))
