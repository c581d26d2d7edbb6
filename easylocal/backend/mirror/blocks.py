"""The memory of one object or container, and how those of a node are laid out in it."""

import ctypes
import struct
from collections.abc import Callable
from itertools import repeat
from operator import attrgetter
from types import MemberDescriptorType
from typing import Any, NamedTuple

import numpy as np

from easylocal.backend import layout
from easylocal.backend.types import Mark, Node, Number, Rng, Type, VarTuple, reachable

__all__ = ["MISSING", "Block", "Field", "Plan", "address_of", "data_address", "layout_of"]

MISSING: Any = object()


layout_of = attrgetter("shape", "strides", "dtype", "flags.num")
"""Returns what Python can change in an array, other than its items."""


def address_of(memory: bytearray) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(memory)) if memory else 0


def data_address(array: Any) -> int:
    """Return `array.ctypes.data` in a fifth of the time. It is the first word of NumPy's struct."""
    return ctypes.c_size_t.from_address(id(array) + object.__basicsize__).value


class Field(NamedTuple):
    """An attribute of an object."""

    name: str
    type: Type
    pack_into: Callable[..., None]
    offset: int
    """In bytes."""
    word_class: Any
    """The class of the values that are packed as they are, if there is one."""
    is_whole: bool
    """Whether its words are all there is to it, as they lead to no other memory."""
    has_default: bool
    """Whether the class has a value or a `cached_property` that would hide that it is missing."""


class Plan:
    """What the mirror needs to know of a node, or of a tuple of any length, worked out once."""

    def __init__(self, type_: Any) -> None:
        self.type = type_
        is_node = isinstance(type_, Node)
        self.is_object = is_node and type_.cls not in layout.CONTAINERS
        self.may_change = is_node and _may_change(type_)
        """Whether machine code may write to such a block."""
        self.is_constant = not self.is_object and not any(
            isinstance(part, Node) and _may_change(part) for part in reachable(type_)
        )
        """Whether this is a container, and machine code leaves alone all that it leads to."""
        if self.is_object:
            self.words = layout.object_words(type_)
            self.fields = [self._field(*place) for place in layout.field_offsets(type_).items()]
            self._names = [field.name for field in self.fields]
            self._with_default = {field.name for field in self.fields if field.has_default}
            self.absent = type_.absent - type_.fields.keys()
        else:
            self.words = layout.header_words(type_) if is_node else 2
            self.entry = layout.entry_types(type_)
            self.entry_format = "q" * (type_.cls in layout.HASHED)
            self.entry_format += "".join(part.format for part in self.entry)

    def _field(self, name: str, offset: int) -> Field:
        type_ = self.type.field(name)
        member = getattr(self.type.cls, name, MISSING)
        has_default = member is not MISSING and not isinstance(member, MemberDescriptorType)
        is_word = isinstance(type_, Number) and type_.cls not in (np.bool, np.uint64)
        pack_into, word_class = struct.Struct(type_.format).pack_into, is_word and type_.cls
        return Field(name, type_, pack_into, 8 * offset, word_class, _is_whole(type_), has_default)

    def read(self, owner: Any) -> tuple[Any, ...]:
        """Return what the object has in each field, or MISSING."""
        if self._with_default:
            own = vars(owner)
            return tuple(
                own.get(n, MISSING) if n in self._with_default else getattr(owner, n, MISSING)
                for n in self._names
            )
        return tuple(map(getattr, repeat(owner), self._names, repeat(MISSING)))


def _may_change(node: Node) -> bool:
    marks = Mark.CHANGED, Mark.STAMPED, *(("stored", name) for name in node.fields)
    return any(map(node.has, marks))


def _is_whole(type_: Type) -> bool:
    return not isinstance(type_, Node | VarTuple | Rng) and all(map(_is_whole, type_.parts))


class Block:
    """The header or the fields at `address`, and a container's entries."""

    __slots__ = (
        "__weakref__",
        "address",
        "entries",
        "layouts",
        "memory",
        "owner",
        "plan",
        "values",
        "written",
    )

    def __init__(self, owner: Any, plan: Plan) -> None:
        self.owner = owner
        self.plan = plan
        self.memory = bytearray(8 * plan.words)
        self.address = address_of(self.memory)
        self.entries = bytearray()
        self.values: list[Any] = [MISSING] * len(plan.fields) if plan.is_object else []
        """What each field was written from."""
        self.layouts: dict[str, Any] = {}
        """Those of the arrays among the values."""
        self.written = b"", b""

    def note_written(self) -> None:
        self.written = bytes(self.memory), bytes(self.entries)

    def roots(self) -> list[bytearray]:
        """Return the memory in which machine code may leave pointers into its heap."""
        has_pointers = not self.plan.is_object and any("ptr" in t.words for t in self.plan.entry)
        return [self.memory, self.entries] if has_pointers else [self.memory]

    def has_changed(self) -> bool:
        return self.memory != self.written[0] or self.entries != self.written[1]
