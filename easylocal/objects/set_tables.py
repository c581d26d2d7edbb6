"""Reading and writing the hash table of a CPython set, which no public function gives.

A set's order depends on where its items and its deleted entries lie in that table. The table must
therefore cross to machine code and back as it is, or the two back ends would part ways.
"""

import ctypes
import struct
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

__all__ = ["ACTIVE", "DELETED", "Table", "exact_copy", "is_understood", "read_table", "write_table"]

ACTIVE, DELETED = 1, 2
"""The states of an entry. An empty one has 0."""

_SMALLEST = 8  # a table of this size lies within the set


class _Set(ctypes.Structure):
    _fields_ = [
        ("object", ctypes.c_char * object.__basicsize__),
        *((name, ctypes.c_ssize_t) for name in ("fill", "used", "mask", "table", "hash", "finger")),
        ("small_table", ctypes.c_ssize_t * (2 * _SMALLEST)),
    ]


_allocate = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_size_t)(("PyMem_Malloc", ctypes.pythonapi))
_keep = ctypes.PYFUNCTYPE(None, ctypes.py_object)(("Py_IncRef", ctypes.pythonapi))


class Table(NamedTuple):
    """The hash and the state of each entry, and the keys of those that are ACTIVE."""

    codes: Any
    states: Any
    keys: Sequence[Any]
    finger: int


def _entries(items: Any) -> Any:
    """Return a row for each entry, with the address of its key and its hash."""
    header = _Set.from_address(id(items))
    memory = ctypes.string_at(header.table, 16 * (header.mask + 1))
    return np.frombuffer(memory, np.int64).reshape(-1, 2)


def read_table(items: set[Any] | frozenset[Any]) -> Table:
    addresses, codes = _entries(items).T
    states = np.where(codes == -1, DELETED, (addresses != 0) * ACTIVE)
    return Table(codes, states, list(items), _Set.from_address(id(items)).finger)


def write_table(items: Any, table: Table) -> Any:
    """Fill an empty set, or a new and empty frozenset, and return the result."""
    codes, states, keys, finger = table
    is_active = states == ACTIVE
    if list(map(hash, keys)) != codes[is_active].tolist():  # objects that hash by their address
        items |= set(keys)
        return items
    entries = np.empty((len(codes), 2), np.int64)
    entries[:, 0], entries[:, 1] = (states == DELETED) * _deleted_key(), codes
    entries[is_active, 0] = list(map(id, keys))
    address = _Set.from_address(id(items)).table
    if len(codes) > _SMALLEST and not (address := _allocate(entries.nbytes)):
        raise MemoryError
    for key in keys:
        _keep(key)
    # In this order, the set is valid whenever the garbage collector or Ctrl-C may come.
    ctypes.memmove(address, entries.tobytes(), entries.nbytes)
    sizes = struct.pack(
        "6q", np.count_nonzero(states), len(keys), len(codes) - 1, address, -1, finger
    )
    ctypes.memmove(id(items) + _Set.fill.offset, sizes, len(sizes))
    return items


def exact_copy(items: set[Any]) -> set[Any]:
    """Return a set with the same items, which will keep the same order through any changes."""
    twin = items.copy()
    if is_understood():
        old, new = _Set.from_address(id(items)), _Set.from_address(id(twin))
        if (old.mask, old.fill, old.finger) != (new.mask, new.fill, new.finger):
            twin.clear()
            write_table(twin, read_table(items))
    return twin


@cache
def _deleted_key() -> int:
    emptied = {0}
    emptied.remove(0)
    return int(_entries(emptied)[0, 0])


@cache
def is_understood() -> bool:
    """Say whether this Python lays sets out, and fills them, as versions 3.11 to 3.15 do."""
    if set.__basicsize__ != ctypes.sizeof(_Set) + 8:
        return False
    probe = set(range(0, 40 * 64, 64))
    probe -= set(range(0, 20 * 64, 3 * 64))
    probe.update([4096, 8192, 1])
    header = _Set.from_address(id(probe))
    return (header.used, header.mask, hash(tuple(probe))) == (36, 127, -2718755006299940211)
