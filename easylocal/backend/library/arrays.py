"""NumPy arrays: their items, views and attributes, and new ones."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, method
from easylocal.backend.compiler.values import UNSET, Declined, Value, integer, is_tuple, record
from easylocal.backend.describe import NUMBERS
from easylocal.backend.failures import Failure
from easylocal.backend.library.heap import check_count
from easylocal.backend.library.memory import give_up
from easylocal.backend.library.operators import as_index
from easylocal.backend.library.sequences import bounds, checked
from easylocal.backend.types import Array, Mark

__all__ = [
    "dtype_of",
    "flat",
    "is_basic",
    "load_item",
    "new_array",
    "note_change",
    "shape_of",
    "store_item",
    "view",
]


def shape_of(array: Value) -> list[str]:
    return list(array.words[1 : 1 + array.type.ndim])


def dtype_of(value: Any) -> np.dtype[Any]:
    """Return the dtype that an argument names."""
    dtype = None if value.constant is UNSET else np.dtype(value.constant)
    if dtype is None or dtype.type not in NUMBERS or not dtype.isnative:
        raise Declined("compiled code needs a dtype of numbers that is written out")
    return np.dtype(str(dtype.name))


def new_array(e: Emitter, sizes: Sequence[str], dtype: np.dtype[Any]) -> Value:
    """Return an array of zeros."""
    if not sizes:
        raise Declined("compiled code has no arrays of 0 dimensions. Use a number")
    count = e.value(1)
    for size in sizes:
        is_negative = e.emit(f"icmp slt i64 {size}, 0")
        e.fail_if(is_negative, Failure(ValueError, "negative dimensions are not allowed"))
        e.call(check_count, integer(size))
        count = e.call(_checked_product, count, integer(size))
    address = e.allocate(e.emit(f"mul i64 {count.word}, {dtype.itemsize}"), has_pointers=False)
    return Value(Array(dtype, len(sizes), True, e.new_node(np.ndarray)), [address, *sizes])


def _checked_product(count: int, size: int) -> int:
    check_count(count * size)
    return count * size


def _stored_as(dtype: np.dtype[Any]) -> str:
    return {"float64": "double", "float32": "float"}.get(dtype.name, f"i{8 * dtype.itemsize}")


def load_item(e: Emitter, type_: Array, address: str) -> Value:
    stored = _stored_as(type_.dtype)
    word = e.emit(f"load {stored}, ptr {address}, !tbaa {e.unit.alias_tag('arrays')}")
    if type_.dtype.kind == "b":
        word = e.emit(f"icmp ne i8 {word}, 0")
    elif stored != type_.item.words[0]:
        extension = {"f": "fpext", "i": "sext", "u": "zext"}[type_.dtype.kind]
        word = e.emit(f"{extension} {stored} {word} to {type_.item.words[0]}")
    return Value(type_.item, [word])


def store_item(e: Emitter, type_: Array, address: str, item: Value) -> None:
    """Store a number that has the array's own class."""
    stored, (held,), word = _stored_as(type_.dtype), type_.item.words, item.word
    if stored != held:
        conversion = {"i1": "zext", "i64": "trunc", "double": "fptrunc"}[held]
        word = e.emit(f"{conversion} {held} {word} to {stored}")
    e.do(f"store {stored} {word}, ptr {address}, !tbaa {e.unit.alias_tag('arrays')}")


def note_change(e: Emitter, array: Value) -> None:
    """Say that the array is about to be written."""
    array.type.memory.mark(Mark.CHANGED)
    if array.type.memory.has(Mark.READ_ONLY):
        raise Declined("it writes to an array that may be read-only. Write to a copy")


def is_basic(index: Value) -> bool:
    """Say whether an index picks an item or a view, and not a copy."""
    parts = index.items if is_tuple(index.type) else [index]
    return all(
        part.type.cls is slice
        or part.constant is None
        or part.constant is ...
        or (issubclass(part.type.cls, int | np.integer) and part.type.cls is not bool)
        for part in parts
    )


def _parts(e: Emitter, index: Value, ndim: int) -> list[Value]:
    """Return one part for each axis, and a None for each new one."""
    parts = list(index.items) if is_tuple(index.type) else [index]
    constants = [part.constant for part in parts]
    missing = ndim - sum(constant is not None and constant is not ... for constant in constants)
    if missing < 0 or (missing == 0 and any(constant is ... for constant in constants)):
        raise Declined(f"it has too many indexes for an array of {ndim} dimensions")
    gap = next((n for n, constant in enumerate(constants) if constant is ...), len(parts))
    return parts[:gap] + [e.value(slice(None))] * missing + parts[gap + 1 :]


def view(
    e: Emitter, array: Value, index: Value, *, is_checked: bool = True
) -> tuple[str, Value | None]:
    """Return the address that a basic index picks, and the view there unless it is one item."""
    type_, address = array.type, array.word
    axes = zip(shape_of(array), e.strides(array), strict=True)
    sizes: list[str] = []
    strides: list[str] = []
    is_contiguous = type_.contiguous
    for part in _parts(e, index, type_.ndim):
        if part.constant is None:
            sizes, strides = [*sizes, "1"], [*strides, "0"]
            continue
        size, stride = next(axes)
        if part.type.cls is slice:
            ends = [end.constant for end in part.items]
            is_whole = all(end is None for end in ends)
            is_contiguous &= is_whole or (ends[2] is None and not sizes)
            start, step, count = (
                (0, 1, size) if is_whole else e.call(bounds, part, integer(size)).words
            )
            sizes.append(count)
            strides.append(e.emit(f"mul i64 {stride}, {step}"))
        else:
            is_contiguous &= not sizes
            start = (e.call(checked, part, integer(size)) if is_checked else part).word
        offset = e.emit(f"mul nsw i64 {start}, {stride}")
        address = e.emit(f"getelementptr i8, ptr {address}, i64 {offset}")
    if not sizes:
        return address, None
    words = [address, *sizes, *([] if is_contiguous else strides)]
    return address, Value(Array(type_.dtype, len(sizes), is_contiguous, type_.memory), words)


@method(np.ndarray, "unchecked_item")
@intrinsic
def _unchecked_item(e: Emitter, array: Value, position: Value) -> Value:
    address, part = view(e, array, position, is_checked=False)
    return part or load_item(e, array.type, address)


@method(np.ndarray, "__len__")
@intrinsic
def _length(e: Emitter, array: Value) -> Value:
    return integer(array.words[1])


@method(np.ndarray, "__bool__")
def _truth(array: Any) -> Any:
    if array.size != 1:
        give_up("it takes the truth of a whole array. Use any(), all() or len()")
    return array.flat[0]


@method(np.ndarray, "__getattr__")
@intrinsic
def _attribute(e: Emitter, array: Value, name: Value) -> Any:
    type_, sizes = array.type, shape_of(array)
    match name.constant:
        case "shape":
            return record(tuple, *map(integer, sizes))
        case "size":
            return integer(reduce(lambda a, b: e.emit(f"mul nsw i64 {a}, {b}"), sizes))
        case "ndim" | "dtype":
            return getattr(type_, name.constant)
        case "flat":
            return record(np.flatiter, array)
        case "T":
            words = [array.word, *sizes[::-1], *e.strides(array)[::-1]]
            return (
                array
                if type_.ndim == 1
                else Value(Array(type_.dtype, type_.ndim, False, type_.memory), words)
            )
    raise Declined(f"compiled code has no ndarray.{name.constant}. Write it as a loop")


@method(np.ndarray, "reshape")
@intrinsic
def _reshape(e: Emitter, array: Value, *shape: Value) -> Value:
    type_ = array.type
    sizes = [
        e.call(as_index, size) for size in (shape[0].items if is_tuple(shape[0].type) else shape)
    ]
    if not type_.contiguous or not sizes:
        raise Declined("it reshapes an array that may not be contiguous. Copy that first")
    rest = e.call(_resolved, record(tuple, *sizes), e.call(getattr, array, "size")).word
    words = [e.select(e.emit(f"icmp slt i64 {s.word}, 0"), "i64", rest, s.word) for s in sizes]
    return Value(Array(type_.dtype, len(sizes), True, type_.memory), [array.word, *words])


def _resolved(sizes: Any, total: int) -> int:
    """Return what a size of -1 stands for, having checked that the sizes fit."""
    known, unknown = 1, 0
    for size in sizes:
        known, unknown = (known, unknown + 1) if size < 0 else (known * size, unknown)
    if unknown > 1 or (known == 0 or total % known if unknown else known != total):
        raise ValueError("cannot reshape the array into that shape")
    return total // known if unknown else 0


def flat(array: Any) -> Iterator[Any]:
    """Yield the items of an array of any shape, row by row."""
    for item in array:
        if array.ndim == 1:
            yield item
        else:
            yield from flat(item)


@intrinsic
def _flat_position(e: Emitter, items: Value, index: Value) -> Value:
    """Return the array of `array.flat`, and the position along each axis."""
    (array,), positions = items.items, []
    rest = e.call(checked, index, e.call(getattr, array, "size"))
    for size in shape_of(array)[:0:-1]:
        rest, position = e.call(divmod, rest, integer(size)).items
        positions.append(position)
    return record(tuple, array, record(tuple, rest, *positions[::-1]))


@method(np.flatiter, "__getitem__")
def _get_flat(items: Any, index: Any) -> Any:
    array, position = _flat_position(items, index)
    return array[position]


@method(np.flatiter, "__setitem__")
def _set_flat(items: Any, index: Any, value: Any) -> None:
    array, position = _flat_position(items, index)
    array[position] = value


@method(np.flatiter, "__iter__")
@intrinsic
def _iterate_flat(e: Emitter, items: Value) -> Value:
    return e.call(flat, *items.items)
