"""All the code and constants that a call can reach, and the cache key that covers them.

Types are unknown before compiling, so reach goes by name: once any code mentions `.apply`,
the `apply` of every class met is in. That takes in too much, never too little.
"""

import dataclasses
import dis
import hashlib
import marshal
import sys
from collections.abc import Callable, Iterator
from enum import Enum
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from easylocal.backend import primitives, shapes
from easylocal.backend.describe import Describer
from easylocal.backend.objects import attributes, is_library, is_named_tuple, is_plain
from easylocal.model import NeighborhoodExplorer

__all__ = ["SPECIAL_METHODS", "Program", "free_values", "names_in", "nested_code", "plain_function"]

SPECIAL_METHODS = ("__call__", "__getitem__", "__len__", "__setitem__")


class Names(NamedTuple):
    mentioned: frozenset[str]
    assigned: frozenset[str]
    called: frozenset[str]
    global_: frozenset[str]


def nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def _loads_a_method(step: dis.Instruction) -> bool:
    if sys.version_info < (3, 12):
        return step.opname == "LOAD_METHOD"
    return step.opname == "LOAD_ATTR" and bool((step.arg or 0) & 1)


def _is_framework(function: FunctionType) -> bool:
    return str(function.__module__).startswith("easylocal.")


@cache
def names_in(code: CodeType) -> Names:
    """Return the attributes and globals that `code` and the code nested in it use."""
    steps = [step for inner in nested_code(code) for step in dis.get_instructions(inner)]

    def used_by(*operations: str) -> frozenset[str]:
        return frozenset(step.argval for step in steps if step.opname in operations)

    return Names(
        used_by("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR", "STORE_ATTR"),
        used_by("STORE_ATTR"),
        frozenset(step.argval for step in steps if _loads_a_method(step)),
        used_by("LOAD_GLOBAL"),
    )


def free_values(function: FunctionType) -> dict[str, Any]:
    """Return what `function` takes from its module and from the functions around it."""
    wanted = names_in(function.__code__).global_
    values = {name: function.__globals__[name] for name in wanted & function.__globals__.keys()}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            values[name] = cell.cell_contents
        except ValueError:  # not assigned yet
            values[name] = None
    return values


def plain_function(value: Any) -> FunctionType | None:
    """Return the user's function behind `value`, looking through @compiled and numba.njit."""
    if isinstance(value, FunctionType) or type(value).__module__.startswith("numba."):
        value = getattr(value, "py_func", value)
    return value if isinstance(value, FunctionType) and not is_library(value) else None


class Program:
    """A function with the shape of its arguments. Equal keys mean equal machine code."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.function = function
        self.mentioned: set[str] = set(SPECIAL_METHODS)
        self._assigned: set[str] = set()
        self._callable: set[str] = set(SPECIAL_METHODS)  # the names that may be a user's method
        self._uses_super = False
        self._numbers: dict[int, int] = {}  # of each function, class and module met
        self._shapes: dict[int, int] = {}
        self._met: list[Any] = []
        self._members: set[tuple[int, int, str]] = set()
        self._hash = hashlib.sha256()
        self._note(function)
        progress = None
        while progress != (progress := self._extent()):
            describer = Describer(self.mentioned, self._assigned, self._meet)
            self.shape = shapes.Tuple(tuple, tuple(map(describer.describe, arguments)))
            self._note_members()
        self._note(self.shape)
        self.key = self._hash.hexdigest()[:32]

    def _extent(self) -> tuple[int, ...]:
        return *map(
            len, (self.mentioned, self._assigned, self._callable, self._met)
        ), self._uses_super

    def _write(self, *facts: object) -> None:
        self._hash.update(repr(facts).encode(errors="backslashreplace"))

    def _meet(self, thing: Any) -> None:
        """Take in a function, class or module, once."""
        if id(thing) in self._numbers or thing is None:
            return
        self._numbers[id(thing)] = len(self._met)
        self._met.append(thing)
        self._write(getattr(thing, "__qualname__", getattr(thing, "__name__", "")))
        if is_library(thing) or getattr(thing, "__module__", "") == primitives.__name__:
            self._write(getattr(thing, "__module__", ""))
        elif function := plain_function(thing):
            names = names_in(function.__code__)
            self.mentioned |= names.mentioned
            self._assigned |= names.assigned
            # Else the framework's `run.cost` would bring in every component's `cost`.
            self._callable |= names.called if _is_framework(function) else names.mentioned
            self._uses_super |= "super" in names.global_
            self._note(function.__code__)
            self._note((function.__defaults__, function.__kwdefaults__, free_values(function)))
        elif isinstance(thing, type):
            self._write([base.__qualname__ for base in thing.__mro__], getattr(thing, "_fields", 0))
            if is_named_tuple(thing):
                self._note(thing._field_defaults)  # type: ignore[attr-defined]
            elif issubclass(thing, Enum):
                self._note({member.name: member.value for member in thing})
            elif dataclasses.is_dataclass(thing):
                fields = dataclasses.fields(thing)
                self._note([(field.name, field.default, field.kw_only) for field in fields])
                self._write(hasattr(thing, "__post_init__"))

    def _note_members(self) -> None:
        for number, owner in enumerate(self._met):  # grows on the way
            if isinstance(owner, type | ModuleType) and not is_library(owner):
                hidden: set[str] = set()
                for depth, base in enumerate(getattr(owner, "__mro__", [owner])):
                    names = vars(base).keys() & self.mentioned
                    for name in sorted(names if self._uses_super else names - hidden):
                        self._note_member((number, depth, name), vars(base)[name])
                    hidden |= names

    def _note_member(self, place: tuple[int, int, str], member: Any) -> None:
        if isinstance(member, FunctionType):
            is_called = place[-1] in self._callable or _is_framework(member)
            if not is_called or member is NeighborhoodExplorer.price:  # which never compiles
                return
        if place not in self._members:
            self._members.add(place)
            self._write(place)
            self._note(member)

    def _note(self, value: Any) -> None:
        """Hash a value that will be built into the code."""
        self._write(type(value).__name__)
        if isinstance(value, Enum):
            self._note((type(value), value.name))
        elif value is None or isinstance(value, int | float | complex | str | bytes | range):
            self._write(value)
        elif isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            self._write(value.dtype, value.shape)
            self._hash.update(value.tobytes())
        elif isinstance(value, np.dtype | slice):
            self._write(value)
        elif isinstance(value, tuple | list):
            self._meet(type(value))
            self._write(len(value))
            for item in value:
                self._note(item)
        elif isinstance(value, frozenset):
            self._write(sorted(map(repr, value)))
        elif isinstance(value, dict):
            self._note(sorted(value.items(), key=lambda item: str(item[0])))
        elif isinstance(value, CodeType):
            # File and lines count too, as error messages are built into the code.
            self._hash.update(marshal.dumps(value, 2))  # later versions vary with reference counts
        elif isinstance(value, property):
            self._note((value.fget, value.fset))
        elif isinstance(value, staticmethod | classmethod):
            self._note(value.__func__)
        elif isinstance(value, shapes.Shape):
            if value.digest not in self._shapes:
                self._note([getattr(value, field.name) for field in dataclasses.fields(value)])
            self._write(self._shapes.setdefault(value.digest, len(self._shapes)))
        elif is_plain(type(value)):  # an object of settings, perhaps
            if id(value) not in self._numbers:
                self._numbers[id(value)] = len(self._met)
                self._met.append(value)
                self._note((type(value), attributes(value)))
            self._write(self._numbers[id(value)])
        elif callable(value) or isinstance(value, ModuleType):
            self._meet(value)
            self._write(self._numbers[id(value)])
