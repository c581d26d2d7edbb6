"""A state as text or as JSON, for a class that does not say how it is written."""

import math
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from easylocal.objects.inspection import attributes, is_plain, is_shared_by_copies

__all__ = ["as_json", "state_text"]

_DEEPEST = 4


def state_text(state: object, most_items: int = sys.maxsize, _depth: int = 0) -> str:
    """Return the class's own repr, or else its attributes. Longer arrays lose their middle."""
    cls: type = type(state)
    if isinstance(state, np.ndarray):
        plain = np.array2string(state, threshold=most_items, separator=", ", max_line_width=10**9)
        return " ".join(plain.split()).replace("[ ", "[")
    has_repr = any("__repr__" in vars(base) for base in cls.__mro__[:-1])
    if is_plain(cls) and not has_repr and _depth < _DEEPEST:
        fields = (
            f"{name}={state_text(value, most_items, _depth + 1)}"
            for name, value in attributes(state).items()
        )
        return f"{cls.__name__}({', '.join(fields)})"
    with np.printoptions(threshold=most_items, legacy="1.25"):
        return repr(state)


def as_json(value: Any, owners: tuple[int, ...] = ()) -> Any:
    """Return a state as JSON can hold it, with None for what it cannot."""
    if id(value) in owners or is_shared_by_copies(type(value)):
        return None
    owners += (id(value),)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if value.dtype.kind in "biu" else as_json(value.tolist(), owners)
    if isinstance(value, Mapping):
        return {str(key): as_json(item, owners) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [as_json(item, owners) for item in value]
    cls: type = type(value)
    if is_plain(cls):
        return as_json(attributes(value), owners)
    is_finite = isinstance(value, float) and math.isfinite(value)
    return value if is_finite or isinstance(value, int | str) else None
