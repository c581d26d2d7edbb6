"""Neighbor lists, which keep only the moves that concern two items that are near each other."""

from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np

from easylocal.backend.primitives import rare
from easylocal.errors import InputError
from easylocal.model import DeltaCost, StateManager
from easylocal.moves.ready_made import Filter, ReadyMadeMoves
from easylocal.objects import stored

__all__ = ["Near", "NearPairs", "Rearrangements"]

State = TypeVar("State")
Move = TypeVar("Move")
Near: TypeAlias = Mapping[Any, Iterable[Any]] | Sequence[Iterable[Any]] | np.ndarray[Any, Any]

_MOST_PAIRS = 5_000_000
_FORM = "Give each item a list of the items near it, in a dict, a list or a table of integers."


@stored("NearPairs")  # a checkpoint need hold nothing of it
class NearPairs:
    """The pairs of items of which either lists the other in `near`, and where each item stands.

    Other moves shift the items unseen, so a noted place is checked before it is used.
    """

    def __init__(self, near: Near) -> None:
        self.near = _as_lists(near)
        listed = (item for others in self.near.values() for item in others)
        self._items = list(dict.fromkeys([*self.near, *listed]))
        self._numbers = {item: number for number, item in enumerate(self._items)}
        codes = {
            self._code(self._numbers[item], self._numbers[other])
            for item, others in self.near.items()
            for other in others
            if other != item
        }
        self._codes = np.array(sorted(codes), dtype=np.int64)
        self._places = np.zeros((len(self._items), 2), dtype=np.int64)

    def count(self) -> int:
        """Return the number of pairs."""
        return len(self._codes)

    def knows(self, item: Any) -> bool:
        """Say whether `near` mentions `item` at all."""
        return item in self._numbers

    def are_near(self, one: Any, other: Any) -> bool:
        if one not in self._numbers or other not in self._numbers:
            return False
        code = self._code(self._numbers[one], self._numbers[other])
        found = bisect_left(self._codes, code)
        return found < len(self._codes) and bool(self._codes[found] == code)

    def place(self, lists: Any, pair: int, side: int) -> tuple[int, int]:
        """Return the list and the position of one `side` of a pair, or -1 if it is in no list."""
        code = self._codes[pair]
        number = int(code % len(self._items) if side else code // len(self._items))
        if not self._is_noted(lists, number):
            self._note_places(lists)
            if not self._is_noted(lists, number):
                return -1, -1
        return int(self._places[number, 0]), int(self._places[number, 1])

    def _code(self, one: int, other: int) -> int:
        return min(one, other) * len(self._items) + max(one, other)

    def _is_noted(self, lists: Any, number: int) -> Any:
        row, position = self._places[number, 0], self._places[number, 1]
        is_inside = row < len(lists) and position < len(lists[row])
        return is_inside and lists[row][position] == self._items[number]

    @rare
    def _note_places(self, lists: Any) -> None:
        for row in range(len(lists)):
            for position, item in enumerate(lists[row]):
                if (number := self._numbers.get(item, -1)) >= 0:
                    self._places[number, 0], self._places[number, 1] = row, position


def _as_lists(near: Any) -> dict[Any, list[Any]]:
    if isinstance(near, np.ndarray) and near.dtype.kind not in "iuO":
        raise InputError(f"near is an array of {near.dtype}, not of items. {_FORM}")
    lists, size = {}, 0
    try:
        for item, others in near.items() if isinstance(near, Mapping) else enumerate(near):
            listed = others.tolist() if isinstance(others, np.ndarray) else others
            # A set of strings has another order in each process.
            ordered = sorted(listed, key=repr) if isinstance(listed, set | frozenset) else listed
            lists[item] = list(dict.fromkeys(ordered))
            if (size := size + len(lists[item])) > _MOST_PAIRS:
                raise InputError(f"near lists over {_MOST_PAIRS:,} pairs. Keep the nearest few.")
    except TypeError as error:
        raise InputError(f"near cannot be read: {error}. {_FORM}") from None
    return lists


class Rearrangements(ReadyMadeMoves[State, Move]):
    """Moves that take items to other places. `near` gives, for each item, those near it."""

    _moves_per_pair = 1

    def __init__(
        self,
        manager: StateManager[State],
        attribute: str | None = None,
        deltas: Iterable[DeltaCost[State, Move]] = (),
        *,
        filter: Filter[State, Move] | None = None,
        near: Near | None = None,
    ) -> None:
        super().__init__(manager, attribute, deltas, filter=filter)
        self.near: Any = None if near is None else NearPairs(near)

    @abstractmethod
    def _scan_all(self, items: Any) -> Iterator[Move]:
        """Do what `_scan` does, without `near`."""

    @abstractmethod
    def _draw_any(self, items: Any, rng: np.random.Generator) -> Move | None:
        """Do what `_draw` does, without `near`."""

    @abstractmethod
    def _near_move(self, items: Any, pair: int, way: int) -> Move | None:
        """Return one of the moves of a near pair. No other pair or way may give the same."""

    def _scan(self, items: Any) -> Iterator[Move]:
        if self.near is None:
            yield from self._scan_all(items)
        else:
            for number in range(self._near_count(items)):
                if (move := self._numbered_move(items, number)) is not None:
                    yield move

    def _draw(self, items: Any, rng: np.random.Generator) -> Move | None:
        if self.near is None:
            return self._draw_any(items, rng)
        count = self._near_count(items)
        return self._numbered_move(items, int(rng.integers(count))) if count else None

    def _near_count(self, items: Any) -> int:
        return int(self.near.count() * self._moves_per_pair)

    def _numbered_move(self, items: Any, number: int) -> Move | None:
        return self._near_move(items, number // self._moves_per_pair, number % self._moves_per_pair)

    def _check_near(self, items: list[Any]) -> None:
        try:
            known = [item for item in items if self.near.knows(item)]
        except TypeError as error:
            raise self._refusal(f"cannot be looked up in near: {error}. Hold numbers.") from None
        if len(items) > 1 and not known and self.near.count():
            raise self._refusal(f"holds {items[0]!r}, and near names none of its items. {_FORM}")
        if len(set(known)) < len(known):
            twice = next(item for n, item in enumerate(known) if known.index(item) < n)
            raise self._refusal(f"holds {twice!r} twice. Leave it out of near, or use a filter.")
