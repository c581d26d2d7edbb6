"""Versions of built-ins and library functions that plug-ins often use, and numba lacks."""

import itertools
import operator
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np
from numba import types
from numba.core.errors import TypingError
from numba.extending import intrinsic, overload

from easylocal.backend.native.generic import by_type

__all__ = ["LIST_METHODS", "SUBSTITUTES", "replacer", "the_extreme"]

_PAIRS_ONLY = "compiled code has itertools for pairs only. Write nested loops"


def _any(items: Any) -> bool:
    for item in items:  # noqa: SIM110
        if item:
            return True
    return False


def _all(items: Any) -> bool:
    for item in items:  # noqa: SIM110
        if not item:
            return False
    return True


def _pairs_only(r: int) -> None:
    if r != 2:
        raise ValueError(_PAIRS_ONLY)


def _combinations(items: Any, r: int) -> Iterator[Any]:
    _pairs_only(r)
    pool = [item for item in items]  # noqa: C416
    for i in range(len(pool)):
        for j in range(i + 1, len(pool)):
            yield pool[i], pool[j]


def _permutations(items: Any, r: int) -> Iterator[Any]:
    _pairs_only(r)
    pool = [item for item in items]  # noqa: C416
    for i in range(len(pool)):
        for j in range(len(pool)):
            if i != j:
                yield pool[i], pool[j]


def _product_of_two(firsts: Any, seconds: Any) -> Iterator[Any]:
    pool = [item for item in seconds]  # noqa: C416
    for first in firsts:
        for second in pool:
            yield first, second


def _square(items: Any, seconds: None, repeat: int) -> Iterator[Any]:
    _pairs_only(repeat)
    pool = [item for item in items]  # noqa: C416
    for first in pool:
        for second in pool:
            yield first, second


@by_type
def _product(firsts: Any, seconds: Any = None, repeat: Any = None) -> Any:
    if isinstance(seconds, types.NoneType) == isinstance(repeat, types.NoneType):
        raise TypingError(_PAIRS_ONLY)
    if isinstance(seconds, types.NoneType):
        return _square
    return lambda firsts, seconds, repeat: _product_of_two(firsts, seconds)


def _pairwise(items: Any) -> Iterator[Any]:
    for i in range(1, len(items)):
        yield items[i - 1], items[i]


def the_extreme(keyed_items: list[tuple[Any, Any]], is_max: bool, default: Any = None) -> Any:
    """Return the first item with the greatest or least key: max and min with their keywords."""
    if len(keyed_items) == 0:
        if default is None:
            raise ValueError("max() or min() of an empty sequence")
        return default
    best_key, best = keyed_items[0]
    for key, item in keyed_items:
        if key > best_key if is_max else key < best_key:
            best_key, best = key, item
    return best


def _count(items: Any, wanted: Any) -> int:
    count = 0
    for item in items:
        count += item == wanted
    return count


def _index(items: Any, wanted: Any) -> int:
    for position, item in enumerate(items):
        if item == wanted:
            return position
    raise ValueError("the item is not in the list")


@cache
def replacer(cls: Any) -> Callable[..., Any]:
    """Return the `_replace` method of a named tuple class."""
    parameters = ", ".join(f"{name}=None" for name in cls._fields)
    items = ", ".join(f"_self.{name} if {name} is None else {name}" for name in cls._fields)
    scope = {"_cls": cls, "__name__": __name__}
    return eval(f"lambda _self, {parameters}: _cls({items})", scope)  # type: ignore[no-any-return]


@intrinsic
def _unnamed(typing: Any, named: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        context.nrt.incref(builder, named, args[0])
        return args[0]  # the two are alike in memory

    return types.BaseTuple.from_types(list(named))(named), generate


@overload(operator.add, strict=False)
def _append_named_tuple(left: Any, right: Any) -> Any:
    """This is how Python gathers the arguments of `helper(state, *move)`."""
    if isinstance(left, types.BaseAnonymousTuple) and isinstance(right, types.BaseNamedTuple):
        return lambda left, right: left + _unnamed(right)
    return None


def _dot(a: Any, b: Any) -> Any:
    """numba leaves products to BLAS, which has none for integers."""

    def of_vectors(a: Any, b: Any) -> Any:
        if len(a) != len(b):
            raise ValueError("the vectors of a product differ in length")
        total = 0
        for i in range(len(a)):
            total += a[i] * b[i]
        return total

    are_vectors = all(isinstance(x, types.Array) and x.ndim == 1 for x in (a, b))
    are_floats = are_vectors and a.dtype == b.dtype and isinstance(a.dtype, types.Float)
    return of_vectors if are_vectors and not are_floats else None


overload(operator.matmul)(_dot)
overload(np.dot)(_dot)

LIST_METHODS: dict[str, Callable[..., Any]] = {"count": _count, "index": _index}
SUBSTITUTES: list[tuple[object, object]] = [
    (all, _all),
    (any, _any),
    (itertools.combinations, _combinations),
    (itertools.pairwise, _pairwise),
    (itertools.permutations, _permutations),
    (itertools.product, _product),
]
