"""NumPy's functions that search, reduce and sort arrays."""

import bisect
import math
import operator
from typing import Any

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import find_method, intrinsic, method, replaces
from easylocal.backend.compiler.values import Value
from easylocal.backend.library.array_building import dtype_for, from_items
from easylocal.backend.library.array_versions import is_integer, is_vector, version
from easylocal.backend.library.arrays import flat
from easylocal.backend.library.numpy_loops import float_product
from easylocal.backend.library.python_calls import call_python
from easylocal.backend.primitives import wrapping
from easylocal.backend.types import Array

__all__: list[str] = []


@version("flatnonzero")
def _positions_of_nonzero(a: Any) -> Any:
    positions, count = np.zeros(np.count_nonzero(a), np.int64), 0
    for position, item in enumerate(flat(a)):
        if item:
            positions[count] = position
            count += 1
    return positions


@version("nonzero", is_vector)
def _nonzero(a: Any) -> Any:
    return (np.flatnonzero(a),)


@version("count_nonzero")
def _count_nonzero(a: Any) -> Any:
    return _COUNT(sum(bool(item) for item in flat(a)))


_COUNT = type(np.count_nonzero(np.ones(1)))  # which depends on NumPy's version


@version("any")
def _any(a: Any) -> Any:
    return np.bool(any(flat(a)))


@version("all")
def _all(a: Any) -> Any:
    return np.bool(all(flat(a)))


@method(np.ndarray, "__contains__")
def _contains(a: Any, wanted: Any) -> Any:
    return (a == wanted).any()


@version("array_equal", lambda a, b: isinstance(b, Array))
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
    version(f"arg{name}")(lambda a: _extreme(a, beats)[0])
    by_numpy = getattr(np, name)

    @version(f"a{name}")
    @version(name)
    def value(a: Any) -> Any:
        best = _extreme(a, beats)[1]
        is_zero = isinstance(best, np.floating) and best == 0
        if is_zero and any(
            x == 0 and math.copysign(1, x) != math.copysign(1, best) for x in flat(a)
        ):
            return call_python(by_numpy, a)  # which of 0.0 and -0.0 wins depends on the processor
        return best


_register_extreme("min", operator.lt)
_register_extreme("max", operator.gt)


@intrinsic
def _zero_of_sum(e: Emitter, array: Value) -> Any:
    return np.zeros(0, array.type.dtype).sum()


def _has_known_order(type_: Any) -> bool:
    return bool(type_.dtype.kind != "f" or type_.contiguous or type_.ndim == 1)


@version("sum", _has_known_order)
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


@version("mean", lambda a: _has_known_order(a) and a.dtype != np.float32 and a.ndim == 1)
def _mean(a: Any) -> Any:
    return call_python(np.mean, a) if len(a) > 8192 else np.asarray(a, float).sum() / len(a)


@version("cumsum", is_vector)
@wrapping
def _running_sums(a: Any) -> Any:
    sums = a.astype(dtype_for(_zero_of_sum(a)))
    for position in range(1, len(a)):
        sums[position] += sums[position - 1]
    return sums


def _have_product(a: Any, b: Any) -> bool:
    """Say whether these are vectors whose product has a compiled version."""
    if not (is_vector(a) and is_vector(b)):
        return False
    dtype = np.result_type(a.dtype, b.dtype)
    return bool(dtype.kind in "iu" or (dtype == np.float64 and a.contiguous and b.contiguous))


@version("dot", _have_product)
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
    if rest or named or not is_vector(x.type) or x.type.dtype == np.float32:
        return e.call(call_python, np.linalg.norm, x, *rest, **named)
    floats = e.call(np.array, x, float)
    return e.call(np.sqrt, e.call(_dot, floats, floats))


@version("searchsorted", lambda a, v: is_vector(a, "i") and is_integer(v))
def _search_sorted(a: Any, v: Any) -> Any:
    return np.int64(bisect.bisect_left(a, v))


@version("argsort", lambda a: is_vector(a, "iu"))
def _argsort(a: Any) -> Any:
    order = np.array(sorted(range(len(a)), key=lambda position: a[position]), np.int64)
    has_ties = any(a[order[i - 1]] == a[order[i]] for i in range(1, len(a)))
    return call_python(np.argsort, a) if has_ties else order  # NumPy's order of ties is its own


@version("sort", lambda a: is_vector(a, "iu"))
def _sort(a: Any) -> None:
    a[:] = np.array(sorted(a), a.dtype)


@replaces(np.sort)
@intrinsic
def _sorted(e: Emitter, a: Value, *rest: Value, **named: Value) -> Value:
    if rest or named or not is_vector(a.type, "iu"):
        return e.call(call_python, np.sort, a, *rest, **named)
    return e.call(from_items, e.call(sorted, a), a.type.dtype)


_BY_NUMPY = (
    *("argpartition", "clip", "cumprod", "diagonal", "nonzero", "partition", "prod", "repeat"),
    *("round", "searchsorted", "std", "take", "trace", "var"),
)


def _register_by_numpy(name: str) -> None:
    function = getattr(np.ndarray, name)
    if not find_method(np.ndarray, name):
        method(np.ndarray, name)(
            intrinsic(lambda e, *a, **k: e.call(call_python, function, *a, **k))
        )


for _name in _BY_NUMPY:
    _register_by_numpy(_name)
