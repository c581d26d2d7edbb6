"""The neighborhood: two rows exchange a stretch of days, which keeps every day's staffing."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from easylocal import Cost, NeighborhoodExplorer
from problems.rotating.automaton import Ints
from problems.rotating.model import Rotation, Scheduler

__all__ = ["Exchange", "Exchanges"]

_FOCUS = 0.8  # the share of random moves that aim at a conflict


class Exchange(NamedTuple):
    """`length` days from `first` on change places with those from `second`, whole rows later."""

    first: int
    second: int
    length: int


class Exchanges(NeighborhoodExplorer[Rotation, Exchange]):
    """Most random moves begin or end just before a conflict."""

    def __init__(self, manager: Scheduler) -> None:
        super().__init__(manager)
        self.automaton = manager.automaton
        self.days = manager.instance.days
        self.employees = manager.instance.employees
        # The days of a usual block of work with its days off, even if the longest has no limit.
        shortest = max(manager.instance.work_block[0], 1) + max(manager.instance.off_block[0], 1)
        span = min(self.automaton.memory, 2 * shortest)
        self.longest = 2 * span
        self.reach = span // 2  # a conflict shows some days after its cause

    def moves(self, state: Rotation) -> Iterator[Exchange]:
        cycle = len(state.shifts)
        for first in range(cycle):
            for second in range(first + self.days, cycle, self.days):
                for length in range(1, self._longest(second - first, cycle) + 1):
                    yield Exchange(first, second, length)

    def random_move(self, state: Rotation, rng: np.random.Generator) -> Exchange | None:
        if self.employees == 1:
            return None
        cycle = len(state.shifts)
        apart = self.days * int(rng.integers(1, self.employees))
        length = 1 + int(rng.integers(self._longest(apart, cycle)))
        if state.conflict_count > 0 and rng.random() < _FOCUS:
            conflict = state.conflicts[rng.integers(state.conflict_count)]
            one = int(conflict - rng.integers(self.reach) - (length - 1) * rng.integers(2)) % cycle
        else:
            one = int(rng.integers(cycle))
        other = (one + apart) % cycle
        return Exchange(min(one, other), max(one, other), length)

    def apply(self, state: Rotation, move: Exchange) -> None:
        _exchange(state.shifts, move)
        state.reread(self.automaton, move.first, move.length)
        state.reread(self.automaton, move.second, move.length)

    def price(self, state: Rotation, move: Exchange, cutoff: float) -> Cost:
        """One reading prices all four components."""
        first, second, length = move
        apart = second - first
        one, is_forgotten = self._graft(state, first, second, length, apart)
        other, is_also_forgotten = self._graft(
            state, second, first, length, len(state.shifts) - apart
        )
        if is_forgotten and is_also_forgotten:
            return Cost(float(one + other), 0.0)
        automaton, shifts = self.automaton, state.shifts.copy()
        _exchange(shifts, move)
        change = automaton.charge(shifts, automaton.penalty)
        for day in state.conflicts[: state.conflict_count]:
            change -= automaton.penalty[state.nodes[day], state.shifts[day]]
        return Cost(float(change), 0.0)

    def _graft(
        self, state: Rotation, day: int, source: int, length: int, room: int
    ) -> tuple[int, bool]:
        """Price `length` days from `source` in place of those from `day`.

        Also say whether the automaton forgets the change within `room` days, before the other
        stretch begins. Only then do the two prices add up.
        """
        automaton = self.automaton
        node, change = state.nodes[day], 0
        for offset in range(room):
            if offset >= length and node == state.nodes[day]:
                break
            shift = state.shifts[source if offset < length else day]
            change += automaton.penalty[node, shift]
            change -= automaton.penalty[state.nodes[day], state.shifts[day]]
            node = automaton.following[node, shift]
            day, source = state.after(day), state.after(source)
        return change, node == state.nodes[day]

    def _longest(self, apart: int, cycle: int) -> int:
        return min(self.longest, apart, cycle - apart)


def _exchange(shifts: Ints, move: Exchange) -> None:
    for offset in range(move.length):
        one, other = (move.first + offset) % len(shifts), (move.second + offset) % len(shifts)
        shifts[one], shifts[other] = shifts[other], shifts[one]
