"""Shapes: what compiled code needs to know of a value, which leaves out its size and content.

Equal shapes share machine code. A value is laid out as 8-byte words, which `format` lists
in the notation of `struct`.
"""

import struct
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

__all__ = [
    "BOOL",
    "FLOAT",
    "INT",
    "Array",
    "Constant",
    "Field",
    "Object",
    "Random",
    "Scalar",
    "Sequence",
    "Shape",
    "Text",
    "Tuple",
    "Unsupported",
]


@dataclass(frozen=True)
class Shape:
    @cached_property
    def format(self) -> str:
        return ""

    @cached_property
    def digest(self) -> int:
        """The hash, kept because it is slow to compute for a deep shape."""
        return hash((type(self), self))


@dataclass(frozen=True)
class Scalar(Shape):
    """A number in one word. `cls` is int, float, bool, numpy.uint64 or an Enum of ints."""

    cls: type

    @cached_property
    def format(self) -> str:
        return "d" if self.cls is float else "Q" if self.cls is np.uint64 else "q"


INT, FLOAT, BOOL = Scalar(int), Scalar(float), Scalar(bool)


@dataclass(frozen=True)
class Array(Shape):
    """A NumPy array, shared and not copied: owner, address, sizes, and strides unless contiguous.

    The owner is null while Python owns the memory, so that reading the array counts no references.
    """

    dtype: np.dtype[Any]
    ndim: int
    contiguous: bool
    writeable: bool

    @cached_property
    def format(self) -> str:
        return "qq" + "q" * self.ndim * (1 if self.contiguous else 2)


@dataclass(frozen=True)
class Tuple(Shape):
    """A tuple or named tuple: its items one after another."""

    cls: type
    items: tuple[Shape, ...]

    @cached_property
    def format(self) -> str:
        return "".join(item.format for item in self.items)


@dataclass(frozen=True)
class Sequence(Shape):
    """A list, or a long tuple, of like items: the address of [length, changed, items...]."""

    item: Shape
    writeable: bool

    @cached_property
    def format(self) -> str:
        return "q"


class Field(NamedTuple):
    name: str
    shape: Shape
    assigned: bool
    """Whether compiled code may assign to it. If not, the optimizer may read it just once."""


class Place(NamedTuple):
    """Where and how a field lies in its object's memory."""

    number: int
    name: str
    shape: Shape
    codec: struct.Struct
    at: int
    is_inline: bool
    """Whether the words are all there is to write, as they lead to no further block."""


def _is_inline(shape: Shape) -> bool:
    if isinstance(shape, Tuple):
        return all(map(_is_inline, shape.items))
    return not isinstance(shape, Object | Sequence | Random)


@dataclass(frozen=True)
class Object(Shape):
    """A plain object: the address of its fields, which lie one after another."""

    cls: type
    fields: tuple[Field, ...]

    def __hash__(self) -> int:
        return self.digest

    @cached_property
    def digest(self) -> int:
        return hash((self.cls, self.fields))

    @cached_property
    def format(self) -> str:
        return "q"

    @cached_property
    def body(self) -> str:
        return "".join(field.shape.format for field in self.fields)

    @cached_property
    def places(self) -> list[Place]:
        places, at = [], 0
        for number, (name, shape, _) in enumerate(self.fields):
            codec = struct.Struct(shape.format)
            places.append(Place(number, name, shape, codec, at, _is_inline(shape)))
            at += codec.size
        return places

    @cached_property
    def assignable(self) -> list[Place]:
        """The places that compiled code may change."""
        return [p for p in self.places if p.is_inline and self.fields[p.number].assigned]

    def locate(self, name: str) -> tuple[Field, int] | None:
        """Return the field called `name` and the number of words before it."""
        return next(
            ((self.fields[p.number], p.at // 8) for p in self.places if p.name == name), None
        )


@dataclass(frozen=True)
class Random(Shape):
    """A numpy.random.Generator: the address of [is SFC64, state, its three C functions]."""

    @cached_property
    def format(self) -> str:
        return "q"


@dataclass(frozen=True)
class Text(Shape):
    """A string: address, length and bytes per character."""

    @cached_property
    def format(self) -> str:
        return "qqq"


@dataclass(frozen=True)
class Constant(Shape):
    """None or a function, which takes no memory and is built into the code."""

    value: object


@dataclass(frozen=True)
class Unsupported(Shape):
    """A value that compiled code may carry along but not touch."""

    what: str
