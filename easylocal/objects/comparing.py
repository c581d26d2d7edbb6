"""Finding where two states differ."""

from typing import Any

import numpy as np

from easylocal.objects.libraries import library_parts
from easylocal.objects.text import state_text
from easylocal.objects.walk import parts_of_state

__all__ = ["difference"]


def difference(first: object, second: object, precision: float = 0.0) -> str | None:
    """Name the first place at which two states differ, with both values, or return None.

    Floats count as equal if their relative or absolute distance is at most `precision`.
    """
    pending: list[tuple[str, Any, Any]] = [("state", first, second)]
    compared: dict[tuple[int, int], object] = {}
    while pending:
        place, one, other = pending.pop()
        if one is other or (id(one), id(other)) in compared:
            continue
        ones, others = _parts(one), _parts(other)
        if ones is not None and others is not None:
            compared[id(one), id(other)] = one, other
            pending += [
                (place + step, ones.get(step, "nothing"), others.get(step, "nothing"))
                for step in reversed(ones | others)
            ]
        elif isinstance(one, np.ndarray) and np.shape(other) == one.shape:
            if (index := _first_difference(one, other, precision)) is not None:
                return f"{place}{list(index)} is {one[index]}, then {np.asarray(other)[index]}"
        elif not _is_same(one, other, precision):
            return f"{place} is {state_text(one, 20)}, then {state_text(other, 20)}"
    return None


def _parts(value: Any) -> dict[str, Any] | None:
    found = parts_of_state(value)
    return library_parts(value) if found is None and not hasattr(value, "equals") else found


def _first_difference(one: Any, other: Any, precision: float) -> tuple[int, ...] | None:
    differs = (one != other) & ((one == one) | (other == other))  # NaN stays NaN
    if precision and one.dtype.kind == "f":
        differs &= ~np.isclose(one, other, rtol=precision, atol=precision)
    return tuple(np.argwhere(differs)[0].tolist()) if differs.any() else None


def _is_same(one: Any, other: Any, precision: float) -> bool:
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return False  # their shapes differ
    if isinstance(one, float | np.floating) and isinstance(other, float | int | np.number):
        return bool(np.isclose(one, other, rtol=precision, atol=precision, equal_nan=True))
    if hasattr(one, "equals"):  # a data frame
        return bool(one.equals(other))
    is_comparable = any("__eq__" in vars(base) for base in type(one).__mro__[:-1])
    return bool(np.all(one == other)) if is_comparable else type(one) is type(other)
