"""Reading and writing an array by any index."""

import operator
from functools import partial
from typing import Any

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, method, per_call_site
from easylocal.backend.compiler.values import Declined, Value, is_tuple
from easylocal.backend.library import numbers
from easylocal.backend.library.arrays import is_basic, load_item, note_change, store_item, view
from easylocal.backend.library.elementwise import assign, map_items
from easylocal.backend.library.enums import plain
from easylocal.backend.library.python_calls import call_python, call_typed, without_unions
from easylocal.backend.library.sequences import checked_item
from easylocal.backend.types import NONE, Array, Number

__all__: list[str] = []


def _is_index_array(value: Value, kinds: str) -> bool:
    return isinstance(value.type, Array) and value.type.dtype.kind in kinds


def _pickers(e: Emitter, array: Value, index: Value) -> list[Value] | None:
    """Return an array or integer for each axis, if the index is made of those alone."""
    parts = index.items if is_tuple(index.type) else [index]
    if len(parts) == 1 == array.type.ndim and _is_index_array(parts[0], "b"):
        return [e.call(_where_true, array, parts[0])]
    parts = [e.call(_positions, part) if _is_list_of_integers(part) else part for part in parts]
    are_usable = all(
        _is_index_array(p, "iu") or (is_basic(p) and p.words and not p.type.parts) for p in parts
    )
    return parts if are_usable and len(parts) == array.type.ndim else None


def _is_list_of_integers(value: Value) -> bool:
    item = value.type.field("item") if value.type.cls is list else None
    return isinstance(item, Number) and item.family == "int"


def _positions(items: list[int]) -> Any:
    return np.array(items, np.int64)


def _where_true(array: Any, mask: Any) -> Any:
    if mask.shape != array.shape[:1]:
        raise IndexError("the boolean index has another shape than the array")
    return np.flatnonzero(mask)


def _is_whole_slice(value: Value) -> bool:
    return value.type.cls is slice and all(end.constant is None for end in value.items)


@per_call_site
def _rows(array: Any, positions: Any) -> Any:
    picked = np.zeros((len(positions), array.shape[1]), array.dtype)
    for row, position in enumerate(positions):
        picked[row] = array[position]
    return picked


@method(np.ndarray, "__getitem__")
@intrinsic
def _get(e: Emitter, array: Value, index: Value) -> Value:
    return without_unions(e, index, partial(_get_by, e, array))


def _get_by(e: Emitter, array: Value, index: Value) -> Value:
    if array.type.ndim == 1 and isinstance(index.type, Number) and is_basic(index):
        return e.call(checked_item, array, index)
    if is_basic(index):
        address, part = view(e, array, index)
        return part or load_item(e, array.type, address)
    parts = index.items if is_tuple(index.type) else [index]
    if array.type.ndim == 2 and all(map(_is_whole_slice, parts[1:])) and len(parts) <= 2:
        rows = e.call(_positions, parts[0]) if _is_list_of_integers(parts[0]) else parts[0]
        if _is_index_array(rows, "biu") and rows.type.ndim == 1 and array.type.contiguous:
            is_mask = rows.type.dtype.kind == "b"
            return e.call(_rows, array, e.call(_where_true, array, rows) if is_mask else rows)
    if pickers := _pickers(e, array, index):
        return map_items(e, lambda *at: e.call(operator.getitem, array, e.value(at)), *pickers)
    return e.call(call_python, operator.getitem, array, index)


@method(np.ndarray, "__setitem__")
@intrinsic
def _set(e: Emitter, array: Value, index: Value, value: Value) -> Value:
    return without_unions(e, index, lambda one: e.value(_set_by(e, array, one, value)))


def _set_by(e: Emitter, array: Value, index: Value, value: Value) -> Any:
    note_change(e, array)
    if is_basic(index):
        address, part = view(e, array, index)
        if part:
            return e.call(assign, part, value)
        if not numbers.is_number(value := plain(e, value)):
            raise Declined(f"an item of an array cannot take {value.type}. Store a number")
        item = numbers.cast(e, value, array.type.dtype.type, may_wrap=False)
        return store_item(e, array.type, address, item)
    pickers = _pickers(e, array, index)
    if pickers and len(pickers) == 1 == pickers[0].type.ndim:
        return e.call(_scatter, array, pickers[0], value)
    return call_typed(e, operator.setitem, NONE, array, index, value)


def _scatter(array: Any, positions: Any, value: Any) -> None:
    values = np.empty(len(positions), array.dtype)
    values[:] = value
    positions = positions.copy()
    array[positions]  # a bad position raises before anything is written
    for position, item in zip(positions, values, strict=True):
        array[position] = item
