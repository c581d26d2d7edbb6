"""Finding arrays of a state that share memory, which their copies would not."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.lib.array_utils import byte_bounds

from easylocal.objects.walk import Place, parts_of_state, walk

__all__ = ["common_objects", "overlapping_arrays"]


def overlapping_arrays(state: object, fixed_data: object) -> tuple[str, str] | None:
    """Name two arrays of `state` that overlap, unless they all belong to `fixed_data`."""
    by_base: dict[int, dict[int, tuple[Place, Any]]] = defaultdict(dict)
    for place, value in walk(state, parts_of_state):
        if isinstance(value, np.ndarray) and value.size:
            by_base[id(_base(value))].setdefault(id(value), (place, value))
    for group in by_base.values():
        arrays = [array for _, array in group.values()]
        if len(arrays) == 1 or not any(array.flags.writeable for array in arrays):
            continue
        if (view := _first_overlapping(arrays)) is None:
            continue
        if not group.keys() <= {id(value) for _, value in walk(fixed_data)}:
            other = next(array for array in arrays if np.shares_memory(array, view))
            first, second = ("".join(group[id(array)][0].steps()) for array in (other, view))
            return f"state{first}", f"state{second}"
    return None


def common_objects(state: object, other: object) -> list[object]:
    """Return what two states both refer to, such as their instance, but no array of their own."""
    if state is other:
        return []
    held = {id(value): value for _, value in walk(other, parts_of_state)}
    common = (value for _, value in walk(state, parts_of_state) if id(value) in held)
    return [value for value in common if not isinstance(value, np.ndarray)]


def _base(value: Any) -> Any:
    while isinstance(value, np.ndarray) and isinstance(value.base, np.ndarray):
        value = value.base
    return value


def _first_overlapping(arrays: list[Any]) -> Any:
    """Mark the address of each element, since comparing all pairs of a table's columns is slow."""
    starts, ends = zip(*map(byte_bounds, arrays), strict=True)
    marks, lowest = np.zeros(max(ends) - min(starts), bool), min(starts)
    for array in arrays:
        own = np.ndarray(array.shape, bool, marks, array.ctypes.data - lowest, array.strides)
        if own.any():
            return array
        own[...] = True
    return None
