"""Adaptive large neighborhood search (Ropke and Pisinger, 2006), as a neighborhood."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial, reduce
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from easylocal.arguments import check_callable
from easylocal.backend.primitives import reseed
from easylocal.errors import InputError
from easylocal.model import NeighborhoodExplorer, StateManager
from easylocal.model.explorer import NO_SCAN
from easylocal.moves.selection import OperatorSelection, RouletteWheel

__all__ = ["DestroyAndRepair", "Rebuild", "draw_seed"]

State = TypeVar("State")
Operator: TypeAlias = Callable[[State, np.random.Generator], object]
Operators: TypeAlias = Operator[State] | Iterable[Operator[State]] | Mapping[str, Operator[State]]

_MOST_OPERATORS = 50
_HANDOVER = (
    " Bind other parameters with functools.partial. What a destroy operator returns is not passed"
    " on, so keep the removed items in the state."
)


class Rebuild(NamedTuple):
    """The operators numbered `destroy` and `repair` are called, with random numbers from `seed`."""

    destroy: int
    repair: int
    seed: int


class DestroyAndRepair(NeighborhoodExplorer[State, Rebuild]):
    """A move calls one `destroy` operator and then one `repair` operator.

    An operator is a function of a state and a random generator, which changes the state in place.
    Pass them in lists, or in dicts by name. They work on a copy, so a rejected move leaves no
    trace. `selection` chooses among them, and defaults to a `RouletteWheel`.

    The moves can be drawn but not listed, so this suits the runners that draw moves.
    """

    can_scan = False

    def __init__(
        self,
        manager: StateManager[State],
        destroy: Operators[State],
        repair: Operators[State],
        *,
        selection: OperatorSelection | None = None,
    ) -> None:
        super().__init__(manager)
        if not isinstance(selection, OperatorSelection | None):
            raise InputError(
                f"selection is {selection!r}. Pass an OperatorSelection, such as RouletteWheel()."
            )
        self.destroy = _by_name("destroy", destroy)
        self.repair = _by_name("repair", repair)
        self.selection = RouletteWheel() if selection is None else selection
        self._destroyers, self._repairers = _fold(self.destroy), _fold(self.repair)
        self._counts = len(self.destroy), len(self.repair)
        self._rng = np.random.Generator(np.random.SFC64(0))

    def moves(self, state: State) -> Iterator[Rebuild]:
        raise InputError(NO_SCAN)
        yield

    def random_move(self, state: State, rng: np.random.Generator) -> Rebuild:
        """Draw the operators uniformly. In a run, `selection` chooses them instead."""
        destroy, repair = int(rng.integers(self._counts[0])), int(rng.integers(self._counts[1]))
        return Rebuild(destroy, repair, draw_seed(rng))

    def apply(self, state: State, move: Rebuild) -> None:
        reseed(self._rng, move.seed)  # so that a move leads to the same state whenever it is made
        self._destroyers.call(move.destroy, state, self._rng)
        self._repairers.call(move.repair, state, self._rng)


def draw_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(1 << 62))


class _Operator:
    def __init__(self, name: str, function: Operator[Any], number: int) -> None:
        self.number = number
        self._function = function
        self._refusal = (
            f"The operator {name} returns a new state, which is not used. "
            "Change the state in place: it is a copy already."
        )

    def call(self, number: int, state: Any, rng: np.random.Generator) -> None:
        returned = self._function(state, rng)
        if isinstance(returned, type(state)) and returned is not state:
            raise InputError(self._refusal)


class _Either:
    """Operators of mixed kinds are folded into pairs, so that the compiler resolves each call."""

    def __init__(self, earlier: "_Either | _Operator", last: _Operator) -> None:
        self._earlier = earlier
        self._last = last

    def call(self, number: int, state: Any, rng: np.random.Generator) -> None:
        if number == self._last.number:
            self._last.call(number, state, rng)
        else:
            self._earlier.call(number, state, rng)


def _fold(operators: dict[str, Operator[Any]]) -> _Either | _Operator:
    first, *others = (_Operator(*named, n) for n, named in enumerate(operators.items()))
    return reduce(_Either, others, first)  # type: ignore[arg-type]


def _by_name(kind: str, operators: Any) -> dict[str, Operator[Any]]:
    if isinstance(operators, Mapping):
        named = {str(name): operator for name, operator in operators.items()}
    else:
        is_several = isinstance(operators, Iterable) and not isinstance(operators, str)
        listed = list(operators) if is_several else [operators]
        names = list(map(_name, listed))
        named = {
            name if names.count(name) == 1 else f"{name} {names[: n + 1].count(name)}": listed[n]
            for n, name in enumerate(names[: _MOST_OPERATORS + 1])
        }
    if not 1 <= len(named) <= _MOST_OPERATORS:
        count = "no" if not named else f"over {_MOST_OPERATORS}"
        raise InputError(f"{kind} holds {count} operators. Give from 1 to {_MOST_OPERATORS}.")
    for name, operator in named.items():
        check_callable(f"The {kind} operator {name}", operator, "state", "rng", advice=_HANDOVER)
        if inspect.isgeneratorfunction(operator):
            raise InputError(
                f"The {kind} operator {name} has a yield, so its body never runs. "
                "Change the state in place."
            )
    return named


def _name(operator: object) -> str:
    if isinstance(operator, partial):
        return _name(operator.func)
    return getattr(operator, "__name__", type(operator).__name__)
