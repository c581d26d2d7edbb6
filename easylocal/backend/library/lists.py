"""Lists."""

from typing import Any

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import (
    Syntax,
    intrinsic,
    method,
    on_unions,
    per_call_site,
    replaces,
)
from easylocal.backend.compiler.values import Value
from easylocal.backend.library.heap import allocate, allocate_entries, check_count
from easylocal.backend.library.memory import (
    address_of,
    copy_bytes,
    entry_bytes,
    has_pointers,
    item_at,
    new_container,
    peek,
    poke,
    set_item_at,
)
from easylocal.backend.library.operators import as_index
from easylocal.backend.library.sequences import (
    at,
    bounds,
    checked,
    checked_item,
    index,
    is_sequence,
)
from easylocal.backend.primitives import rare, wrapping
from easylocal.backend.types import NEVER, Mark, Node, VarTuple

__all__ = ["append", "copy_entries", "extend", "repeated", "reserve", "sliced", "with_length"]

_LENGTH, _DATA, _CAPACITY = (8 * layout.HEADER[name] for name in ("length", "data", "capacity"))


@per_call_site
def with_length(length: int) -> Any:
    """Return a list whose items are still to be set."""
    items = new_container(list)
    items.data = allocate_entries(items, length)
    items.length = items.capacity = length
    return items


@replaces(Syntax.BUILD_LIST)
@on_unions
def _build(e: Emitter, *items: Value) -> Value:
    built = e.call(with_length, len(items)) if items else e.call(new_container, list)
    for position, item in enumerate(items):
        e.call(set_item_at, built, position, item)
        e.known["has items", built.word] = built
    return built


@replaces(list)
@per_call_site
def _list(source: Any = ()) -> Any:
    items = new_container(list)
    extend(items, source)
    return items


def reserve(items: Any, needed: int) -> None:
    if needed > items.capacity:
        _grow(address_of(items), needed, entry_bytes(items), has_pointers(items))


@rare
@wrapping
def _grow(header: int, needed: int, entry_size: int, holds_pointers: bool) -> None:
    """This takes the list's address, so that one copy of it serves lists of all types."""
    check_count(needed)
    capacity = max(needed, 2 * peek(header + _CAPACITY), 8)
    data = allocate(capacity * entry_size, holds_pointers)
    copy_bytes(data, peek(header + _DATA), peek(header + _LENGTH) * entry_size)
    poke(header + _DATA, data)
    poke(header + _CAPACITY, capacity)


@intrinsic
def copy_entries(
    e: Emitter, to: Value, at_: Value, source: Value, start: Value, count: Value
) -> Any:
    """Copy items of a sequence into a list that has room for them."""
    if not (isinstance(source.type, VarTuple) or source.type.cls is list):
        return e.call(_copy_each, to, at_, source, start, count)
    (item,) = layout.entry_types(source.type)
    to.type.mark(Mark.CHANGED)
    if item is NEVER:
        return None
    is_alike = to.type.widen("item", item) == item
    return e.call(_copy_all if is_alike else _copy_each, to, at_, source, start, count)


@wrapping
def _copy_all(to: Any, position: int, source: Any, start: int, count: int) -> None:
    size = entry_bytes(to)
    copy_bytes(to.data + position * size, source.data + start * size, count * size)


@wrapping
def _copy_each(to: Any, position: int, source: Any, start: int, count: int) -> None:
    for offset in range(count):
        set_item_at(to, position + offset, at(source, start + offset))


@method(list, "append")
@wrapping
def append(items: Any, item: Any) -> None:
    length = items.length
    reserve(items, length + 1)
    set_item_at(items, length, item)
    items.length = length + 1


@method(list, "extend")
@intrinsic
def extend(e: Emitter, items: Value, source: Value) -> Value:
    return e.call(_extend_by_sequence if is_sequence(source) else _extend_by_each, items, source)


@wrapping
def _extend_by_sequence(items: Any, source: Any) -> None:
    length, count = items.length, len(source)
    if count:
        check_count(count)
        reserve(items, length + count)
        copy_entries(items, length, source, 0, count)
        items.length = length + count


def _extend_by_each(items: Any, source: Any) -> None:
    for item in source:
        append(items, item)


@wrapping
def _splice(items: Any, start: int, removed: int, added: int) -> None:
    """Take out so many items at `start`, and leave room there for so many."""
    length = items.length
    if added != removed:
        reserve(items, length + added - removed)
        copy_entries(items, start + added, items, start + removed, length - start - removed)
        items.length = length + added - removed


@method(list, "insert")
def _insert(items: Any, position: Any, item: Any) -> None:
    start = bounds(slice(as_index(position), None), items.length)[0]
    _splice(items, start, 0, 1)
    set_item_at(items, start, item)


@method(list, "pop")
def _pop(items: Any, position: Any = -1) -> Any:
    start = checked(position, items.length)
    item = item_at(items, start)
    if start + 1 < items.length:
        _splice(items, start, 1, 0)
    else:
        items.length = start
    return item


@method(list, "remove")
def _remove(items: Any, item: Any) -> None:
    _splice(items, index(items, item), 1, 0)


@method(list, "clear")
def _clear(items: Any) -> None:
    items.length = 0


@method(list, "reverse")
@wrapping
def _reverse(items: Any) -> None:
    last = items.length - 1
    for low in range(items.length >> 1):
        first = item_at(items, low)
        set_item_at(items, low, item_at(items, last - low))
        set_item_at(items, last - low, first)


@method(list, "copy", "__copy__")
@per_call_site
def _copy(items: Any) -> Any:
    twin = with_length(items.length)
    copy_entries(twin, 0, items, 0, items.length)
    return twin


@per_call_site
@wrapping
def sliced(sequence: Any, part: slice) -> Any:
    """Return a slice of any sequence as a list."""
    start, step, count = bounds(part, len(sequence))
    items = with_length(count)
    if part.step is None:
        copy_entries(items, 0, sequence, start, count)
    else:
        for position in range(count):
            set_item_at(items, position, at(sequence, start + position * step))
    return items


@method(list, "__getitem__")
@intrinsic
def _get(e: Emitter, items: Value, index: Value) -> Value:
    if index.type.cls is slice:
        return e.call(sliced, items, index)
    return e.call(checked_item, items, index)


@method(list, "__setitem__")
@on_unions
def _set(e: Emitter, items: Value, index: Value, value: Value) -> Value:
    if index.type.cls is slice:
        return e.call(_set_slice, items, index, e.call(list, value))
    return e.call(set_item_at, items, e.call(checked, index, e.call(len, items)), value)


@wrapping
def _set_slice(items: Any, part: slice, source: Any) -> None:
    start, step, count = bounds(part, items.length)
    if step == 1:
        _splice(items, start, count, source.length)
        copy_entries(items, start, source, 0, source.length)
        return
    if count != source.length:
        raise ValueError("attempt to assign a sequence to an extended slice of another size")
    for position in range(count):
        set_item_at(items, start + position * step, item_at(source, position))


@method(list, "__delitem__")
@wrapping
def _delete(items: Any, index: Any) -> None:
    if not isinstance(index, slice):
        _splice(items, checked(index, items.length), 1, 0)
        return
    start, step, count = bounds(index, items.length)
    if step == 1:
        _splice(items, start, count, 0)
        return
    for done in range(count):
        _splice(items, start + done * step - (done if step > 0 else 0), 1, 0)


@method(list, "__add__")
@per_call_site
@wrapping
def _add(first: Any, second: Any) -> Any:
    if not isinstance(second, list):
        return NotImplemented
    items = with_length(len(first) + len(second))
    copy_entries(items, 0, first, 0, len(first))
    copy_entries(items, len(first), second, 0, len(second))
    return items


@method(list, "__iadd__")
def _add_in_place(items: Any, source: Any) -> Any:
    extend(items, source)
    return items


@per_call_site
def repeated(sequence: Any, times: Any) -> Any:
    """Return the items of any sequence so many times over, as a list."""
    count, length = max(as_index(times), 0), len(sequence)
    items = with_length(count * length)
    if length == 1:
        item = at(sequence, 0)
        for position in range(count):
            set_item_at(items, position, item)
    elif length:
        for turn in range(count):
            copy_entries(items, turn * length, sequence, 0, length)
    return items


@method(list, "__mul__", "__rmul__")
@intrinsic
def _multiply(e: Emitter, items: Value, times: Value) -> Any:
    is_count = not isinstance(times.type, Node) and not is_sequence(times)
    return e.call(repeated, items, times) if is_count else NotImplemented


@method(list, "__imul__")
def _multiply_in_place(items: Any, times: Any) -> Any:
    items[:] = repeated(items, times)
    return items
