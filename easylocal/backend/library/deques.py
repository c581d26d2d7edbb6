"""collections.deque, as a ring whose capacity is a power of two."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from easylocal.backend.compiler.registry import method, per_call_site, replaces
from easylocal.backend.library.heap import allocate_entries
from easylocal.backend.library.memory import (
    copy_bytes,
    entry_bytes,
    give_up,
    item_at,
    new_container,
    set_item_at,
)
from easylocal.backend.library.operators import as_index
from easylocal.backend.library.sequences import checked, index
from easylocal.backend.primitives import rare, wrapping

__all__: list[str] = []


@replaces(deque)
@per_call_site
def _deque(iterable: Any = (), maxlen: Any = None) -> Any:
    ring = new_container(deque)
    ring.bound = -1 if maxlen is None else as_index(maxlen)
    if maxlen is not None and ring.bound < 0:
        raise ValueError("maxlen must be non-negative")
    for item in iterable:
        _append(ring, item)
    return ring


@wrapping
def _place(ring: Any, position: int) -> Any:
    return (ring.head + position) & (ring.capacity - 1)


@method(deque, "unchecked_item")
def _item(ring: Any, position: int) -> Any:
    return item_at(ring, _place(ring, position))


@rare
@wrapping
def _grow(ring: Any) -> None:
    size, old, first_part = entry_bytes(ring), ring.data, ring.capacity - ring.head
    capacity = max(2 * ring.capacity, 16)
    ring.data = allocate_entries(ring, capacity)
    copy_bytes(ring.data, old + ring.head * size, first_part * size)
    copy_bytes(ring.data + first_part * size, old, ring.head * size)
    ring.head, ring.capacity = 0, capacity


@wrapping
def _lengthen(ring: Any, by: int) -> None:
    if by > 0 and ring.length == ring.capacity:
        _grow(ring)
    ring.length += by
    ring.changes += 1


@method(deque, "append")
def _append(ring: Any, item: Any) -> None:
    _lengthen(ring, 1)
    set_item_at(ring, _place(ring, ring.length - 1), item)
    if 0 <= ring.bound < ring.length:
        _pop_left(ring)


@method(deque, "appendleft")
def _append_left(ring: Any, item: Any) -> None:
    _lengthen(ring, 1)
    ring.head = _place(ring, -1)
    set_item_at(ring, ring.head, item)
    if 0 <= ring.bound < ring.length:
        _pop(ring)


@method(deque, "pop")
def _pop(ring: Any) -> Any:
    if not ring:
        raise IndexError("pop from an empty deque")
    _lengthen(ring, -1)
    return _item(ring, ring.length)


@method(deque, "popleft")
def _pop_left(ring: Any) -> Any:
    if not ring:
        raise IndexError("pop from an empty deque")
    _lengthen(ring, -1)
    ring.head = _place(ring, 1)
    return _item(ring, -1)


@method(deque, "extend")
def _extend(ring: Any, source: Any) -> None:
    for item in list(source) if isinstance(source, deque) else source:  # it may be this very one
        _append(ring, item)


@method(deque, "extendleft")
def _extend_left(ring: Any, source: Any) -> None:
    for item in list(source) if isinstance(source, deque) else source:
        _append_left(ring, item)


@method(deque, "__iadd__")
def _add_in_place(ring: Any, source: Any) -> Any:
    _extend(ring, source)
    return ring


@method(deque, "clear")
def _clear(ring: Any) -> None:
    if ring:
        _lengthen(ring, -ring.length)


@method(deque, "copy", "__copy__")
@per_call_site
def _copy(ring: Any) -> Any:
    twin = _deque(ring)
    twin.bound = ring.bound
    return twin


@method(deque, "rotate")
def _rotate(ring: Any, steps: Any = 1) -> None:
    if ring.length > 1:
        ring.changes += 1
        for _ in range(as_index(steps) % ring.length):
            _append_left(ring, _pop(ring))


@method(deque, "reverse")
def _reverse(ring: Any) -> None:
    ring.changes += 1
    for low in range(ring.length // 2):
        ring[low], ring[~low] = ring[~low], ring[low]


@method(deque, "__getitem__")
def _get(ring: Any, position: Any) -> Any:
    return _item(ring, checked(position, ring.length))


@method(deque, "__setitem__")
def _set(ring: Any, position: Any, item: Any) -> None:
    set_item_at(ring, _place(ring, checked(position, ring.length)), item)


@method(deque, "__delitem__")
def _delete(ring: Any, position: Any) -> None:
    for later in range(checked(position, ring.length) + 1, ring.length):
        ring[later - 1] = ring[later]
    _pop(ring)


@method(deque, "remove")
def _remove(ring: Any, item: Any) -> None:
    _delete(ring, index(ring, item))


@method(deque, "__iter__")
def _iterate(ring: Any) -> Iterator[Any]:
    return _items(ring, ring.changes, range(ring.length))


@method(deque, "__reversed__")
def _reversed(ring: Any) -> Iterator[Any]:
    return _items(ring, ring.changes, range(ring.length - 1, -1, -1))


def _items(ring: Any, changes: int, positions: range) -> Iterator[Any]:
    for position in positions:
        if ring.changes != changes:
            break
        yield _item(ring, position)
    if ring.changes != changes:
        give_up("a deque changes while a loop runs over it. Loop over a list of it")
