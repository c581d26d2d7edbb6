"""Moves in a list of lists, such as routes, bins or the queues of machines."""

from collections.abc import Iterable, Iterator, MutableSequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from easylocal.arguments import check_flag
from easylocal.errors import InputError
from easylocal.model import DeltaCost, StateManager
from easylocal.moves.near import Near, Rearrangements
from easylocal.moves.ready_made import Filter, are_equal, key_of
from easylocal.moves.sequences import draw_two, joining_reversal, reverse

__all__ = [
    "NestedReversal",
    "NestedReversals",
    "NestedSwap",
    "NestedSwaps",
    "Relocation",
    "Relocations",
]

State = TypeVar("State")
Move = TypeVar("Move")


class Relocation(NamedTuple):
    """The item at position i of the list `source` moves, to stand at position j of `target`."""

    source: int
    i: int
    target: int
    j: int


class NestedSwap(NamedTuple):
    """The item at position i of the list `first` and that at position j of `second` change places.

    Here (first, i) < (second, j).
    """

    first: int
    i: int
    second: int
    j: int


class NestedReversal(NamedTuple):
    """In the list `within`, the items from position i to j, both included, are reversed."""

    within: int
    i: int
    j: int


class _NestedMoves(Rearrangements[State, Move]):
    def _check_items(self, items: Any) -> None:
        is_nested = isinstance(items, list | tuple) and all(
            isinstance(inner, MutableSequence) for inner in items
        )
        if not is_nested:
            kinds = {type(inner).__name__ for inner in items} if isinstance(items, list) else ()
            kind = " of ".join([type(items).__name__, *sorted(kinds)[:1]])
            raise self._refusal(f"is a {kind}. Keep a list of lists there.")
        if len(set(map(id, items))) < len(items):
            raise self._refusal("holds one list twice. Build it as [[] for _ in range(count)].")
        if self.near is not None:
            self._check_near([item for inner in items for item in inner])


class Relocations(_NestedMoves[State, Relocation]):
    """One item moves to any position of another list, or of its own.

    Unless the lists are `ordered`, it moves only to the end of another. With `near`, it moves only
    to beside an item that is near it, or into an empty list. Tabu search bans putting the item
    into the list that it came from.
    """

    _moves_per_pair = 4  # either item may move, to before or to after the other

    def __init__(
        self,
        manager: StateManager[State],
        attribute: str | None = None,
        deltas: Iterable[DeltaCost[State, Relocation]] = (),
        *,
        ordered: bool = True,
        filter: Filter[State, Relocation] | None = None,
        near: Near | None = None,
    ) -> None:
        super().__init__(manager, attribute, deltas, filter=filter, near=near)
        self.ordered = check_flag("ordered", ordered)
        if near is not None and not ordered:
            raise InputError("near needs lists that are ordered. Use a filter, or ordered=True.")

    def apply(self, state: State, move: Relocation) -> None:
        lists = self.items(state)
        lists[move.target].insert(move.j, lists[move.source].pop(move.i))

    def inverse(self, state: State, move: Relocation) -> Relocation:
        return Relocation(move.target, move.j, move.source, move.i)

    def tabu_key(self, state: State, move: Relocation) -> object:
        return key_of(self.items(state)[move.source][move.i], move.source), move.target

    def banned_key(self, state: State, move: Relocation) -> object:
        return key_of(self.items(state)[move.source][move.i], move.target), move.source

    def _scan_all(self, items: Any) -> Iterator[Relocation]:
        for source in range(len(items)):
            for i in range(len(items[source])):
                for target in range(len(items)):
                    end = len(items[target])
                    for j in range(0 if self.ordered else end, end + (target != source)):
                        if target != source or j != i:
                            yield Relocation(source, i, target, j)

    def _draw_any(self, items: Any, rng: np.random.Generator) -> Relocation | None:
        if not (count := _count(items)):
            return None
        source, i = _place(items, int(rng.integers(count)))
        if not self.ordered:
            target = int(rng.integers(len(items)))
            return None if target == source else Relocation(source, i, target, len(items[target]))
        # Without the item, each list has one more gap than it has items.
        target, j = 0, int(rng.integers(count - 1 + len(items)))
        while j >= (gaps := len(items[target]) + (target != source)):
            target, j = target + 1, j - gaps
        return None if target == source and j == i else Relocation(source, i, target, j)

    def _near_count(self, items: Any) -> int:
        empty = sum(len(inner) == 0 for inner in items)
        return super()._near_count(items) + _count(items) * empty

    def _numbered_move(self, items: Any, number: int) -> Relocation | None:
        """The moves into empty lists are numbered after those of the pairs."""
        beyond = number - super()._near_count(items)
        if beyond < 0:
            return super()._numbered_move(items, number)
        skipped, item = divmod(beyond, _count(items))
        source, i = _place(items, item)
        for target in range(len(items)):
            if len(items[target]) == 0 and (skipped := skipped - 1) < 0:
                return Relocation(source, i, target, 0)
        return None

    def _near_move(self, items: Any, pair: int, way: int) -> Relocation | None:
        source, i = self.near.place(items, pair, way // 2)
        target, anchor = self.near.place(items, pair, 1 - way // 2)
        goes_after = way % 2
        j = anchor + goes_after - (source == target and i < anchor)
        if source < 0 or target < 0 or (source == target and i == j):
            return None
        # Between two near items, the move is that of the one before.
        is_between = not goes_after and anchor > 0
        if is_between and self.near.are_near(items[source][i], items[target][anchor - 1]):
            return None
        return Relocation(source, i, target, j)


class NestedSwaps(_NestedMoves[State, NestedSwap]):
    """Two items of any lists change places, unless they are equal. With `near`, only near ones.

    Tabu search bans swapping the same positions again.
    """

    def apply(self, state: State, move: NestedSwap) -> None:
        lists = self.items(state)
        first, second = lists[move.first], lists[move.second]
        first[move.i], second[move.j] = second[move.j], first[move.i]

    def _scan_all(self, items: Any) -> Iterator[NestedSwap]:
        for first in range(len(items)):
            for i in range(len(items[first])):
                for second in range(first, len(items)):
                    for j in range(i + 1 if second == first else 0, len(items[second])):
                        if not are_equal(items[first][i], items[second][j]):
                            yield NestedSwap(first, i, second, j)

    def _draw_any(self, items: Any, rng: np.random.Generator) -> NestedSwap | None:
        if (count := _count(items)) < 2:
            return None
        drawn = draw_two(count, rng)
        (first, i), (second, j) = _place(items, min(drawn)), _place(items, max(drawn))
        is_idle = are_equal(items[first][i], items[second][j])
        return None if is_idle else NestedSwap(first, i, second, j)

    def _near_move(self, items: Any, pair: int, way: int) -> NestedSwap | None:
        one, other = self.near.place(items, pair, 0), self.near.place(items, pair, 1)
        (first, i), (second, j) = (one, other) if one < other else (other, one)
        return None if first < 0 else NestedSwap(first, i, second, j)


class NestedReversals(_NestedMoves[State, NestedReversal]):
    """A stretch of one of the lists is reversed, as `Reversals` does it in a single list."""

    _moves_per_pair = 2  # either item may stay where it is

    def apply(self, state: State, move: NestedReversal) -> None:
        reverse(self.items(state)[move.within], move.i, move.j)

    def _scan_all(self, items: Any) -> Iterator[NestedReversal]:
        for within in range(len(items)):
            for i in range(len(items[within])):
                for j in range(i + 1, len(items[within])):
                    yield NestedReversal(within, i, j)

    def _draw_any(self, items: Any, rng: np.random.Generator) -> NestedReversal | None:
        if not (count := sum(_pairs_in(inner) for inner in items)):
            return None
        within, number = 0, int(rng.integers(count))
        while number >= _pairs_in(items[within]):
            within, number = within + 1, number - _pairs_in(items[within])
        drawn = draw_two(len(items[within]), rng)
        return NestedReversal(within, min(drawn), max(drawn))

    def _near_move(self, items: Any, pair: int, way: int) -> NestedReversal | None:
        (within, i), (other, j) = self.near.place(items, pair, 0), self.near.place(items, pair, 1)
        if within != other or within < 0:
            return None
        move = joining_reversal(self.near, items[within], min(i, j), max(i, j), way)
        return None if move is None else NestedReversal(within, move.i, move.j)


def _count(lists: Any) -> int:
    return sum(len(inner) for inner in lists)


def _pairs_in(items: Any) -> int:
    return len(items) * (len(items) - 1) // 2


def _place(lists: Any, number: int) -> tuple[int, int]:
    """Return the list and the position of an item, when all are numbered through from 0."""
    within = 0
    while number >= len(lists[within]):
        within, number = within + 1, number - len(lists[within])
    return within, number
