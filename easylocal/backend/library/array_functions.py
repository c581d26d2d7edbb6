"""NumPy's functions and methods that build, join, search and reduce arrays.

Each has a compiled version for its plain forms. Machine code has NumPy itself make any other call.
"""

import bisect
import inspect
import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import (
    find_method,
    intrinsic,
    method,
    per_call_site,
    replaces,
)
from easylocal.backend.compiler.values import Declined, Value, is_tuple
from easylocal.backend.library.arrays import dtype_of, flat, new_array
from easylocal.backend.library.memory import give_up
from easylocal.backend.library.numpy_loops import float_product
from easylocal.backend.library.operators import as_index
from easylocal.backend.library.python_calls import call_python, call_typed
from easylocal.backend.library.sequences import checked
from easylocal.backend.primitives import wrapping
from easylocal.backend.types import NEVER, NONE, Array, Member, Number, Type, VarTuple, join_all

__all__: list[str] = []

F = TypeVar("F", bound=Callable[..., Any])

_REDUCTIONS = ("all", "amax", "amin", "any", "argmax", "argmin", "max", "min", "sum")
_BY_NUMPY = (
    *("argpartition", "clip", "cumprod", "diagonal", "nonzero", "partition", "prod", "repeat"),
    *("round", "searchsorted", "std", "take", "trace", "var"),
)


def _version(name: str, applies: Callable[..., object] = lambda *_: True) -> Callable[[F], F]:
    """Register a function as `np.name` and as a method, for arguments on which it `applies`."""

    def register(function: F) -> F:
        signature = inspect.signature(function)

        def choosing(original: Any) -> Any:
            @intrinsic
            def call(e: Emitter, *given: Value, **named: Value) -> Value:
                if (axis := _axis_of(name, given, named)) is not None:
                    return e.call(_along, function, given[0], axis, name)
                try:
                    values = list(signature.bind(*given, **named).arguments.values())
                except TypeError:
                    return e.call(call_python, original, *given, **named)
                if isinstance(values[0].type, Array) and applies(*(v.type for v in values)):
                    return e.call(function, *given, **named)
                return e.call(call_python, original, *given, **named)

            return call

        if hasattr(np, name) and name != "sort":  # np.sort returns a copy
            replaces(getattr(np, name))(choosing(getattr(np, name)))
        if hasattr(np.ndarray, name):
            method(np.ndarray, name)(choosing(getattr(np.ndarray, name)))
        return per_call_site(function)

    return register


def _axis_of(name: str, given: tuple[Value, ...], named: dict[str, Value]) -> int | None:
    """Return the axis if this is a reduction of a 2-D array along one, and asks for no more."""
    rest = [*given[1:], *named.values()]
    if name not in _REDUCTIONS or len(rest) != 1 or named.keys() - {"axis"} or not given:
        return None
    type_, axis = given[0].type, rest[0].constant
    is_table = isinstance(type_, Array) and type_.ndim == 2
    if not is_table or (name == "sum" and type_.dtype.kind == "f" and not type_.contiguous):
        return None
    return axis % 2 if type(axis) is int and -2 <= axis < 2 else None


@intrinsic
def _along(e: Emitter, reduce: Value, a: Value, axis: Value, name: Value) -> Value:
    if (name.constant, axis.constant, a.type.dtype.kind) == ("sum", 0, "f"):
        return e.call(_sum_of_rows, a)
    like = getattr(np, name.constant)(np.ones((1, 1), a.type.dtype), axis=0)
    return e.call(_of_each_row, reduce, a if axis.constant else e.call(getattr, a, "T"), like.dtype)


@per_call_site
def _of_each_row(reduce: Any, rows: Any, dtype: Any) -> Any:
    if not rows.size:
        give_up("it reduces an empty array along an axis. Test for that first")
    results = np.zeros(len(rows), dtype)
    for position, row in enumerate(rows):
        results[position] = reduce(row)
    return results


@per_call_site
def _sum_of_rows(rows: Any) -> Any:
    total = np.zeros(rows.shape[1], rows.dtype)
    if len(total) == 1:  # which NumPy adds as one vector
        total[0] = rows.sum()
    else:
        for row in rows:
            total += row
    return total


def _is_vector(type_: Type, kinds: str = "biuf") -> bool:
    return isinstance(type_, Array) and type_.ndim == 1 and type_.dtype.kind in kinds


def _is_integer(type_: Type) -> bool:
    return isinstance(type_, Number) and type_.family == "int"


# Building


@intrinsic
def _zeros(e: Emitter, shape: Value, dtype: Any = None) -> Value:
    sizes = shape.items if is_tuple(shape.type) else [shape]
    return new_array(e, [e.call(as_index, size).word for size in sizes], dtype_of(e.value(dtype)))


replaces(np.zeros, np.empty)(_zeros)


@replaces(np.full)
@per_call_site
def _full(shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    array = np.zeros(shape, _dtype_for(fill_value) if dtype is None else dtype)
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
        return e.call(_from_items, e.call(range, *ends), dtype_of(e.value(dtype)))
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
def _dtype_for(e: Emitter, value: Value) -> Any:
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
    build = _from_items if depth == 1 else _from_rows
    if dtype.constant is not None:
        return e.call(build, items, dtype_of(dtype))
    natural = _natural_dtype(items.type)
    if natural is None and leaf is not NEVER:
        return call_typed(e, np.array, e.call(_zeros, (0,) * depth).type, items)
    if depth == 2 or natural in (None, np.float64):
        checking = [_unless_empty] if depth == 2 else []
        return e.call(*checking, build, items, natural or np.dtype(float))
    if ("has items", items.word if items.words else None) in e.known:  # unless it was emptied
        return e.call(_unless_empty, _from_items, items, natural)
    # With no item to go by, NumPy makes floats.
    return e.choose(
        e.call(bool, items), lambda: e.call(build, items, natural), lambda: e.call(_zeros, 0)
    )


@per_call_site
def _from_items(items: Any, dtype: Any) -> Any:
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
    if depth != 1 or not _is_integer(leaf):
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
    if _is_vector(parts) and not rest and not named:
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


@_version("append", lambda a, values: _is_vector(a) and _takes_one(a, values))
def _append(arr: Any, values: Any) -> Any:
    return np.insert(arr, len(arr), values)


@_version(
    "insert", lambda a, at, values: _is_vector(a) and _is_integer(at) and _takes_one(a, values)
)
def _insert(arr: Any, obj: Any, values: Any) -> Any:
    if not -len(arr) <= obj <= len(arr):
        raise IndexError("the position at which to insert is out of bounds")
    return np.concatenate((arr[:obj], np.full(1, values, arr.dtype), arr[obj:]))


@_version("delete", lambda a, at: _is_vector(a) and _is_integer(at))
def _delete(arr: Any, obj: Any) -> Any:
    position = checked(obj, len(arr))
    return np.concatenate((arr[:position], arr[position + 1 :]))


@_version("roll", lambda a, shift: _is_vector(a) and _is_integer(shift))
def _roll(a: Any, shift: Any) -> Any:
    cut = -int(shift) % max(len(a), 1)
    return np.concatenate((a[cut:], a[:cut]))


@_version("diff", lambda a: _is_vector(a, "iuf"))
def _diff(a: Any) -> Any:
    return a[1:] - a[:-1]


def _is_bound(type_: Type) -> bool:
    return isinstance(type_, Number) or type_ == NONE


@_version(
    "clip",
    lambda a, low, high: _is_bound(low) and _is_bound(high) and join_all((low, high)) != NONE,
)
def _clip(a: Any, low: Any, high: Any, /) -> Any:
    raised = a if low is None else np.maximum(a, low)
    return raised if high is None else np.minimum(raised, high)


@_version("flip", _is_vector)
def _flip(m: Any) -> Any:
    return m[::-1]


@_version("transpose")
def _transpose(a: Any) -> Any:
    return a.T


@_version("ravel", lambda a: a.contiguous)
def _ravel(a: Any) -> Any:
    return a.reshape(-1)


@_version("flatten")
def _flatten(a: Any) -> Any:
    return a.copy().reshape(-1)


@_version("fill")
def _fill(a: Any, value: Any) -> None:
    a[...] = value


@_version("tolist")
def _to_list(a: Any) -> Any:
    return [item.item() if a.ndim == 1 else item.tolist() for item in a]


# Searching and reducing


@_version("flatnonzero")
def _positions_of_nonzero(a: Any) -> Any:
    positions, count = np.zeros(np.count_nonzero(a), np.int64), 0
    for position, item in enumerate(flat(a)):
        if item:
            positions[count] = position
            count += 1
    return positions


@_version("nonzero", _is_vector)
def _nonzero(a: Any) -> Any:
    return (np.flatnonzero(a),)


@_version("count_nonzero")
def _count_nonzero(a: Any) -> Any:
    return _COUNT(sum(bool(item) for item in flat(a)))


_COUNT = type(np.count_nonzero(np.ones(1)))  # which depends on NumPy's version


@_version("any")
def _any(a: Any) -> Any:
    return np.bool(any(flat(a)))


@_version("all")
def _all(a: Any) -> Any:
    return np.bool(all(flat(a)))


@method(np.ndarray, "__contains__")
def _contains(a: Any, wanted: Any) -> Any:
    return (a == wanted).any()


@_version("array_equal", lambda a, b: isinstance(b, Array))
def _array_equal(a1: Any, a2: Any) -> Any:
    return a1.shape == a2.shape and bool((a1 == a2).all())


def _extreme(a: Any, beats: Any) -> Any:
    """Return the position and the value of the first item that none beats, or of the first NaN."""
    if not a.size:
        raise ValueError("an empty array has no least or greatest item")
    place, best = 0, a.flat[0]
    for position, item in enumerate(flat(a)):
        if item != item:
            return np.int64(position), item
        if beats(item, best):
            place, best = position, item
    return np.int64(place), best


def _register_extreme(name: str, beats: Any) -> None:
    _version(f"arg{name}")(lambda a: _extreme(a, beats)[0])
    _version(f"a{name}")(_version(name)(lambda a: _extreme(a, beats)[1]))


_register_extreme("min", operator.lt)
_register_extreme("max", operator.gt)


@intrinsic
def _zero_of_sum(e: Emitter, array: Value) -> Any:
    return np.zeros(0, array.type.dtype).sum()


def _has_known_order(type_: Any) -> bool:
    return bool(type_.dtype.kind != "f" or type_.contiguous or type_.ndim == 1)


@_version("sum", _has_known_order)
@wrapping
def _sum(a: Any) -> Any:
    total = _zero_of_sum(a)
    if isinstance(total, np.floating):
        return total + _pairwise_sum(a if a.ndim == 1 else a.ravel())
    for item in flat(a):
        total += item
    return total


@wrapping
def _pairwise_sum(a: Any) -> Any:
    """Add floats in NumPy's order: halves by themselves, down to blocks that go in eight lanes."""
    if len(a) > 8192:
        return call_python(np.sum, a)
    if len(a) > 128:
        half = len(a) // 16 * 8
        return _pairwise_sum(a[:half]) + _pairwise_sum(a[half:])
    total, end = -_zero_of_sum(a), len(a) // 8 * 8
    if end:
        s, t, u, v, w, x, y, z = a[:8]
        for i in range(8, end, 8):
            s, t, u, v = s + a[i], t + a[i + 1], u + a[i + 2], v + a[i + 3]
            w, x, y, z = w + a[i + 4], x + a[i + 5], y + a[i + 6], z + a[i + 7]
        total = ((s + t) + (u + v)) + ((w + x) + (y + z))
    for item in a[end:]:
        total += item
    return total


@_version("mean", lambda a: _has_known_order(a) and a.dtype != np.float32 and a.ndim == 1)
def _mean(a: Any) -> Any:
    return call_python(np.mean, a) if len(a) > 8192 else np.asarray(a, float).sum() / len(a)


@_version("cumsum", _is_vector)
@wrapping
def _running_sums(a: Any) -> Any:
    sums = a.astype(_dtype_for(_zero_of_sum(a)))
    for position in range(1, len(a)):
        sums[position] += sums[position - 1]
    return sums


def _have_product(a: Any, b: Any) -> bool:
    """Say whether these are vectors whose product has a compiled version."""
    if not (_is_vector(a) and _is_vector(b)):
        return False
    dtype = np.result_type(a.dtype, b.dtype)
    return bool(dtype.kind in "iu" or (dtype == np.float64 and a.contiguous and b.contiguous))


@_version("dot", _have_product)
@wrapping
def _dot(a: Any, b: Any) -> Any:
    if len(a) != len(b):
        raise ValueError("the vectors of a product differ in length")
    total = _zero_of_product(a, b)
    if isinstance(total, float):
        return float_product(np.asarray(a, float), np.asarray(b, float)) if len(a) else total
    for x, y in zip(a, b, strict=True):
        total += x * y
    return total


@intrinsic
def _zero_of_product(e: Emitter, a: Value, b: Value) -> Any:
    return np.result_type(a.type.dtype, b.type.dtype).type(0)


@replaces(np.matmul)
@method(np.ndarray, "__matmul__")
@intrinsic
def _matrix_product(e: Emitter, a: Value, b: Value) -> Value:
    return e.call(*([_dot] if _have_product(a.type, b.type) else [call_python, np.matmul]), a, b)


@replaces(np.linalg.norm)
@intrinsic
def _norm(e: Emitter, x: Value, *rest: Value, **named: Value) -> Value:
    if rest or named or not _is_vector(x.type) or x.type.dtype == np.float32:
        return e.call(call_python, np.linalg.norm, x, *rest, **named)
    floats = e.call(np.array, x, float)
    return e.call(np.sqrt, e.call(_dot, floats, floats))


@_version("searchsorted", lambda a, v: _is_vector(a, "i") and _is_integer(v))
def _search_sorted(a: Any, v: Any) -> Any:
    return np.int64(bisect.bisect_left(a, v))


@_version("argsort", lambda a: _is_vector(a, "iu"))
def _argsort(a: Any) -> Any:
    order = np.array(sorted(range(len(a)), key=lambda position: a[position]), np.int64)
    has_ties = any(a[order[i - 1]] == a[order[i]] for i in range(1, len(a)))
    return call_python(np.argsort, a) if has_ties else order  # NumPy's order of ties is its own


@_version("sort", lambda a: _is_vector(a, "iu"))
def _sort(a: Any) -> None:
    a[:] = np.array(sorted(a), a.dtype)


@replaces(np.sort)
@intrinsic
def _sorted(e: Emitter, a: Value, *rest: Value, **named: Value) -> Value:
    if rest or named or not _is_vector(a.type, "iu"):
        return e.call(call_python, np.sort, a, *rest, **named)
    return e.call(_from_items, e.call(sorted, a), a.type.dtype)


def _register_by_numpy(name: str) -> None:
    function = getattr(np.ndarray, name)
    if not find_method(np.ndarray, name):
        method(np.ndarray, name)(
            intrinsic(lambda e, *a, **k: e.call(call_python, function, *a, **k))
        )


for _name in _BY_NUMPY:
    _register_by_numpy(_name)
