"""Looking into and copying a user's plain objects."""

import copy
from collections.abc import Callable
from enum import Enum
from functools import cache
from types import FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any, TypeVar

import numpy as np

from easylocal.model import Cost, CostComponent, StateManager

__all__ = [
    "attributes",
    "clone",
    "is_library",
    "is_named_tuple",
    "is_plain",
    "per_class",
]

T = TypeVar("T")

# Their code is no part of a plug-in: numba either has its own version of it, or cannot compile it.
_LIBRARIES = frozenset(
    {"llvmlite", "matplotlib", "networkx", "numba", "numpy", "pandas", "polars", "scipy", "torch"}
    | {"abc", "bisect", "builtins", "cmath", "collections", "copy", "dataclasses", "datetime"}
    | {"enum", "functools", "heapq", "itertools", "logging", "math", "operator", "os", "pathlib"}
    | {"random", "statistics", "sys", "threading", "time", "typing", "unittest", "warnings"}
)
_HEAP_TYPE = 1 << 9
_IMMUTABLE_TYPE = 1 << 8
_ATOMS = {int, float, bool, str, type(None), Cost, np.int64, np.float64}


def per_class(function: Callable[[type], T]) -> Callable[[type], T]:
    """Cache a function of a class."""
    return cache(function)


def is_library(thing: object) -> bool:
    """Say whether a function, class or module belongs to Python or to a well-known library."""
    home = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", "")
    return str(home).partition(".")[0] in _LIBRARIES


def is_named_tuple(cls: type) -> bool:
    return issubclass(cls, tuple) and hasattr(cls, "_fields")


@per_class
def is_plain(cls: type) -> bool:
    """Say whether the instances of `cls` are nothing but their attributes."""
    written_in_python = all(
        base.__flags__ & _HEAP_TYPE and not base.__flags__ & _IMMUTABLE_TYPE
        for base in cls.__mro__[:-1]
        if base.__module__ != "typing"
    )
    is_namespace = cls.__module__ == "types" and cls.__name__ == "SimpleNamespace"
    special = issubclass(cls, Enum | FunctionType | MethodType)
    return is_namespace or (written_in_python and not special and not is_library(cls))


@per_class
def _slots(cls: type) -> tuple[str, ...]:
    members = (item for base in cls.__mro__ for item in vars(base).items())
    return tuple(
        name
        for name, member in members
        if isinstance(member, MemberDescriptorType) and name != "__dict__"
    )


def attributes(thing: object) -> dict[str, Any]:
    """Return the attributes of a plain object, those in `__slots__` included."""
    if not _slots(type(thing)):
        return dict(getattr(thing, "__dict__", ()))
    slots = {name: getattr(thing, name) for name in _slots(type(thing)) if hasattr(thing, name)}
    return {**getattr(thing, "__dict__", {}), **slots}


def clone(value: T, memo: dict[int, Any] | None = None) -> T:
    """Copy a state in depth. Read-only arrays, the manager and its components are shared."""
    cls = type(value)
    if cls in _ATOMS:
        return value
    memo = {} if memo is None else memo
    if id(value) in memo:
        return memo[id(value)]  # type: ignore[no-any-return]
    twin: Any
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        twin = memo[id(value)] = value.copy() if value.flags.writeable else value
    elif isinstance(value, StateManager | CostComponent):
        twin = value
    elif is_plain(cls) and not hasattr(cls, "__deepcopy__"):
        twin = memo[id(value)] = cls.__new__(cls)
        for name, item in attributes(value).items():
            object.__setattr__(twin, name, item if type(item) in _ATOMS else clone(item, memo))
    else:
        twin = copy.deepcopy(value, memo)
    return twin  # type: ignore[no-any-return]
