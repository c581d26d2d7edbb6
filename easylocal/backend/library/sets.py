"""set and frozenset.

A set's order follows from its table, so each operation here probes, grows and reuses entries just
as CPython's does, and takes its operands in the same order.
"""

import operator
from collections.abc import Iterator
from typing import Any

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, method, per_call_site, replaces
from easylocal.backend.compiler.values import Declined, Value
from easylocal.backend.layout import ACTIVE, DELETED, SETS
from easylocal.backend.library.dicts import KEYS, table_of
from easylocal.backend.library.heap import allocate, allocate_entries
from easylocal.backend.library.memory import (
    address_of,
    copy_bytes,
    entry_bytes,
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
from easylocal.objects import set_tables

__all__ = ["add_each", "emptied", "union_of"]

_NEIGHBORS = 9  # that are tried before the search jumps elsewhere
_DATA, _FILL, _MASK = (8 * layout.HEADER[name] for name in ("data", "fill", "mask"))


@wrapping
def _probes(code: int, mask: int) -> Iterator[int]:
    start, rest = code & mask, code
    while True:
        yield from range(start, start + (_NEIGHBORS if start + _NEIGHBORS <= mask else 0) + 1)
        rest = shift_right(rest, 5)
        start = (5 * start + 1 + rest) & mask


def _find(items: Any, key: Any, code: int) -> int:
    """Return the position of `key`, or else the complement of the position that it would get."""
    free = -1
    for position in _probes(code, items.mask):
        state = value_at(items, position)
        if state == DELETED:
            free = position
        elif state != ACTIVE:
            return ~(position if free < 0 else free)
        elif hash_at(items, position) == code and same(item_at(items, position), key):
            return position
    return 0


def _put(items: Any, position: int, key: Any, code: int) -> None:
    set_hash_at(items, position, code)
    set_item_at(items, position, key)
    set_value_at(items, position, ACTIVE)


@wrapping
def _add(items: Any, key: Any, code: int) -> None:
    position = ~_find(items, key, code)
    if position >= 0:
        is_new = value_at(items, position) != DELETED
        _put(items, position, key, code)
        items.length += 1
        items.fill += is_new
        if is_new and 5 * items.fill >= 3 * items.mask:
            _resize(items, items.length * (2 if items.length > 50_000 else 4))


def _resize(items: Any, above: int) -> None:
    _rebuild(address_of(items), above, entry_bytes(items), has_pointers(items))


@rare
@wrapping
def _rebuild(header: int, above: int, entry_size: int, holds_pointers: bool) -> None:
    """Move the items to a new table. One copy of this serves sets of all types."""
    size, old, old_size = 8, peek(header + _DATA), peek(header + _MASK) + 1
    while size <= above:
        size *= 2
    if size == old_size == 8 and peek(header + _FILL) == peek(header):
        return
    data = allocate(size * entry_size, holds_pointers)
    for entry in range(old, old + old_size * entry_size, entry_size):
        if peek(entry + entry_size - 8) == ACTIVE:
            for position in _probes(peek(entry), size - 1):
                if not peek(data + (position + 1) * entry_size - 8):
                    copy_bytes(data + position * entry_size, entry, entry_size)
                    break
    poke(header + _DATA, data)
    poke(header + _FILL, peek(header))
    poke(header + _MASK, size - 1)


@wrapping
def _discard(items: Any, key: Any, code: int) -> bool:
    position = _find(items, key, code)
    if position >= 0:
        _delete_at(items, position)
    return position >= 0


def _delete_at(items: Any, position: int) -> None:
    set_hash_at(items, position, -1)
    set_value_at(items, position, DELETED)
    items.length -= 1


@wrapping
def _positions(items: Any) -> Iterator[int]:
    position = 0
    while position <= items.mask:
        if value_at(items, position) == ACTIVE:
            yield position
        position += 1


def _hashed(source: Any) -> Iterator[tuple[Any, int]]:
    if isinstance(source, SETS):
        for position in _positions(source):
            yield item_at(source, position), hash_at(source, position)
    else:
        for key in source:
            yield key, hash(key)


@intrinsic
def _check_python(e: Emitter) -> None:
    if not set_tables.is_understood():
        raise Declined("this Python orders its sets in an unknown way. Use a dict or a list")


def emptied(items: Any) -> Any:
    """Give a set the table of a new one."""
    _check_python()
    items.data = allocate_entries(items, 8)
    items.length, items.fill, items.mask = 0, 0, 7
    return items


@per_call_site
def _new(cls: type, source: Any) -> Any:
    items = emptied(new_container(cls))
    add_each(items, source)
    return items


@replaces(set)
@per_call_site
def _set(source: Any = ()) -> Any:
    return _new(set, source)


@replaces(frozenset)
@per_call_site
def _frozenset(source: Any = ()) -> Any:
    return source if isinstance(source, frozenset) else _new(frozenset, source)


@method(SETS, "copy", "__copy__")
@per_call_site
def _copy(items: Any) -> Any:
    return items if isinstance(items, frozenset) else _new(set, items)


@wrapping
def add_each(items: Any, source: Any) -> None:
    if isinstance(source, SETS):
        if source is items or not source:
            return
        _make_room(items, len(source))
        if items.fill == 0:
            _fill_empty(items, source)
            return
    elif _is_plain_dict(source):
        _make_room(items, len(source))
    for key, code in _hashed(source):
        _add(items, key, code)


@intrinsic
def _is_plain_dict(e: Emitter, source: Value) -> bool:
    return source.type.cls is dict


@wrapping
def _make_room(items: Any, more: int) -> None:
    if 5 * (items.fill + more) >= 3 * items.mask:
        _resize(items, 2 * (items.length + more))


def _fill_empty(items: Any, source: Any) -> None:
    is_alike = items.mask == source.mask and source.fill == source.length
    for position in _positions(source):
        key, code = item_at(source, position), hash_at(source, position)
        _put(items, position if is_alike else ~_find(items, key, code), key, code)
    items.length = items.fill = source.length


@method(SETS, "__iter__")
def _iterate(items: Any) -> Iterator[Any]:
    return _keys(items, items.length)


def _keys(items: Any, length: int) -> Iterator[Any]:
    for position in _positions(items):
        if items.length != length:
            break
        yield item_at(items, position)
    if items.length != length:
        raise RuntimeError("Set changed size during iteration")


@method(SETS, "__contains__")
def _contains(items: Any, key: Any) -> bool:
    return _find(items, key, hash(key)) >= 0


@method(set, "add")
def _add_key(items: Any, key: Any) -> None:
    _add(items, key, hash(key))


@method(set, "discard")
def _discard_key(items: Any, key: Any) -> None:
    _discard(items, key, hash(key))


@method(set, "remove")
def _remove(items: Any, key: Any) -> None:
    if not _discard(items, key, hash(key)):
        raise KeyError(key)


@method(set, "pop")
def _pop(items: Any) -> Any:
    if not items:
        raise KeyError("pop from an empty set")
    position = items.finger & items.mask
    while value_at(items, position) != ACTIVE:
        position = (position + 1) & items.mask
    _delete_at(items, position)
    items.finger = position + 1
    return item_at(items, position)


@method(set, "clear")
def _clear(items: Any) -> None:
    emptied(items)


@per_call_site
def _intersection(items: Any, other: Any) -> Any:
    if other is items:
        return _new(type(items), items)
    common = _new(type(items), ())
    if isinstance(other, SETS) and len(other) > len(items):
        _add_those_in(common, items, other)
    else:
        _add_those_in(common, other, items)
    return common


def _add_those_in(common: Any, source: Any, within: Any) -> None:
    for key, code in _hashed(source):
        if _find(within, key, code) >= 0:
            _add(common, key, code)
            if not isinstance(source, SETS) and len(common) >= len(within):
                return


@wrapping
def _keep_common(items: Any, other: Any) -> None:
    common = _intersection(items, other)
    items.data = allocate_entries(items, common.mask + 1)
    items.length, items.fill, items.mask = common.length, common.fill, common.mask
    for position in _positions(common):
        _put(items, position, item_at(common, position), hash_at(common, position))


@wrapping
def _take_out(items: Any, other: Any) -> None:
    if other is items:
        emptied(items)
        return
    for key, code in _hashed(other):
        _discard(items, key, code)
    if items.fill - items.length > items.mask // 4:
        _resize(items, items.length * (2 if items.length > 50_000 else 4))


@per_call_site
def _difference(items: Any, other: Any) -> Any:
    if (isinstance(other, SETS) or _is_plain_dict(other)) and len(items) >> 2 <= len(other):
        rest = _new(type(items), ())
        for key, code in _hashed(items):
            if key not in other:
                _add(rest, key, code)
        return rest
    rest = _new(type(items), items)
    _take_out(rest, other)
    return rest


def _toggle(items: Any, other: Any) -> None:
    if other is items:
        emptied(items)
        return
    is_ready = isinstance(other, SETS) or _is_plain_dict(other)
    for key, code in _hashed(other if is_ready else set(other)):
        if not _discard(items, key, code):
            _add(items, key, code)


@per_call_site
def _symmetric_difference(items: Any, other: Any) -> Any:
    result = _new(type(items), other)
    _toggle(result, items)
    return result


@per_call_site
def _union(items: Any, other: Any) -> Any:
    result = _new(type(items), items)
    if other is not items:
        add_each(result, other)
    return result


@per_call_site
def union_of(items: Any, others: Any) -> Any:
    """Return `items.union(*others)`, for any number of others."""
    result = _new(type(items), items)
    for other in list(others):
        if other is not items:
            add_each(result, other)
    return result


@method(SETS, "issubset")
def _is_subset(items: Any, other: Any) -> bool:
    within = other if isinstance(other, SETS) else set(other)
    return len(items) <= len(within) and all(key in within for key in items)


@method(SETS, "issuperset")
def _is_superset(items: Any, other: Any) -> bool:
    return all(key in items for key in other)


@method(SETS, "isdisjoint")
def _is_disjoint(items: Any, other: Any) -> bool:
    return not any(key in items for key in other)


def _only_of_sets(operation: Any, *, is_in_place: bool = False) -> Any:
    """Return an operator, which unlike a method takes no other iterables."""

    @intrinsic
    def operate(e: Emitter, items: Value, other: Value) -> Any:
        if other.type.cls not in SETS:
            return NotImplemented
        result = e.call(operation, items, other)
        return items if is_in_place else result

    return operate


def _register(name: str, symbol: str, combine: Any, update: Any) -> None:
    @method(SETS, name)
    @intrinsic
    def with_each(e: Emitter, items: Value, first: Value, *others: Value) -> Value:
        items = e.call(combine, items, first)
        for other in others:
            if name == "intersection":
                items = e.call(combine, items, other)
            else:
                e.call(update, items, other)
        return items

    method(set, "update" if name == "union" else f"{name}_update")(update)
    method(SETS, f"__{symbol}__")(_only_of_sets(combine))
    method(set, f"__i{symbol}__")(_only_of_sets(update, is_in_place=True))


_register("union", "or", _union, add_each)
_register("intersection", "and", _intersection, _keep_common)
_register("difference", "sub", _difference, _take_out)
_register("symmetric_difference", "xor", _symmetric_difference, _toggle)
method(SETS, "__le__")(_only_of_sets(_is_subset))
method(SETS, "__ge__")(_only_of_sets(_is_superset))
method(SETS, "__eq__")(_only_of_sets(lambda a, b: len(a) == len(b) and _is_subset(a, b)))
method(SETS, "__lt__")(_only_of_sets(lambda a, b: len(a) < len(b) and _is_subset(a, b)))
method(SETS, "__gt__")(_only_of_sets(lambda a, b: len(a) > len(b) and _is_subset(b, a)))


# The keys of a dict, which Python's operators take for a set


@per_call_site
def _as_new_set(source: Any) -> Any:
    is_of_plain_dict = isinstance(source, KEYS) and _is_plain_dict(table_of(source))
    return set(table_of(source) if is_of_plain_dict else source)


@per_call_site
def _common_keys(keys: Any, other: Any) -> Any:
    if type(other) is set and len(keys) <= len(other):
        return _intersection(other, keys)
    if isinstance(other, KEYS) and len(other) > len(keys):
        return {key for key in keys if key in other}
    return {key for key in other if key in keys}


def _register_for_keys(symbol: str, update: Any) -> None:
    @per_call_site
    def combine(first: Any, second: Any) -> Any:
        result = _as_new_set(first)
        update(result, second)
        return result

    method(KEYS, f"__{symbol}__")(combine)
    method(KEYS, f"__r{symbol}__")(per_call_site(lambda keys, other: combine(other, keys)))


_register_for_keys("or", add_each)
_register_for_keys("sub", _take_out)
_register_for_keys("xor", _toggle)
method(KEYS, "__and__", "__rand__")(_common_keys)
method(KEYS, "isdisjoint")(_is_disjoint)


def _register_comparison(name: str) -> None:
    compare = getattr(operator, name)

    @method(KEYS, f"__{name}__")
    def of_keys(keys: Any, other: Any) -> Any:
        if isinstance(other, (set, frozenset, KEYS)):
            return compare(set(keys), set(other))
        return NotImplemented


for _name in ("eq", "lt", "le", "gt", "ge"):
    _register_comparison(_name)
