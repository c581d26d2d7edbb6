"""What the ready-made neighborhoods share: finding their list, the filter, and the uniform draw."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, MutableSequence
from enum import Enum
from operator import attrgetter
from types import NoneType
from typing import Any, TypeVar

import numpy as np

from easylocal.arguments import check_callable
from easylocal.backend.primitives import rare
from easylocal.errors import InputError, suggest
from easylocal.model import DeltaCost, NeighborhoodExplorer, StateManager
from easylocal.objects.inspection import attributes

__all__ = ["Filter", "ReadyMadeMoves", "are_equal", "is_value", "key_of"]

State = TypeVar("State")
Move = TypeVar("Move")
Filter = Callable[[State, Move], object]

_VALUES = (int, float, str, np.generic, Enum, NoneType)
_LEAST_DRAWS, _DRAWS_PER_ITEM = 100, 10  # after so many misses, a scan is the surer way to a move


class ReadyMadeMoves(NeighborhoodExplorer[State, Move]):
    """Moves in the list or array that the state holds as `attribute`, or that is the state itself.

    Only the moves for which `filter(state, move)` is true are scanned and drawn. A component
    without a delta is priced by making the move and undoing it. If a subclass extends `apply`,
    the move is made on a copy instead.
    """

    def __init__(
        self,
        manager: StateManager[State],
        attribute: str | None = None,
        deltas: Iterable[DeltaCost[State, Move]] = (),
        *,
        filter: Filter[State, Move] | None = None,
    ) -> None:
        super().__init__(manager, deltas)
        name = type(self).__name__
        if not isinstance(attribute, str | None):
            raise InputError(
                f'{name}: attribute is {attribute!r}. Name a list of the state, such as "order".'
            )
        if filter is not None:
            check_callable(f"{name}: filter", filter, "state", "move")
        self.attribute = attribute
        self.filter = filter
        if attribute is not None:
            self._read = attrgetter(attribute)  # which compiles, unlike a name held as text

    def items(self, state: State) -> Any:
        """Return the list or array that the moves change."""
        if self.attribute is None:
            return state
        return state[self.attribute] if isinstance(state, dict) else self._read(state)

    def moves(self, state: State) -> Iterator[Move]:
        for move in self._scan(self.items(state)):
            if self.filter is None or self.filter(state, move):
                yield move

    def random_move(self, state: State, rng: np.random.Generator) -> Move | None:
        """Draw one of `moves`, each with the same chance."""
        move = self._draw_allowed(state, rng)
        return self._draw_again(state, rng) if move is None else move

    def inverse(self, state: State, move: Move) -> Move:
        """Return the move that undoes `move`. `state` is the one before it."""
        return move

    def check_state(self, state: State) -> None:
        """Raise an InputError unless `state` holds something that these moves can change."""
        try:
            items, again = self.items(state), self.items(state)
        except (AttributeError, KeyError) as error:
            known = map(str, state if isinstance(state, dict) else attributes(state))
            hint = suggest(str(self.attribute), known)
            raise self._refusal(f"cannot be read ({error}). {hint}") from error
        self._check_items(items)
        is_view = isinstance(items, np.ndarray) and (
            not items.size or np.may_share_memory(items, again)
        )
        if items is not again and not is_view:
            raise self._refusal("is a new copy each time. Name the list that the state keeps.")

    @abstractmethod
    def _scan(self, items: Any) -> Iterator[Move]:
        """Yield each move once, whatever the filter says."""

    @abstractmethod
    def _draw(self, items: Any, rng: np.random.Generator) -> Move | None:
        """Return any move of `_scan` with the same chance, or None for a draw that missed."""

    def _draw_allowed(self, state: State, rng: np.random.Generator) -> Move | None:
        move = self._draw(self.items(state), rng)
        return move if move is None or self.filter is None or self.filter(state, move) else None

    @rare
    def _draw_again(self, state: State, rng: np.random.Generator) -> Move | None:
        for _ in range(_LEAST_DRAWS + _DRAWS_PER_ITEM * len(self.items(state))):
            if (move := self._draw_allowed(state, rng)) is not None:
                return move
        return super().random_move(state, rng)

    def _check_items(self, items: Any) -> None:
        if not isinstance(items, MutableSequence | np.ndarray):
            fix = "Keep a list or an array there."
            if self.attribute is None:
                fix = f'Name its list, as in {type(self).__name__}(manager, "order").'
            raise self._refusal(f"is a {type(items).__name__}. {fix}")
        if isinstance(items, np.ndarray):
            if items.ndim != 1 or items.dtype.names:
                raise self._refusal(
                    f"is an array of shape {items.shape} and type {items.dtype}. "
                    "Use a vector of numbers, such as the order of its rows, or a list."
                )
            if not items.flags.writeable:
                raise self._refusal("is read-only. Give the state a copy of it.")

    def _refusal(self, fault: str) -> InputError:
        place = "the state" if self.attribute is None else f"state.{self.attribute}"
        return InputError(f"{type(self).__name__}: {place} {fault}")


def is_value(item: object) -> bool:
    """Say whether `item` is a number, a text, an enum or None, and so the same in every copy."""
    return isinstance(item, _VALUES)


def are_equal(one: object, other: object) -> Any:
    """Say whether two items are the same value, so that swapping them changes nothing."""
    return isinstance(one, _VALUES) and isinstance(other, _VALUES) and one == other


def key_of(item: object, place: object) -> Any:
    """Return what stands for `item` in a tabu key: itself if it is a value, or else its `place`."""
    return item if isinstance(item, _VALUES) else place
