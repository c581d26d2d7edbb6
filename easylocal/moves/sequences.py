"""Moves that change the order of one list or array."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from easylocal.arguments import check_limit
from easylocal.model import DeltaCost, StateManager
from easylocal.moves.near import Near, NearPairs, Rearrangements
from easylocal.moves.ready_made import Filter, are_equal, is_value, key_of

__all__ = [
    "Insert",
    "Inserts",
    "Reversal",
    "Reversals",
    "Swap",
    "Swaps",
    "draw_two",
    "joining_reversal",
    "reverse",
]

State = TypeVar("State")
Move = TypeVar("Move")


class Swap(NamedTuple):
    """The items at the positions i < j change places."""

    i: int
    j: int


class Insert(NamedTuple):
    """The item at position `source` is taken out, and put back so that it stands at `target`."""

    source: int
    target: int


class Reversal(NamedTuple):
    """The items at the positions from i to j, both included, are reversed. Here i < j."""

    i: int
    j: int


class _Reorderings(Rearrangements[State, Move]):
    """Moves that are given by two positions, which are at most `max_distance` apart."""

    def __init__(
        self,
        manager: StateManager[State],
        attribute: str | None = None,
        deltas: Iterable[DeltaCost[State, Move]] = (),
        *,
        filter: Filter[State, Move] | None = None,
        max_distance: int | None = None,
        near: Near | None = None,
    ) -> None:
        super().__init__(manager, attribute, deltas, filter=filter, near=near)
        self.max_distance = check_limit("max_distance", max_distance, least=1)

    def _reach(self, items: Any) -> int:
        """Return the greatest distance of a move."""
        last = len(items) - 1
        return last if self.max_distance is None else min(self.max_distance, last)

    def _draw_positions(self, items: Any, rng: np.random.Generator) -> tuple[int, int] | None:
        if len(items) < 2:
            return None
        if self.max_distance is None:
            return draw_two(len(items), rng)
        reach = self._reach(items)
        one, offset = int(rng.integers(len(items))), int(rng.integers(2 * reach)) - reach
        other = one + offset + (offset >= 0)
        return (one, other) if 0 <= other < len(items) else None

    def _positions(self, items: Any, pair: int) -> tuple[int, int]:
        """Return where the items of a near pair stand, in order. The first is -1 if one is out."""
        one, other = self.near.place((items,), pair, 0)[1], self.near.place((items,), pair, 1)[1]
        return min(one, other), max(one, other)

    def _check_items(self, items: Any) -> None:
        super()._check_items(items)
        if self.near is not None:
            self._check_near(list(items))


class Swaps(_Reorderings[State, Swap]):
    """Two items change places, unless they are equal. With `near`, only two that are near.

    Tabu search bans swapping the same positions again.
    """

    def apply(self, state: State, move: Swap) -> None:
        items = self.items(state)
        items[move.i], items[move.j] = items[move.j], items[move.i]

    def _scan_all(self, items: Any) -> Iterator[Swap]:
        if all(are_equal(item, items[0]) for item in items):
            return  # a draw ends up here, and must not wait for all pairs
        for i in range(len(items)):
            for j in range(i + 1, min(i + self._reach(items) + 1, len(items))):
                if not are_equal(items[i], items[j]):
                    yield Swap(i, j)

    def _draw_any(self, items: Any, rng: np.random.Generator) -> Swap | None:
        if (drawn := self._draw_positions(items, rng)) is None:
            return None
        i, j = drawn
        return None if are_equal(items[i], items[j]) else Swap(min(i, j), max(i, j))

    def _near_move(self, items: Any, pair: int, way: int) -> Swap | None:
        i, j = self._positions(items, pair)
        return Swap(i, j) if i >= 0 and j - i <= self._reach(items) else None


class Inserts(_Reorderings[State, Insert]):
    """One item moves to another position. With `near`, only to beside an item that is near it.

    Tabu search bans moving the same item again.
    """

    _moves_per_pair = 4  # either item may move, to before or to after the other

    def apply(self, state: State, move: Insert) -> None:
        items = self.items(state)
        item = items[move.source]
        for k in range(move.source, move.target):
            items[k] = items[k + 1]
        for k in range(move.source, move.target, -1):
            items[k] = items[k - 1]
        items[move.target] = item

    def inverse(self, state: State, move: Insert) -> Insert:
        return Insert(move.target, move.source)

    def tabu_key(self, state: State, move: Insert) -> object:
        return key_of(self.items(state)[move.source], move.source)

    def banned_key(self, state: State, move: Insert) -> object:
        is_known_by_value = is_value(self.items(state)[move.source])
        return self.tabu_key(state, move if is_known_by_value else self.inverse(state, move))

    def _scan_all(self, items: Any) -> Iterator[Insert]:
        reach = self._reach(items)
        for source in range(len(items)):
            for target in range(max(source - reach, 0), min(source + reach + 1, len(items))):
                if target != source:
                    yield Insert(source, target)

    def _draw_any(self, items: Any, rng: np.random.Generator) -> Insert | None:
        drawn = self._draw_positions(items, rng)
        return None if drawn is None else Insert(drawn[0], drawn[1])

    def _near_move(self, items: Any, pair: int, way: int) -> Insert | None:
        first, last = self._positions(items, pair)
        source, anchor = (first, last) if way < 2 else (last, first)
        goes_after = way % 2
        target = anchor + goes_after - (source < anchor)
        if first < 0 or not 0 < abs(target - source) <= self._reach(items):
            return None
        # Between two near items, the move is that of the one before.
        if not goes_after and anchor > 0 and self.near.are_near(items[source], items[anchor - 1]):
            return None
        return Insert(source, target)


class Reversals(_Reorderings[State, Reversal]):
    """A stretch is reversed, as in 2-opt. With `near`, only so that two near items come together.

    Tabu search bans reversing the same stretch again.
    """

    _moves_per_pair = 2  # either item may stay where it is

    def apply(self, state: State, move: Reversal) -> None:
        reverse(self.items(state), move.i, move.j)

    def _scan_all(self, items: Any) -> Iterator[Reversal]:
        for i in range(len(items)):
            for j in range(i + 1, min(i + self._reach(items) + 1, len(items))):
                yield Reversal(i, j)

    def _draw_any(self, items: Any, rng: np.random.Generator) -> Reversal | None:
        drawn = self._draw_positions(items, rng)
        return None if drawn is None else Reversal(min(drawn), max(drawn))

    def _near_move(self, items: Any, pair: int, way: int) -> Reversal | None:
        first, last = self._positions(items, pair)
        if first < 0 or last - first - 1 > self._reach(items):
            return None
        return joining_reversal(self.near, items, first, last, way)


def draw_two(count: int, rng: np.random.Generator) -> tuple[int, int]:
    """Draw two different numbers below `count`."""
    one, other = int(rng.integers(count)), int(rng.integers(count - 1))
    return one, other + (other >= one)


def reverse(items: Any, i: int, j: int) -> None:
    """Reverse the items from position i to position j."""
    for k in range((j - i + 1) // 2):
        items[i + k], items[j - k] = items[j - k], items[i + k]


def joining_reversal(
    near: NearPairs, items: Any, first: int, last: int, way: int
) -> Reversal | None:
    """Return one of the two reversals that bring the items at `first` and `last` together."""
    if last - first < 2:
        return None
    if way == 0:
        return Reversal(first + 1, last)
    # A reversal that joins near items at both its ends is that of the pair before.
    if first > 0 and near.are_near(items[first - 1], items[last - 1]):
        return None
    return Reversal(first, last - 1)
