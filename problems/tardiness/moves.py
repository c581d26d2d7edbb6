"""The neighborhoods. A move takes one or two jobs elsewhere, and delays those in between."""

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from easylocal import NeighborhoodExplorer
from problems.tardiness.model import Schedule, Sequencer

__all__ = ["Insert", "Inserts", "Swap", "Swaps"]

Move = TypeVar("Move")


class Swap(NamedTuple):
    """The jobs at positions i < j change places."""

    i: int
    j: int


class Insert(NamedTuple):
    """The job at position `source` moves to position `target`."""

    source: int
    target: int


class _Reordering(NeighborhoodExplorer[Schedule, Move]):
    def __init__(self, manager: Sequencer) -> None:
        super().__init__(manager)
        self.jobs = manager.jobs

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

    def _two_positions(self, rng: np.random.Generator) -> tuple[int, int]:
        count = len(self.jobs.times)
        one, other = int(rng.integers(count)), int(rng.integers(count - 1))
        return one, other + (other >= one)


class Swaps(_Reordering[Swap]):
    def moves(self, state: Schedule) -> Iterator[Swap]:
        for i in range(len(state.order)):
            for j in range(i + 1, len(state.order)):
                yield Swap(i, j)

    def random_move(self, state: Schedule, rng: np.random.Generator) -> Swap | None:
        if len(state.order) < 2:
            return None
        i, j = self._two_positions(rng)
        return Swap(min(i, j), max(i, j))

    def apply(self, state: Schedule, move: Swap) -> None:
        state.order[move.i], state.order[move.j] = state.order[move.j], state.order[move.i]
        state.update(self.jobs, move.i)

    def price(self, state: Schedule, move: Swap, cutoff: float) -> float:
        i, j = move
        delay = self.jobs.times[state.order[j]] - self.jobs.times[state.order[i]]
        change = self._moved(state, i, state.time[j + 1])
        change += self._moved(state, j, state.time[i + 1] + delay)
        return change + self._delayed(state, i + 1, j, delay, cutoff - change)


class Inserts(_Reordering[Insert]):
    def moves(self, state: Schedule) -> Iterator[Insert]:
        for source in range(len(state.order)):
            for target in range(len(state.order)):
                if target != source:
                    yield Insert(source, target)

    def random_move(self, state: Schedule, rng: np.random.Generator) -> Insert | None:
        if len(state.order) < 2:
            return None
        source, target = self._two_positions(rng)
        return Insert(source, target)

    def apply(self, state: Schedule, move: Insert) -> None:
        job, step = state.order[move.source], 1 if move.target > move.source else -1
        for k in range(move.source, move.target, step):
            state.order[k] = state.order[k + step]
        state.order[move.target] = job
        state.update(self.jobs, min(move.source, move.target))

    def price(self, state: Schedule, move: Insert, cutoff: float) -> float:
        source, target = move
        time = self.jobs.times[state.order[source]]
        if target > source:
            change = self._moved(state, source, state.time[target + 1])
            return change + self._delayed(state, source + 1, target + 1, -time, cutoff - change)
        change = self._moved(state, source, state.time[target] + time)
        return change + self._delayed(state, target, source, time, cutoff - change)

    def tabu_key(self, state: Schedule, move: Insert) -> int:
        """A job that has moved stays put for a while."""
        return int(state.order[move.source])
