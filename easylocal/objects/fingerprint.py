"""A short text that is equal for equal data, in any process."""

import hashlib
import os
from enum import Enum
from typing import Any

import numpy as np

from easylocal.objects.inspection import ATOMS, has_identity, is_plain
from easylocal.objects.libraries import library_parts
from easylocal.objects.walk import Parts, is_flat, parts, walk

__all__ = ["fingerprint"]


def fingerprint(value: object, parts_of: Parts = parts) -> str:
    """Hash the data in `value`, as far as `parts_of` leads. Checkpoints and records store this."""
    numbers: dict[int, int] = {}  # they say which object it is that occurs a second time

    def in_fixed_order(owner: Any) -> dict[str, Any] | None:
        holds_objects = isinstance(owner, np.ndarray) and owner.dtype.hasobject
        inner = {"": owner.tolist()} if holds_objects else library_parts(owner) or parts_of(owner)
        if inner and not isinstance(owner, tuple):
            numbers[id(owner)] = len(numbers)
        return inner and dict(sorted(inner.items()))

    hashed = hashlib.sha256()
    for place, found in walk(value, in_fixed_order):
        content = ("again", numbers[id(found)]) if id(found) in numbers else _own_content(found)
        hashed.update(repr((place.owner and place.owner.step, place.step, content)).encode())
        if isinstance(found, np.ndarray) and not found.dtype.hasobject:
            hashed.update(found.tobytes())
    return hashed.hexdigest()[:32]


def _own_content(value: Any) -> object:
    """Return what there is to `value` apart from its parts."""
    if isinstance(value, np.generic):
        return value.item()
    if type(value) in ATOMS or isinstance(value, Enum):
        return value
    if isinstance(value, np.ndarray):
        return value.dtype.kind, value.shape
    if isinstance(value, set | frozenset):
        return sorted(fingerprint(item, _outside_sets) for item in value)
    if is_flat(value):
        items = sorted(value.items(), key=repr) if isinstance(value, dict) else value
        return [_own_content(item) for item in items]
    if _is_a_value(value):
        return value
    size = len(value) if isinstance(value, list | tuple | dict) else None
    return getattr(value, "__qualname__", type(value).__qualname__), size


def _outside_sets(owner: Any) -> dict[str, Any] | None:
    """Return the parts but for sets of objects, which may lead back to the set that holds this."""
    return {
        step: item
        for step, item in (parts(owner) or {}).items()
        if not (isinstance(item, set | frozenset) and _holds_objects(item))
    }


def _holds_objects(items: set[Any] | frozenset[Any]) -> bool:
    return any(has_identity(value) for _, value in walk(list(items)))


def _is_a_value(value: Any) -> bool:
    """Say whether the text of `value` is its content, as that of a date or a Decimal is."""
    cls: Any = type(value)
    if is_plain(cls) or callable(value) or isinstance(value, tuple | os.PathLike):
        return False
    return cls.__hash__ not in (None, object.__hash__) and " at 0x" not in repr(value)
