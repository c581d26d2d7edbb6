"""dict and defaultdict, and what a Counter shares with them.

The entries lie in the order of their insertion, and a deleted one keeps its place with a hash
of -1. A table with linear probing holds their positions, each plus one.
"""

from collections import Counter, defaultdict
from collections.abc import ItemsView, Iterator, KeysView, ValuesView
from typing import Any

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import (
    intrinsic,
    method,
    on_unions,
    per_call_site,
    replaces,
)
from easylocal.backend.compiler.sharing import storable
from easylocal.backend.compiler.values import Value, record
from easylocal.backend.layout import DICTS, SPREAD
from easylocal.backend.library.heap import allocate
from easylocal.backend.library.members import of_library
from easylocal.backend.library.memory import (
    address_of,
    copy_bytes,
    decline,
    entry_bytes,
    give_up,
    has_pointers,
    hash_at,
    item_at,
    new_container,
    peek,
    poke,
    set_hash_at,
    set_item_at,
    set_value_at,
    shift_right,
    value_at,
)
from easylocal.backend.library.operators import same
from easylocal.backend.primitives import rare, wrapping

__all__ = ["dicts_equal", "factory_of", "find_key", "insert_key", "set_factory", "table_of"]


KEYS: Any = type({}.keys())
_VALUES: Any = type({}.values())
_ITEMS: Any = type({}.items())
_DATA, _CAPACITY, _FILL, _MASK, _TABLE = (
    8 * layout.HEADER[name] for name in ("data", "capacity", "fill", "mask", "table")
)
_NO_DEFAULT: Any = object()


@wrapping
def _first_slot(code: int, mask: int) -> Any:
    return shift_right(code * SPREAD, 32) & mask


@wrapping
def find_key(table: Any, key: Any, code: int) -> int:
    """Return the position of the entry with `key`, or -1."""
    if table.length == 0:
        return -1
    slot = _first_slot(code, table.mask)
    while True:
        position: int = peek(table.table + 8 * slot) - 1
        if position < 0 or (
            hash_at(table, position) == code and same(item_at(table, position), key)
        ):
            return position
        slot = (slot + 1) & table.mask


@wrapping
def _link(slots: int, mask: int, code: int, position: int) -> None:
    slot = _first_slot(code, mask)
    while peek(slots + 8 * slot):
        slot = (slot + 1) & mask
    poke(slots + 8 * slot, position + 1)


@rare
@wrapping
def _rebuild(header: int, entry_size: int, holds_pointers: bool) -> None:
    """Drop the deleted entries and make room. One copy of this serves dicts of all types."""
    capacity = 8
    while capacity < 2 * peek(header):
        capacity *= 2
    old, data = peek(header + _DATA), allocate(capacity * entry_size, holds_pointers)
    slots, fill = allocate(16 * capacity, False), 0
    for position in range(peek(header + _FILL)):
        if (code := peek(old + position * entry_size)) != -1:
            copy_bytes(data + fill * entry_size, old + position * entry_size, entry_size)
            _link(slots, 2 * capacity - 1, code, fill)
            fill += 1
    poke(header + _DATA, data)
    poke(header + _CAPACITY, capacity)
    poke(header + _FILL, fill)
    poke(header + _MASK, 2 * capacity - 1)
    poke(header + _TABLE, slots)


@wrapping
def insert_key(table: Any, key: Any, code: int, value: Any) -> None:
    if table.fill == table.capacity:
        _rebuild(address_of(table), entry_bytes(table), has_pointers(table))
    position = table.fill
    set_hash_at(table, position, code)
    set_item_at(table, position, key)
    set_value_at(table, position, value)
    _link(table.table, table.mask, code, position)
    table.fill, table.length = position + 1, table.length + 1


@wrapping
def _remove_at(table: Any, position: int) -> Any:
    set_hash_at(table, position, -1)
    table.length -= 1
    return value_at(table, position)


@method(DICTS, "__setitem__")
def _set(table: Any, key: Any, value: Any) -> None:
    code = hash(key)
    position = find_key(table, key, code)
    if position < 0:
        insert_key(table, key, code, value)
    else:
        set_value_at(table, position, value)


@method(DICTS, "__getitem__")
def _get_item(table: Any, key: Any) -> Any:
    position = find_key(table, key, hash(key))
    if position >= 0:
        return value_at(table, position)
    if isinstance(table, Counter):
        return 0
    if isinstance(table, defaultdict) and (factory := factory_of(table)) is not None:
        table[key] = value = factory()
        return value
    raise KeyError(key)


@method(DICTS, "get")
def _get(table: Any, key: Any, default: Any = None) -> Any:
    position = find_key(table, key, hash(key))
    return default if position < 0 else value_at(table, position)


@method(DICTS, "setdefault")
def _set_default(table: Any, key: Any, default: Any = None) -> Any:
    position = find_key(table, key, hash(key))
    if position >= 0:
        return value_at(table, position)
    insert_key(table, key, hash(key), default)
    return default


@method(DICTS, "__contains__")
def _contains(table: Any, key: Any) -> bool:
    return find_key(table, key, hash(key)) >= 0


@method(DICTS, "pop")
def _pop(table: Any, key: Any, default: Any = _NO_DEFAULT) -> Any:
    position = find_key(table, key, hash(key))
    if position >= 0:
        return _remove_at(table, position)
    if default is _NO_DEFAULT:
        raise KeyError(key)
    return default


@method(DICTS, "__delitem__")
def _delete(table: Any, key: Any) -> None:
    if not isinstance(table, Counter) or key in table:
        _pop(table, key)


@method(DICTS, "popitem")
def _pop_item(table: Any) -> Any:
    if table.fill > 2 * table.length + 8:
        _rebuild(address_of(table), entry_bytes(table), has_pointers(table))
    for position in _positions(table, True):
        return item_at(table, position), _remove_at(table, position)
    raise KeyError("popitem(): dictionary is empty")


@method(DICTS, "clear")
def _clear(table: Any) -> None:
    table.length = table.fill = table.capacity = 0


@method((dict, defaultdict), "update")
def _update(table: Any, source: Any = ()) -> None:
    for key, value in source.items() if isinstance(source, dict) else source:
        _set(table, key, value)


@method((dict, defaultdict), "__ior__")
def _update_in_place(table: Any, source: Any) -> Any:
    _update(table, source)
    return table


@method((dict, defaultdict), "__or__")
@per_call_site
def _union(table: Any, other: Any) -> Any:
    if type(other) is not dict and type(other) is not type(table):
        decline("it joins dicts of different classes. Use update")
    return _update_in_place(table.copy(), other)


@method(DICTS, "copy", "__copy__")
@per_call_site
def _copy(table: Any) -> Any:
    twin = new_container(type(table))
    if isinstance(table, defaultdict):
        set_factory(twin, factory_of(table))
    for position in _positions(table, False):
        insert_key(
            twin, item_at(table, position), hash_at(table, position), value_at(table, position)
        )
    return twin


@method((dict, defaultdict), "__eq__")
def dicts_equal(table: Any, other: Any) -> Any:
    if not isinstance(other, dict):
        return NotImplemented
    if len(table) != len(other):
        return False
    return all(key in other and same(value, other[key]) for key, value in table.items())


# Creating


@replaces(dict)
@on_unions
def _dict(e: Emitter, *source: Value, **named: Value) -> Value:
    table = e.call(new_container, dict)
    for one in source:
        e.call(_update, table, one)
    for name, value in named.items():
        e.call(_set, table, name, value)
    return table


@replaces(of_library(dict, "fromkeys"))
@per_call_site
def _from_keys(keys: Any, value: Any = None) -> Any:
    table = new_container(dict)
    for key in keys:
        table[key] = value
    return table


@replaces(defaultdict)
@per_call_site
def _defaultdict(factory: Any = None, source: Any = ()) -> Any:
    table = new_container(defaultdict)
    set_factory(table, factory)
    _update(table, source)
    return table


@intrinsic
def factory_of(e: Emitter, table: Value) -> Value:
    return e.load(table.type.field("factory"), table.word, layout.HEADER_WORDS)


@on_unions
def set_factory(e: Emitter, table: Value, factory: Value) -> None:
    factory = storable(e, factory)
    factory = e.convert(factory, table.type.widen("factory", factory.type))
    e.store(factory, table.word, layout.HEADER_WORDS)


# Loops and views


def _positions(table: Any, is_reversed: bool) -> Iterator[int]:
    return _unless_changed(table, table.length, table.fill, table.data, is_reversed)


@wrapping
def _unless_changed(
    table: Any, length: int, fill: int, data: int, is_reversed: bool
) -> Iterator[int]:
    done = 0
    while True:
        if table.length != length:
            raise RuntimeError("dictionary changed size during iteration")
        if table.fill != fill or table.data != data:
            give_up("a dict's keys change while a loop runs over it. Loop over a list of it")
        if done == fill:
            return
        position = fill - 1 - done if is_reversed else done
        done += 1
        if hash_at(table, position) != -1:
            yield position


@intrinsic
def table_of(e: Emitter, view: Value) -> Value:
    return view if view.type.cls in DICTS else view.items[0]


def _entries(view: Any, positions: Iterator[int]) -> Iterator[Any]:
    table = table_of(view)
    for position in positions:
        if isinstance(view, ItemsView):
            yield item_at(table, position), value_at(table, position)
        else:
            yield (value_at if isinstance(view, ValuesView) else item_at)(table, position)


@method((*DICTS, KEYS, _VALUES, _ITEMS), "__iter__")
def _iterate(view: Any) -> Iterator[Any]:
    table = table_of(view)
    return _entries(view, _positions(table, False))


@method((*DICTS, KEYS, _VALUES, _ITEMS), "__reversed__")
def _reversed(view: Any) -> Iterator[Any]:
    table = table_of(view)
    return _entries(view, _positions(table, True))


@method((KEYS, _VALUES, _ITEMS), "__len__")
def _view_length(view: Any) -> int:
    return len(table_of(view))


@method(KEYS, "__contains__")
def _has_key(view: KeysView[Any], key: Any) -> bool:
    return key in table_of(view)


@method(_ITEMS, "__eq__")
def _compare_items(view: Any, other: Any) -> None:
    decline("it compares the items of a dict. Compare the dict itself")


def _register_view(name: str, cls: type) -> None:
    method(DICTS, name)(intrinsic(lambda e, table: record(cls, table)))


_register_view("keys", KEYS)
_register_view("values", _VALUES)
_register_view("items", _ITEMS)
