"""Tuples, of a known length or of any, named tuples, and unpacking."""

import operator
from collections.abc import Sequence
from functools import partial
from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import Syntax, intrinsic, method, on_unions, replaces
from easylocal.backend.compiler.sharing import shareable
from easylocal.backend.compiler.values import UNSET, Declined, Value, boolean, is_tuple, record
from easylocal.backend.failures import Failure
from easylocal.backend.library import numbers
from easylocal.backend.library.enums import plain
from easylocal.backend.library.lists import repeated, sliced
from easylocal.backend.library.members import find_member, own_method
from easylocal.backend.library.operators import NOT_A_NUMBER, same
from easylocal.backend.library.sequences import at, checked, comparing, is_sequence
from easylocal.backend.types import Node, Number, VarTuple
from easylocal.objects.inspection import is_plain_tuple

__all__ = ["as_tuple", "named_tuple"]

_WRONG_COUNT = Failure(ValueError, "cannot unpack {} values into {} names")


@intrinsic
def as_tuple(e: Emitter, items: Value) -> Value:
    """Take a new list, which nothing else refers to, for a tuple."""
    return Value(VarTuple(items.type.field("item")), items.words)


@replaces(tuple)
@intrinsic
def _tuple(e: Emitter, source: Value | None = None) -> Value:
    if source is None or is_tuple(source.type):
        return record(tuple, *(source.items if source else ()))
    return source if isinstance(source.type, VarTuple) else e.call(as_tuple, e.call(list, source))


def named_tuple(e: Emitter, cls: Any, given: Sequence[Value], named: dict[str, Value]) -> Value:
    """Compile a call of a named tuple's class."""
    values = dict(zip(cls._fields, given, strict=False))
    fits = len(values) == len(given) and not values.keys() & named.keys()
    values |= named
    fits &= {*cls._fields} - cls._field_defaults.keys() <= values.keys() <= {*cls._fields}
    if not fits:
        raise Declined(f"the arguments do not fit {cls.__name__}({', '.join(cls._fields)})")
    if (
        find_member(cls.__mro__, "__new__")[0]
        or own_method(cls, "__init__")
        or not is_plain_tuple(cls)
    ):
        raise Declined(
            f"{cls.__name__} has __new__, __init__, __iter__ or __len__. Use a dataclass"
        )
    defaults = partial(e.global_value, cls._field_defaults)
    return record(
        cls, *(values[name] if name in values else defaults(name) for name in cls._fields)
    )


@method(tuple, "_replace")
@on_unions
def _replace(e: Emitter, model: Value, /, **changes: Value) -> Value:
    if not hasattr(cls := model.type.cls, "_fields"):
        raise Declined("a plain tuple has no _replace. Use a NamedTuple")
    return named_tuple(e, cls, (), dict(zip(cls._fields, model.items, strict=True)) | changes)


@method(tuple, "__getitem__")
@intrinsic
def _get(e: Emitter, items: Value, index: Value) -> Value:
    if index.type.cls is slice:
        parts = [part.constant for part in index.items]
        if is_tuple(items.type) and UNSET not in parts and parts[2] != 0:
            return record(tuple, *items.items[slice(*parts)])
        return e.call(as_tuple, e.call(sliced, items, index))
    position = plain(e, index).constant
    if (
        is_tuple(items.type)
        and type(position) is int
        and -len(items.items) <= position < len(items.items)
    ):
        return items.items[position]
    return e.call(at, items, e.call(checked, index, e.call(len, items)))


@method(tuple, "__add__")
@intrinsic
def _add(e: Emitter, first: Value, second: Value) -> Any:
    if not issubclass(second.type.cls, tuple):
        return NotImplemented
    if is_tuple(first.type) and is_tuple(second.type):
        return record(tuple, *first.items, *second.items)
    return e.call(as_tuple, e.call(operator.iadd, e.call(list, first), second))


@method(tuple, "__mul__", "__rmul__")
@intrinsic
def _multiply(e: Emitter, items: Value, times: Value) -> Any:
    if isinstance(times.type, Node) or is_sequence(times):
        return NotImplemented
    return e.call(as_tuple, e.call(repeated, items, times))


def _compare(e: Emitter, name: str, a: Sequence[Value], b: Sequence[Value]) -> Value:
    """Compare tuples of known lengths, with no loop. Costs are compared here, move after move."""
    if not a or not b or (name in ("eq", "ne") and len(a) != len(b)):
        return boolean(bool(getattr(operator, name)(len(a), len(b))))
    x, y, rest = a[0], b[0], partial(_compare, e, name, a[1:], b[1:])
    if name in ("eq", "ne"):
        return e.choose(e.call(same, x, y), rest, partial(boolean, name == "ne"))
    if not (isinstance(x.type, Number) and isinstance(y.type, Number)):
        return e.choose(e.call(same, x, y), rest, partial(e.call, getattr(operator, name), x, y))
    before, after = (numbers.compare(e, order, x, y) for order in ("lt", "gt"))

    def decided(is_before: bool) -> Value:
        return Value(before.type, [str(is_before == (name[0] == "l")).lower()])

    def neither() -> Value:
        if x.type.words == ("double",) or y.type.words == ("double",):
            e.fail_if(numbers.compare(e, "ne", x, y).word, NOT_A_NUMBER)
        return rest()

    otherwise = partial(e.choose, before, partial(decided, True), neither)
    return e.choose(after, partial(decided, False), otherwise)


def _register_comparison(name: str) -> None:
    of_sequences = comparing(name)

    @method(tuple, f"__{name}__")
    @intrinsic
    def compare(e: Emitter, a: Value, b: Value) -> Any:
        if is_tuple(a.type) and is_tuple(b.type):
            return _compare(e, name, a.items, b.items)
        return e.call(of_sequences, a, b) if issubclass(b.type.cls, tuple) else NotImplemented


for _name in numbers.COMPARISONS:
    _register_comparison(_name)


@replaces(Syntax.UNPACK)
@intrinsic
def _unpack(e: Emitter, source: Value, before: Value, after: Value) -> Value:
    """Return the items for `a, b = source`, or with `after` for `a, *rest, b = source`."""
    count = before.constant + (after.constant or 0)
    if not is_sequence(source):
        if after.constant is None:
            return _unpack_one_by_one(e, shareable(e, e.call(iter, source)), count)
        source = e.call(list, source)
    length = e.call(len, source)
    is_wrong = e.call(operator.ne if after.constant is None else operator.lt, length, count)
    if is_wrong.constant is True:
        e.fail(_WRONG_COUNT, length, e.value(count))
    e.fail_if(is_wrong.word, _WRONG_COUNT, length, e.value(count))
    items = [e.call(at, source, position) for position in range(before.constant)]
    if after.constant is not None:
        end = e.call(operator.sub, length, after.constant)
        rest = (
            e.call(operator.getitem, source, e.call(slice, before, end))
            if is_tuple(source.type)
            else None
        )
        items.append(
            e.call(list, rest) if rest else e.call(sliced, source, e.call(slice, before, end))
        )
        items += [e.call(at, source, e.call(operator.add, end, n)) for n in range(after.constant)]
    return record(tuple, *items)


def _unpack_one_by_one(e: Emitter, iterator: Value, count: int) -> Value:
    items = [e.call(_one_more, iterator) for _ in range(count)]
    e.call(_no_more, iterator)
    return record(tuple, *items)


def _one_more(iterator: Any) -> Any:
    for item in iterator:
        return item
    raise ValueError("not enough values to unpack")


def _no_more(iterator: Any) -> None:
    for _ in iterator:
        raise ValueError("too many values to unpack")
