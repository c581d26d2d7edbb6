"""Copies of objects and containers: the module copy, and the framework's copies of a state."""

import copy
import operator
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from easylocal.backend import layout, primitives
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, on_unions, replaces
from easylocal.backend.compiler.values import Declined, Value, integer, record
from easylocal.backend.library.arrays import shape_of
from easylocal.backend.library.dicts import factory_of, set_factory
from easylocal.backend.library.elementwise import assign, copy_of
from easylocal.backend.library.heap import allocate, allocate_entries
from easylocal.backend.library.members import own_method
from easylocal.backend.library.memory import (
    address_of,
    context,
    copy_bytes,
    entry_bytes,
    item_at,
    new_like,
    peek,
    poke,
    set_copy_at,
)
from easylocal.backend.library.objects import (
    has_field,
    is_object,
    new_object,
    read_field,
    write_field,
)
from easylocal.backend.library.operators import special
from easylocal.backend.library.sets import add_each, emptied
from easylocal.backend.primitives import wrapping
from easylocal.backend.types import NONE, Array, Mark, Node, Opaque, Record, Rng, Type, VarTuple
from easylocal.objects.inspection import is_frozen, is_shared_by_copies

__all__: list[str] = []

# How a deep copy is made: as `objects.clone` makes it, or as `copy.deepcopy` does.
_CLONE, _DEEP = object(), object()
_COPY_HOOKS = ("__reduce__", "__reduce_ex__", "__getstate__", "__setstate__")


def _inside(type_: Type) -> list[Type]:
    if not isinstance(type_, Node):
        return list(type_.parts)
    is_container = type_.cls in layout.CONTAINERS
    return [type_.field(name) for name in (type_.fields if is_container else _relevant(type_))]


def _relevant(node: Node) -> list[str]:
    """Return the attributes that code uses, and those that may refer to what it changes."""
    return [
        name
        for name, type_ in sorted(node.fields.items())
        if node.has(("used", name)) or type_ == NONE or _refers(type_)
    ]


def _refers(type_: Type) -> bool:
    return isinstance(type_, Node) or any(map(_refers, type_.parts))


def _needs_copy(type_: Type, manner: object) -> bool:
    """Say whether compiled code could tell a copy from the value itself."""
    pending, seen = [type_], set()
    for part in pending:  # grows on the way
        if isinstance(part, Rng) or (isinstance(part, Opaque) and manner is _DEEP):
            raise Declined(f"it copies {part}. Keep that out of the state")
        if isinstance(part, Node):
            is_shared = manner is _CLONE and is_shared_by_copies(part.cls)
            if is_shared or part.serial in seen:
                continue
            if manner is _DEEP or part.has(Mark.CHANGED) or part.has(Mark.COMPARED):
                return True
            seen.add(part.serial)
        pending += _inside(part)
    return False


def _new_epoch() -> None:
    context.epoch += 1
    context.copied_arrays = 0


@replaces(copy.deepcopy)
def _deep_copy(value: Any, memo: Any = None) -> Any:
    if memo is None:  # else it is within another, through __deepcopy__
        _new_epoch()
    return _copied(value, _DEEP)


@on_unions
def _copied(e: Emitter, value: Value, manner: Value) -> Value:
    """Return a deep copy, whose type is that of `value`."""
    if not _needs_copy(value.type, manner.constant):
        return value
    return e.dispatch(value, lambda one: _copy_one(e, one, manner))


def _copy_one(e: Emitter, value: Value, manner: Value) -> Value:
    type_ = value.type
    if not _needs_copy(type_, manner.constant):
        return value
    if isinstance(type_, Array):
        return e.call(_copy_shared_array if type_.memory.has(Mark.SHARED) else copy_of, value)
    if isinstance(type_, Record):
        return record(type_.label, *(e.call(_copied, item, manner) for item in value.items))
    if isinstance(type_, VarTuple):
        return e.call(_copy_tuple, value, manner)
    return e.call(_copy_once, value, manner)


def _copy_tuple(items: Any, manner: Any) -> Any:
    return tuple([_copied(item, manner) for item in items])


def _copy_once(source: Any, manner: Any) -> Any:
    """What is met twice is copied once, so that the copy shares what the original shares."""
    return _earlier_copy(source) if _was_met(source) else _new_copy(source, manner)


@intrinsic
def _was_met(e: Emitter, source: Value) -> Value:
    return e.call(
        operator.eq, integer(e.header(source, "stamp")), e.call(getattr, context, "epoch")
    )


@intrinsic
def _earlier_copy(e: Emitter, source: Value) -> Value:
    address = e.emit(f"xor i64 {e.header(source, 'forward')}, -1")
    return Value(source.type, [e.emit(f"inttoptr i64 {address} to ptr")])


@intrinsic
def _remember(e: Emitter, source: Value, twin: Value) -> Value:
    source.type.mark(Mark.STAMPED)
    e.set_header(source, "stamp", e.call(getattr, context, "epoch").word)
    # Inverted, or the collector would keep each copy of a copy for as long as the first original.
    e.set_header(source, "forward", e.emit(f"xor i64 {e.call(address_of, twin).word}, -1"))
    return twin


@intrinsic
def _new_copy(e: Emitter, source: Value, manner: Value) -> Value:
    cls = source.type.cls
    if hook := own_method(cls, "__deepcopy__"):
        twin = e.call(hook, source, e.call(dict))
        if twin.type.key != source.type.key:
            raise Declined(f"{cls.__name__}.__deepcopy__ returns {twin.type}")
        source.type.merge(twin.type)
        return e.call(_remember, source, twin)
    if is_object(source):
        twin = e.call(_remember, source, _shallow_object(e, source, manner.constant))
        _copy_attributes(e, twin, source, manner, _relevant(source.type))
        return twin
    twin = e.call(_remember, source, e.call(new_like, source))
    if cls in layout.SETS and manner.constant is _CLONE and not _has_identity(source.type):
        e.call(_copy_table, twin, source)
    else:
        fills = {list: _fill_list, deque: _fill_deque, set: _fill_set, frozenset: _fill_set}
        e.call(fills.get(cls, _fill_dict), twin, source, manner)
    return twin


def _has_identity(type_: Type) -> bool:
    """Say whether keys of this type are, or hold, objects that can change."""
    if isinstance(type_, Node) and type_.cls not in layout.SETS:
        return not is_frozen(type_.cls)
    return any(map(_has_identity, _inside(type_)))


def _shallow_object(e: Emitter, source: Value, manner: object = None) -> Value:
    node = source.type
    has_hook = any(own_method(node.cls, hook) for hook in _COPY_HOOKS)
    if has_hook and manner is not _CLONE and not is_frozen(node.cls):
        raise Declined(f"a {node} says how it is pickled, which decides how it is copied")
    twin, size = new_object(e, node), 8 * layout.object_words(node)
    e.call(copy_bytes, e.call(address_of, twin), e.call(address_of, source), size)
    for name in ("code", "stamp"):
        e.set_header(twin, name, "0")
    if manner:  # the mirror then also copies in depth the attributes that are not in memory
        e.set_header(twin, "origin", e.emit(f"or i64 {e.header(source, 'origin')}, 1"))
    return twin


def _copy_attributes(
    e: Emitter, twin: Value, source: Value, manner: Value, names: list[str]
) -> None:
    node = source.type
    _keep_in_memory(node)

    def copy_one(name: str) -> Value:
        value = read_field(e, source, name, lambda: e.give_up("an attribute is missing"))
        write_field(e, twin, name, e.call(_copied, value, manner), is_copy=True)
        return e.value(None)

    for name in names:
        if not (_needs_copy(node.field(name), manner.constant) or node.has(("assigned", name))):
            continue
        if node.has(Mark.PARTIAL):
            e.choose(has_field(e, source, name), lambda: copy_one(name), lambda: e.value(None))  # noqa: B023
        else:
            copy_one(name)


def _keep_in_memory(node: Node) -> None:
    """Have the mirror check each attribute that could come to refer to what the code changes."""
    for name in _relevant(node):
        if not isinstance(node.field(name), Array):
            node.mark(("used", name))


def _copy_shared_array(array: Any) -> Any:
    link = context.copied_arrays
    while link:
        if (peek(link + 8), peek(link + 16), peek(link + 24)) == _identity(array):
            return _array_at(array, peek(link + 32))
        link = peek(link)
    return _remember_array(array, _array_at(array, address_of(array.copy())))


def _remember_array(array: Any, twin: Any) -> Any:
    link = allocate(40, True)
    for position, word in enumerate((context.copied_arrays, *_identity(array), address_of(twin))):
        poke(link + 8 * position, word)
    context.copied_arrays = link
    return twin


@intrinsic
def _identity(e: Emitter, array: Value) -> Value:
    """Return the address, the size and the first stride, which tell an array from its views."""
    size = e.call(getattr, array, "size")
    return record(tuple, e.call(address_of, array), size, integer(e.strides(array)[0]))


@intrinsic
def _array_at(e: Emitter, model: Value, address: Value) -> Value:
    model.type.memory.mark(Mark.ALLOCATED)
    pointer = e.emit(f"inttoptr i64 {address.word} to ptr")
    return Value(replace(model.type, contiguous=True), [pointer, *shape_of(model)])


@wrapping
def _fill_list(twin: Any, source: Any, manner: Any) -> None:
    twin.data = allocate_entries(twin, source.length)
    twin.length = twin.capacity = source.length
    copy_bytes(twin.data, source.data, source.length * entry_bytes(source))
    if _items_need_copy(source, manner):
        for position in range(source.length):
            set_copy_at(twin, position, _copied(item_at(source, position), manner))


@intrinsic
def _items_need_copy(e: Emitter, source: Value, manner: Value) -> bool:
    return _needs_copy(source.type.field("item"), manner.constant)


def _fill_deque(twin: Any, source: Any, manner: Any) -> None:
    twin.bound = source.bound
    for item in source:
        twin.append(_copied(item, manner))


def _fill_dict(twin: Any, source: Any, manner: Any) -> None:
    if isinstance(source, defaultdict):
        set_factory(twin, factory_of(source))
    for key, value in source.items():
        twin[_copied(key, manner)] = _copied(value, manner)


def _fill_set(twin: Any, source: Any, manner: Any) -> None:
    add_each(emptied(twin), [_copied(key, manner) for key in source])


@wrapping
def _copy_table(twin: Any, source: Any) -> None:
    twin.data = allocate_entries(twin, source.mask + 1)
    copy_bytes(twin.data, source.data, (source.mask + 1) * entry_bytes(source))
    twin.length, twin.fill = source.length, source.fill
    twin.mask, twin.finger = source.mask, source.finger


@replaces(copy.copy)
@intrinsic
def _shallow_copy(e: Emitter, value: Value) -> Value:
    if hook := special(value, "copy"):
        return e.call(hook, value)
    if isinstance(value.type, Rng):
        raise Declined("it copies a random generator. Draw from the rng passed in")
    return _shallow_object(e, value) if is_object(value) else value


@replaces(primitives.copy_fields)
@intrinsic
def _copy_fields(e: Emitter, target: Value, source: Value) -> None:
    """Objects and arrays that no code replaces are overwritten. All else is copied anew."""
    node = target.type.merge(source.type)
    e.call(_new_epoch)
    pairs = list(_fixed_objects(e, target, source, {node.serial}))
    for to, from_ in pairs:
        e.call(_remember, from_, to)
        for name in _relevant(node := from_.type):
            type_ = node.field(name)
            if (
                isinstance(type_, Array)
                and type_.memory.has(Mark.CHANGED)
                and _is_fixed(node, name)
            ):
                array, twin = _attribute(e, from_, name), _attribute(e, to, name)
                e.call(assign, twin, array)
                if type_.memory.has(Mark.SHARED) and type_.contiguous:
                    e.call(_remember_array, array, twin)
    for to, from_ in pairs:
        others = [name for name in _relevant(from_.type) if not _is_fixed(from_.type, name)]
        _copy_attributes(e, to, from_, e.value(_CLONE), others)


def _attribute(e: Emitter, owner: Value, name: str) -> Value:
    return read_field(e, owner, name, lambda: e.give_up("an attribute is missing"))


def _is_fixed(node: Node, name: str) -> bool:
    """Say whether an attribute holds the same array or object throughout, which no other does."""
    type_ = node.field(name)
    if node.has(("assigned", name)) or node.has(Mark.PARTIAL):
        return False
    if isinstance(type_, Node) and type_.cls not in layout.CONTAINERS:
        return not (type_.has(Mark.ALLOCATED) or own_method(type_.cls, "__deepcopy__"))
    return isinstance(type_, Array)


def _fixed_objects(
    e: Emitter, target: Value, source: Value, outer: set[int]
) -> Iterator[tuple[Value, Value]]:
    yield target, source
    node = source.type
    for name in _relevant(node):
        inner = node.field(name)
        is_new = isinstance(inner, Node) and inner.serial not in outer
        if is_new and _is_fixed(node, name) and _needs_copy(inner, _CLONE):
            pair = _attribute(e, target, name), _attribute(e, source, name)
            yield from _fixed_objects(e, *pair, outer | {inner.serial})
