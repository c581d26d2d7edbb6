"""The operators of arrays, and NumPy's universal functions."""

import math
import operator
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, method, on_unions, replaces
from easylocal.backend.compiler.values import Declined, Value
from easylocal.backend.library import numbers
from easylocal.backend.library.arrays import note_change
from easylocal.backend.library.elementwise import apart_from, fill_items, map_items, with_operands
from easylocal.backend.library.mathematics import EXACT, exactly
from easylocal.backend.library.numpy_loops import LOOPED, of_doubles
from easylocal.backend.library.operators import ARITHMETIC, REFLECTED
from easylocal.backend.library.python_calls import call_python, call_typed
from easylocal.backend.types import NONE, Array, Number, number

__all__: list[str] = []


def _register_operator(name: str) -> None:
    function = getattr(operator, f"__{name}__")

    def combine(e: Emitter, a: Value, b: Value) -> Value:
        if name == "pow" and not (b.constant == 2 and type(b.constant) is int):
            return e.call(call_python, function, a, b)  # NumPy has several ways to it
        if name == "pow":
            return map_items(e, partial(_square, e), a)
        return map_items(e, partial(e.call, function), a, b)

    method(np.ndarray, f"__{name}__")(intrinsic(combine))
    if name not in ARITHMETIC:
        return
    method(np.ndarray, f"__r{name}__")(intrinsic(lambda e, a, b: combine(e, b, a)))

    @method(np.ndarray, f"__i{name}__")
    @intrinsic
    def in_place(e: Emitter, target: Value, value: Value) -> Value:
        def compute(x: Value, y: Value) -> Value:
            result = e.call(function, x, y)
            if not all(np.can_cast(cls, dtype, "same_kind") for cls in result.type.classes):
                raise Declined(f"NumPy cannot store {result.type} in an array of {dtype} in place")
            return numbers.cast(e, result, dtype.type)

        def of_operand(source: Value) -> Value:
            fill_items(e, target, compute, [target, apart_from(e, target, source)])
            return target

        note_change(e, target)
        dtype = target.type.dtype
        if name == "pow":
            call_typed(e, _raise_in_place, NONE, target, value)
            return target
        return with_operands(e, [value], of_operand)


def _square(e: Emitter, item: Value) -> Value:
    if item.type.family == "bool":
        raise Declined("it squares bools. Convert them first")
    return e.call(operator.mul, item, item)


def _raise_in_place(array: Any, exponent: Any) -> None:
    array **= exponent


_function: Any
for _name in REFLECTED.keys() - {"matmul"}:
    _register_operator(_name)
for _function in (operator.neg, operator.pos, operator.invert, operator.abs):
    method(np.ndarray, f"__{_function.__name__}__")(
        intrinsic(
            lambda e, array, function=_function: map_items(e, partial(e.call, function), array)
        )
    )


def _common(e: Emitter, *items: Value) -> list[Value]:
    """Convert numbers to the one class of NumPy's in which it would combine them."""
    if not all(isinstance(item.type, Number) for item in items):
        raise Declined("an integer would overflow 64 bits")
    options = product(*([cls(0) for cls in item.type.classes] for item in items))
    dtypes = {np.result_type(*samples) for samples in options}
    if len(dtypes) > 1:
        raise Declined("the dtype depends on whether a number is Python's. Use int() or float()")
    cls = np.dtype(dtypes.pop().name).type
    return [numbers.cast(e, item, cls, may_wrap=False) for item in items]


def _register_ufunc(ufunc: Any, compute: Callable[..., Value]) -> None:
    @replaces(ufunc)
    @on_unions
    def call(e: Emitter, *operands: Value, **options: Value) -> Value:
        if options or len(operands) != ufunc.nin:
            return e.call(call_python, ufunc, *operands, **options)
        return map_items(e, partial(compute, e), *operands)


def _by(function: Any) -> Callable[..., Value]:
    return lambda e, *items: e.call(function, *_common(e, *items))


def _exact(name: str, e: Emitter, item: Value) -> Value:
    (item,) = _common(e, item)
    with np.errstate(all="ignore"):
        cls = type(getattr(np, name)(item.type.cls(1)))
    if cls is np.float16:
        raise Declined(f"np.{name} of {item.type} gives float16. Convert it first")
    if number(cls).words != ("double",):
        return item
    result = Value(number(np.float64), [exactly(e, name, numbers.as_double(e, item))])
    return numbers.cast(e, result, cls)


def _where(e: Emitter, condition: Value, yes: Value, no: Value) -> Value:
    yes, no = _common(e, yes, no)
    return Value(
        yes.type, [e.select(e.call(bool, condition).word, yes.type.words[0], yes.word, no.word)]
    )


def _copysign(e: Emitter, size: Value, sign: Value) -> Value:
    size, sign = _common(e, size, sign)
    if size.type.words != ("double",):
        raise Declined("np.copysign of integers gives floats. Convert them first")
    return Value(size.type, e.call(math.copysign, size, sign).words)


def _minimum(a: Any, b: Any) -> Any:
    return a if a < b or a != a else b


def _maximum(a: Any, b: Any) -> Any:
    return a if a > b or a != a else b


_UFUNCS = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.floor_divide: operator.floordiv,
    np.mod: operator.mod,
    np.negative: operator.neg,
    np.abs: abs,
    np.minimum: _minimum,
    np.maximum: _maximum,
    np.isnan: lambda x: x != x,
    np.isinf: lambda x: np.bool(math.isinf(x)),
    np.isfinite: lambda x: np.bool(math.isfinite(x)),
    np.logical_not: lambda x: np.bool(not x),
    np.logical_and: lambda x, y: np.bool(x) & np.bool(y),
    np.logical_or: lambda x, y: np.bool(x) | np.bool(y),
}
for _ufunc, _function in _UFUNCS.items():
    _register_ufunc(_ufunc, _by(_function))
for _name in EXACT:
    _register_ufunc(getattr(np, _name), partial(_exact, _name))
_register_ufunc(np.copysign, _copysign)


def _register_looped(ufunc: Any) -> None:
    def compute(e: Emitter, *items: Value) -> Value:
        return of_doubles(ufunc, e, *(numbers.cast(e, item, np.float64) for item in items))

    @replaces(ufunc)
    @intrinsic
    def call(e: Emitter, *operands: Value, **options: Value) -> Value:
        if options or len(operands) != ufunc.nin or not all(map(_goes_as_doubles, operands)):
            return e.call(call_python, ufunc, *operands, **options)
        return map_items(e, partial(compute, e), *operands)


def _goes_as_doubles(value: Value) -> bool:
    type_ = (
        value.type.item if isinstance(value.type, Array) and value.type.contiguous else value.type
    )
    return isinstance(type_, Number) and type_.classes <= {int, float, np.int64, np.float64}


for _ufunc in LOOPED:
    _register_looped(_ufunc)
_register_ufunc(np.square, lambda e, item: _square(e, *_common(e, item)))


@replaces(np.where)
@intrinsic
def _choose(e: Emitter, condition: Value, *choices: Value) -> Value:
    if not choices:
        return e.call(np.nonzero, condition)
    if not any(isinstance(value.type, Array) for value in (condition, *choices)):
        raise Declined("np.where of numbers gives an array of 0 dimensions. Use if and else")
    return map_items(e, partial(_where, e), condition, *choices)
