"""Moves that give one position of a list or an array another value."""

from collections.abc import Iterable, Iterator, Sequence
from numbers import Real
from typing import Any, NamedTuple, TypeVar

import numpy as np

from easylocal.arguments import check_count
from easylocal.errors import InputError
from easylocal.model import DeltaCost, StateManager
from easylocal.moves.ready_made import Filter, ReadyMadeMoves

__all__ = ["Reassignment", "Reassignments"]

State = TypeVar("State")

_MOST_VALUES = 1_000_000
_COLLECTIONS = (list, range, set, frozenset, np.ndarray)  # a tuple may be a value
_FORM = "Give a count, a list of the values, or such a list for each position."


class Reassignment(NamedTuple):
    """Position `i` gets `value`."""

    i: int
    value: Any


class Reassignments(ReadyMadeMoves[State, Reassignment]):
    """One position gets another of the `values`.

    `values` is a count, which stands for the numbers from 0 on, or a list of values, or such a list
    for each position. The cells of an array with several axes are numbered row by row. Tabu
    search bans giving the position its former value again.
    """

    def __init__(
        self,
        manager: StateManager[State],
        attribute: str | None = None,
        values: int | Iterable[Any] | None = None,
        deltas: Iterable[DeltaCost[State, Reassignment]] = (),
        *,
        filter: Filter[State, Reassignment] | None = None,
    ) -> None:
        super().__init__(manager, attribute, deltas, filter=filter)
        if isinstance(values, Real):
            values = range(check_count("values", values, least=1))
        listed = _listed(values)
        self._is_by_position = bool(listed) and all(isinstance(v, _COLLECTIONS) for v in listed)
        # This has a list for each position, or else one for all.
        self.values = [
            _distinct(_listed(v)) for v in (listed if self._is_by_position else [listed])
        ]
        self._widest = max(map(len, self.values))

    def items(self, state: State) -> Any:
        items = super().items(state)
        return items.reshape(-1) if isinstance(items, np.ndarray) and items.ndim > 1 else items

    def apply(self, state: State, move: Reassignment) -> None:
        self.items(state)[move.i] = move.value

    def inverse(self, state: State, move: Reassignment) -> Reassignment:
        return Reassignment(move.i, self.items(state)[move.i])

    def tabu_key(self, state: State, move: Reassignment) -> object:
        return move.i, self._key(move.i, move.value)

    def banned_key(self, state: State, move: Reassignment) -> object:
        return move.i, self._key(move.i, self.items(state)[move.i])

    def _key(self, i: int, value: Any) -> int:
        """Number the values, as an array may hold one as another type, such as 1 as True."""
        values = self._values_of(i)
        return values.index(value) if value in values else -1

    def _values_of(self, i: int) -> Sequence[Any]:
        return self.values[i if self._is_by_position else 0]

    def _scan(self, items: Any) -> Iterator[Reassignment]:
        for i in range(len(items)):
            for value in self._values_of(i):
                if value != items[i]:
                    yield Reassignment(i, value)

    def _draw(self, items: Any, rng: np.random.Generator) -> Reassignment | None:
        if len(items) == 0 or self._widest == 0:
            return None
        i, number = int(rng.integers(len(items))), int(rng.integers(self._widest))
        values = self._values_of(i)
        if number >= len(values) or values[number] == items[i]:
            return None
        return Reassignment(i, values[number])

    def _check_items(self, items: Any) -> None:
        super()._check_items(items)
        if len(items) and isinstance(items[0], list | np.ndarray):
            raise self._refusal("holds lists, not values. Use a flat list, or one array for all.")
        if self._is_by_position and len(self.values) != len(items):
            raise self._refusal(
                f"has {len(items)} positions, but values has {len(self.values)} lists. {_FORM}"
            )
        if isinstance(items, np.ndarray) and not all(_fit(v, items.dtype) for v in self.values):
            raise self._refusal(
                f"is an array of {items.dtype}, which cannot hold all the values. "
                "Use a wider type, or a list."
            )


def _listed(values: object) -> list[Any]:
    if not isinstance(values, Iterable) or isinstance(values, str | dict):
        raise InputError(f"values is {values!r}. {_FORM}")
    if isinstance(values, range) and values[_MOST_VALUES:]:
        raise InputError(f"values is {values}. Use at most {_MOST_VALUES:,}, or moves of your own.")
    if isinstance(values, set | frozenset):  # a set of strings has another order in each process
        return sorted(values, key=repr)
    return list(values.tolist() if isinstance(values, np.ndarray) else values)


def _distinct(values: list[Any]) -> list[Any]:
    try:
        return list(dict.fromkeys(values))
    except TypeError as error:
        raise InputError(f"values holds an {error}. Use numbers, text, enums or tuples.") from None


def _fit(values: list[Any], dtype: np.dtype[Any]) -> bool:
    """Say whether an array of `dtype` holds the `values` unchanged."""
    try:
        return bool(np.array(values, dtype=dtype).tolist() == values)
    except (OverflowError, TypeError, ValueError):
        return False
