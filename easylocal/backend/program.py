"""All the code and constants that a call can reach, and the cache key that covers them.

Types are unknown before compiling, so reach goes by name: once any code mentions `.apply`,
the `apply` of every class met is in. The compiler declines whatever is not in.
"""

import copy
import dataclasses
import hashlib
import operator
from collections.abc import Callable
from enum import Enum
from functools import cached_property, partial
from itertools import repeat
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from easylocal.backend import primitives
from easylocal.backend.bytecode import names_in
from easylocal.backend.describe import NUMBERS, Describer, is_code, outline
from easylocal.model import NeighborhoodExplorer
from easylocal.objects.inspection import is_library, is_named_tuple, is_plain_tuple

__all__ = ["Program", "is_constant", "is_framework", "plain_function", "read_global"]

_OPERATORS = ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor")
_SPECIAL_METHODS = {
    f"__{name}__"
    for name in (
        *("eq", "ne", "lt", "le", "gt", "ge", "hash", "bool", "neg", "abs", "call", "len", "iter"),
        *("getitem", "setitem", "delitem", "contains", "reversed", "copy", "deepcopy"),
        *(prefix + name for name in _OPERATORS for prefix in ("", "r", "i")),
    )
}
_LONGEST_CONSTANT = 32
_ABSENT = object()
_varying: set[tuple[int, object]] = set()  # globals that have changed, and are data since


def _reader(owner: Any) -> Callable[[Any, Any], Any]:
    """Return a function like `dict.get` for what a global is kept in."""
    if isinstance(owner, CellType):
        return lambda _, default: _contents(owner)
    if isinstance(owner, tuple):
        return lambda position, _: owner[position]
    if isinstance(owner, FunctionType):
        return partial(getattr, owner)
    return (vars(owner) if isinstance(owner, type) else owner).get


def _contents(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # not assigned yet
        return None


def read_global(owner: Any, name: str | int) -> Any:
    """Return what a module's dict, a class, a cell, or a tuple or dict of defaults holds."""
    return _reader(owner)(name, _ABSENT)


def is_constant(value: Any) -> bool:
    """Say whether `value` can never change, so that it may be built into the code."""
    cls = type(value)
    if is_plain_tuple(cls):
        return len(value) <= _LONGEST_CONSTANT and all(map(is_constant, value))
    if cls is MethodType:
        return isinstance(value.__self__, type)
    is_marker = value is None or cls.__module__ == "dataclasses"
    is_plain_value = cls in NUMBERS or cls in (str, range, slice) or isinstance(value, Enum)
    return is_plain_value or is_marker or is_code(value)


def plain_function(value: Any) -> FunctionType | None:
    """Return the function to compile for `value`, looking through @compiled and numba.njit."""
    if isinstance(value, FunctionType) or type(value).__module__.startswith("numba."):
        value = getattr(value, "py_func", value)
    if not isinstance(value, FunctionType):
        return None
    is_from_total_ordering = value.__module__ == "functools" and "_from_" in value.__code__.co_name
    return value if is_from_total_ordering or not is_library(value) else None


def _names_its_class(method: FunctionType) -> bool:
    names = names_in(method.__code__)
    return "type" in names.global_ or "__class__" in names.mentioned


def is_framework(thing: Any) -> bool:
    return str(getattr(thing, "__module__", "")).startswith("easylocal.")


class Program:
    """A function with the types of its arguments. Equal keys mean equal machine code.

    A global that can change in place, such as an array or a list, is data like the arguments.
    """

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.function = function
        self.name = function.__qualname__
        self.argument_count = len(arguments)
        self.met: list[Any] = []
        """Each function, class and module, in an order that is the same for equal keys."""
        self.used = set(range(len(arguments)))
        """The positions in `root` that the compiler has asked for."""
        self._mentioned = set(_SPECIAL_METHODS)
        self._callable: set[str] = set()  # the names that may be a user's method
        self._uses_super = False
        self._numbers: dict[int, int] = {}
        self._created: set[int] = set()  # the classes that the code may call
        self._members: set[tuple[int, int, str]] = set()
        self._data: dict[tuple[int, object], tuple[int, Any, Any]] = {}
        self._guards: dict[tuple[int, object], tuple[Any, Any, Any, Any]] = {}
        self._sizes: list[tuple[Any, int]] = []  # of classes, which a new member would change
        self._hash = hashlib.sha256()
        self._note(function)
        progress = None
        while progress != (progress := self._extent()):
            describer = Describer(
                self._mentioned,
                self._meet,
                are_all_copied=self.covers(copy.deepcopy) or "deepcopy" in self._mentioned,
            )
            self.root = describer.describe([*arguments, *self.data()])
            before = None
            while before != (before := self._extent()):
                self._note_members()
        self.unread_properties = describer.unread_properties
        self._write(outline(self.root, {}, self._name_of))
        self.key = self._hash.hexdigest()[:32]

    def data(self) -> list[Any]:
        """Return what the globals that are data hold now."""
        return [read(name, _ABSENT) for _, read, name in self._data.values()]

    def covers_code_in(self, arguments: tuple[Any, ...]) -> bool:
        """Say whether other `arguments` lead to no function or class beyond those of the key."""
        found: list[Any] = []
        Describer(self._mentioned, found.append).describe([*arguments, *self.data()])
        return all(map(self.covers, found))

    def position_of(self, owner: Any, name: str | int) -> int | None:
        """Return where in `root` a global is, or None if it is a constant."""
        if (id(owner), name) not in self._data:
            return None
        position = self.argument_count + self._data[id(owner), name][0]
        self.used.add(position)
        return position

    def covers(self, thing: object) -> bool:
        """Say whether the key covers a function or a class."""
        return id(thing) in self._numbers

    def number_of(self, thing: object) -> int | None:
        return self._numbers.get(id(thing))

    def is_current(self) -> bool:
        """Say whether the constants are still the same. One that is not is data from now on."""
        owners, names, readers, held = self._guard_columns
        now = list(map(operator.call, readers, names, repeat(_ABSENT)))
        if all(map(operator.is_, now, held)):
            return all(len(namespace) == size for namespace, size in self._sizes)
        for owner, name, new, old in zip(owners, names, now, held, strict=True):
            if new is not old and not is_code(old):
                _varying.add((id(owner), name))
        return False

    @cached_property
    def _guard_columns(self) -> list[tuple[Any, ...]]:
        return list(zip(*self._guards.values(), strict=True)) or [()] * 4

    def _guard(self, owner: Any, name: Any) -> None:
        """Have `is_current` check that a name still holds what it does now, or is still absent."""
        read = _reader(owner)
        self._guards[id(owner), name] = owner, name, read, read(name, _ABSENT)

    def _extent(self) -> tuple[int, ...]:
        parts = self._mentioned, self._callable, self.met, self._data, self._created
        return *map(len, parts), self._uses_super

    def _write(self, *facts: object) -> None:
        self._hash.update(repr(facts).encode(errors="backslashreplace"))

    def _name_of(self, thing: Any) -> object:
        return self._numbers.get(id(thing), getattr(thing, "__name__", None))

    def _meet(self, thing: Any) -> None:
        """Take in a function, class or module, once."""
        if id(thing) in self._numbers:
            return
        self._numbers[id(thing)] = len(self.met)
        self.met.append(thing)
        name = getattr(thing, "__qualname__", getattr(thing, "__name__", type(thing).__name__))
        is_getter = isinstance(thing, operator.itemgetter | operator.attrgetter)
        self._write(name, thing if is_getter or isinstance(thing, np.dtype) else None)
        if isinstance(thing, operator.attrgetter):
            paths = map(str, thing.__reduce__()[1])
            self._mentioned.update(name for path in paths for name in path.split("."))
        function = plain_function(thing)
        if getattr(thing, "__module__", "") == primitives.__name__:
            return
        if function and function is thing:
            self._meet_function(function)
        elif function:
            self._note(function)
        elif is_library(thing) or not isinstance(thing, type | ModuleType):
            self._write(getattr(thing, "__module__", ""), type(getattr(thing, "__self__", None)))
        elif isinstance(thing, type):
            self._meet_class(thing)

    def _meet_function(self, function: FunctionType) -> None:
        names, is_ours = names_in(function.__code__), is_framework(function)
        self._mentioned |= names.mentioned
        # Else the framework's `run.cost` would bring in every component's `cost`.
        self._callable |= names.called if is_ours else names.mentioned
        self._uses_super |= "super" in names.global_
        self._note(function.__code__)
        if not is_ours:
            for name in names.global_ - function.__globals__.keys():  # the built-ins
                self._guard(function.__globals__, name)
            self._guard(function, "__code__")
            self._guard(function, "__defaults__")
        keywords = function.__kwdefaults__ or {}
        sources: list[tuple[Any, Any]] = [
            *(
                (function.__globals__, n)
                for n in sorted(names.global_ & function.__globals__.keys())
            ),
            *((cell, 0) for cell in function.__closure__ or ()),
            *((function.__defaults__, n) for n in range(len(function.__defaults__ or ()))),
            *((keywords, name) for name in sorted(keywords)),
        ]
        for owner, name in sources:
            self._note_global(owner, name, may_change=not is_ours)

    def _meet_class(self, cls: type) -> None:
        if not is_framework(cls):
            self._sizes.append((vars(cls), len(vars(cls))))
        self._write([base.__module__ + base.__qualname__ for base in cls.__mro__])
        self._write(getattr(cls, "_fields", None), getattr(cls, "__match_args__", None))
        self._mentioned.update(getattr(cls, "__match_args__", ()))
        self._write([[name in vars(base) for base in cls.__mro__] for name in _HOOKS])
        for base in cls.__mro__[1:-1]:
            self._meet(base)
        if is_named_tuple(cls):
            defaults = cls._field_defaults  # type: ignore[attr-defined]
            for name in defaults:
                self._note_global(defaults, name, may_change=False)
        elif issubclass(cls, Enum):
            for name, member in cls.__members__.items():
                own = {k: v for k, v in vars(member).items() if is_constant(v) and k[:2] != "__"}
                self._note((name, *sorted(own.items())))
        elif dataclasses.is_dataclass(cls):
            self._created.add(id(cls))
            self._mentioned.update(field.name for field in dataclasses.fields(cls))
            self._write(cls.__dataclass_params__)  # type: ignore[attr-defined]

    def _note_members(self) -> None:
        for number, owner in enumerate(self.met):  # grows on the way
            if isinstance(owner, type | ModuleType) and not is_library(owner):
                hidden: set[str] = set()
                wanted = self._mentioned | ({"__init__"} if id(owner) in self._created else set())
                for depth, base in enumerate(getattr(owner, "__mro__", [owner])):
                    names = set() if is_library(base) else vars(base).keys() & wanted
                    for name in sorted(names if self._uses_super else names - hidden):
                        if name != "__init__" or id(owner) in self._created:
                            self._note_member(owner, base, (number, depth, name))
                    hidden |= names

    def _note_member(self, owner: Any, base: Any, place: tuple[int, int, str]) -> None:
        name = place[-1]
        member = vars(base)[name]
        if place in self._members:
            return
        if isinstance(member, FunctionType):
            is_special = name in _SPECIAL_METHODS or name == "__init__"
            is_called = not is_special if is_framework(member) else name in self._callable
            if not (is_called or name == "__init__" or (is_special and not is_framework(member))):
                return
            if member is NeighborhoodExplorer.price:  # which a run never calls
                return
        self._members.add(place)
        self._write(place)
        if not is_framework(base):
            self._guard(vars(base) if isinstance(base, ModuleType) else base, name)
        if isinstance(member, FunctionType) and _names_its_class(member):
            self._created.add(id(owner))
        if isinstance(member, classmethod) and not issubclass(owner, NeighborhoodExplorer):
            self._created.add(id(owner))
        if isinstance(member, property):
            self._note((member.fget, member.fset))
        elif isinstance(member, staticmethod | classmethod | cached_property):
            self._note(member.func if isinstance(member, cached_property) else member.__func__)
        elif isinstance(base, ModuleType):
            self._note_global(vars(base), name, may_change=True)
        elif hasattr(member, "__get__") and not is_code(member):
            self._write(type(member).__name__)
        else:
            self._note_global(base, name, may_change=not is_framework(base))

    def _note_global(self, owner: Any, name: Any, *, may_change: bool) -> None:
        value, source = read_global(owner, name), (id(owner), name)
        self._write(name)
        if not is_constant(value) or source in _varying:
            self._write(self._data.setdefault(source, (len(self._data), _reader(owner), name))[0])
            return
        if may_change:
            self._guard(owner, name)
        if isinstance(value, type) and not isinstance(owner, CellType):
            self._created.add(id(value))
        elif isinstance(value, type) and not hasattr(value, "__abstractmethods__"):
            self._created.add(id(value))  # but not each explorer that says super()
        self._note(value)

    def _note(self, value: Any) -> None:
        """Hash a value that will be built into the code."""
        self._write(type(value).__name__)
        if isinstance(value, Enum):
            self._note((type(value), value.name))
        elif isinstance(value, tuple):
            self._meet(type(value))
            self._write(len(value))
            for item in value:
                self._note(item)
        elif isinstance(value, CodeType):
            self._note_code(value)
        elif isinstance(value, MethodType):
            self._note((value.__func__, value.__self__))
            self._created.add(id(value.__self__))
        elif value is None or isinstance(value, _SPELLED):
            self._write(hex(value) if type(value) is int else value)  # str() has a limit on digits
        else:
            self._meet(value)
            self._write(self._numbers[id(value)])

    def _note_code(self, code: CodeType) -> None:
        # File and lines count too, as error messages are built into the code.
        self._write([getattr(code, f"co_{part}") for part in _CODE_PARTS])
        for position, constant in enumerate(code.co_consts):
            if isinstance(constant, frozenset):  # whose order depends on the process
                self._note_global(code.co_consts, position, may_change=False)
            else:
                self._note(constant)


_HOOKS = (
    "__new__",
    "__getattr__",
    "__getattribute__",
    "__setattr__",
    "__hash__",
    "__del__",
    "_missing_",
    *("__reduce__", "__reduce_ex__", "__getstate__", "__setstate__"),
)
_SPELLED = (int, float, complex, str, bytes, range, slice, np.generic)
_CODE_PARTS = (
    *("code", "names", "varnames", "freevars", "cellvars", "exceptiontable", "flags"),
    *("argcount", "posonlyargcount", "kwonlyargcount"),
    *("qualname", "filename", "firstlineno", "linetable"),
)
