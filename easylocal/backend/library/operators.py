"""Operators and the built-ins that ask an object's class, by the rules of Python's data model."""

import operator
from collections.abc import Callable
from enum import Enum
from functools import partial
from typing import Any

import numpy as np

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import find_method, intrinsic, on_unions, replaces
from easylocal.backend.compiler.values import UNSET, Declined, Value, boolean, built_in, record
from easylocal.backend.describe import is_code
from easylocal.backend.failures import Failure
from easylocal.backend.library import numbers
from easylocal.backend.library.enums import plain
from easylocal.backend.library.members import MISSING, find_member, own_method
from easylocal.backend.types import (
    NONE,
    TEXT,
    UNKNOWN,
    Array,
    Constant,
    Mark,
    Member,
    Node,
    Number,
    Opaque,
    Rng,
    Type,
)

__all__ = ["ARITHMETIC", "NOT_A_NUMBER", "REFLECTED", "as_index", "same", "special"]

ARITHMETIC = ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "matmul")
ARITHMETIC += ("lshift", "rshift", "and", "or", "xor")  # type: ignore[assignment]
REFLECTED = {"eq": "eq", "ne": "ne", "lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}
REFLECTED |= {name: f"r{name}" for name in ARITHMETIC}
NOT_A_NUMBER = Failure(None, "NaN is compared in a container, where its identity counts")
_NOT_IMPLEMENTED = Constant(NotImplemented)


def special(value: Value, name: str) -> Any:
    """Return the method `__name__` of the value's class, or None."""
    if isinstance(value.type, Opaque):
        raise Declined(
            f"compiled code cannot use {value.type}. Turn it into lists, dicts or arrays"
        )
    base, member = find_member(value.type.cls.__mro__, f"__{name}__")
    if isinstance(value.type, Member) and base is None:  # those of str are for its plain value
        return find_method(Enum, f"__{name}__")
    return None if member is MISSING else member


def _first_implemented(e: Emitter, ways: list[Callable[[], Value]]) -> Value:
    """Compile each way for the case that those before it return NotImplemented."""
    result = ways[0]()
    if _NOT_IMPLEMENTED not in result.type.members:
        return result
    rest = partial(_first_implemented, e, ways[1:])
    return e.dispatch(result, lambda one: rest() if one.type == _NOT_IMPLEMENTED else one)


def _binary(name: str, e: Emitter, a: Value, b: Value) -> Value:
    if isinstance(a.type, Member) or isinstance(b.type, Member):
        is_own = own_method(a.type.cls, f"__{name}__") or own_method(
            b.type.cls, f"__{REFLECTED[name]}__"
        )
        if not is_own and not (name in ("eq", "ne") and a.type == b.type):
            a, b = plain(e, a), plain(e, b)
    if numbers.is_number(a) and numbers.is_number(b) and name != "matmul":
        compile_ = numbers.compare if name in numbers.COMPARISONS else numbers.arithmetic
        return compile_(e, name, a, b)
    for one, other in ((a, b), (b, a)):
        is_numpy = isinstance(one.type, Number) and not numbers.is_python(one.type)
        if is_numpy and name != "mul" and issubclass(other.type.cls, list | tuple | range):
            raise Declined("NumPy would compare or combine a number with each item. Use int()")
    methods = [(special(a, name), a, b), (special(b, REFLECTED[name]), b, a)]
    if b.type.cls is not a.type.cls and issubclass(b.type.cls, a.type.cls):
        methods.reverse()
    ways = [partial(e.call, *call) for call in methods if call[0]]
    if name == "ne" and (own_method(a.type.cls, "__eq__") and not special(a, "ne")):
        return e.call(operator.not_, _binary("eq", e, a, b))
    return _first_implemented(e, [*ways, partial(_by_default, name, e, a, b)])


def _by_default(name: str, e: Emitter, a: Value, b: Value) -> Value:
    if name not in ("eq", "ne"):
        raise Declined(f"compiled code has no {name} of {a.type} and {b.type}. Convert one of them")
    if name == "ne":
        return e.call(operator.not_, _binary("eq", e, a, b))
    if any(isinstance(v.constant, bytes | complex | np.dtype) for v in (a, b)):
        if UNSET in (a.constant, b.constant):
            raise Declined("compiled code has no bytes or complex numbers. Use integers or floats")
        return boolean(bool(a.constant == b.constant))
    return e.call(operator.is_, a, b)


def _in_place(name: str, e: Emitter, a: Value, b: Value) -> Value:
    method = None if numbers.is_number(a) else special(a, f"i{name}")
    ways = [partial(e.call, method, a, b)] if method else []
    return _first_implemented(e, [*ways, partial(_binary, name, e, a, b)])


def _unary(name: str, e: Emitter, value: Value) -> Value:
    value = value if own_method(value.type.cls, f"__{name}__") else plain(e, value)
    return numbers.unary(e, name, value) if numbers.is_number(value) else _delegate(name, e, value)


def _delegate(name: str, e: Emitter, owner: Value, *arguments: Value) -> Value:
    def call(one: Value) -> Value:
        if not (method := special(one, name)) and isinstance(one.type, Member):
            method = special(one := plain(e, one), name)
        if not method:
            raise Declined(
                f"compiled code has no __{name}__ of {one.type}. Use a list, dict or array"
            )
        return e.call(method, one, *arguments)

    return e.dispatch(owner, call)


def _register(function: Any, emit: Callable[..., Value], name: str, make: Any = intrinsic) -> None:
    version = partial(emit, name)
    version.__name__ = name  # type: ignore[attr-defined]
    replaces(function)(make(version))


_function: Any
for _name in REFLECTED:
    _register(getattr(operator, f"__{_name}__"), _binary, _name)
for _name in ARITHMETIC:
    _register(getattr(operator, f"__i{_name}__"), _in_place, _name)
for _function in (operator.neg, operator.pos, operator.invert, operator.abs, abs):
    _register(_function, _unary, _function.__name__)
for _function in (len, operator.getitem, operator.setitem, operator.delitem):
    _register(_function, _delegate, _function.__name__, on_unions)


@replaces(operator.contains)
@on_unions
def _contains(e: Emitter, container: Value, item: Value) -> Value:
    def test(one: Value) -> Value:
        one = one if special(one, "contains") else plain(e, one)
        return e.call(bool, e.call(special(one, "contains") or _occurs, one, item))

    return e.dispatch(container, test)


def _occurs(items: Any, wanted: Any) -> bool:
    for item in items:  # noqa: SIM110 - a generator expression would be one more function
        if same(item, wanted):
            return True
    return False


@replaces(bool, operator.truth)
@on_unions
def _truth(e: Emitter, value: Value) -> Value:
    if value.type.cls is bool and numbers.is_python(value.type):
        return value
    result = e.dispatch(value, partial(_truth_of_one, e))
    if len(value.type.members) > 1:
        result.narrows = value, [m for m in value.type.members if m != NONE], value.type.members
    return result


def _truth_of_one(e: Emitter, value: Value) -> Value:
    if method := own_method(value.type.cls, "__bool__"):
        return e.call(bool, e.call(method, value))
    value = plain(e, value)
    if numbers.is_number(value):
        return numbers.truth(e, value)
    if isinstance(value.type, Constant):
        return boolean(bool(value.constant))
    if method := special(value, "bool") or special(value, "len"):
        return e.call(bool, e.call(method, value))
    return boolean(True)


@replaces(operator.not_)
@on_unions
def _not(e: Emitter, value: Value) -> Value:
    test = e.call(bool, value)
    if test.constant is not UNSET or test.type is UNKNOWN:
        return test if test.type is UNKNOWN else boolean(not test.constant)
    result = boolean(e.emit(f"xor i1 {test.word}, true"))
    if test.narrows:
        result.narrows = test.narrows[0], test.narrows[2], test.narrows[1]
    return result


@replaces(operator.is_)
@on_unions
def _is(e: Emitter, a: Value, b: Value) -> Value:
    if isinstance(a.type, Constant) or isinstance(b.type, Constant):
        constant, other = (a, b) if isinstance(a.type, Constant) else (b, a)
        may_be_opaque = constant.constant is not None and not is_code(constant.constant)
        if may_be_opaque and any(isinstance(member, Opaque) for member in other.type.members):
            raise Declined(f"compiled code cannot use {other.type}. Use an Enum or a number")
        if not numbers.is_number(constant):
            return e.is_one_of(other, lambda type_: type_ == constant.type)
    return e.call(_is_identical, a, b)


@intrinsic
def _is_identical(e: Emitter, a: Value, b: Value) -> Value:
    type_ = a.type
    if isinstance(type_, Opaque) and isinstance(b.type, Opaque):
        return boolean(e.emit(f"icmp eq i64 {a.word}, {b.word}"))
    if type_.key != b.type.key or (isinstance(type_, Constant) and not numbers.is_number(a)):
        return boolean(type_ == b.type)
    if isinstance(type_, Node):
        type_.mark(Mark.COMPARED)
        b.type.mark(Mark.COMPARED)
    is_bool = isinstance(type_, Number) and type_.family == "bool"
    if is_bool and len(type_.classes) == len(b.type.classes) == 1 and type_ != b.type:
        return boolean(False)
    if isinstance(type_, Node | Member | Rng) or (
        is_bool and len(type_.classes | b.type.classes) == 1
    ):
        return boolean(e.emit(f"icmp eq {type_.words[0]} {a.word}, {b.word}"))
    raise Declined(f"`is` between two of {type_} depends on where they are in memory. Use ==")


@replaces(operator.is_not)
@on_unions
def _is_not(e: Emitter, a: Value, b: Value) -> Value:
    return e.call(operator.not_, e.call(operator.is_, a, b))


@intrinsic
def same(e: Emitter, a: Value, b: Value) -> Value:
    """Compare as containers compare their items: an object equals itself, whatever == says."""
    if isinstance(a.type, Array) or isinstance(b.type, Array):
        raise Declined("it looks for an array in a container. Compare with np.array_equal")
    if (
        a.type.words == b.type.words == ("double",)
        and numbers.is_number(a)
        and numbers.is_number(b)
    ):
        tests = [e.emit(f"fcmp uno double {value.word}, 0.0") for value in (a, b)]
        e.fail_if(e.emit(f"and i1 {tests[0]}, {tests[1]}"), NOT_A_NUMBER)

    def equal() -> Value:
        return e.call(bool, e.call(operator.eq, a, b))

    if isinstance(a.type, Node) and a.type == b.type and a.type.cls not in layout.CONTAINERS:
        return e.choose(
            boolean(e.emit(f"icmp eq ptr {a.word}, {b.word}")), lambda: boolean(True), equal
        )
    return equal()


@replaces(operator.index)
@intrinsic
def as_index(e: Emitter, value: Value) -> Value:
    """Return what is used as a position or a count as an int of Python's."""
    value = plain(e, value)
    if not numbers.is_number(value) or value.type.words == ("double",) or value.type.cls is np.bool:
        raise Declined(f"a position or a count must be an integer, not {value.type}. Use int()")
    if isinstance(value.type, Number) and np.bool in value.type.classes:
        raise Declined("a position or a count may be NumPy's bool. Use int()")
    return numbers.cast(e, value, int)


@replaces(divmod)
@intrinsic
def _divmod(e: Emitter, a: Value, b: Value) -> Value:
    if not (numbers.is_number(plain(e, a)) and numbers.is_number(plain(e, b))):
        raise Declined("compiled code has divmod of numbers only. Use // and %")
    return record(tuple, e.call(operator.floordiv, a, b), e.call(operator.mod, a, b))


def _classes_of(type_: Type) -> frozenset[type]:
    if isinstance(type_, Opaque):
        raise Declined(f"compiled code cannot use {type_}. Turn it into lists, dicts or arrays")
    return type_.classes if isinstance(type_, Number) else frozenset({type_.cls})


@replaces(isinstance)
@on_unions
def _isinstance(e: Emitter, value: Value, wanted: Value) -> Value:
    classes = tuple(v.constant for v in (wanted.items if wanted.type.cls is tuple else [wanted]))
    if any(cls is UNSET for cls in classes):
        raise Declined("isinstance needs classes that are written out. Name them there")

    def holds(type_: Type) -> bool:
        answers = {issubclass(cls, classes) for cls in _classes_of(type_)}
        if len(answers) > 1:
            raise Declined(
                "the number may be Python's or NumPy's. Convert it with int() or float()"
            )
        return answers.pop()

    return e.is_one_of(value, holds)


@replaces(type)
@intrinsic
def _type(e: Emitter, value: Value) -> Value:
    if len(_classes_of(value.type)) > 1 or value.type is TEXT:
        raise Declined(f"the {value.type} may be Python's or NumPy's. Use isinstance")
    return built_in(value.type.cls)


@replaces(callable)
@on_unions
def _callable(e: Emitter, value: Value) -> Value:
    def holds(type_: Type) -> bool:
        return any("__call__" in vars(base) for cls in _classes_of(type_) for base in cls.__mro__)

    return e.is_one_of(value, holds)
