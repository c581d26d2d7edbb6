"""The neighborhoods: planning some days of one person anew, and swapping days between two."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from easylocal import FORBIDDEN, Cost, InputError, NeighborhoodExplorer, stored
from problems.roster.manager import Rosterer
from problems.roster.replanner import Replan, Replanner
from problems.roster.state import Roster, RowEdit
from problems.roster.window import GAP, Stretches, draw_stretches

__all__ = ["BlockSwap", "BlockSwaps", "Replans", "ReplansAndSwaps"]

_STRETCH, _ROUNDS, _LABELS = 14, 8, 2_000
_LONGEST_BLOCK = 7
_SWAPS_PER_REPLAN = 30


@stored("roster.Replans")
class Replans(NeighborhoodExplorer[Roster, Replan]):
    """A move gives one person the cheapest shifts for a window of days, within their rules."""

    can_scan = False

    def __init__(self, manager: Rosterer) -> None:
        super().__init__(manager)
        self.tables = manager.tables
        self.replanner = Replanner(manager.tables, _LABELS)
        self._edit = RowEdit(manager.tables)

    def moves(self, state: Roster) -> Iterator[Replan]:
        raise InputError("Replans can be drawn but not listed. Use a runner that draws moves.")

    def random_move(self, state: Roster, rng: np.random.Generator) -> Replan | None:
        person = int(rng.integers(self.tables.people))
        return self.best(state, person, draw_stretches(self.tables, _STRETCH, rng))

    def best(self, state: Roster, person: int, stretches: Stretches) -> Replan:
        """Return the best move on these days. It is exact unless that takes too many labels.

        If they leave too little of a cycle to settle it, the run at their start stays as it is.
        """
        tables, window = self.tables, self.replanner.window
        window.open(state.rows, person, stretches)
        for step in range(window.steps):
            day = int(window.day[step])
            for shift in range(0 if day == GAP else tables.shifts):
                others = int(state.present[day, shift]) - int(shift == state.rows[person, day])
                cost = tables.one_more(day, shift, others) + tables.requests[person, day, shift]
                window.costs[step, shift] = cost if tables.allowed[person, day, shift] else math.inf
        return self.replanner.best(state, np.zeros(len(state.totals)), _ROUNDS, _LABELS)

    def price(self, state: Roster, move: Replan, cutoff: float) -> Cost:
        self._edit.load(move.person, move.changes)
        own = self._edit.own_change(state)
        return Cost(own.violations, own.soft + self._edit.cover_change(state))

    def apply(self, state: Roster, move: Replan) -> None:
        self._edit.load(move.person, move.changes)
        self._edit.apply(state)


class BlockSwap(NamedTuple):
    """Two people exchange their shifts on the days from `first` up to `end`."""

    one: int
    other: int
    first: int
    end: int


@stored("roster.BlockSwaps")
class BlockSwaps(NeighborhoodExplorer[Roster, BlockSwap]):
    """A swap keeps the cover. One that makes either row break more rules is forbidden."""

    def __init__(self, manager: Rosterer) -> None:
        super().__init__(manager)
        self.tables = manager.tables
        self._one, self._other = RowEdit(manager.tables), RowEdit(manager.tables)

    def moves(self, state: Roster) -> Iterator[BlockSwap]:
        days = self.tables.days
        for one in range(self.tables.people):
            for other in range(one):
                for first in range(days):
                    for end in range(first + 1, min(first + _LONGEST_BLOCK, days) + 1):
                        yield BlockSwap(one, other, first, end)

    def random_move(self, state: Roster, rng: np.random.Generator) -> BlockSwap | None:
        people, days = self.tables.people, self.tables.days
        if people == 1:
            return None
        one, other = int(rng.integers(people)), int(rng.integers(people - 1))
        other += int(other >= one)
        first = int(rng.integers(days))
        end = min(first + 1 + int(rng.integers(_LONGEST_BLOCK)), days)
        return BlockSwap(max(one, other), min(one, other), first, end)

    def price(self, state: Roster, move: BlockSwap, cutoff: float) -> Cost:
        tables, (one, other, first, end) = self.tables, move
        requests = 0.0
        for day in range(first, end):
            mine, theirs = state.rows[one, day], state.rows[other, day]
            if not (tables.allowed[one, day, theirs] and tables.allowed[other, day, mine]):
                return FORBIDDEN
            requests += tables.requests[one, day, theirs] - tables.requests[one, day, mine]
            requests += tables.requests[other, day, mine] - tables.requests[other, day, theirs]
        if requests > cutoff and not tables.totals.have_costs:
            return FORBIDDEN
        self._load(state, move)
        change = self._one.own_change(state)
        if change.violations > 0:
            return FORBIDDEN
        more = self._other.own_change(state)
        return FORBIDDEN if more.violations > 0 else change.plus(more)

    def apply(self, state: Roster, move: BlockSwap) -> None:
        self._load(state, move)
        self._one.apply(state)
        self._other.apply(state)

    def _load(self, state: Roster, move: BlockSwap) -> None:
        self._one.start(move.one)
        self._other.start(move.other)
        for day in range(move.first, move.end):
            mine, theirs = int(state.rows[move.one, day]), int(state.rows[move.other, day])
            if mine != theirs:
                self._one.add(day, theirs)
                self._other.add(day, mine)


@stored("roster.ReplansAndSwaps")
class ReplansAndSwaps(NeighborhoodExplorer[Roster, Replan | BlockSwap]):
    """Both kinds of move. Unlike in a union, a runner can build moves of its own for this."""

    can_scan = False

    def __init__(self, manager: Rosterer) -> None:
        super().__init__(manager)
        self.replans, self.swaps = Replans(manager), BlockSwaps(manager)

    def moves(self, state: Roster) -> Iterator[Replan | BlockSwap]:
        return self.replans.moves(state)

    def random_move(self, state: Roster, rng: np.random.Generator) -> Replan | BlockSwap | None:
        if self.swaps.tables.people > 1 and rng.integers(_SWAPS_PER_REPLAN + 1) > 0:
            return self.swaps.random_move(state, rng)
        return self.replans.random_move(state, rng)

    def price(self, state: Roster, move: Replan | BlockSwap, cutoff: float) -> Cost:
        if isinstance(move, Replan):
            return self.replans.price(state, move, cutoff)
        return self.swaps.price(state, move, cutoff)

    def apply(self, state: Roster, move: Replan | BlockSwap) -> None:
        if isinstance(move, Replan):
            self.replans.apply(state, move)
        else:
            self.swaps.apply(state, move)
