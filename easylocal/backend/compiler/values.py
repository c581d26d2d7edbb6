"""Values while they are compiled, and the ways in which compiling one can end."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import CodeType, FunctionType, GeneratorType, MethodType
from typing import Any, NamedTuple

from easylocal.backend.compiler.builder import ZERO
from easylocal.backend.compiler.registry import is_runtime
from easylocal.backend.failures import Place
from easylocal.backend.types import BOOL, INT, Constant, Record, Type, Union

__all__ = [
    "UNSET",
    "Closure",
    "Declined",
    "Routine",
    "Unreachable",
    "Unstarted",
    "Value",
    "boolean",
    "bound",
    "built_in",
    "integer",
    "is_tuple",
    "record",
    "zeros",
]

UNSET: Any = object()
_DEEPEST, _WIDEST = 64, 2000  # of a type, in levels and in words


class Declined(Exception):  # noqa: N818 - it is an answer, not an error
    """The code is outside what is known to agree with Python. The message has a rewrite."""


class Unreachable(Exception):  # noqa: N818
    """Control never gets past this point, as after a `raise`. The block has been closed."""


class Value:
    """A type, with an LLVM operand for each of its words."""

    __slots__ = ("_items", "constant", "narrows", "type", "words")

    def __init__(self, type_: Type, words: Sequence[str] = (), constant: Any = UNSET) -> None:
        self.type: Any = type_
        self.words = tuple(words)
        self.constant = type_.value if type(type_) is Constant else constant
        """The value in Python, if it is known while compiling."""
        self.narrows: tuple[Value, Sequence[Type], Sequence[Type]] | None = None
        """For a test of a union: the union, and its members that give True and False."""
        self._items: list[Value] | None = None

    @property
    def word(self) -> str:
        return self.words[0]

    @property
    def items(self) -> list["Value"]:
        """The items of a record, or the members of a union, of which only one is valid."""
        if self._items is None:
            self._items, start = [], int(isinstance(self.type, Union))
            for part in self.type.parts:
                self._items.append(Value(part, self.words[start : start + len(part.words)]))
                start += len(part.words)
        return self._items

    @classmethod
    def of_items(cls, label: Any, items: Sequence["Value"]) -> "Value":
        type_ = Record(label, tuple(item.type for item in items))
        if type_.depth > _DEEPEST or len(type_.words) > _WIDEST:
            raise Declined("it nests tuples or generators ever deeper. Link objects, or use a list")
        value = cls(type_, [word for item in items for word in item.words])
        value._items = list(items)
        return value


def record(label: Any, *items: Value) -> Value:
    return Value.of_items(label, items)


def built_in(value: Any) -> Value:
    """Return a value that takes no words, such as None or a function."""
    return Value(Constant(value))


def integer(operand: str | int) -> Value:
    return Value(INT, [str(operand)], operand if isinstance(operand, int) else UNSET)


def boolean(operand: str | bool) -> Value:
    if isinstance(operand, bool):
        return Value(BOOL, [str(operand).lower()], operand)
    return Value(BOOL, [operand])


def bound(function: Callable[..., Any], receiver: Value) -> Value:
    """Return a method."""
    return record(MethodType, built_in(function), receiver)


def zeros(type_: Type) -> Value:
    """Return a filler for words that nothing will read."""
    return Value(type_, [ZERO[word] for word in type_.words])


def is_tuple(type_: Type) -> bool:
    """Say whether `type_` is a tuple or a named tuple of a known length."""
    return isinstance(type_, Record) and issubclass(type_.cls, tuple)


class Routine(NamedTuple):
    """Some `code`, which is that of `function` or is nested in it."""

    function: Any
    code: CodeType

    @property
    def has_lines(self) -> bool:
        """Whether a person has written it. If not, messages name the line that calls it."""
        return not is_runtime(self.function) and "__create_fn__" not in self.code.co_qualname

    def place(self, line: int) -> Place:
        name = self.code.co_qualname.partition(".<locals>.<")[0]  # less <lambda> or <genexpr>
        return Place(name, self.code.co_filename, line)


@dataclass(frozen=True)
class Closure:
    """Labels a function made by compiled code. The items are its free variables and defaults.

    It holds copies of the variables. If one of those in `assigned_later` could be assigned while
    the closure lives, the compiler starts again with that variable in a cell.
    """

    routine: Routine
    assigned_later: frozenset[str]
    cls = FunctionType


@dataclass(frozen=True)
class Unstarted:
    """Labels a generator that has not run yet. The items are its arguments.

    A `for` loop that is its only user takes in its code. For any other use it gets a frame.
    """

    routine: Routine
    assigned_later: frozenset[str] = frozenset()
    cls = GeneratorType
