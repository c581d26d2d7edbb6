"""Registering NumPy's functions and the methods of arrays.

Each has a compiled version for its plain forms. Machine code has NumPy itself make any other call.
"""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, method, per_call_site, replaces
from easylocal.backend.compiler.values import Value
from easylocal.backend.library.memory import give_up
from easylocal.backend.library.python_calls import call_python
from easylocal.backend.types import Array, Number, Type

__all__ = ["is_integer", "is_vector", "version"]


F = TypeVar("F", bound=Callable[..., Any])

_REDUCTIONS = ("all", "amax", "amin", "any", "argmax", "argmin", "max", "min", "sum")


def version(name: str, applies: Callable[..., object] = lambda *_: True) -> Callable[[F], F]:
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


def is_vector(type_: Type, kinds: str = "biuf") -> bool:
    return isinstance(type_, Array) and type_.ndim == 1 and type_.dtype.kind in kinds


def is_integer(type_: Type) -> bool:
    return isinstance(type_, Number) and type_.family == "int"
