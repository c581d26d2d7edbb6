"""Iterators, and the built-ins that take or give one. All are as lazy as Python's."""

import operator
import sys
from collections.abc import Iterator
from types import GeneratorType
from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.functions import result_words, unpack_result
from easylocal.backend.compiler.registry import Syntax, intrinsic, on_unions, replaces
from easylocal.backend.compiler.sharing import shareable
from easylocal.backend.compiler.values import Declined, Value, boolean, record
from easylocal.backend.library import numbers
from easylocal.backend.library.enums import plain
from easylocal.backend.library.members import own_method
from easylocal.backend.library.memory import give_up
from easylocal.backend.library.operators import as_index, special
from easylocal.backend.library.sequences import at, is_sequence
from easylocal.backend.types import BOOL, NEVER, UNKNOWN, Node, Number, Record, Union, join_all

__all__ = ["NOTHING"]

NOTHING: Any = object()
"""Stands for an argument that was left out, or an item that is not there."""


@replaces(iter)
@on_unions
def _iter(e: Emitter, iterable: Value) -> Value:
    return e.dispatch(iterable, lambda one: _iterator(e, one))


def _iterator(e: Emitter, iterable: Value) -> Value:
    if iterable.type.cls is GeneratorType:
        return iterable
    if not special(iterable, "iter") and own_method(iterable.type.cls, "__getitem__"):
        return e.call(_by_index, iterable)
    if not (method := special(iterable, "iter") or special(iterable := plain(e, iterable), "iter")):
        raise Declined(f"it loops over {iterable.type}. Loop over a list, a range or a generator")
    iterator = e.call(method, iterable)
    if any(m.cls is not GeneratorType and m is not UNKNOWN for m in iterator.type.members):
        raise Declined(f"{iterable.type}.__iter__ returns no generator. Write it with yield")
    return iterator


def _by_index(sequence: Any) -> Iterator[Any]:
    position = 0
    while True:
        try:
            item = sequence[position]
        except IndexError:
            return
        yield item
        position += 1


@replaces(Syntax.LOOP_OVER)
@on_unions
def _loop_over(e: Emitter, iterable: Value) -> Value:
    """Return one unstarted generator, which a loop can take in."""
    iterator = e.call(iter, iterable)
    if isinstance(iterator.type, Union):
        is_first = boolean(e.emit(f"icmp eq i64 {iterator.word}, 0"))
        others = e.convert(iterator, join_all(iterator.type.members[1:]))
        return e.call(_either, is_first, iterator.items[0], others)
    return e.call(_resumed, iterator) if isinstance(iterator.type, Node) else iterator


def _either(is_first: bool, first: Any, others: Any) -> Iterator[Any]:
    if is_first:
        yield from first
    else:
        yield from others


def _resumed(generator: Any) -> Iterator[Any]:
    while (item := _resume(generator)) is not NOTHING:
        yield item


@intrinsic
def _resume(e: Emitter, generator: Value) -> Value:
    """Return the next item of a generator that has a frame, or NOTHING."""
    type_ = Record(tuple, (BOOL, generator.type.field("item")))
    function, struct = e.emit(f"load ptr, ptr {generator.word}"), result_words(type_)
    returned = e.emit(f"call {struct} {function}(ptr %context, ptr {generator.word})")
    e.check_call(e.emit(f"extractvalue {struct} {returned}, 0"), needs_place=True)
    has_item, item = unpack_result(e, returned, type_).items
    if item.type is NEVER:
        return e.value(NOTHING)
    return e.choose(has_item, lambda: item, lambda: e.value(NOTHING))


@replaces(next)
@on_unions
def _next(e: Emitter, iterator: Value, default: Any = NOTHING) -> Value:
    if any(member.cls is not GeneratorType for member in iterator.type.members):
        raise Declined(f"next needs a generator, not {iterator.type}. Use iter() first")
    return e.call(_first, iterator, default)


def _first(iterator: Any, default: Any) -> Any:
    for item in iterator:
        return item
    if default is NOTHING:
        raise StopIteration
    return default


@replaces(reversed)
@intrinsic
def _reversed(e: Emitter, sequence: Value) -> Value:
    if not (method := special(sequence, "reversed")):
        raise Declined(f"compiled code cannot reverse {sequence.type}. Make a list of it")
    return e.call(method, sequence)


@replaces(enumerate)
def _enumerate(iterable: Any, start: Any = 0) -> Iterator[Any]:
    return _numbered(iter(iterable), as_index(start))


def _numbered(items: Any, number: int) -> Iterator[Any]:
    for item in items:
        yield number, item
        number += 1


@replaces(zip)
@intrinsic
def _zip(e: Emitter, first: Value, *others: Value, strict: Any = False) -> Value:
    """A sequence is read by position, which needs no frame."""
    sources = [one if _has_positions(one) else shareable(e, e.call(iter, one)) for one in others]
    return e.call(_zipped, e.call(iter, first), record(tuple, *sources), strict)


def _has_positions(value: Value) -> bool:
    cls = value.type.cls
    return is_sequence(value) and cls.__name__ != "deque" and not own_method(cls, "__iter__")


def _zipped(first: Any, others: Any, strict: bool) -> Iterator[Any]:
    position = 0
    for item in first:
        row = _row((item,), others, position)
        if row is NOTHING:
            if strict:
                raise ValueError("an argument of zip() is shorter than the first")
            return
        yield row
        position += 1
    if strict and _any_has_more(others, position):
        raise ValueError("an argument of zip() is longer than the first")


def _item_or_nothing(source: Any, position: int) -> Any:
    if isinstance(source, GeneratorType):
        return _resume(source)
    return at(source, position) if position < len(source) else NOTHING


def _row(start: Any, others: Any, position: int) -> Any:
    if not others:
        return start
    item = _item_or_nothing(others[0], position)
    return NOTHING if item is NOTHING else _row((*start, item), others[1:], position)


def _any_has_more(others: Any, position: int) -> bool:
    if not others:
        return False
    return _item_or_nothing(others[0], position) is not NOTHING or _any_has_more(
        others[1:], position
    )


@replaces(map)
@on_unions
def _map(e: Emitter, function: Value, first: Value, *others: Value) -> Value:
    return e.call(_mapped, function, e.call(zip, first, *others))


def _mapped(function: Any, rows: Any) -> Iterator[Any]:
    for row in rows:
        yield function(*row)


@replaces(filter)
def _filter(keeps: Any, iterable: Any) -> Iterator[Any]:
    return (item for item in iterable if (item if keeps is None else keeps(item)))


@replaces(any)
def _any(items: Any) -> bool:
    for item in items:  # noqa: SIM110
        if item:
            return True
    return False


@replaces(all)
def _all(items: Any) -> bool:
    for item in items:  # noqa: SIM110
        if not item:
            return False
    return True


def _plain_sum(items: Any, start: Any = 0) -> Any:
    total = start
    for item in items:
        total = total + item
    return total


def _compensated_sum(items: Any, start: Any = 0) -> Any:
    """From 3.12 on, Python adds up what rounding loses, for as long as the floats are its own."""
    total, lost, doubtful = start, 0.0, 0.0
    for item in items:
        total, lost, doubtful = _add_and_compensate(total, item, lost, doubtful)
    if doubtful:
        _check_that_it_is_the_same(total, lost + doubtful)
    return _with_lost(total, lost)


@intrinsic
def _add_and_compensate(e: Emitter, total: Value, item: Value, lost: Value, doubt: Value) -> Value:
    def is_pythons(value: Value, *families: str) -> bool | None:
        type_ = value.type
        return isinstance(type_, Number) and type_.family in families and numbers.is_python(type_)

    goes_on = is_pythons(total, "float"), is_pythons(item, "float", "int", "bool")
    if False in goes_on:
        total, lost = e.call(_with_lost, total, lost), e.value(0.0)
    result = e.call(operator.add, total, item)
    if False not in goes_on and (item.type.family == "float" or sys.version_info >= (3, 14)):
        error = e.call(_rounding_error, *(e.call(float, v) for v in (total, item, result)))
        if None in goes_on:
            doubt = e.call(operator.add, doubt, error)
        else:
            lost = e.call(operator.add, lost, error)
    return record(tuple, result, lost, doubt)


def _rounding_error(a: float, b: float, total: float) -> float:
    return (a - total) + b if abs(a) >= abs(b) else (b - total) + a


def _with_lost(total: Any, lost: float) -> Any:
    return total + lost if isinstance(total, float) and lost and lost - lost == 0 else total


def _check_that_it_is_the_same(total: Any, lost: float) -> None:
    if isinstance(total, float) and _with_lost(total, lost) != total:
        give_up("sum() adds Python's and NumPy's floats differently. Convert each with float()")


replaces(sum)(_compensated_sum if sys.version_info >= (3, 12) else _plain_sum)
