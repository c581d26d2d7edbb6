"""Conversions between numbers, `round`, and the module math."""

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from easylocal.backend.compiler.builder import double
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, method, replaces
from easylocal.backend.compiler.values import UNSET, Declined, Value, boolean, integer
from easylocal.backend.describe import NUMBERS
from easylocal.backend.failures import Failure
from easylocal.backend.library import numbers
from easylocal.backend.library.enums import plain
from easylocal.backend.library.operators import as_index
from easylocal.backend.library.python_calls import call_python, call_typed
from easylocal.backend.types import FLOAT, INT, TEXT, Number

__all__ = ["EXACT", "exactly"]

EXACT = {"sqrt": "sqrt", "floor": "floor", "ceil": "ceil", "trunc": "trunc", "rint": "roundeven"}
"""The functions whose result IEEE 754 fixes, with LLVM's names for them."""
_OF_C = (
    "acos",
    "asin",
    "atan",
    "cos",
    "exp",
    "expm1",
    "log10",
    "log1p",
    "log2",
    "sin",
    "tan",
    "tanh",
)
_DOMAIN = Failure(ValueError, "math domain error")
_RANGE = Failure(OverflowError, "math range error")
_INFINITY = double(math.inf)


def _number(e: Emitter, value: Value) -> Value:
    value = plain(e, value)
    if not numbers.is_number(value):
        raise Declined(f"it needs a number, not {value.type}. Pick one item")
    return value


def _double(e: Emitter, value: Value) -> str:
    return numbers.as_double(e, _number(e, value))


def exactly(e: Emitter, name: str, operand: str) -> str:
    return e.external(f"llvm.{EXACT.get(name, name)}.f64", "double", f"double {operand}")


def _register_conversion(cls: Any) -> None:
    @replaces(cls)
    @intrinsic
    def convert(e: Emitter, given: Any = 0) -> Value:
        value = plain(e, e.value(given))
        if value.type is TEXT and value.constant is not UNSET and cls is float:
            with suppress(ValueError):
                return e.value(float(value.constant))  # as in float("inf")
        if value.type is TEXT:
            return call_typed(e, cls, NUMBERS[cls], value)
        value = _number(e, value)
        if type(value.constant) is int and cls is int:
            return value
        if cls is int and value.type.words == ("double",):
            is_nan = e.emit(f"fcmp uno double {value.word}, 0.0")
            e.fail_if(is_nan, Failure(ValueError, "cannot convert float NaN to integer"))
        return numbers.cast(e, value, cls)


for _cls in NUMBERS.keys() - {bool}:
    _register_conversion(_cls)


@method(np.generic, "item")
@intrinsic
def _item(e: Emitter, value: Value) -> Value:
    return e.call({"bool": bool, "int": int, "uint64": int}.get(value.type.family, float), value)


@method((int, np.integer), "bit_count")
@intrinsic
def _bit_count(e: Emitter, value: Value) -> Value:
    size = value if value.type.cls is np.uint64 else e.call(abs, e.call(int, value))
    return integer(e.external("llvm.ctpop.i64", "i64", f"i64 {size.word}"))


@method(int, "bit_length")
@intrinsic
def _bit_length(e: Emitter, value: Value) -> Value:
    zeros = e.external("llvm.ctlz.i64", "i64", f"i64 {e.call(abs, value).word}", "i1 false")
    return integer(e.emit(f"sub i64 64, {zeros}"))


@method(float, "is_integer")
def _is_integer(number: float) -> bool:
    return math.isfinite(number) and bool(np.floor(number) == number)


@replaces(pow)
@intrinsic
def _pow(e: Emitter, base: Value, exponent: Value, modulus: Value | None = None) -> Value:
    if modulus is None:
        return e.call(operator.pow, base, exponent)
    return call_typed(e, pow, INT, base, exponent, modulus)


def _to_whole(name: str, e: Emitter, value: Value) -> Value:
    value = _number(e, value)
    if value.type.words == ("double",):
        return e.call(int, Value(FLOAT, [exactly(e, name, value.word)]))
    whole = e.call(int, value)
    if name != "rint" and isinstance(value.type, Number) and not numbers.is_python(value.type):
        e.call(operator.truediv, whole, 1)  # which gives up where going through a float would round
    return whole


for _function in (math.floor, math.ceil, math.trunc):
    replaces(_function)(intrinsic(lambda e, x, name=_function.__name__: _to_whole(name, e, x)))


@replaces(round)
@intrinsic
def _round(e: Emitter, number: Value, ndigits: Any = None) -> Value:
    number, digits = _number(e, number), e.value(ndigits)
    if np.bool in getattr(number.type, "classes", ()):
        raise Declined("NumPy's bool cannot be rounded. Use int()")
    if digits.constant is None:
        return _to_whole("rint", e, number)
    by_python: Callable[[], Value] = partial(
        call_typed, e, round, INT if number.type.cls is bool else number.type, number, digits
    )
    is_usual = type(digits.constant) is int and 0 <= digits.constant <= 15
    if not (is_usual and isinstance(number.type, Number) and number.type.family == "float"):
        return by_python()
    scale = double(10.0**digits.constant)
    scaled = e.emit(f"fmul double {number.word}, {scale}")
    whole = exactly(e, "rint", scaled)
    rounded = Value(number.type, [e.emit(f"fdiv double {whole}, {scale}")])
    # NumPy rounds the product. Python rounds the exact decimals, which differs only near a tie.
    is_clear = e.call(_is_clear_of_a_tie, Value(FLOAT, [scaled]), Value(FLOAT, [whole]))
    if numbers.is_python(number.type) is None:
        by_python = partial(e.give_up, "Python and NumPy round a tie differently. Use float()")
    return e.choose(is_clear, lambda: rounded, by_python, likely=True)


def _is_clear_of_a_tie(scaled: float, whole: float) -> bool:
    return abs(scaled - whole) < 0.5 - 1e-15 * abs(scaled)


def _checked_result(e: Emitter, operand: str, result: str, *, can_overflow: bool) -> Value:
    """Raise as math does where a result is NaN or infinite and its argument was not."""

    def unusual() -> Value:
        is_new = e.emit(f"and i1 {_is(e, 'uno', result)}, {_is(e, 'ord', operand)}")
        e.fail_if(is_new, _DOMAIN)
        e.fail_if(_is(e, "olt", operand), _RANGE if can_overflow else _DOMAIN)
        return Value(FLOAT, [result])

    is_finite = boolean(_is(e, "olt", result))
    return e.choose(is_finite, lambda: Value(FLOAT, [result]), unusual, likely=True)


def _is(e: Emitter, comparison: str, operand: str) -> str:
    """Compare the size of a float with infinity."""
    return e.emit(f"fcmp {comparison} double {exactly(e, 'fabs', operand)}, {_INFINITY}")


def _register_function(name: str) -> Any:
    @replaces(getattr(math, name))
    @intrinsic
    def function(e: Emitter, value: Value) -> Value:
        x = _double(e, value)
        result = exactly(e, name, x) if name in ("sqrt", "fabs") else numbers.from_c(e, name, x)
        return _checked_result(e, x, result, can_overflow=name.startswith("exp"))

    return function


def _register_test(name: str, comparison: str) -> None:
    replaces(getattr(math, name))(
        intrinsic(lambda e, x: boolean(_is(e, comparison, _double(e, x))))
    )


for _name in (*_OF_C, "sqrt", "fabs"):
    _register_function(_name)
_natural_log = _register_function("log")
_register_test("isnan", "uno")
_register_test("isinf", "oeq")
_register_test("isfinite", "olt")


@replaces(math.log)
def _log(x: Any, base: Any = None) -> Any:
    return _natural_log(x) if base is None else _natural_log(x) / _natural_log(base)


@replaces(math.pow)
def _float_power(x: Any, y: Any) -> Any:
    return float(x) ** float(y)


@replaces(math.copysign)
@intrinsic
def _copysign(e: Emitter, size: Value, sign: Value) -> Value:
    operands = (f"double {_double(e, value)}" for value in (size, sign))
    return Value(FLOAT, [e.external("llvm.copysign.f64", "double", *operands)])


@replaces(math.gcd)
def _gcd(first: Any, second: Any) -> Any:
    a, b = abs(as_index(first)), abs(as_index(second))
    while b:
        a, b = b, a % b
    return a


@replaces(math.prod)
def _product(items: Any, *, start: Any = 1) -> Any:
    for item in items:
        start = start * item
    return start


@replaces(math.fsum)
@intrinsic
def _exact_sum(e: Emitter, items: Value) -> Value:
    return call_typed(e, math.fsum, FLOAT, e.call(list, items))


@replaces(math.isclose)
def _is_close(first: Any, second: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0.0) -> Any:
    a, b = float(first), float(second)
    if rel_tol < 0 or abs_tol < 0:
        raise ValueError("tolerances must be non-negative")
    if a == b or math.isinf(a) or math.isinf(b):
        return a == b
    return abs(a - b) <= float(rel_tol) * max(abs(a), abs(b)) or abs(a - b) <= float(abs_tol)


@replaces(math.dist)
def _distance(p: Any, q: Any) -> Any:
    if len(p) != len(q):
        raise ValueError("both points must have the same number of dimensions")
    if len(p) == 2:
        return math.hypot(float(p[0]) - float(q[0]), float(p[1]) - float(q[1]))
    return call_python(math.dist, p, q)


@replaces(math.hypot)
@intrinsic
def _hypot(e: Emitter, *sides: Value) -> Value:
    floats = [e.call(float, _number(e, side)) for side in sides]
    return (
        e.call(_hypotenuse, *floats)
        if len(sides) == 2
        else call_typed(e, math.hypot, FLOAT, *floats)
    )


def _hypotenuse(x: float, y: float) -> Any:
    """Round the exact length to the nearest float, as Python does unless it is all but a tie."""
    if x == 0 == y:
        return 0.0
    length = math.sqrt(x * x + y * y)
    if 1e-100 < length < 1e100:
        large, small = max(x * x, y * y), min(x * x, y * y)
        total = large + small
        rest = (large - total) + small + _lost_in_square(x) + _lost_in_square(y)
        correction = ((total - length * length) - _lost_in_square(length) + rest) / (2 * length)
        if length + correction * 0.999 == length + correction * 1.001:
            return length + correction
    return call_python(math.hypot, x, y)


@intrinsic
def _lost_in_square(e: Emitter, x: Value) -> Value:
    negated = e.emit(f"fneg double {e.emit(f'fmul double {x.word}, {x.word}')}")
    operands = (f"double {operand}" for operand in (x.word, x.word, negated))
    return Value(FLOAT, [e.external("llvm.fma.f64", "double", *operands)])
