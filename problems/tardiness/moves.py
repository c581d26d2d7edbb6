"""The neighborhoods. A move takes one or two jobs elsewhere, and delays those in between."""

import math
from typing import TypeVar

import easylocal.moves as ready_made
from easylocal import NeighborhoodExplorer
from easylocal.moves import Insert, Swap
from problems.tardiness.jobs import Ints
from problems.tardiness.model import Schedule, Sequencer

__all__ = ["Insert", "Inserts", "Swap", "Swaps"]

Move = TypeVar("Move")


class _Reordering(NeighborhoodExplorer[Schedule, Move]):
    """What is added to the ready-made moves: where the order is, and the parts of a price."""

    def __init__(self, manager: Sequencer) -> None:
        super().__init__(manager)
        self.jobs = manager.jobs

    def items(self, state: Schedule) -> Ints:
        return state.order

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return dict.fromkeys(("attribute", "filter", "max_distance", "near"))

    def _moved(self, state: Schedule, position: int, end: int) -> int:
        """Return the change in cost if the job at `position` ends at `end`."""
        before = state.cost[position + 1] - state.cost[position]
        return int(self.jobs.cost(state.order[position], end) - before)

    def _delayed(self, state: Schedule, start: int, stop: int, delay: int, cutoff: float) -> float:
        """Return the change in cost if the jobs from `start` to before `stop` end `delay` later.

        Tardiness is convex, so the change is at least `delay` times the weight that is late now,
        and no more can be saved than is paid now. That rules out most moves without a loop.
        """
        before = state.cost[stop] - state.cost[start]
        if max(delay * (state.late_weight[stop] - state.late_weight[start]), -before) > cutoff:
            return math.inf
        after = 0
        for k in range(start, stop):
            after += self.jobs.cost(state.order[k], state.time[k + 1] + delay)
        return float(after - before)


class Swaps(_Reordering[Swap], ready_made.Swaps[Schedule]):
    def apply(self, state: Schedule, move: Swap) -> None:
        super().apply(state, move)
        state.update(self.jobs, move.i)

    def price(self, state: Schedule, move: Swap, cutoff: float) -> float:
        i, j = move
        delay = self.jobs.times[state.order[j]] - self.jobs.times[state.order[i]]
        change = self._moved(state, i, state.time[j + 1])
        change += self._moved(state, j, state.time[i + 1] + delay)
        return change + self._delayed(state, i + 1, j, delay, cutoff - change)


class Inserts(_Reordering[Insert], ready_made.Inserts[Schedule]):
    def apply(self, state: Schedule, move: Insert) -> None:
        super().apply(state, move)
        state.update(self.jobs, min(move.source, move.target))

    def price(self, state: Schedule, move: Insert, cutoff: float) -> float:
        source, target = move
        time = self.jobs.times[state.order[source]]
        if target > source:
            change = self._moved(state, source, state.time[target + 1])
            return change + self._delayed(state, source + 1, target + 1, -time, cutoff - change)
        change = self._moved(state, source, state.time[target] + time)
        return change + self._delayed(state, target, source, time, cutoff - change)
