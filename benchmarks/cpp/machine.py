"""Weighted tardiness on one machine under swaps: a delta with a loop, as in most scheduling."""

import numpy as np

from benchmarks.cpp.pairs import Course, Cursor, Integers, Pair, Pairs
from easylocal import CostComponent, DeltaCost, StateManager


class Schedule:
    def __init__(self, order: Integers, starts: Integers) -> None:
        self.order = order
        self.starts = starts


class Tardiness(CostComponent[Schedule]):
    def __init__(self, lengths: Integers, weights: Integers, dues: Integers) -> None:
        super().__init__()
        self.lengths, self.weights, self.dues = lengths, weights, dues

    def penalty(self, job: int, start: int) -> int:
        return int(self.weights[job] * max(start + self.lengths[job] - self.dues[job], 0))

    def cost(self, state: Schedule) -> int:
        return sum(map(self.penalty, state.order, state.starts))


class Machine(StateManager[Schedule]):
    def __init__(self, tardiness: Tardiness) -> None:
        super().__init__([tardiness])
        self.lengths = tardiness.lengths

    def random_state(self, rng: np.random.Generator) -> Schedule:
        order = rng.permutation(len(self.lengths))
        return Schedule(order, self.lengths[order].cumsum() - self.lengths[order])


class SwapTardiness(DeltaCost[Schedule, Pair]):
    component: Tardiness

    def delta(self, state: Schedule, move: Pair) -> int:
        penalty, order, starts, (i, j) = self.component.penalty, state.order, state.starts, move
        early, late = order[i], order[j]
        shift = self.component.lengths[late] - self.component.lengths[early]
        change = penalty(late, starts[i]) - penalty(late, starts[j])
        change += penalty(early, starts[j] + shift) - penalty(early, starts[i])
        weights, dues = self.component.weights, self.component.dues
        for k in range(i + 1, j):
            job = order[k]
            lateness = starts[k + 1] - dues[job]
            change += weights[job] * (max(lateness + shift, 0) - max(lateness, 0))
        return change


class Swaps(Pairs):
    GAP = 1

    def __init__(self, manager: Machine) -> None:
        super().__init__(manager, SwapTardiness(manager.components[0]), len(manager.lengths))
        self.lengths = manager.lengths

    def apply(self, state: Schedule, move: Pair) -> None:
        order = state.order
        order[move.i], order[move.j] = order[move.j], order[move.i]
        for k in range(move.i, move.j):
            state.starts[k + 1] = state.starts[k] + self.lengths[order[k]]


class CursorSwaps(Swaps, Cursor):
    pass


def course(size: int = 100) -> Course:
    """Draw jobs as Potts and Van Wassenhove do, with due dates in the middle of the schedule."""
    rng = np.random.default_rng(0)
    lengths, weights = rng.integers(1, 101, size), rng.integers(1, 11, size)
    dues = rng.integers(lengths.sum() // 10, lengths.sum() * 7 // 10, size)
    manager = Machine(Tardiness(lengths, weights, dues))
    explorers: dict[str, Pairs] = {"generator": Swaps(manager), "cursor": CursorSwaps(manager)}
    start = manager.random_state(rng)
    arrays = [start.order, start.starts, lengths, weights, dues]
    return Course("machine.cpp", explorers, start, arrays, (1000.0, 1.0))
