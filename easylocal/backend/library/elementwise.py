"""Whole arrays, item by item: broadcasting, assigning and copying."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, method
from easylocal.backend.compiler.values import Declined, Value, boolean, integer
from easylocal.backend.failures import Failure
from easylocal.backend.library import numbers
from easylocal.backend.library.arrays import (
    dtype_of,
    load_item,
    new_array,
    note_change,
    shape_of,
    store_item,
)
from easylocal.backend.library.enums import plain
from easylocal.backend.library.memory import copy_bytes
from easylocal.backend.library.python_calls import call_python
from easylocal.backend.types import Array, Number, Union

__all__ = ["apart_from", "assign", "copy_of", "fill_items", "map_items", "with_operands"]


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


def with_operands(e: Emitter, given: Sequence[Value], use: _Compute, *done: Value) -> Value:
    """Compile `use` with numbers and arrays for the `given` values, which lists may be."""
    if not given:
        return use(*done)
    first = given[0] if isinstance(given[0].type, Union) else _operand(e, given[0])
    if isinstance(first.type, Union):
        return e.dispatch(first, lambda one: with_operands(e, [one, *given[1:]], use, *done))
    return with_operands(e, given[1:], use, *done, first)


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


def fill_items(e: Emitter, target: Value, compute: _Compute, operands: Sequence[Value]) -> None:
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


def map_items(e: Emitter, compute: _Compute, *given: Value) -> Value:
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
        fill_items(e, result, compute, operands)
        return result

    return with_operands(e, given, of_operands)


def apart_from(e: Emitter, target: Value, source: Value) -> Value:
    """Return a copy of `source` if it may overlap `target`: NumPy reads before it writes."""
    if not isinstance(source.type, Array):
        return source

    def copy() -> Value:  # with the source's type, so that the two nodes stay apart
        twin = new_array(e, shape_of(source), source.type.dtype)
        fill_items(e, twin, lambda item: item, [source])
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
        fill_items(e, target, cast, [apart_from(e, target, source)])
        return e.value(None)

    return with_operands(e, [value], of_operand)


def _assign_by_numpy(target: Any, source: Any) -> None:
    call_python(operator.setitem, target, slice(None), source)


def _move(e: Emitter, target: Value, source: Value) -> Value:
    size = e.emit(f"mul i64 {e.call(getattr, source, 'size').word}, {source.type.dtype.itemsize}")
    addresses = (integer(e.emit(f"ptrtoint ptr {array.word} to i64")) for array in (target, source))
    return e.call(copy_bytes, *addresses, integer(size))


@method(np.ndarray, "astype")
@intrinsic
def _converted(e: Emitter, array: Value, dtype: Value) -> Value:
    return map_items(e, partial(numbers.cast, e, cls=dtype_of(dtype).type), array)


@method(np.ndarray, "copy", "__copy__")
@intrinsic
def copy_of(e: Emitter, array: Value) -> Value:
    twin = new_array(e, shape_of(array), array.type.dtype)
    if array.type.contiguous:
        _move(e, twin, array)
    else:
        fill_items(e, twin, lambda item: item, [array])
    return twin
