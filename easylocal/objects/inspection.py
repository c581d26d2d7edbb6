"""Telling what kind of object a user's value is, and reading its attributes."""

import sys
from collections import Counter, defaultdict, deque
from collections.abc import Callable
from enum import Enum
from functools import cache
from types import FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any, TypeVar

import numpy as np

from easylocal.model import Cost, CostComponent, StateManager

__all__ = [
    "ATOMS",
    "CONTAINERS",
    "DICTS",
    "HASHED",
    "SETS",
    "attributes",
    "has_identity",
    "is_frozen",
    "is_library",
    "is_named_tuple",
    "is_plain",
    "is_plain_tuple",
    "is_shared_by_copies",
    "per_class",
]

T = TypeVar("T")

# Their code is no part of a plug-in: the compiler has its own version of it, or declines it.
_LIBRARIES = frozenset(
    {"llvmlite", "matplotlib", "networkx", "numba", "numpy", "pandas", "polars", "scipy", "torch"}
    | {"abc", "bisect", "builtins", "cmath", "collections", "copy", "dataclasses", "datetime"}
    | {"enum", "functools", "heapq", "itertools", "logging", "math", "operator", "os", "pathlib"}
    | {"random", "statistics", "sys", "threading", "time", "types", "typing"}
    | {"unittest", "warnings"}
)
_HEAP_TYPE = 1 << 9
_IMMUTABLE_TYPE = 1 << 8

ATOMS = {int, float, bool, str, type(None), Cost, np.int64, np.float64}
"""The most common classes whose values cannot change, and hold nothing that can."""
DICTS: tuple[type, ...] = (dict, defaultdict, Counter)
SETS = (set, frozenset)
HASHED = DICTS + SETS
CONTAINERS = (list, deque, *HASHED)


def per_class(function: Callable[[type], T]) -> Callable[[type], T]:
    """Cache a function of a class."""
    return cache(function)


def is_library(thing: object) -> bool:
    """Say whether a function, class or module belongs to Python or to a well-known library."""
    home = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", "")
    if home in ("abc", "types") and isinstance(thing, type):  # as is any class that they create
        return getattr(sys.modules[home], thing.__name__, None) is thing
    return str(home).partition(".")[0] in _LIBRARIES


def is_named_tuple(cls: type) -> bool:
    return issubclass(cls, tuple) and hasattr(cls, "_fields")


@per_class
def is_plain_tuple(cls: type) -> bool:
    """Say whether `cls` is tuple, or a named tuple that yields and counts its fields as usual."""
    is_usual = all(
        getattr(cls, name, 0) is getattr(tuple, name) for name in ("__iter__", "__len__")
    )
    return is_usual and (cls is tuple or is_named_tuple(cls))


def is_shared_by_copies(cls: type) -> bool:
    """Say whether a copy of a state refers to the same object of this class, and not to a copy."""
    return issubclass(cls, StateManager | CostComponent)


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


def has_identity(key: Any) -> bool:
    """Say whether a key is an object that can change, which a copy must not share."""
    if isinstance(key, tuple | frozenset):
        return any(map(has_identity, key))
    return type(key) not in ATOMS and is_plain(type(key)) and not is_frozen(type(key))


def is_frozen(cls: type) -> bool:
    """Say whether `cls` is a frozen dataclass that compares by value."""
    parameters = getattr(cls, "__dataclass_params__", None)
    return bool(parameters and parameters.frozen and parameters.eq)
