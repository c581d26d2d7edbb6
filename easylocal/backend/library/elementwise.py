"""Whole arrays, item by item: operators, universal functions, indexing and assignment."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import (
    intrinsic,
    method,
    on_unions,
    per_call_site,
    replaces,
)
from easylocal.backend.compiler.values import Declined, Value, boolean, integer, is_tuple
from easylocal.backend.failures import Failure
from easylocal.backend.library import numbers
from easylocal.backend.library.arrays import (
    dtype_of,
    is_basic,
    load_item,
    new_array,
    note_change,
    shape_of,
    store_item,
    view,
)
from easylocal.backend.library.enums import plain
from easylocal.backend.library.mathematics import EXACT, exactly
from easylocal.backend.library.memory import copy_bytes
from easylocal.backend.library.numpy_loops import LOOPED, of_doubles
from easylocal.backend.library.operators import ARITHMETIC, REFLECTED
from easylocal.backend.library.python_calls import call_python, call_typed, without_unions
from easylocal.backend.library.sequences import checked_item
from easylocal.backend.types import NONE, Array, Number, Union, number

__all__ = ["assign", "copy_of"]

_SHAPES = Failure(ValueError, "operands could not be broadcast together")
_ORDER = Failure(None, "NumPy would keep the order of a transposed array. Copy that first")
_Compute = Callable[..., Value]


def _operand(e: Emitter, value: Value) -> Value:
    value = plain(e, value)
    if isinstance(value.type, Array) or numbers.is_number(value):
        return value
    if issubclass(value.type.cls, list | tuple | range):
        return e.call(np.array, value)
    raise Declined(f"it combines an array with {value.type}. Use numbers and arrays")


def _with_operands(e: Emitter, given: Sequence[Value], use: _Compute, *done: Value) -> Value:
    """Compile `use` with numbers and arrays for the `given` values, which lists may be."""
    if not given:
        return use(*done)
    first = given[0] if isinstance(given[0].type, Union) else _operand(e, given[0])
    if isinstance(first.type, Union):
        return e.dispatch(first, lambda one: _with_operands(e, [one, *given[1:]], use, *done))
    return _with_operands(e, given[1:], use, *done, first)


def _shape(e: Emitter, arrays: Sequence[Value]) -> list[str]:
    """Return the shape to which the arrays are broadcast."""
    shape: list[str] = []
    for sizes in map(shape_of, arrays):
        shape = sizes[: max(len(sizes) - len(shape), 0)] + shape
        for axis in range(-len(sizes), 0):
            if sizes[axis] != shape[axis]:
                is_one = e.emit(f"icmp eq i64 {shape[axis]}, 1")
                shape[axis] = e.select(is_one, "i64", sizes[axis], shape[axis])
    return shape


def _strides(e: Emitter, array: Value, shape: Sequence[str]) -> list[str]:
    """Return the strides with which `array` is read as one of `shape`."""
    if array.type.ndim > len(shape):
        raise Declined("it assigns an array to one of fewer dimensions. Index it first")
    strides = ["0"] * (len(shape) - array.type.ndim)
    for size, stride in zip(shape_of(array), e.strides(array), strict=True):
        wanted = shape[len(strides)]
        if size != wanted:
            is_one = e.emit(f"icmp eq i64 {size}, 1")
            differs = e.emit(f"icmp ne i64 {size}, {wanted}")
            e.fail_if(e.select(is_one, "i1", "false", differs), _SHAPES)
            stride = e.select(is_one, "i64", "0", stride)
        strides.append(stride)
    return strides


def _fill(e: Emitter, target: Value, compute: _Compute, operands: Sequence[Value]) -> None:
    """Set each item of `target` to what `compute` makes of the operands' items there."""
    shape = shape_of(target)
    arrays = [target, *(value for value in operands if isinstance(value.type, Array))]
    strides = [_strides(e, array, shape) for array in arrays]

    def loop(axis: int, addresses: list[str], position: str | None = None) -> None:
        if position is not None:
            offsets = [e.emit(f"mul nsw i64 {position}, {own[axis - 1]}") for own in strides]
            moved = zip(addresses, offsets, strict=True)
            addresses = [e.emit(f"getelementptr i8, ptr {at}, i64 {by}") for at, by in moved]
        if axis < len(shape):
            e.repeat(shape[axis], partial(loop, axis + 1, addresses))
            return
        loaded = (load_item(e, a.type, at) for a, at in zip(arrays[1:], addresses[1:], strict=True))
        items = [next(loaded) if isinstance(value.type, Array) else value for value in operands]
        store_item(e, target.type, addresses[0], _silently(e, compute, items))

    loop(0, [array.word for array in arrays])


def _silently(e: Emitter, compute: _Compute, items: Sequence[Value]) -> Value:
    """In whole arrays, even 64-bit integers wrap around without a warning."""
    was_wrapping, e.position.is_wrapping = e.position.is_wrapping, True
    try:
        return compute(*items)
    finally:
        e.position.is_wrapping = was_wrapping


def _result_dtype(e: Emitter, compute: _Compute, operands: Sequence[Value]) -> np.dtype[Any]:
    """Compile one item where control never gets, to see its type."""
    known, e.known = e.known, {}
    with e.at(e.new_block()):
        items = [load_item(e, v.type, "null") if isinstance(v.type, Array) else v for v in operands]
        type_ = _silently(e, compute, items).type
    e.known = known
    if not isinstance(type_, Number) or len(dtypes := set(map(np.dtype, type_.classes))) > 1:
        raise Declined("the dtype depends on whether a number is Python's. Use int() or float()")
    return dtypes.pop()


def _map(e: Emitter, compute: _Compute, *given: Value) -> Value:
    """Return the array of what `compute` makes of each item, or one number if all are numbers."""

    def of_operands(*operands: Value) -> Value:
        arrays = [value for value in operands if isinstance(value.type, Array)]
        if not arrays:
            return _silently(e, compute, operands)
        dtype = _result_dtype(e, compute, operands)
        tables = [array for array in arrays if array.type.ndim > 1]
        if dtype.kind == "f" and tables and not any(array.type.contiguous for array in tables):
            for table in tables:  # the order in memory decides how a later sum rounds
                outer, inner = (e.call(abs, integer(s)).word for s in e.strides(table)[-2:])
                is_wide = e.emit(
                    f"icmp ult i64 {e.emit(f'sub i64 {outer}, 1')}, {e.emit(f'sub i64 {inner}, 1')}"
                )
                e.fail_if(e.emit(f"and i1 {is_wide}, {e.emit(f'icmp ne i64 {inner}, 0')}"), _ORDER)
        result = new_array(e, _shape(e, arrays), dtype)
        _fill(e, result, compute, operands)
        return result

    return _with_operands(e, given, of_operands)


def _apart_from(e: Emitter, target: Value, source: Value) -> Value:
    """Return a copy of `source` if it may overlap `target`: NumPy reads before it writes."""
    if not isinstance(source.type, Array):
        return source

    def copy() -> Value:  # with the source's type, so that the two nodes stay apart
        twin = new_array(e, shape_of(source), source.type.dtype)
        _fill(e, twin, lambda item: item, [source])
        return Value(replace(source.type, contiguous=True), twin.words)

    return e.choose(_overlap(e, target, source), copy, lambda: source, likely=False)


def _overlap(e: Emitter, a: Value, b: Value) -> Value:
    (low, high), (other_low, other_high) = _extent(e, a), _extent(e, b)
    tests = e.emit(f"icmp ult i64 {low}, {other_high}"), e.emit(f"icmp ult i64 {other_low}, {high}")
    return boolean(e.emit(f"and i1 {tests[0]}, {tests[1]}"))


def _extent(e: Emitter, array: Value) -> tuple[str, str]:
    low = e.emit(f"ptrtoint ptr {array.word} to i64")
    high = e.emit(f"add i64 {low}, {array.type.dtype.itemsize}")
    for size, stride in zip(shape_of(array), e.strides(array), strict=True):
        span = e.emit(f"mul i64 {e.emit(f'sub i64 {size}, 1')}, {stride}")
        is_backward = e.emit(f"icmp slt i64 {span}, 0")
        low = e.emit(f"add i64 {low}, {e.select(is_backward, 'i64', span, '0')}")
        high = e.emit(f"add i64 {high}, {e.select(is_backward, 'i64', '0', span)}")
    return low, high


@intrinsic
def assign(e: Emitter, target: Value, value: Value) -> Value:
    """Compile `target[...] = value`."""
    note_change(e, target)
    cls, may_wrap = target.type.dtype.type, isinstance(value.type, Array)

    def of_operand(source: Value) -> Value:
        if not isinstance(source.type, Array):
            source = numbers.cast(e, source, cls, may_wrap=False)
        elif (source.type.dtype, source.type.ndim) == (target.type.dtype, target.type.ndim) and (
            source.type.contiguous and target.type.contiguous
        ):
            sizes = zip(shape_of(source), shape_of(target), strict=True)
            is_alike = e.call(
                all, e.value(tuple(e.call(operator.eq, integer(a), integer(b)) for a, b in sizes))
            )
            return e.choose(is_alike, partial(_move, e, target, source), partial(by_item, source))
        return by_item(source)

    def by_item(source: Value) -> Value:
        if not isinstance(source.type, Array) or target.type.ndim > 1:
            return fill(source)
        # Between overlapping vectors whose strides differ, NumPy reads what it has just written.
        differ = e.emit(f"icmp ne i64 {e.strides(target)[0]}, {e.strides(source)[-1]}")
        are_alike = e.emit(f"xor i64 {e.strides(target)[0]}, {e.strides(source)[-1]}")
        in_one_direction = e.emit(f"and i1 {differ}, {e.emit(f'icmp sge i64 {are_alike}, 0')}")
        is_odd = boolean(e.emit(f"and i1 {in_one_direction}, {_overlap(e, target, source).word}"))
        by_numpy = partial(e.call, _assign_by_numpy, target, source)
        return e.choose(is_odd, by_numpy, partial(fill, source), likely=False)

    def fill(source: Value) -> Value:
        cast = partial(numbers.cast, e, cls=cls, may_wrap=may_wrap)
        _fill(e, target, cast, [_apart_from(e, target, source)])
        return e.value(None)

    return _with_operands(e, [value], of_operand)


def _assign_by_numpy(target: Any, source: Any) -> None:
    call_python(operator.setitem, target, slice(None), source)


def _move(e: Emitter, target: Value, source: Value) -> Value:
    size = e.emit(f"mul i64 {e.call(getattr, source, 'size').word}, {source.type.dtype.itemsize}")
    addresses = (integer(e.emit(f"ptrtoint ptr {array.word} to i64")) for array in (target, source))
    return e.call(copy_bytes, *addresses, integer(size))


@method(np.ndarray, "astype")
@intrinsic
def _converted(e: Emitter, array: Value, dtype: Value) -> Value:
    return _map(e, partial(numbers.cast, e, cls=dtype_of(dtype).type), array)


@method(np.ndarray, "copy", "__copy__")
@intrinsic
def copy_of(e: Emitter, array: Value) -> Value:
    twin = new_array(e, shape_of(array), array.type.dtype)
    if array.type.contiguous:
        _move(e, twin, array)
    else:
        _fill(e, twin, lambda item: item, [array])
    return twin


# Indexing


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
        return _map(e, lambda *at: e.call(operator.getitem, array, e.value(at)), *pickers)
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


# Operators and universal functions


def _register_operator(name: str) -> None:
    function = getattr(operator, f"__{name}__")

    def combine(e: Emitter, a: Value, b: Value) -> Value:
        if name == "pow" and not (b.constant == 2 and type(b.constant) is int):
            return e.call(call_python, function, a, b)  # NumPy has several ways to it
        if name == "pow":
            return _map(e, partial(_square, e), a)
        return _map(e, partial(e.call, function), a, b)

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
            _fill(e, target, compute, [target, _apart_from(e, target, source)])
            return target

        note_change(e, target)
        dtype = target.type.dtype
        if name == "pow":
            call_typed(e, _raise_in_place, NONE, target, value)
            return target
        return _with_operands(e, [value], of_operand)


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
        intrinsic(lambda e, array, function=_function: _map(e, partial(e.call, function), array))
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
        return _map(e, partial(compute, e), *operands)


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
        return _map(e, partial(compute, e), *operands)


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
    return _map(e, partial(_where, e), condition, *choices)
