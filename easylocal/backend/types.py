"""The types that the compiler gives to values.

A value is a row of machine words. Numbers, tuples and unions lie in those words. What can change
in place lies in memory, and a `Node` says what that memory may hold.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, StrEnum
from functools import cached_property, partial, reduce
from itertools import count
from types import GeneratorType
from typing import Any

import numpy as np

__all__ = [
    "BOOL",
    "FLOAT",
    "INT",
    "NEVER",
    "NONE",
    "TEXT",
    "UNBOUND",
    "UNKNOWN",
    "Array",
    "Constant",
    "Mark",
    "Member",
    "Node",
    "Number",
    "Opaque",
    "Partial",
    "Record",
    "Rng",
    "Text",
    "Type",
    "Union",
    "VarTuple",
    "join",
    "join_all",
    "number",
    "reachable",
]


class Type:
    """What is known of a value before the code runs."""

    cls: Any = object
    """The value's class in Python, in which its methods are looked up."""

    @cached_property
    def words(self) -> tuple[str, ...]:
        """The LLVM type of each word."""
        return ()

    @cached_property
    def format(self) -> str:
        """The words in the notation of `struct`."""
        return "".join("d" if word == "double" else "q" for word in self.words)

    @cached_property
    def depth(self) -> int:
        return 1 + max((part.depth for part in self.parts), default=0)

    @property
    def key(self) -> object:
        """Types with equal keys merge into one, and others stand side by side in a union."""
        return self

    @property
    def members(self) -> tuple["Type", ...]:
        """The types of which the value has exactly one."""
        return (self,)

    @property
    def parts(self) -> tuple["Type", ...]:
        """The types that the value holds by itself, with no node in between."""
        return ()

    def __str__(self) -> str:
        return str(self.cls.__name__)


class _Never(Type):
    @property
    def members(self) -> tuple[Type, ...]:
        return ()

    def __reduce__(self) -> str:
        return "NEVER"


NEVER: Type = _Never()
"""The type of no value at all, such as the items of a list that is always empty."""
UNKNOWN = Type()
"""The type of what failed to compile, with which the compiler goes on to find more causes."""


@dataclass(frozen=True)
class Number(Type):
    """A number of one of `classes`, which share a `family`.

    Python's and NumPy's integers meet in most variables, so no word says which a value is.
    Where that would change a result, machine code hands the work back to Python.
    """

    classes: frozenset[type]

    @cached_property
    def family(self) -> str:
        """One of bool, int, uint64, float and float32."""
        dtype = np.dtype(next(iter(self.classes)))
        if dtype.name in ("uint64", "float32"):
            return dtype.name
        return {"b": "bool", "f": "float"}.get(dtype.kind, "int")

    @cached_property
    def cls(self) -> type:
        """Python's class if that is among them, and else the widest."""
        return max(self.classes, key=lambda c: (c in (bool, int, float), np.dtype(c).itemsize))

    @cached_property
    def words(self) -> tuple[str, ...]:
        return ({"bool": "i1", "int": "i64", "uint64": "i64"}.get(self.family, "double"),)

    @property
    def key(self) -> object:
        return self.family


def number(*classes: type) -> Number:
    """Return the type of a number that has one of `classes`."""
    # NumPy has two names for some classes, such as longlong and int64.
    return Number(frozenset(c if c in (bool, int, float) else _sized(c) for c in classes))


def _sized(cls: type) -> Any:
    return np.dtype(np.dtype(cls).name).type


BOOL, INT, FLOAT = number(bool), number(int), number(float)


@dataclass(frozen=True, eq=False)
class Constant(Type):
    """One value that is built into the code, such as None, a function, a class or a module."""

    value: Any

    @property
    def cls(self) -> type:
        return type(self.value)

    @cached_property
    def _identity(self) -> object:
        is_literal = type(self.value) in (bool, int, str)
        return (type(self.value), self.value) if is_literal else id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constant) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __reduce__(self) -> tuple[Any, ...]:
        return Constant, (self.value,)

    def __str__(self) -> str:
        return "None" if self.value is None else getattr(self.value, "__name__", super().__str__())


class _Unbound:
    """Stands in a variable that has not been assigned."""


NONE, UNBOUND = Constant(None), Constant(_Unbound)


@dataclass(frozen=True)
class Text(Type):
    """A string: the address of its one copy, so that equal strings have equal addresses."""

    cls = str
    words = ("ptr",)

    def __reduce__(self) -> str:
        return "TEXT"


TEXT = Text()


@dataclass(frozen=True)
class Member(Type):
    """A member of an enum: its position among the members."""

    enum: type[Enum]
    words = ("i64",)

    @property
    def cls(self) -> type:
        return self.enum


@dataclass(frozen=True)
class Rng(Type):
    """A numpy.random.Generator: the address of its state and its C functions."""

    cls = np.random.Generator
    words = ("ptr",)


@dataclass(frozen=True)
class Opaque(Type):
    """A value that compiled code may pass on but not look into."""

    name: str
    words = ("i64",)

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Record(Type):
    """A fixed number of items that never change: a tuple, a range, a closure and the like.

    `label` is the Python class, or an object whose attribute `cls` is.
    """

    label: Any
    items: tuple[Type, ...]

    @cached_property
    def cls(self) -> Any:
        return self.label if isinstance(self.label, type) else self.label.cls

    @cached_property
    def words(self) -> tuple[str, ...]:
        return tuple(word for item in self.items for word in item.words)

    @property
    def key(self) -> object:
        return tuple if self.label is tuple else (self.label, len(self.items))

    @property
    def parts(self) -> tuple[Type, ...]:
        return self.items


@dataclass(frozen=True)
class Partial:
    """Labels a `functools.partial`: a function and arguments, the last of them by `names`."""

    names: tuple[str, ...]
    cls = partial

    @staticmethod
    def split(value: Any) -> tuple["Partial", tuple[Any, ...]]:
        """Return the label and the items of a partial of Python's."""
        return Partial(tuple(value.keywords)), (value.func, *value.args, *value.keywords.values())

    def __call__(self, *items: Any) -> Any:
        count = len(items) - len(self.names)
        return partial(
            items[0], *items[1:count], **dict(zip(self.names, items[count:], strict=True))
        )


@dataclass(frozen=True)
class VarTuple(Type):
    """A tuple whose length is known only when the code runs. In memory it is like a list."""

    item: Type
    cls = tuple
    words = ("ptr",)

    @property
    def key(self) -> object:
        return tuple

    @property
    def parts(self) -> tuple[Type, ...]:
        return (self.item,)


@dataclass(frozen=True)
class Union(Type):
    """One of several types: a word that says which, and then the words of each."""

    options: tuple[Type, ...]

    @cached_property
    def words(self) -> tuple[str, ...]:
        return ("i64", *(word for option in self.options for word in option.words))

    @property
    def members(self) -> tuple[Type, ...]:
        return self.options

    @property
    def parts(self) -> tuple[Type, ...]:
        return self.options

    def __str__(self) -> str:
        return " or ".join(map(str, self.options))


class Mark(StrEnum):
    """What compiled code does to the memory of a node, or must know of it."""

    ALLOCATED = "it creates some"
    CHANGED = "it changes some in place"
    COMPARED = "it compares some by identity"
    DESCRIBED = "some are objects of Python's"
    PARTIAL = "some lack an attribute"
    READ_ONLY = "some must not be written"
    SHARED = "several places may hold the same one of these arrays"
    STAMPED = "it notes in their headers that it has copied them"


class _Group:
    """What merged nodes know together."""

    def __init__(self, serial: int) -> None:
        self.serial = serial
        self.merged_into: _Group | None = None
        self.fields: dict[str, Type] = {}
        self.marks: set[object] = set()
        self.absent: set[str] = set()


class Node(Type):
    """The objects or containers of one class that can reach the same variable.

    `fields` has the type of each attribute, or of a container's "item" and "value". A store
    widens it, and two nodes that meet become one, so that all of a node's objects share a layout.
    """

    words = ("ptr",)
    revision = 0
    """Rises with each change to any node, after which code that was emitted is out of date."""
    _serials = count()

    def __init__(self, cls: type) -> None:
        self.cls = cls
        self._group = _Group(next(self._serials))

    @property
    def group(self) -> _Group:
        """What this node has in common with all that have been merged with it."""
        while self._group.merged_into is not None:
            self._group = self._group.merged_into
        return self._group

    @property
    def serial(self) -> int:
        """A number that merged nodes share."""
        return self.group.serial

    @property
    def fields(self) -> dict[str, Type]:
        return self.group.fields

    @property
    def absent(self) -> set[str]:
        """The attributes that the code has looked for among `fields`, and not found."""
        return self.group.absent

    @property
    def key(self) -> object:
        return Node, self.cls

    def field(self, name: str) -> Type:
        return self.group.fields.get(name, NEVER)

    def widen(self, name: str, type_: Type) -> Type:
        """Let the field `name` hold `type_` too, and return all that it may hold."""
        while (wider := join(old := self.field(name), type_)) != old:
            if self.field(name) is old:  # else joining has merged this very node
                self.fields[name] = wider
                Node.revision += 1
        return old

    def has(self, mark: object) -> bool:
        return mark in self.group.marks

    def mark(self, mark: object) -> None:
        """Note a `Mark`, or a pair such as ("stored", name) that is about one field."""
        if not self.has(mark):
            self.group.marks.add(mark)
            Node.revision += 1

    def merge(self, other: "Node") -> "Node":
        """Make one node of the two. The older stays, so that repeating a merge changes nothing."""
        first, second = sorted((self, other), key=lambda node: node.serial)
        older, newer = first.group, second.group
        if older is not newer:
            newer.merged_into = older
            are_described = Mark.DESCRIBED in older.marks & newer.marks
            if are_described and older.fields.keys() != newer.fields.keys():
                older.marks.add(Mark.PARTIAL)
            older.marks |= newer.marks
            older.absent |= newer.absent
            Node.revision += 1
            for name, type_ in newer.fields.items():
                first.widen(name, type_)
        return first

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.group is other.group

    def __hash__(self) -> int:
        return id(self.cls)  # which a merge does not change

    def __str__(self) -> str:
        return "generator" if self.cls is GeneratorType else super().__str__()


@dataclass(frozen=True)
class Array(Type):
    """A NumPy array: its address, its sizes and, unless it is contiguous, its strides in bytes."""

    dtype: np.dtype[Any]
    ndim: int
    contiguous: bool
    memory: Node
    """Shared with its views."""
    cls = np.ndarray

    @cached_property
    def words(self) -> tuple[str, ...]:
        return ("ptr", *["i64"] * self.ndim * (1 if self.contiguous else 2))

    @property
    def key(self) -> object:
        return Array, self.dtype, self.ndim

    @property
    def parts(self) -> tuple[Type, ...]:
        return (self.memory,)

    @cached_property
    def item(self) -> Number:
        return number(self.dtype.type)

    @cached_property
    def is_written(self) -> bool:
        """Whether the finished code may write to it, which it does not if any is read-only."""
        return self.memory.has(Mark.CHANGED) and not self.memory.has(Mark.READ_ONLY)

    def __str__(self) -> str:
        return f"{self.ndim}-D array of {self.dtype}"


def join(a: Type, b: Type) -> Type:
    """Return a type that holds the values of both. Nodes of one class are merged for that."""
    if b is NEVER or a is b or a == b:
        return a
    if a is NEVER:
        return b
    if a is UNKNOWN or b is UNKNOWN:
        return UNKNOWN
    options = {option.key: option for option in a.members}
    for option in b.members:
        known = options.get(option.key)
        options[option.key] = option if known is None else _merge(known, option)
    first, *others = sorted(options.values(), key=str)
    return Union((first, *others)) if others else first


def join_all(types: Any) -> Type:
    return reduce(join, types, NEVER)


def _merge(a: Any, b: Any) -> Type:
    """Join two types that have the same key."""
    if isinstance(a, Number):
        return Number(a.classes | b.classes)
    if isinstance(a, Node):
        return a.merge(b)
    if isinstance(a, Array):
        return replace(a, contiguous=a.contiguous and b.contiguous, memory=a.memory.merge(b.memory))
    if isinstance(a, Record) and isinstance(b, Record) and len(a.items) == len(b.items):
        return Record(a.label, tuple(map(join, a.items, b.items)))
    if isinstance(a, Record | VarTuple):
        return VarTuple(join_all((*a.parts, *b.parts)))
    return a  # type: ignore[no-any-return]


def reachable(*types: Type) -> Iterator[Type]:
    """Yield `types` and all that they can lead to, with each node once."""
    pending, seen = list(types), set()
    for type_ in pending:  # grows on the way
        if not isinstance(type_, Node):
            pending += type_.parts
        elif type_.serial in seen:
            continue
        else:
            seen.add(type_.serial)
            pending += (field for _, field in sorted(type_.fields.items()))
        yield type_
