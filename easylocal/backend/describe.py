"""Finding the types of the data that a call starts with."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Set
from enum import Enum, Flag
from functools import cache, cached_property, partial
from operator import attrgetter, itemgetter
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType, NoneType
from typing import Any

import numpy as np

from easylocal.backend import layout
from easylocal.backend.primitives import COPIED
from easylocal.backend.types import (
    INT,
    TEXT,
    Array,
    Constant,
    Mark,
    Member,
    Node,
    Opaque,
    Partial,
    Record,
    Rng,
    Type,
    VarTuple,
    join_all,
    number,
)
from easylocal.objects.inspection import (
    attributes,
    is_plain,
    is_plain_tuple,
    is_shared_by_copies,
    per_class,
)

__all__ = ["NUMBERS", "Describer", "flat_type", "is_code", "opaque_type", "outline"]

_CLASSES: list[type] = [bool, int, float, *(np.dtype(code).type for code in "?bhilqBHILQfd")]
NUMBERS = {cls: number(cls) for cls in _CLASSES}
_SCALARS: dict[type, Type] = {**NUMBERS, str: TEXT, np.str_: TEXT, NoneType: Constant(None)}
_CODE = (type, FunctionType, BuiltinFunctionType, ModuleType, np.ufunc, np.dtype, type(np.sum))
_CACHED = type(cache(abs))
_SELF_CONTAINED = (int, float, str, np.generic, Enum, np.random.Generator, *_CODE)
# A longer tuple of like items is taken for data, whose length is no part of its type.
_LONGEST_ATTRIBUTE, _LONGEST_ITEM, _LONGEST_MIXED = 3, 8, 32


def is_code(value: object) -> bool:
    """Say whether `value` is a function, a class, a module, or a marker such as `object()`."""
    if type(value) is object or value is ... or value is NotImplemented:
        return True
    if type(value) in (itemgetter, attrgetter):
        return all(type(key) in (int, str) for key in value.__reduce__()[1])
    is_wrapped = type(value).__module__.startswith("numba.") or isinstance(value, _CACHED)
    return isinstance(value, _CODE) or is_wrapped


def opaque_type(value: object) -> Opaque:
    """Return the type that `value` has if compiled code cannot look into it."""
    name = type(value).__name__
    if isinstance(value, np.ndarray):
        name = f"{value.ndim}-D {name} of {value.dtype.name}"
    return Opaque(f"a {name}")


def flat_type(value: Any) -> Type | None:
    """Return the type of a value that holds no other values, or else None."""
    cls = type(value)
    if cls in _SCALARS:
        return _SCALARS[cls]
    if isinstance(value, Enum) and not isinstance(value, Flag):
        return Member(cls)
    if cls is np.random.Generator:
        return Rng()
    if isinstance(value, np.ndarray):
        dtype = value.dtype
        is_usual = cls in (np.ndarray, np.memmap) and dtype.isnative and value.flags.aligned
        if not (is_usual and value.ndim and dtype.type in NUMBERS):
            return opaque_type(value)
        memory = Node(np.ndarray)
        if not value.flags.writeable:
            memory.mark(Mark.READ_ONLY)
        return Array(np.dtype(dtype.name), value.ndim, value.flags.c_contiguous, memory)
    return None


class Describer:
    """Describes objects by the attributes that some code `mentions`, and skips all others.

    An object that is copied is described whole, as any attribute may refer to a part that changes.
    That holds within a class marked as `copied`, and with `are_all_copied` everywhere.
    """

    def __init__(
        self, mentions: Set[str], on_code: Callable[[Any], object], *, are_all_copied: bool = False
    ) -> None:
        self.unread_properties: list[tuple[object, str]] = []
        """Each `cached_property` that has no value yet."""
        self._mentions = mentions
        self._on_code = on_code  # told of each class and function met
        self._is_whole = self._are_all_copied = are_all_copied
        self._met: dict[int, tuple[object, Any]] = {}
        self._filled: set[tuple[int, bool]] = set()
        self._pending: list[tuple[Node, object, bool]] = []

    def describe(self, values: Iterable[Any]) -> Record:
        """Return the types of `values`, in which an object that occurs twice has one node."""
        root = Record(tuple, tuple(self._type(value, _LONGEST_ATTRIBUTE) for value in values))
        while self._pending:  # not by recursion, as a linked list may be long
            node, value, self._is_whole = self._pending.pop()
            fill = self._fill_container if node.cls in layout.CONTAINERS else self._fill_object
            fill(node, value)
        return root

    def _type(self, value: Any, longest: int = _LONGEST_ITEM, known: Type | None = None) -> Type:
        cls = type(value)
        if flat := flat_type(value):
            if isinstance(flat, Member):
                self._on_code(cls)
            return self._array(value, flat) if isinstance(flat, Array) else flat
        if is_plain_tuple(cls):
            return self._tuple(value, longest)
        if cls in (range, slice):
            return Record(cls, tuple(map(self._type, (value.start, value.stop, value.step))))
        if cls is MethodType:
            return Record(cls, (self._type(value.__func__), self._type(value.__self__)))
        if cls is partial:
            label, items = Partial.split(value)
            return Record(label, tuple(map(self._type, items)))
        if is_code(value):
            self._on_code(value)
            return Constant(value)
        if cls not in layout.CONTAINERS and not is_plain(cls):
            return opaque_type(value)
        if id(value) not in self._met:
            is_known = isinstance(known, Node) and known.cls is cls
            self._met[id(value)] = value, known if is_known else Node(cls)
        node: Node = self._met[id(value)][1]
        is_whole = cls in COPIED or (self._is_whole and not is_shared_by_copies(cls))
        if (visit := (id(value), is_whole or self._are_all_copied)) not in self._filled:
            self._filled.add(visit)
            self._pending.append((node, value, visit[1]))
        return node

    def _array(self, array: object, type_: Array) -> Array:
        first: Array = self._met.setdefault(id(array), (array, type_))[1]
        if first is not type_:
            first.memory.mark(Mark.SHARED)
        return first

    def _tuple(self, items: tuple[Any, ...], longest: int) -> Type:
        if type(items) is not tuple:
            self._on_code(type(items))
        elif len(items) > longest or (
            items and longest < _LONGEST_ITEM and is_plain(type(items[0]))
        ):
            classes = set(map(type, items))
            if len(classes) == 1 or classes <= NUMBERS.keys() or len(items) > _LONGEST_MIXED:
                return VarTuple(self._common_type(items))
        return Record(type(items), tuple(self._type(item, longest) for item in items))

    def _common_type(self, values: Iterable[Any]) -> Type:
        classes = set(map(type, values))
        if classes <= _SCALARS.keys():
            return join_all(_SCALARS[cls] for cls in classes)
        common = join_all(())
        for value in values:
            common = join_all((common, self._type(value, known=common)))
        return common

    def _fill_container(self, node: Node, container: Any) -> None:
        node.widen("item", self._common_type(container))
        if node.cls in layout.HASHED:
            is_set = node.cls in layout.SETS
            node.widen("value", INT if is_set else self._common_type(container.values()))
        if node.cls is defaultdict:
            node.widen("factory", self._type(container.default_factory))

    def _fill_object(self, node: Node, value: object) -> None:
        self._on_code(node.cls)
        own = attributes(value)
        for name in sorted(self._mentions & _cached_properties(node.cls) - own.keys()):
            self.unread_properties.append((value, name))
        data = {
            name: item
            for name, item in own.items()
            if name in self._mentions or (self._is_whole and not isinstance(item, _SELF_CONTAINED))
        }
        if node.has(Mark.DESCRIBED) and data.keys() != node.fields.keys():
            node.mark(Mark.PARTIAL)
        node.mark(Mark.DESCRIBED)
        for name, item in sorted(data.items()):
            node.widen(name, self._type(item, _LONGEST_ATTRIBUTE, node.field(name)))


@per_class
def _cached_properties(cls: type) -> frozenset[str]:
    members = (pair for base in cls.__mro__ for pair in vars(base).items())
    return frozenset(name for name, member in members if isinstance(member, cached_property))


def outline(type_: Type, nodes: dict[int, int], name_code: Callable[[Any], object]) -> object:
    """Return plain data that is equal for equal types, in any process."""
    inner = partial(outline, nodes=nodes, name_code=name_code)
    match type_:
        case Node() if type_.serial in nodes:
            return nodes[type_.serial]
        case Node():
            nodes[type_.serial] = len(nodes)
            fields = [(name, inner(field)) for name, field in sorted(type_.fields.items())]
            return name_code(type_.cls), fields, [type_.has(mark) for mark in Mark]
        case Constant():
            return "constant", name_code(type_.value)
        case Record(Partial(names)):
            return names, list(map(inner, type_.parts))
        case Array():
            return str(type_), type_.contiguous, inner(type_.memory)
    classes = sorted(cls.__name__ for cls in getattr(type_, "classes", ()))
    parts = list(map(inner, type_.parts))
    return type(type_).__name__, str(type_), classes or name_code(type_.cls), parts
