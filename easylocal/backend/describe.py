"""Finding the shape of a value."""

import dataclasses
from collections.abc import Callable, Iterable, Set
from enum import Enum
from functools import cached_property, reduce
from types import BuiltinFunctionType, FunctionType
from typing import Any

import numpy as np

from easylocal.backend import shapes
from easylocal.backend.objects import attributes, is_named_tuple, is_plain
from easylocal.backend.shapes import BOOL, FLOAT, INT, Field, Shape, Unsupported

__all__ = ["Describer", "scalar_shape"]

_SHORT_TUPLE = (
    3  # a longer tuple of like items is taken for data, whose length is no part of a type
)
_NO_ITEM: Shape = Unsupported("nothing")


def scalar_shape(value: Any) -> shapes.Scalar | None:
    """Return the shape of a number that fits a machine word, else None."""
    if isinstance(value, bool | np.bool):
        return BOOL
    if isinstance(value, float | np.floating):
        return FLOAT
    if isinstance(value, np.uint64):
        return shapes.Scalar(np.uint64)
    if isinstance(value, int | np.integer):
        return INT if -(2**63) <= value < 2**63 else None
    if isinstance(value, Enum) and all(type(member.value) is int for member in type(value)):
        return shapes.Scalar(type(value))
    return None


class Describer:
    """Describes objects by the attributes that some code `mentions`, and skips all others."""

    def __init__(
        self, mentions: Set[str], assigns: Set[str], on_code: Callable[[object], None]
    ) -> None:
        self._mentions = mentions
        self._assigns = assigns
        self._on_code = on_code  # told of each class and function met
        self._seen: dict[int, tuple[object, Shape]] = {}

    def describe(self, value: Any, *, assigned: bool = False) -> Shape:
        cls = type(value)
        if scalar := scalar_shape(value):
            return scalar
        if isinstance(value, int):
            return Unsupported("an integer that would overflow 64 bits")
        if isinstance(value, np.ndarray):
            return _describe_array(value)
        if isinstance(value, np.random.Generator):
            return shapes.Random()
        if isinstance(value, str):
            return shapes.Text()
        if value is None or isinstance(value, FunctionType | BuiltinFunctionType | np.ufunc):
            self._on_code(value)
            return shapes.Constant(value)
        if cls is list or cls is range:
            return self._describe_sequence(value)
        if cls is tuple or is_named_tuple(cls):
            return self._describe_tuple(value, assigned)
        if is_plain(cls):
            return self._describe_object(value)
        return Unsupported(f"a {cls.__name__}")

    def _describe_tuple(self, value: tuple[Any, ...], assigned: bool) -> Shape:
        cls = type(value)
        if cls is tuple and not assigned:
            is_short = 0 < len(value) <= _SHORT_TUPLE and not is_plain(type(value[0]))
            if not is_short and not isinstance(like := self._describe_sequence(value), Unsupported):
                return like
        self._on_code(cls)
        return shapes.Tuple(cls, tuple(self.describe(item, assigned=assigned) for item in value))

    def _describe_sequence(self, values: Iterable[Any]) -> Shape:
        item = reduce(_merge, map(self.describe, values), _NO_ITEM)
        if isinstance(item, Unsupported) and item is not _NO_ITEM:
            return Unsupported(f"a {type(values).__name__} that holds {item.what}")
        return shapes.Sequence(INT if item is _NO_ITEM else item, isinstance(values, list))

    def _describe_object(self, value: object) -> Shape:
        if id(value) not in self._seen:
            self._seen[id(value)] = value, Unsupported("a reference back to its own owner")
            self._on_code(type(value))
            fields = []
            for name, item in sorted(self._data(value).items()):
                assigned = name in self._assigns
                fields.append(Field(name, self.describe(item, assigned=assigned), assigned))
            self._seen[id(value)] = value, shapes.Object(type(value), tuple(fields))
        return self._seen[id(value)][1]

    def _data(self, value: object) -> dict[str, Any]:
        """Return the mentioned attributes that hold data, be they the object's or its class's."""
        data = {name: item for name, item in attributes(value).items() if name in self._mentions}
        members: dict[str, Any] = {}
        for base in type(value).__mro__[-2::-1]:
            members |= vars(base)
        for name in (members.keys() & self._mentions) - data.keys():
            if isinstance(members[name], cached_property) or not hasattr(members[name], "__get__"):
                data[name] = getattr(value, name)
        return data


def _describe_array(array: np.ndarray[Any, Any]) -> Shape:
    dtype, flags = array.dtype, array.flags
    is_numeric = dtype.kind in "biufc" and dtype.char not in "egG"
    if not (is_numeric and dtype.isnative and flags.aligned) or hasattr(array, "mask"):
        return Unsupported(f"an array of {dtype.name}")
    return shapes.Array(dtype, array.ndim, flags.c_contiguous, flags.writeable)


def _merge(a: Shape, b: Shape) -> Shape:
    """Return a shape that fits the values of both: ints beside floats become floats."""
    if a is b or b is _NO_ITEM or a == b:
        return a
    if a is _NO_ITEM or isinstance(b, Unsupported):
        return b
    match a, b:
        case Unsupported(), _:
            return a
        case shapes.Scalar(), shapes.Scalar() if {a, b} <= {BOOL, INT, FLOAT}:
            return FLOAT if FLOAT in (a, b) else INT
        case shapes.Sequence(), shapes.Sequence():
            return shapes.Sequence(_merge(a.item, b.item), a.writeable and b.writeable)
        case shapes.Tuple(), shapes.Tuple() if (a.cls, len(a.items)) == (b.cls, len(b.items)):
            return dataclasses.replace(a, items=tuple(map(_merge, a.items, b.items)))
        case shapes.Object(), shapes.Object() if a.cls is b.cls and _names(a) == _names(b):
            pairs = zip(a.fields, b.fields, strict=True)
            merged = tuple(x._replace(shape=_merge(x.shape, y.shape)) for x, y in pairs)
            return shapes.Object(a.cls, merged)
    return Unsupported("items of different kinds")


def _names(shape: shapes.Object) -> list[str]:
    return [field.name for field in shape.fields]
