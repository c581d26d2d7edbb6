"""Turning what machine code has left in memory into Python's objects."""

import ctypes
import struct
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import islice
from types import SimpleNamespace
from typing import Any

import numpy as np

from easylocal.backend import layout
from easylocal.backend.mirror.blocks import Block, Plan, data_address
from easylocal.backend.mirror.tables import Tables
from easylocal.backend.mirror.writer import Writer
from easylocal.backend.types import (
    Array,
    Constant,
    Member,
    Node,
    Number,
    Record,
    Type,
    Union,
    VarTuple,
)
from easylocal.objects import clone, set_tables
from easylocal.objects.inspection import attributes

__all__ = ["Reader", "memory_at"]

_OUT_OF_DATE = object()
Allocations = Callable[[int], tuple[int, int] | None]


def memory_at(address: int, spelled: str) -> tuple[Any, ...]:
    """Return the words at `address`, which have a format of `struct`."""
    size = struct.calcsize(spelled)
    return struct.unpack(spelled, ctypes.string_at(address, size) if size else b"")


class Reader:
    """Reads values, each object once.

    With `allocations`, which locates memory in the heap, the values outlast the call. Without, they
    serve a callback: containers are new ones, and arrays are views of where they lie.
    """

    def __init__(self, writer: Writer, tables: Tables, allocations: Allocations | None) -> None:
        self._writer = writer
        self._tables = tables
        self._allocations = allocations
        self._made: dict[object, Any] = {}
        self._to_fill: list[Callable[[], None]] = []
        self._to_hash: list[Callable[[], object]] = []  # once the keys have their attributes
        self._arrays: dict[object, Any] | None = None

    @cached_property
    def _blocks(self) -> dict[int, Block]:
        blocks: dict[int, Block] = {}
        for group in self._writer.groups.values():
            blocks |= group.blocks
        return blocks

    def read(self, address: int, type_: Type) -> Any:
        """Return the value whose words are at `address`."""
        value = self._value(iter(memory_at(address, type_.format)), type_)
        self._finish()
        return value

    def update(self, blocks: list[Block]) -> None:
        """Give the owners of `blocks` what is in them now."""
        for block in blocks:
            if block.plan.is_object:
                self._update_object(block)
            else:
                self._fill(block.owner, block.address, block.plan)
        self._finish()

    def _finish(self) -> None:
        while self._to_fill:
            self._to_fill.pop()()
        while self._to_hash:
            self._to_hash.pop()()

    def _value(self, words: Iterator[Any], type_: Any) -> Any:
        kind = type(type_)
        if kind is Number:
            word = next(words)
            return type_.cls(word % 2**64 if type_.family == "uint64" else word)
        if kind is Constant:
            return type_.value
        if kind is Record:
            items = [self._value(words, item) for item in type_.items]
            return (
                tuple.__new__(type_.cls, items)
                if issubclass(type_.cls, tuple)
                else type_.label(*items)
            )
        if kind is Union:
            chosen = next(words)
            rows = [tuple(islice(words, len(option.words))) for option in type_.options]
            return self._value(iter(rows[chosen]), type_.options[chosen])
        if kind is Array:
            return self._array(tuple(islice(words, len(type_.words))), type_)
        if kind is Member:
            return type_.enum[type_.enum._member_names_[next(words)]]
        if kind is Node or kind is VarTuple:
            return self._reference(next(words), type_)
        return self._tables.values[next(words)]

    def _reference(self, address: int, type_: Any) -> Any:
        if self._allocations and (block := self._blocks.get(address)):
            return block.owner
        if address not in self._made:
            plan, cls = self._writer.plan(type_), type_.cls
            if cls is tuple:
                self._made[address] = tuple(self._items(address, plan))
            elif cls is frozenset:
                table = self._table(address, plan)
                while self._to_fill:
                    self._to_fill.pop()()
                self._made[address] = set_tables.write_table(frozenset([]), table)
            else:
                bound = memory_at(address, "8q")[7] if cls is deque else -1
                made = deque(maxlen=bound) if bound >= 0 else cls.__new__(cls)
                self._made[address] = made
                fill = self._fill_new_object if plan.is_object else self._fill
                self._to_fill.append(partial(fill, made, address, plan))
        return self._made[address]

    # Objects

    def _update_object(self, block: Block) -> None:
        (before, _), memory = block.written, block.memory
        was_assigned, assigned = (struct.unpack_from("q", one)[0] for one in (before, memory))
        for number, (name, type_, _, offset, *_) in enumerate(block.plan.fields):
            end, is_new = offset + 8 * len(type_.words), (assigned & ~was_assigned) >> number & 1
            if is_new or memory[offset:end] != before[offset:end]:
                value = self._value(iter(struct.unpack_from(type_.format, memory, offset)), type_)
                object.__setattr__(block.owner, name, value)
                block.values[number] = _OUT_OF_DATE

    def _fill_new_object(self, made: object, address: int, plan: Plan) -> None:
        assigned, origin = memory_at(address, "2q")
        if origin > 1:  # it is a copy, and has the attributes that are not in memory too
            known = {field.name for field in plan.fields}
            for name, value in attributes(self._blocks[origin & ~1].owner).items():
                kept = clone(value) if origin & 1 and name not in known else value
                object.__setattr__(made, name, kept)
        for number, (name, type_, _, offset, *_) in enumerate(plan.fields):
            if assigned >> number & 1:
                words = iter(memory_at(address + offset, type_.format))
                object.__setattr__(made, name, self._value(words, type_))

    # Containers

    def _rows(self, address: int, plan: Plan, count: int) -> Any:
        """Return the first entries of a container, with a column for each word."""
        size = len(plan.entry_format)
        memory = (
            ctypes.string_at(memory_at(address, "2q")[1], 8 * size * count) if size * count else b""
        )
        return np.frombuffer(memory, np.int64).reshape(count, size)

    def _values(self, rows: Any, type_: Type) -> Any:
        if isinstance(type_, Number) and type_.cls in (int, float):
            return rows[:, 0].view(type_.cls).tolist()
        words = struct.iter_unpack(type_.format, rows.tobytes()) if rows.size else [()] * len(rows)
        return [self._value(iter(row), type_) for row in words]

    def _items(self, address: int, plan: Plan) -> Any:
        if plan.type.cls is not deque:
            return self._values(self._rows(address, plan, *memory_at(address, "q")), plan.entry[0])
        length, _, capacity, *_, head = memory_at(address, "7q")
        rows = np.roll(self._rows(address, plan, capacity), -head, axis=0)
        return self._values(rows[:length], plan.entry[0])

    def _table(self, address: int, plan: Plan) -> set_tables.Table:
        *_, mask, finger = memory_at(address, "8q")
        rows = self._rows(address, plan, mask + 1)
        keys = self._values(rows[rows[:, -1] == layout.ACTIVE, 1:-1], plan.entry[0])
        return set_tables.Table(rows[:, 0], rows[:, -1], keys, finger)

    def _fill(self, container: Any, address: int, plan: Plan) -> None:
        cls = type(container)
        if cls is frozenset:  # only its stamp has changed
            return
        if cls is set:
            put = partial(set_tables.write_table, container, self._table(address, plan))
        elif cls in layout.DICTS:
            rows = self._rows(address, plan, memory_at(address, "6q")[5])
            rows, split = rows[rows[:, 0] != -1], 1 + len(plan.entry[0].words)
            keys, values = map(self._values, (rows[:, 1:split], rows[:, split:]), plan.entry)
            put = partial(dict.update, container, zip(keys, values, strict=True))
        else:
            put = partial(container.extend, self._items(address, plan))
        if cls is defaultdict:
            factory = plan.type.field("factory")
            words = memory_at(address + 8 * layout.HEADER_WORDS, factory.format)
            container.default_factory = self._value(iter(words), factory)
        container.clear()
        if cls in layout.HASHED:
            self._to_hash.append(put)
        else:
            put()

    # Arrays

    def _array(self, words: tuple[int, ...], type_: Array) -> Any:
        address, shape = words[0], words[1 : 1 + type_.ndim]
        if 0 in shape:
            empty = (array for key, array in self._given().items() if key[:2] == (address, shape))
            return next(empty, np.zeros(shape, type_.dtype))
        view = _view(address, shape, words[1 + type_.ndim :] or None, type_.dtype, None)
        if self._allocations is None:
            return view
        key = address, shape, view.strides, type_.dtype
        if key not in self._made:
            self._made[key] = self._lasting(view, key)
        return self._made[key]

    def _lasting(self, view: Any, key: Any) -> Any:
        """Return the array of Python's that `view` is or lies in, or a copy of it from the heap."""
        assert self._allocations
        address, shape, strides, dtype = key
        if allocation := self._allocations(address):
            start, end = allocation
            if start not in self._made:
                is_whole = (
                    address == start and view.flags.c_contiguous and end - start <= view.nbytes + 16
                )
                self._made[start] = (
                    view if is_whole else _view(start, (end - start,), None, np.dtype("u1"), None)
                ).copy()
                if is_whole:
                    return self._made[start]
            base = self._made[start]
            return _view(base.ctypes.data + address - start, shape, strides, dtype, base)
        if key in self._given():
            return self._given()[key]
        owners = [array for array in self._given().values() if np.may_share_memory(array, view)]
        part = _view(address, shape, strides, dtype, owners)
        if not any(owner.flags.writeable for owner in owners):
            part.flags.writeable = False
        return part

    def _given(self) -> dict[Any, Any]:
        """Return the arrays that the call was given, by address, shape, strides and dtype."""
        if self._arrays is None:
            arrays = (a for group in self._writer.groups.values() for a, _ in group.arrays)
            self._arrays = {(data_address(a), a.shape, a.strides, a.dtype): a for a in arrays}
        return self._arrays


class _Memory(SimpleNamespace):
    """Offers memory to NumPy, and keeps its owner alive."""


def _view(address: int, shape: Any, strides: Any, dtype: np.dtype[Any], owner: Any) -> Any:
    interface = {"data": (address, False), "shape": shape, "strides": strides, "version": 3}
    return np.asarray(_Memory(__array_interface__=interface | {"typestr": dtype.str}, owner=owner))
