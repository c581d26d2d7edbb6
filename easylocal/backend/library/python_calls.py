"""Calling Python from machine code, for functions that only compute a result from their arguments.

Such a call takes some microseconds, and gives Python's answer by its nature. The result's type is
found by trying the function on samples, and is checked at each call.
"""

import operator
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import BuiltinFunctionType, ModuleType
from typing import Any

import numpy as np

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, on_unions, replaces
from easylocal.backend.compiler.values import UNSET, Declined, Value, integer, is_tuple, record
from easylocal.backend.describe import Describer
from easylocal.backend.failures import PYTHON_RAISED
from easylocal.backend.interface import as_result, shares_memory
from easylocal.backend.library.arrays import note_change
from easylocal.backend.library.memory import give_up
from easylocal.backend.types import (
    NEVER,
    NONE,
    TEXT,
    Array,
    Constant,
    Member,
    Node,
    Number,
    Opaque,
    Record,
    Rng,
    Type,
    Union,
    VarTuple,
    join_all,
    reachable,
)

__all__ = ["call_python", "call_typed", "holding_the_gil", "is_pure", "without_unions"]

_PURE_MODULES = ("math", "numpy", "statistics", "_statistics")
_IMPURE = ("numpy.random", "numpy.testing", "numpy.ma", "numpy.lib._npyio")
_NOT_PURE = ("save", "load", "fromfile", "seterr", "errstate", "set_", "memmap", "genfrom", "empty")


def is_pure(function: Any) -> bool:
    """Say whether `function` belongs to a library that computes with numbers and keeps nothing."""
    owner = getattr(function, "__self__", None)
    if isinstance(function, np.ufunc) or isinstance(owner, np.ufunc):
        ufunc = function if owner is None else owner
        return getattr(np, ufunc.__name__, None) is ufunc
    if isinstance(function, BuiltinFunctionType) and not isinstance(owner, ModuleType | None):
        return False
    module = str(getattr(function, "__module__", ""))
    is_impure = module.startswith(_IMPURE) or getattr(function, "__name__", "").startswith(
        _NOT_PURE
    )
    return module.partition(".")[0] in _PURE_MODULES and not is_impure


@contextmanager
def holding_the_gil(e: Emitter) -> Iterator[None]:
    state = e.external("PyGILState_Ensure", "i32")
    yield
    e.external("PyGILState_Release", "void", f"i32 {state}")


def call_typed(e: Emitter, function: Any, result: Type, /, *given: Value, **named: Value) -> Value:
    """Have Python make a call whose `result` type is known."""
    arguments = record(tuple, *given, *named.values())
    for type_ in reachable(arguments.type):
        is_data = isinstance(type_, Node) and type_.cls in (*layout.CONTAINERS, np.ndarray)
        is_made_here = isinstance(type_, Record) and not isinstance(type_.label, type)
        if is_made_here or isinstance(type_, Opaque) or (isinstance(type_, Node) and not is_data):
            raise Declined(f"{Constant(function)} is given {type_}. Pass numbers, lists or arrays")
    e.remark(f"{Constant(function)} is left to Python, which takes microseconds a call")
    number = e.unit.callback(function, arguments.type, tuple(named), result)
    words = e.stack_slot(f"[{max(len(arguments.words), len(result.words), 1)} x i64]")
    e.store(arguments, words)
    e.unit.declare("declare ptr @PyObject_CallFunction(ptr, ptr, ...)")
    e.unit.declare('@two_integers = private constant [3 x i8] c"LL\\00"')
    address, callback = e.emit(f"ptrtoint ptr {words} to i64"), e.context_pointer("callback")
    with holding_the_gil(e):
        listed = f"ptr {callback}, ptr @two_integers, i64 {number}, i64 {address}"
        returned = e.emit(f"call ptr (ptr, ptr, ...) @PyObject_CallFunction({listed})")
        e.external("Py_DecRef", "void", f"ptr {returned}")
    e.fail_if(e.emit(f"icmp eq ptr {returned}, null"), PYTHON_RAISED)
    return e.call(_owned, e.load(result, words))


@intrinsic
def _owned(e: Emitter, value: Value) -> Value:
    """Copy a result into the heap, as Python keeps it only until the next call."""
    if is_tuple(value.type):
        return record(value.type.label, *(e.call(_owned, item) for item in value.items))
    if isinstance(value.type, Array):
        return e.call(_copy_by_rows if value.type.contiguous else _copy_by_columns, value)
    if isinstance(value.type, Node | VarTuple):
        return e.call(value.type.cls, e.call(map, _owned, value))
    return value


def _copy_by_rows(array: Any) -> Any:
    return array.copy()


def _copy_by_columns(array: Any) -> Any:
    """Keep NumPy's order in memory, which decides how a later sum rounds."""
    if not _is_by_columns(array):
        give_up("NumPy's result has an unusual order in memory. Copy it")
    return array.T.copy().T


@intrinsic
def _is_by_columns(e: Emitter, array: Value) -> Value:
    first, *_, last = map(integer, e.strides(array))
    return e.call(operator.or_, e.call(operator.le, first, last), e.call(_is_thin, array))


def _is_thin(array: Any) -> bool:
    return bool(array.size <= max(array.shape))


@on_unions
def call_python(e: Emitter, function: Value, /, *given: Value, **named: Value) -> Value:
    """Have Python make a call, and find the result's type from samples."""

    def call(arguments: Value) -> Value:
        return _call_on_one_type(e, function, arguments.items, tuple(named))

    return without_unions(e, record(tuple, *given, *named.values()), call)


def without_unions(e: Emitter, value: Value, use: Callable[[Value], Value]) -> Value:
    """Compile `use` for each type that `value`, and the items of the tuples in it, may have."""
    if isinstance(value.type, Union):
        return e.dispatch(value, lambda member: without_unions(e, member, use))
    if not is_tuple(value.type):
        return use(value)

    def go_on(*done: Value) -> Value:
        if len(done) == len(value.items):
            return use(record(value.type.label, *done))
        return without_unions(e, value.items[len(done)], lambda item: go_on(*done, item))

    return go_on()


def _call_on_one_type(
    e: Emitter, function: Value, values: list[Value], names: tuple[str, ...]
) -> Value:
    given = values[: len(values) - len(names)]
    named = dict(zip(names, values[len(given) :], strict=True))
    target, key = function.constant, record(tuple, *values).type
    result = e.site(lambda: _result_type(target, values, names), (id(target), str(_outline(key))))
    if isinstance(result, str):
        raise Declined(result)
    first = next((value for value in given if not isinstance(value.type, Rng)), None)
    if result == NONE and first and isinstance(first.type, Array):
        note_change(e, first)  # as in `array.sort()`
    return call_typed(e, target, result, *given, **named)


def _outline(type_: Type) -> list[object]:
    return [getattr(part, "classes", str(part)) for part in reachable(type_)]


def _result_type(function: Any, values: list[Value], names: tuple[str, ...]) -> Type | str:
    """Return the type of the result, or else why there is none. Either holds for later passes."""
    if "out" in names:
        return f"{Constant(function)} is given out=. Assign its result instead"
    found = []
    for is_numpy in (False, True):
        for size, scalar in ((2, 1), (1, 0), (3, 2)):
            samples = [_sample(v, size, scalar, is_numpy) for v in values]
            keywords = dict(zip(names, samples[len(samples) - len(names) :], strict=True))
            with suppress(Exception), warnings.catch_warnings(action="ignore"):
                found.append((function(*samples[: len(samples) - len(names)], **keywords), samples))
    if not found:
        listed = ", ".join(str(value.type) for value in values)
        return f"compiled code has no {Constant(function)}({listed}). Write it as a loop"
    types = Describer(set(), id).describe(as_result(result) for result, _ in found).items
    result = join_all(types)
    is_view = any(shares_memory(*pair) for pair in found)
    is_number = all(isinstance(member, Number) for member in result.members)
    is_usable = is_number or not any(isinstance(t, Opaque | Union) for t in reachable(result))
    is_usable &= not any(isinstance(t, Node) and t.cls in layout.DICTS for t in reachable(result))
    if is_view or not is_usable:
        what = "a view" if is_view else result
        return f"{Constant(function)} returns {what}. Use indexing, or write it as a loop"
    return result


def _sample(value: Value, size: int, scalar: int, is_numpy: bool) -> Any:
    type_ = value.type

    def of(inner: Type, scalar: int) -> Any:
        members = [member for member in inner.members if member != NONE] or [inner]
        return _sample(Value(members[0], inner.words), size, scalar, is_numpy)

    if value.constant is not UNSET:
        return value.constant
    if isinstance(type_, Number):
        by_width = sorted(
            type_.classes, key=lambda c: (c.__module__ == "numpy", np.dtype(c).itemsize)
        )
        return by_width[-is_numpy](scalar if type_.words == ("i64",) else 1 / size)
    if isinstance(type_, Array):
        return np.full(
            (size,) * type_.ndim,
            1 / size if type_.item.words == ("double",) else scalar,
            type_.dtype,
        )
    if isinstance(type_, Record):
        items = [_sample(item, size, scalar, is_numpy) for item in value.items]
        return tuple.__new__(type_.cls, items) if is_tuple(type_) else type_.cls(*items)
    if isinstance(type_, VarTuple) or type_.cls in layout.CONTAINERS:
        item = layout.entry_types(type_)[0]
        count = 0 if item is NEVER or type_.cls in layout.DICTS else size
        return type_.cls([of(item, (scalar + n) % size) for n in range(count)])
    if isinstance(type_, Member):
        return next(iter(type_.enum))
    return "1" if type_ is TEXT else np.random.default_rng(0) if isinstance(type_, Rng) else None


@replaces(print)
@on_unions
def _print(e: Emitter, *values: Value, **options: Value) -> Value:
    return call_typed(e, print, NONE, *values, **options)


@replaces(np.iinfo)
@intrinsic
def _iinfo(e: Emitter, dtype: Value) -> Any:
    return e.site(lambda: np.iinfo(dtype.constant), dtype.type)


@replaces(np.finfo)
@intrinsic
def _finfo(e: Emitter, dtype: Value) -> Any:
    return np.finfo(dtype.constant)
