"""Copying a state."""

import copy
from collections import deque
from typing import Any, TypeVar

import numpy as np

from easylocal.objects import set_tables
from easylocal.objects.inspection import (
    ATOMS,
    CONTAINERS,
    DICTS,
    HASHED,
    SETS,
    attributes,
    has_identity,
    is_plain,
    is_plain_tuple,
    is_shared_by_copies,
)

__all__ = ["clone"]

T = TypeVar("T")


def clone(value: T, memo: dict[int, Any] | None = None) -> T:
    """Copy a state in depth. Read-only arrays, the manager and its components are shared."""
    cls = type(value)
    if cls in ATOMS:
        return value
    memo = {} if memo is None else memo
    if id(value) in memo:
        return memo[id(value)]  # type: ignore[no-any-return]
    twin: Any
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        twin = memo[id(value)] = value.copy() if value.flags.writeable else value
    elif is_shared_by_copies(cls):
        twin = value
    elif is_plain(cls) and not hasattr(cls, "__deepcopy__"):
        twin = memo[id(value)] = cls.__new__(cls)
        for name, item in attributes(value).items():
            object.__setattr__(twin, name, item if type(item) in ATOMS else clone(item, memo))
    else:
        twin = _clone_container(value, memo)
    return twin  # type: ignore[no-any-return]


def _clone_container(value: Any, memo: dict[int, Any]) -> Any:
    cls = type(value)
    if is_plain_tuple(cls):
        return tuple.__new__(cls, [clone(item, memo) for item in value])
    if cls not in CONTAINERS:
        return copy.deepcopy(value, memo)
    if cls in HASHED and any(map(has_identity, value)):
        return copy.deepcopy(value, memo) if cls in SETS else _clone_keys(value, memo)
    if cls in SETS:
        # Inserting the items anew could change their order, and with it the search's path.
        twin = memo[id(value)] = value if cls is frozenset else set_tables.exact_copy(value)
        return twin
    twin = memo[id(value)] = value.copy()
    if cls in (list, deque) and not ATOMS.issuperset(map(type, value)):
        twin.clear()
        twin.extend([clone(item, memo) for item in value])
    elif cls in DICTS and not ATOMS.issuperset(map(type, value.values())):
        dict.update(twin, {key: clone(item, memo) for key, item in value.items()})
    return twin


def _clone_keys(value: Any, memo: dict[int, Any]) -> Any:
    twin = memo[id(value)] = value.copy()
    twin.clear()
    dict.update(twin, {clone(key, memo): clone(item, memo) for key, item in value.items()})
    return twin
