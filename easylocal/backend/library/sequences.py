"""What lists, tuples, strings, deques and ranges have in common."""

import operator
from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import find_method, intrinsic, method, replaces
from easylocal.backend.compiler.values import UNSET, Value, boolean, integer, is_tuple, record
from easylocal.backend.failures import Failure
from easylocal.backend.library.memory import item_at
from easylocal.backend.library.operators import as_index, same
from easylocal.backend.primitives import wrapping
from easylocal.backend.types import Member

__all__ = [
    "SEQUENCES",
    "at",
    "bounds",
    "checked",
    "checked_item",
    "comparing",
    "index",
    "is_sequence",
    "items_of",
]

SEQUENCES = (list, tuple, str, deque, range)
_OUT_OF_BOUNDS = Failure(IndexError, "index {} is out of bounds for size {}")


def is_sequence(value: Value) -> bool:
    """Say whether `len` and `at` give the items of `value`."""
    return issubclass(value.type.cls, (*SEQUENCES, np.ndarray)) and not isinstance(
        value.type, Member
    )


@intrinsic
def checked(e: Emitter, index: Value, size: Value) -> Value:
    """Return `index` counted from the front, having raised if it is not within `size`.

    One unsigned comparison passes the usual index. Negative and bad ones take a cold branch.
    """
    index = e.call(as_index, index)

    def from_the_back() -> Value:
        wrapped = e.emit(f"add i64 {index.word}, {size.word}")
        e.fail_if(e.emit(f"icmp uge i64 {wrapped}, {size.word}"), _OUT_OF_BOUNDS, index, size)
        return integer(wrapped)

    if index.constant is not UNSET and index.constant < 0:
        return from_the_back()
    if (key := (index.word, size.word)) not in e.known:
        is_within = boolean(e.emit(f"icmp ult i64 {index.word}, {size.word}"))
        position = e.choose(is_within, lambda: index, from_the_back, likely=True)
        e.known[key] = position
    return e.known[key]


@intrinsic
def checked_item(e: Emitter, sequence: Value, index: Value) -> Value:
    """Return `sequence[index]`. The cold branch reads by itself, to spare the hot one a copy."""
    index, size = e.call(as_index, index), e.call(len, sequence)

    def from_the_back() -> Value:
        item = e.call(at, sequence, e.call(checked, index, size))
        pairs = zip(item.type.words, item.words, strict=True)
        return Value(item.type, [e.emit(f"freeze {word} {operand}") for word, operand in pairs])

    if index.constant is not UNSET or (index.word, size.word) in e.known:
        return e.call(at, sequence, e.call(checked, index, size))
    is_within = boolean(e.emit(f"icmp ult i64 {index.word}, {size.word}"))
    return e.choose(is_within, partial(e.call, at, sequence, index), from_the_back, likely=True)


@intrinsic
def at(e: Emitter, sequence: Value, position: Value) -> Any:
    """Return the item at a position that is known to be valid."""
    cls = sequence.type.cls
    if is_tuple(sequence.type):
        if position.constant is not UNSET or not sequence.items:
            return sequence.items[position.constant] if sequence.items else e.give_up("no item")
        return e.cases(position.word, [partial(e.value, item) for item in sequence.items])
    if cls in (range, deque, np.ndarray):
        return e.call(find_method(cls, "unchecked_item"), sequence, position)
    return e.call(item_at, sequence, position)


@method((*layout.CONTAINERS, tuple, str), "__len__")
@intrinsic
def _length(e: Emitter, items: Value) -> Value:
    return integer(len(items.items) if is_tuple(items.type) else e.header(items, "length"))


@method((list, tuple, str, np.ndarray), "__iter__")
def items_of(sequence: Any) -> Iterator[Any]:
    position = 0
    while position < len(sequence):  # a list may change on the way
        yield at(sequence, position)
        position = _following(position)


@method((*SEQUENCES, np.ndarray), "__reversed__")
def _reversed(sequence: Any) -> Iterator[Any]:
    return _items_before(sequence, len(sequence))


@wrapping
def _items_before(sequence: Any, position: int) -> Iterator[Any]:
    while 0 < position <= len(sequence):
        position -= 1
        yield at(sequence, position)


@method((list, tuple, deque, range), "count")
@wrapping
def _count(sequence: Any, wanted: Any) -> int:
    count = 0
    for item in sequence:
        count += same(item, wanted)
    return count


@method((list, tuple, deque, range), "index")
@wrapping
def index(sequence: Any, wanted: Any, start: Any = 0, stop: Any = 2**62) -> int:
    position, _, count = bounds(slice(start, stop), len(sequence))
    for _ in range(count):
        if same(at(sequence, position), wanted):
            return position
        position += 1
    raise ValueError("the item is not in the sequence")


@wrapping
def bounds(part: Any, length: int) -> tuple[int, int, int]:
    """Return the first position, the step and the number of items of a slice."""
    if part.step is None:
        start = 0 if part.start is None else _clipped(part.start, length, 0, length)
        stop = length if part.stop is None else _clipped(part.stop, length, 0, length)
        return start, 1, max(stop - start, 0)
    step = as_index(part.step)
    if step == 0:
        raise ValueError("slice step cannot be zero")
    low, high = (0, length) if step > 0 else (-1, length - 1)
    first, last = (low, high) if step > 0 else (high, low)
    start = first if part.start is None else _clipped(part.start, length, low, high)
    stop = last if part.stop is None else _clipped(part.stop, length, low, high)
    return start, step, _range_length(start, stop, step)


@wrapping
def _clipped(end: Any, length: int, low: int, high: int) -> int:
    position: int = as_index(end)
    return max(position + length, low) if position < 0 else min(position, high)


@replaces(slice)
@intrinsic
def _slice(e: Emitter, first: Value, *rest: Value) -> Value:
    parts = (first, *rest, None)[:3] if rest else (None, first, None)
    return record(slice, *map(e.value, parts))


def comparing(name: str) -> Any:
    """Return the comparison of two sequences, which the first items that differ decide."""
    compare, is_equality, if_different = getattr(operator, name), name in ("eq", "ne"), name == "ne"

    def of_sequences(a: Any, b: Any) -> Any:
        if is_equality and len(a) != len(b):
            return if_different
        for position in range(min(len(a), len(b))):
            x, y = at(a, position), at(b, position)
            if not same(x, y):
                return if_different if is_equality else compare(x, y)
        return compare(len(a), len(b))

    return of_sequences


def _register_comparison(cls: type, name: str) -> None:
    of_sequences = comparing(name)

    @method(cls, f"__{name}__")
    @intrinsic
    def compare(e: Emitter, a: Value, b: Value) -> Any:
        return e.call(of_sequences, a, b) if issubclass(b.type.cls, cls) else NotImplemented


for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    _register_comparison(list, _name)
    _register_comparison(deque, _name)
_register_comparison(range, "eq")


# Ranges


@replaces(range)
@intrinsic
def _range(e: Emitter, first: Value, *rest: Value) -> Value:
    parts = (first, *rest, 1)[:3] if rest else (0, first, 1)
    start, stop, step = (e.call(as_index, part) for part in parts)
    if step.constant is UNSET or step.constant == 0:
        is_zero = e.emit(f"icmp eq i64 {step.word}, 0")
        e.fail_if(is_zero, Failure(ValueError, "range() arg 3 must not be zero"))
    return record(range, start, stop, step)


def _range_length(start: int, stop: int, step: int) -> int:
    if step > 0:
        return (stop - start - 1) // step + 1 if start < stop else 0
    return (start - stop - 1) // -step + 1 if start > stop else 0


@method(range, "__len__")
def _numbers_in(numbers: range) -> int:
    return _range_length(numbers.start, numbers.stop, numbers.step)


@method(range, "unchecked_item")
@wrapping
def _number_at(numbers: range, position: int) -> int:
    return numbers.start + position * numbers.step


@method(range, "__getitem__")
def _range_item(numbers: range, position: Any) -> Any:
    if isinstance(position, slice):
        first, step, count = bounds(position, len(numbers))
        start, step = numbers.start + first * numbers.step, step * numbers.step
        return range(start, start + count * step, step)
    return _number_at(numbers, checked(position, len(numbers)))


@method(range, "__contains__")
def _in_range(numbers: range, wanted: Any) -> Any:
    if not isinstance(wanted, int | np.integer):
        return numbers.count(wanted) > 0
    distance = int(wanted) - numbers.start
    return distance % numbers.step == 0 and 0 <= distance // numbers.step < len(numbers)


@method(range, "__iter__")
@intrinsic
def _iterate_range(e: Emitter, numbers: Value) -> Value:
    start, stop, step = numbers.items
    if step.constant in (1, -1):
        return e.call(_upward if step.constant == 1 else _downward, start, stop)
    return e.call(_in_steps, start, step, e.call(len, numbers))


def _upward(number: int, stop: int) -> Iterator[int]:
    while number < stop:
        yield number
        number = _following(number)


@intrinsic
def _following(e: Emitter, number: Value) -> Value:
    """Told that this cannot overflow, LLVM drops the checks that a loop's range proves."""
    return integer(e.emit(f"add nsw i64 {number.word}, 1"))


@wrapping
def _downward(number: int, stop: int) -> Iterator[int]:
    while number > stop:
        yield number
        number -= 1


@wrapping
def _in_steps(number: int, step: int, count: int) -> Iterator[int]:
    while count > 0:
        yield number
        number, count = number + step, count - 1
