"""Writing Python's objects into memory, as the types that the compiler settled on lay them out."""

import struct
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import repeat
from types import MethodType
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from easylocal.backend import layout
from easylocal.backend.describe import NUMBERS, flat_type, opaque_type
from easylocal.backend.mirror.blocks import (
    MISSING,
    Block,
    Plan,
    address_of,
    data_address,
    layout_of,
)
from easylocal.backend.mirror.tables import Tables
from easylocal.backend.mirror.watch import Watch
from easylocal.backend.types import (
    Array,
    Constant,
    Mark,
    Member,
    Node,
    Number,
    Opaque,
    Partial,
    Record,
    Rng,
    Text,
    Type,
    Union,
    VarTuple,
)
from easylocal.objects import set_tables

__all__ = ["Group", "MisfitError", "TooLargeError", "Writer"]


_pack_header = struct.Struct("3q").pack_into


class MisfitError(Exception):
    """A value does not have the type that the code was compiled for."""


class TooLargeError(Exception):
    """An integer needs more than 64 bits. The argument says where it is."""


@dataclass
class Group:
    """What has been written for one container and all that it leads to, or for one call."""

    is_constant: bool = False
    blocks: dict[int, Block] = field(default_factory=dict)
    """By address. The container's own comes first."""
    changeable: list[Block] = field(default_factory=list)
    arrays: list[tuple[Any, Array]] = field(default_factory=list)
    generators: list[np.random.Generator] = field(default_factory=list)
    inner: list[tuple[Any, Type]] = field(default_factory=list)
    """The containers that have groups of their own."""
    watch: Watch | None = None
    """None once machine code has changed any of its blocks."""


class Writer:
    """Writes the arguments of call after call, and each time only what has changed.

    The few objects that lead from the arguments to containers are looked at in every call. A
    container forms a group with all that it leads to, which is kept while a `Watch` sees no change.
    """

    def __init__(self, tables: Tables) -> None:
        self.groups: dict[object, Group] = {}
        """Those of the latest call."""
        self._tables = tables
        self._by_owner: WeakValueDictionary[object, Block] = WeakValueDictionary()
        self._plans: dict[int, Plan] = {}
        self._earlier: dict[object, Group] = {}
        self._group = Group()
        self._pending: list[Block] = []
        self._is_filling_object = False
        self._place: tuple[type, str] | None = None
        self._writers: dict[type, Callable[[Any, Any], Sequence[Any]]] = {
            Array: self._array,
            Constant: self._constant,
            Member: self._member,
            Node: self._reference,
            Number: self._number,
            Opaque: self._opaque,
            Record: self._record,
            Rng: self._generator,
            Text: self._text,
            Union: self._union,
            VarTuple: self._reference,
        }

    def write(self, values: Iterable[Any], types: Iterable[Type]) -> bytearray:
        """Return the words of `values`, having written all that they lead to."""
        self._earlier, self._group = self.groups, Group()
        self.groups = {None: self._group}
        try:
            memory = bytearray(8)
            for value, type_ in zip(values, types, strict=True):
                self._place = None
                words = [0] * len(type_.words) if value is MISSING else self._words(value, type_)
                memory[-8:-8] = struct.pack(type_.format, *words)
            self._fill_pending()
        except struct.error:
            place = self._place and f"{self._place[0].__name__}.{self._place[1]}"
            raise TooLargeError(place or "An argument or a global") from None
        finally:
            self._earlier, self._pending = {}, []
        return memory

    def plan(self, type_: Any) -> Plan:
        key = id(type_.group if isinstance(type_, Node) else type_)
        if key not in self._plans:
            self._plans[key] = Plan(type_)
        return self._plans[key]

    def _words(self, value: Any, type_: Type) -> Sequence[Any]:
        write: Callable[[Any, Any], Sequence[Any]] = self._writers.get(type(type_), _nothing_fits)
        return write(value, type_)

    # Values that lie in their own words

    def _number(self, value: Any, type_: Number) -> Sequence[Any]:
        cls = type(value)
        if cls is type_.cls and cls is not np.uint64 and cls is not np.bool:
            return (value,)
        _expect(cls in type_.classes or (cls in NUMBERS and NUMBERS[cls].classes <= type_.classes))
        if type_.family == "uint64":
            return (value.astype(np.int64),)
        return (int(value),) if type_.family == "bool" else (value,)

    def _constant(self, value: Any, type_: Constant) -> Sequence[Any]:
        _expect(value is type_.value)
        return ()

    def _member(self, value: Any, type_: Member) -> Sequence[Any]:
        _expect(type(value) is type_.enum)
        return (type_.enum._member_names_.index(value._name_),)

    def _record(self, value: Any, type_: Record) -> Sequence[Any]:
        _expect(type(value) is type_.cls)
        if isinstance(value, partial):
            label, value = Partial.split(value)
            _expect(label == type_.label)
        elif isinstance(value, range | slice):
            value = value.start, value.stop, value.step
        elif isinstance(value, MethodType):
            value = value.__func__, value.__self__
        _expect(isinstance(value, tuple) and len(value) == len(type_.items))
        return [word for words in map(self._words, value, type_.items) for word in words]

    def _union(self, value: Any, type_: Union) -> Sequence[Any]:
        flat, words = flat_type(value), [-1]
        for position, option in enumerate(type_.options):
            if isinstance(option, Constant | Opaque):
                is_it = (
                    value is option.value
                    if isinstance(option, Constant)
                    else _is_opaque(value, option)
                )
            else:
                is_it = flat.key == option.key if flat else _has_key(value, option)
            if is_it and words[0] < 0:
                words[0] = position
                words += self._words(value, option)
            else:
                words += [0] * len(option.words)
        _expect(words[0] >= 0)
        return words

    def _array(self, array: Any, type_: Array) -> Sequence[Any]:
        _expect(
            type(array) in (np.ndarray, np.memmap)
            and array.dtype == type_.dtype
            and array.ndim == type_.ndim
            and (flags := array.flags).aligned
            and (flags.c_contiguous or not type_.contiguous)
            and (flags.writeable or not type_.is_written)
        )
        self._group.arrays.append((array, type_))
        return data_address(array), *array.shape, *(() if type_.contiguous else array.strides)

    # Values that are kept in a table

    def _opaque(self, value: Any, type_: Opaque) -> Sequence[Any]:
        _expect(_is_opaque(value, type_))
        return (self._tables.opaque(value),)

    def _text(self, text: Any, type_: Text) -> Sequence[Any]:
        _expect(type(text) in (str, np.str_))
        return (self._tables.text(text),)

    def _generator(self, rng: Any, type_: Rng) -> Sequence[Any]:
        _expect(type(rng) is np.random.Generator)
        self._group.generators.append(rng)
        return (self._tables.generator(rng),)

    # Objects and containers

    def _reference(self, value: Any, type_: Any) -> Sequence[Any]:
        _expect(type(value) is type_.cls)
        plan, group = self.plan(type_), self._group
        if plan.is_object or not self._starts_a_group(plan):
            return (self._block(value, plan).address,)
        group.inner.append((value, type_))
        return (next(iter(self._group_of(value, plan).blocks)),)

    def _starts_a_group(self, plan: Plan) -> bool:
        """Instance data that a state refers to must not be written again whenever that changes."""
        is_instance_data = plan.is_constant and self._is_filling_object
        return self._group is self.groups[None] or (
            is_instance_data and not self._group.is_constant
        )

    def _group_of(self, container: Any, plan: Plan) -> Group:
        key = id(container), id(plan)
        if key in self.groups:
            return self.groups[key]
        group = self._earlier.get(key)
        if group and group.watch and group.watch.sees_no_change():
            self.groups[key] = group
            for inner, type_ in group.inner:
                self._group_of(inner, self.plan(type_))
            return group
        outer = self._group, self._pending, self._is_filling_object, self._place
        group = self.groups[key] = self._group = Group(plan.is_constant)
        self._pending = []
        self._block(container, plan)
        self._fill_pending()
        group.watch = Watch(group.blocks.values(), [array for array, _ in group.arrays])
        self._group, self._pending, self._is_filling_object, self._place = outer
        return group

    def _block(self, value: Any, plan: Plan) -> Block:
        """Return the one block of `value`, which is filled before the group is done."""
        key = (id(value), id(plan)) if type(value) is tuple else id(value)
        block = self._by_owner.get(key)
        if block is None:
            block = self._by_owner[key] = Block(value, plan)
        _expect(block.plan is plan)  # else two variables share what the compiler took for two
        if block.address not in self._group.blocks:
            self._group.blocks[block.address] = block
            self._pending.append(block)
        return block

    def _fill_pending(self) -> None:
        while self._pending:  # not by recursion, as a linked list may be long
            block = self._pending.pop()
            self._is_filling_object = block.plan.is_object
            (self._fill_object if block.plan.is_object else self._fill_container)(block)
            if block.plan.may_change:
                block.note_written()
                self._group.changeable.append(block)

    def _fill_object(self, block: Block) -> None:
        owner, plan, memory = block.owner, block.plan, block.memory
        if plan.absent and not plan.absent.isdisjoint(getattr(owner, "__dict__", ())):
            raise MisfitError
        current, assigned = plan.read(owner), -1
        for field_, value, old in zip(plan.fields, current, block.values, strict=True):
            name, type_, pack_into, offset, word_class, is_whole, _ = field_
            if value is MISSING:
                _expect(plan.type.has(Mark.PARTIAL))
                assigned &= ~(1 << min(plan.fields.index(field_), 62))
            elif value is old and is_whole:
                continue
            elif type(value) is word_class and (word_class is not int or abs(value) < 2**63):
                pack_into(memory, offset, value)
            elif value is old and type(type_) is Array and block.layouts[name] == layout_of(value):
                self._group.arrays.append((value, type_))
            else:
                self._place = type(owner), name
                pack_into(memory, offset, *self._words(value, type_))
                if type(type_) is Array:
                    block.layouts[name] = layout_of(value)
        block.values = list(current)
        _pack_header(memory, 0, assigned, block.address, object.__hash__(owner))

    def _fill_container(self, block: Block) -> None:
        owner, plan = block.owner, block.plan
        cls, length = type(owner), len(owner)
        items = self._packed(owner, plan.entry[0])
        capacity, table, rest = length, b"", (0, 0, 0)
        if cls in layout.SETS:
            _expect(set_tables.is_understood())
            codes, states, _, finger = set_tables.read_table(owner)
            rows = np.zeros((len(codes), len(plan.entry_format)), np.int64)
            rows[:, 0], rows[:, -1] = codes, states
            rows[states == layout.ACTIVE, 1:-1] = _as_rows(items, length, plan.entry[0])
            items, rest = rows.tobytes(), (int(np.count_nonzero(states)), len(codes) - 1, finger)
        elif cls in layout.DICTS:
            codes, values = list(map(hash, owner)), self._packed(owner.values(), plan.entry[1])
            columns = map(_as_rows, (items, values), repeat(length), plan.entry)
            items = np.column_stack((np.array(codes, np.int64), *columns)).tobytes()
            table = np.array(_slots(codes), np.int64).tobytes()
        elif cls is deque:
            capacity = 1 << length.bit_length()
            items += bytes(8 * len(plan.entry_format) * (capacity - length))
            rest = 0, 0, -1 if owner.maxlen is None else owner.maxlen
        block.entries = bytearray(items + table)
        data = address_of(block.entries)
        rest = (length, len(table) // 8 - 1, data + len(items)) if table else rest
        header = [length, data, capacity, 0, 0, *rest][: plan.words]
        struct.pack_into(f"{len(header)}q", block.memory, 0, *header)
        if cls is defaultdict:
            factory = self._packed([owner.default_factory], plan.type.field("factory"))
            block.memory[8 * layout.HEADER_WORDS :] = factory

    def _packed(self, items: Any, type_: Type) -> bytes:
        is_number = isinstance(type_, Number) and type_.family in ("int", "float")
        if is_number and set(map(type, items)) <= type_.classes:  # type: ignore[attr-defined]
            return struct.pack(f"{len(items)}{type_.format}", *items)
        codec = struct.Struct(type_.format)
        return b"".join([codec.pack(*self._words(item, type_)) for item in items])


def _as_rows(packed: bytes, count: int, type_: Type) -> Any:
    return np.frombuffer(packed, np.int64).reshape(count, len(type_.words))


def _slots(codes: list[int]) -> list[int]:
    """Return a dict's table, as `library.dicts` builds it."""
    slots = [0] * (2 << len(codes).bit_length())
    mask = len(slots) - 1
    for position, code in enumerate(codes, 1):
        slot = code * layout.SPREAD >> 32 & mask
        while slots[slot]:
            slot = (slot + 1) & mask
        slots[slot] = position
    return slots


def _nothing_fits(value: Any, type_: Type) -> Sequence[Any]:
    raise MisfitError


def _has_key(value: Any, type_: Type) -> bool:
    if type(value) is partial:
        label, items = Partial.split(value)
        return type_.key == (label, len(items))
    return type(value) is type_.cls


def _is_opaque(value: Any, type_: Opaque) -> bool:
    return opaque_type(value) == type_


def _expect(holds: object) -> None:
    if not holds:
        raise MisfitError
