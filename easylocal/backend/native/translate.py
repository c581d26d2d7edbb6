"""Turning what a function takes from its module into things that numba can type."""

import builtins
import collections
import dataclasses
import inspect
import itertools
import time
from collections.abc import Callable, Set
from enum import Enum
from types import CellType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.extending import typeof_impl

from easylocal.backend.native import kinds, library, primitives
from easylocal.backend.native.generic import by_type
from easylocal.backend.native.rewrite import ARRAY, EXTREME, SUPER, rewritten
from easylocal.backend.objects import is_library, is_named_tuple, is_plain
from easylocal.backend.program import free_values, names_in, plain_function

__all__ = ["Translator"]

_SUBSTITUTES = {
    id(original): twin for original, twin in library.SUBSTITUTES + primitives.SUBSTITUTES
}


@dataclasses.dataclass(frozen=True)
class Helper:
    """A function that compiled code may call."""

    function: Callable[..., Any]


@typeof_impl.register(Helper)
def _type_helper(helper: Helper, context: Any) -> kinds.Function:
    return kinds.Function(helper.function)


class Translator:
    """Translates for one program, whose code uses the attribute names in `mentioned`."""

    def __init__(self, mentioned: Set[str]) -> None:
        self._mentioned = mentioned
        self._done: dict[int, tuple[object, Any]] = {}

    def function(self, function: FunctionType) -> FunctionType:
        """Return a copy of `function` that sees translated globals."""
        code = rewritten(function)
        values = free_values(function)
        for name in names_in(code).global_ - values.keys():
            if id(builtin := getattr(builtins, name, None)) in _SUBSTITUTES:
                values[name] = builtin
        scope = {name: self.value(value) for name, value in values.items()}
        if "__class__" in scope:
            scope["__class__"] = self._namespace(values["__class__"])
        cells = tuple(CellType(scope.get(name)) for name in code.co_freevars)
        scope |= {"__name__": function.__module__, "__builtins__": builtins}
        scope |= {SUPER: primitives.proxy_for_super, ARRAY: np.array}
        scope[EXTREME] = Helper(library.the_extreme)
        twin = FunctionType(code, scope, function.__name__, function.__defaults__, cells)
        twin.is_rare = getattr(function, "is_rare", False)  # type: ignore[attr-defined]
        return twin

    def value(self, value: Any) -> Any:
        if id(value) not in self._done:
            self._done[id(value)] = value, self._translate(value)
        return self._done[id(value)][1]

    def _translate(self, value: Any) -> Any:
        value = _SUBSTITUTES.get(id(value), value)
        if function := plain_function(value):
            return Helper(function)
        if isinstance(value, MethodType) and isinstance(value.__self__, type):
            return Helper(value)
        if isinstance(value, ModuleType):
            is_translated = value in (itertools, time) or not is_library(value)
            return self._namespace(value) if is_translated else value
        if isinstance(value, type):
            return self._translate_class(value)
        if type(value) in (list, tuple):
            return tuple(map(self.value, value))
        return self._namespace(value) if is_plain(type(value)) else value

    def _translate_class(self, cls: Any) -> Any:
        if is_named_tuple(cls):
            return Helper(_constructor(cls))
        if is_library(cls) or issubclass(cls, BaseException | Enum):
            return cls
        if _is_value_class(cls):
            fields = dataclasses.fields(cls)
            defaults = [f.default for f in fields if f.default is not dataclasses.MISSING]
            names = [field.name for field in fields]
            twin = collections.namedtuple(cls.__name__, names, defaults=defaults)  # type: ignore[misc]
            twin._stands_for = cls  # type: ignore[attr-defined]
            return Helper(_constructor(twin))
        return self._namespace(cls)

    def _namespace(self, owner: Any) -> ModuleType:
        """Return a module with the mentioned members of `owner`, which numba takes as constants."""
        namespace = ModuleType(getattr(owner, "__name__", type(owner).__name__))
        namespace.stands_for = owner  # type: ignore[attr-defined]
        self._done.setdefault(id(owner), (owner, namespace))
        for name in self._mentioned & set(dir(owner)):
            if not name.startswith("__"):
                setattr(namespace, name, self.value(getattr(owner, name, None)))
        return namespace


def _is_value_class(cls: type) -> bool:
    """Say whether `cls` is a frozen dataclass that a named tuple can stand for."""
    if not dataclasses.is_dataclass(cls) or hasattr(cls, "__post_init__"):
        return False
    fields = dataclasses.fields(cls)
    simple = all(
        f.init and not f.kw_only and f.default_factory is dataclasses.MISSING for f in fields
    )
    return simple and cls.__dataclass_params__.frozen  # type: ignore[attr-defined]


def _constructor(cls: Any) -> Callable[..., Any]:
    """Return a constructor that widens numbers, so that all moves of a class have one type."""

    @by_type
    def construct(*fields: types.Type) -> Any:
        return cls

    construct.__qualname__ = cls.__name__
    construct.__signature__ = inspect.signature(cls)  # type: ignore[attr-defined]
    return construct
