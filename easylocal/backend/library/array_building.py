"""NumPy's functions that build and join arrays."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, per_call_site, replaces
from easylocal.backend.compiler.values import Declined, Value, is_tuple
from easylocal.backend.library.array_versions import is_integer, is_vector, version
from easylocal.backend.library.arrays import dtype_of, new_array
from easylocal.backend.library.memory import give_up
from easylocal.backend.library.operators import as_index
from easylocal.backend.library.python_calls import call_python, call_typed
from easylocal.backend.library.sequences import checked
from easylocal.backend.types import NEVER, NONE, Array, Member, Number, Type, VarTuple, join_all

__all__ = ["dtype_for", "from_items"]


@intrinsic
def _zeros(e: Emitter, shape: Value, dtype: Any = None) -> Value:
    sizes = shape.items if is_tuple(shape.type) else [shape]
    return new_array(e, [e.call(as_index, size).word for size in sizes], dtype_of(e.value(dtype)))


replaces(np.zeros, np.empty)(_zeros)


@replaces(np.full)
@per_call_site
def _full(shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    array = np.zeros(shape, dtype_for(fill_value) if dtype is None else dtype)
    array[...] = fill_value
    return array


@replaces(np.ones)
@per_call_site
def _ones(shape: Any, dtype: Any = float) -> Any:
    return np.full(shape, 1, dtype)


@replaces(np.full_like)
@per_call_site
def _full_like(a: Any, fill_value: Any, dtype: Any = None) -> Any:
    return np.full(a.shape, fill_value, a.dtype if dtype is None else dtype)


@replaces(np.zeros_like, np.empty_like)
@per_call_site
def _zeros_like(a: Any, dtype: Any = None) -> Any:
    return np.zeros(a.shape, a.dtype if dtype is None else dtype)


@replaces(np.ones_like)
@per_call_site
def _ones_like(a: Any, dtype: Any = None) -> Any:
    return np.full_like(a, 1, dtype)


@replaces(np.arange)
@intrinsic
def _arange(e: Emitter, *ends: Value, dtype: Any = np.int64) -> Value:
    if all(isinstance(v.type, Number) and v.type.classes <= {int, np.int64} for v in ends):
        return e.call(from_items, e.call(range, *ends), dtype_of(e.value(dtype)))
    return e.call(call_python, np.arange, *ends, **({} if dtype is np.int64 else {"dtype": dtype}))


def _leaves(type_: Type) -> tuple[Type, int]:
    """Return the type of the numbers in nested sequences, and how deep they lie."""
    if isinstance(type_, Array):
        return type_.item, type_.ndim
    if type_.cls is range or (isinstance(type_, Member) and issubclass(type_.cls, int)):
        return Number(frozenset({int})), type_.cls is range
    if not issubclass(type_.cls, list | tuple):
        return type_, 0
    is_in_memory = type_.cls is list or isinstance(type_, VarTuple)
    items = layout.entry_types(type_) if is_in_memory else type_.parts
    found = [_leaves(member) for item in items for member in item.members] or [(NEVER, 0)]
    if len({depth for _, depth in found}) > 1:
        raise Declined("it makes an array of rows that differ in depth. Make them alike")
    return join_all(leaf for leaf, _ in found), found[0][1] + 1


def _natural_dtype(type_: Type) -> np.dtype[Any] | None:
    leaf = _leaves(type_)[0]
    dtypes = set(map(np.dtype, leaf.classes)) if isinstance(leaf, Number) else set()
    return dtypes.pop() if len(dtypes) == 1 else None


@intrinsic
def dtype_for(e: Emitter, value: Value) -> Any:
    if (dtype := _natural_dtype(value.type)) is None:
        raise Declined(f"the dtype of {value.type} is not certain. Pass dtype=")
    return dtype


@replaces(np.array, np.copy)
@intrinsic
def _array(e: Emitter, items: Value, dtype: Any = None) -> Value:
    dtype, (leaf, depth) = e.value(dtype), _leaves(items.type)
    if isinstance(items.type, Array):
        return e.call(
            e.call(getattr, items, "astype"), items.type.dtype if dtype.constant is None else dtype
        )
    if not all(isinstance(member, Number) for member in leaf.members) or depth not in (1, 2):
        raise Declined(f"it makes an array of {items.type}. Use one or two levels of numbers")
    build = from_items if depth == 1 else _from_rows
    if dtype.constant is not None:
        return e.call(build, items, dtype_of(dtype))
    natural = _natural_dtype(items.type)
    if natural is None and leaf is not NEVER:
        return call_typed(e, np.array, e.call(_zeros, (0,) * depth).type, items)
    if depth == 2 or natural in (None, np.float64):
        checking = [_unless_empty] if depth == 2 else []
        return e.call(*checking, build, items, natural or np.dtype(float))
    if ("has items", items.word if items.words else None) in e.known:  # unless it was emptied
        return e.call(_unless_empty, from_items, items, natural)
    # With no item to go by, NumPy makes floats.
    return e.choose(
        e.call(bool, items), lambda: e.call(build, items, natural), lambda: e.call(_zeros, 0)
    )


@per_call_site
def from_items(items: Any, dtype: Any) -> Any:
    array = np.zeros(len(items), dtype)
    for position, item in enumerate(items):
        array[position] = item
    return array


@per_call_site
def _from_rows(rows: Any, dtype: Any) -> Any:
    if not len(rows):
        give_up("it makes an array of no rows, which has one dimension. Use np.zeros")
    array = np.zeros((len(rows), len(rows[0])), dtype)
    for position, row in enumerate(rows):
        if len(row) != array.shape[1]:
            raise ValueError("the rows of an array differ in length")
        for column, item in enumerate(row):
            array[position, column] = item
    return array


@per_call_site
def _unless_empty(build: Any, items: Any, dtype: Any) -> Any:
    array = build(items, dtype)
    if not array.size:
        give_up("it makes an empty array, which has floats. Pass dtype=")
    return array


@replaces(np.ndindex)
@intrinsic
def _indexes(e: Emitter, *shape: Value) -> Value:
    sizes = shape[0].items if len(shape) == 1 and is_tuple(shape[0].type) else shape
    return e.call(itertools.product, *(e.call(_positions_below, size) for size in sizes))


def _positions_below(size: Any) -> range:
    if size < 0:
        raise ValueError("negative dimensions are not allowed")
    return range(size)


@replaces(np.ndenumerate)
def _indexed_items(arr: Any) -> Iterator[Any]:
    return ((index, arr[index]) for index in np.ndindex(arr.shape))


@replaces(np.fromiter)
@per_call_site
def _from_iterable(iter: Any, dtype: Any) -> Any:
    return np.array(list(iter), dtype)


@replaces(np.ix_)
@per_call_site
def _open_mesh(rows: Any, columns: Any) -> Any:
    return _positions(rows)[:, None], _positions(columns)[None, :]


@intrinsic
def _positions(e: Emitter, items: Value) -> Value:
    leaf, depth = _leaves(items.type)
    if depth != 1 or not is_integer(leaf):
        raise Declined("compiled code has np.ix_ of two sequences of integers. Use np.flatnonzero")
    return items if isinstance(items.type, Array) else e.call(np.array, items, np.int64)


@replaces(np.asarray)
@per_call_site
def _as_array(a: Any, dtype: Any = None) -> Any:
    if isinstance(a, np.ndarray) and (dtype is None or _is_dtype(a, dtype)):
        return a
    return np.array(a, dtype)


@intrinsic
def _is_dtype(e: Emitter, array: Value, dtype: Value) -> bool:
    return bool(array.type.dtype == dtype_of(dtype))


@replaces(np.concatenate)
@intrinsic
def _concatenate(e: Emitter, arrays: Value, *rest: Value, **named: Value) -> Value:
    is_sequence = issubclass(arrays.type.cls, list | tuple)
    parts = join_all(arrays.type.parts or layout.entry_types(arrays.type)) if is_sequence else NEVER
    if is_vector(parts) and not rest and not named:
        return e.call(_joined, arrays)
    return e.call(call_python, np.concatenate, arrays, *rest, **named)


@per_call_site
def _joined(arrays: Any) -> Any:
    if not arrays:
        raise ValueError("need at least one array to concatenate")
    joined, start = np.zeros(sum(len(array) for array in arrays), arrays[0].dtype), 0
    for array in arrays:
        joined[start : start + len(array)] = array
        start += len(array)
    return joined


def _takes_one(array: Any, item: Type) -> bool:
    return isinstance(item, Number) and {np.dtype(cls) for cls in item.classes} == {array.dtype}


@version("append", lambda a, values: is_vector(a) and _takes_one(a, values))
def _append(arr: Any, values: Any) -> Any:
    return np.insert(arr, len(arr), values)


@version("insert", lambda a, at, values: is_vector(a) and is_integer(at) and _takes_one(a, values))
def _insert(arr: Any, obj: Any, values: Any) -> Any:
    if not -len(arr) <= obj <= len(arr):
        raise IndexError("the position at which to insert is out of bounds")
    return np.concatenate((arr[:obj], np.full(1, values, arr.dtype), arr[obj:]))


@version("delete", lambda a, at: is_vector(a) and is_integer(at))
def _delete(arr: Any, obj: Any) -> Any:
    position = checked(obj, len(arr))
    return np.concatenate((arr[:position], arr[position + 1 :]))


@version("roll", lambda a, shift: is_vector(a) and is_integer(shift))
def _roll(a: Any, shift: Any) -> Any:
    cut = -int(shift) % max(len(a), 1)
    return np.concatenate((a[cut:], a[:cut]))


@version("diff", lambda a: is_vector(a, "iuf"))
def _diff(a: Any) -> Any:
    return a[1:] - a[:-1]


def _is_bound(type_: Type) -> bool:
    return isinstance(type_, Number) or type_ == NONE


@version(
    "clip",
    lambda a, low, high: _is_bound(low) and _is_bound(high) and join_all((low, high)) != NONE,
)
def _clip(a: Any, low: Any, high: Any, /) -> Any:
    if low is None or high is None:
        return np.minimum(a, high) if low is None else np.maximum(a, low)
    raised = np.where(a >= low, a, np.maximum(a, low))  # which keeps the sign of a zero
    return np.where(raised <= high, raised, np.minimum(raised, high))


@version("flip", is_vector)
def _flip(m: Any) -> Any:
    return m[::-1]


@version("transpose")
def _transpose(a: Any) -> Any:
    return a.T


@version("ravel", lambda a: a.contiguous)
def _ravel(a: Any) -> Any:
    return a.reshape(-1)


@version("flatten")
def _flatten(a: Any) -> Any:
    return a.copy().reshape(-1)


@version("fill")
def _fill(a: Any, value: Any) -> None:
    a[...] = value


@version("tolist")
def _to_list(a: Any) -> Any:
    return [item.item() if a.ndim == 1 else item.tolist() for item in a]
