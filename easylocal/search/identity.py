"""Digests that tell one instance, or one solver, from another."""

import hashlib
from collections.abc import Iterator
from enum import Enum
from functools import cached_property
from types import FunctionType
from typing import Any

import numpy as np

from easylocal.backend.bytecode import names_in
from easylocal.backend.objects import attributes, is_plain, per_class
from easylocal.model import StateManager

__all__ = ["digest"]


def digest(
    value: object, *, skipping: type[StateManager[Any]] | tuple[()] = (), arrays: bool = True
) -> str:
    """Hash the data in `value`, but not the working memory that its methods assign to."""
    hashed = hashlib.sha256()
    for fact in _facts(value, skipping, arrays, {}):
        hashed.update(fact if isinstance(fact, bytes) else repr(fact).encode())
    return hashed.hexdigest()[:32]


def _facts(value: Any, skipping: Any, arrays: bool, seen: dict[int, object]) -> Iterator[object]:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | float | str | bytes | range | Enum):
        yield value
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield from (value.dtype.kind, value.shape, value.tobytes()) if arrays else ()
    elif isinstance(value, set | frozenset):
        yield sorted(digest(item) for item in value)
    elif isinstance(value, list | tuple | dict | np.ndarray):
        yield len(value)
        for item in value.items() if isinstance(value, dict) else value:
            yield from _facts(item, skipping, arrays, seen)
    elif hasattr(value, "to_numpy"):  # a data frame
        yield from _facts(value.to_numpy(), skipping, arrays, seen)
    else:
        yield getattr(value, "__qualname__", type(value).__qualname__)
        if is_plain(type(value)) and id(value) not in seen and not isinstance(value, skipping):
            seen[id(value)] = value
            for name, item in sorted(attributes(value).items()):
                if name not in _working_memory(type(value)):
                    yield name
                    yield from _facts(item, skipping, arrays, seen)


@per_class
def _working_memory(cls: type) -> frozenset[str]:
    names = {"__orig_class__"}
    for base in cls.__mro__:
        for name, member in vars(base).items():
            if isinstance(member, cached_property):
                names.add(name)
            elif isinstance(member, FunctionType) and not name.endswith("init__"):
                names |= names_in(member.__code__).assigned
    return frozenset(names)
