"""Telling states, moves and costs apart."""

from collections import deque
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np

from easylocal.backend.objects import attributes, is_plain
from easylocal.model import CostComponent, StateManager
from easylocal.state_text import state_text

__all__ = ["difference", "is_close", "move_key", "precision_of"]

_DOUBLE, _SINGLE = 1e-10, 1e-5


def difference(first: object, second: object, precision: float = 0.0) -> str | None:
    """Name the first place at which two states differ, with both values."""
    ones, others = dict(_leaves(first, "state", set())), dict(_leaves(second, "state", set()))
    for place in ones | others:
        one, other = ones.get(place, "nothing"), others.get(place, "nothing")
        if one is other:
            continue
        if isinstance(one, np.ndarray) and np.shape(other) == one.shape:
            differs = (one != other) & ((one == one) | (other == other))  # NaN stays NaN
            if precision and one.dtype.kind == "f":
                differs &= ~np.isclose(one, other, rtol=precision, atol=precision)
            if differs.any():
                index = tuple(np.argwhere(differs)[0].tolist())
                return f"{place}{list(index)} is {one[index]}, then {np.asarray(other)[index]}"
        elif not _is_same(one, other, precision):
            return f"{place} is {state_text(one, 20)}, then {state_text(other, 20)}"
    return None


def is_close(one: float, other: float, size: float, precision: float) -> bool:
    """Say whether two results agree, given the `size` of the numbers that they came from."""
    return one == other or abs(one - other) <= precision * size + 1e-14


def move_key(move: object) -> Hashable:
    """Return something by which equal moves are found in a set."""
    if isinstance(move, tuple | int | np.integer):
        try:
            hash(move)
        except TypeError:
            return state_text(move)
        return move
    return state_text(move)


def precision_of(*things: object) -> float:
    """Return the relative error to allow, which is larger where any data is in single precision."""
    leaves = (leaf for thing in things for _, leaf in _leaves(thing, "", set(), is_state=False))
    is_single = any(getattr(leaf, "dtype", None) in (np.float16, np.float32) for leaf in leaves)
    return _SINGLE if is_single else _DOUBLE


def _is_same(one: Any, other: Any, precision: float) -> bool:
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return False  # their shapes differ
    if isinstance(one, float | np.floating) and isinstance(other, float | int | np.number):
        return bool(np.isclose(one, other, rtol=precision, atol=precision, equal_nan=True))
    if hasattr(one, "equals"):  # a data frame
        return bool(one.equals(other))
    is_comparable = any("__eq__" in vars(base) for base in type(one).__mro__[:-1])
    return bool(np.all(one == other)) if is_comparable else type(one) is type(other)


def _leaves(
    value: Any, place: str, owners: set[int], *, is_state: bool = True
) -> Iterator[tuple[str, Any]]:
    """Yield the arrays, numbers and opaque objects in `value`, each with the way to it."""
    if id(value) in owners or (is_state and isinstance(value, StateManager | CostComponent)):
        return
    cls: type = type(value)
    if isinstance(value, Mapping):
        inner = {f"{place}[{key!r}]": item for key, item in value.items()}
    elif isinstance(value, list | tuple | deque):
        inner = {f"{place}[{position}]": item for position, item in enumerate(value)}
    elif is_plain(cls):
        inner = {f"{place}.{name}": item for name, item in attributes(value).items()}
    else:
        yield place, value
        return
    owners.add(id(value))
    for way, item in inner.items():
        yield from _leaves(item, way, owners, is_state=is_state)
    owners.remove(id(value))
